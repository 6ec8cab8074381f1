"""Numbers, names and ratios as people read them."""

from collections.abc import Sequence
from decimal import Decimal, localcontext
from fractions import Fraction

from adversary.files.spelling import rounded_down, rounded_up
from solvers.evaluation import Evaluation
from solvers.exact import Surd
from solvers.simulation.algorithm import Algorithm

DIGITS, MOST_DIGITS = 7, 17
_WRITTEN_OUT = 10  # digits before the point; longer numbers get an exponent
GREEK = dict(
    zip(
        ["alpha", "beta", "gamma", "delta", "theta", "lambda", "mu", "rho", "sigma", "tau", "phi", "omega"],
        "αβγδθλμρστφω",
        strict=True,
    )
)
TEX_SYMBOLS = {letter: f"\\{name}" for name, letter in GREEK.items()} | {
    "ε": r"\varepsilon",
    "≤": r"\le",
    "≥": r"\ge",
    "≈": r"\approx",
    "→": r"\to",
    "·": r"\cdot",
    "×": r"\times",
    "√": r"\surd",
    "²": "^2",
    "−": "-",
}


def number_text(value: Surd, digits: int = DIGITS) -> str:
    """The value to `digits` digits, or to more where fewer would pass 1.00000001 off as 1."""
    exponent = to_decimal(value, digits).adjusted()
    # A number that is written out keeps its whole part and a decimal, so that no zero in it is mere padding.
    least = max(digits, exponent + 2) if exponent < _WRITTEN_OUT else digits
    for places in range(least, MOST_DIGITS + 1):
        rounded = to_decimal(value, places)
        if len(rounded.as_tuple().digits) > digits - 3 or rounded == 0 or value == Fraction(rounded):
            break
    return f"{rounded:f}" if -5 < exponent < _WRITTEN_OUT else f"{rounded:e}".replace("e+", "e")


def to_decimal(value: Surd, digits: int) -> Decimal:
    """The value rounded to significant digits, also where a float could not hold it."""
    a, b = value.rational, value.root2
    with localcontext(prec=digits + 20) as context:
        rational, root = _divided(a), _divided(b) * Decimal(2).sqrt()
        # Terms of opposite signs cancel, so divide the norm by the conjugate instead.
        total = _divided(a * a - 2 * b * b) / (rational - root) if a * b < 0 else rational + root
        context.prec = digits
        return total.normalize()


def _divided(fraction: Fraction) -> Decimal:
    return Decimal(fraction.numerator) / fraction.denominator


def ratio_text(evaluation: Evaluation, places: int = 6) -> str:
    """The ratio, rounded outward, with every reservation that it needs."""
    text = rounded_down(evaluation.ratio, places)
    if not evaluation.offline.optimal or is_estimate(evaluation):
        text += f" to {rounded_up(evaluation.ratio_at_most, places)}"
    return text if evaluation.certified else f"{text} (not certified)"


def who_rounds(algorithm: Algorithm) -> str:
    """Whose code may be to blame if a ratio is not certified."""
    if not (objective := algorithm.problem.functions.get("objective")):
        return "algorithm"
    return f"{'algorithm or the ' * algorithm.is_users}objective {one_line(objective.name)}"


def is_estimate(evaluation: Evaluation) -> bool:
    return bool(evaluation.expectation and evaluation.expectation.estimated_because)


def optimum_name(evaluation: Evaluation) -> str:
    return "optimum" if evaluation.offline.optimal else "best offline route found"


def algorithm_text(algorithm: Algorithm) -> str:
    settings = ", ".join(
        f"{'β' if name == 'beta' else name} = {value:.6g}" for name, value in algorithm.parameters.items()
    )
    return one_line(f"{algorithm.name} ({settings})" if settings else algorithm.name)


def percent_text(share: Surd) -> str:
    return "<0.01%" if 0 < share < 0.0001 else f"{share:.2%}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def filled(parts: Sequence[str], values: Sequence[str], blank: str) -> str:
    """A note's parts with the values between them. `str.format` would fail on a user's stray brace."""
    first, *others = parts
    gaps = [*values, *[blank] * len(others)]
    text = first + "".join(gap + part for gap, part in zip(gaps, others, strict=False))
    return " ".join([text, *values[len(others) :]])


def one_line(text: str) -> str:
    """A user's text without line breaks and control characters."""
    return "".join(character if character.isprintable() else " " for character in text)
