"""The number a + b√2 that a ratio approaches from below: proved where that is quick, and else guessed."""

import functools
import math
from fractions import Fraction
from itertools import product

from solvers.bounds.failure import ProofError
from solvers.bounds.known import upper_bounds
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.exact import Number, Surd

QUICK_SECONDS = 1.5  # of work, which is counted and not timed
MAX_DENOMINATOR = 12
MAX_ROOT2 = 24
MAX_WHOLE = 150
# A little more than simplification loses by default.
WIDEST_GAP = 1.2e-5
# Forms within both limits, such as (13 + 9√2)/5, may lie the widest gap away. Others must fit far better.
_SIMPLE_RANK, _SIMPLE_ROOT2 = 285, 10
_ROOT2 = math.sqrt(2)


def proved_limit(evaluation: Evaluation, seconds: float = QUICK_SECONDS) -> Number | None:
    """That of the family which `lemma` finds from the instance, if it takes no longer. It may be math.inf."""
    if evaluation.algorithm.random or not evaluation.certified or evaluation.ratio == math.inf:
        return None
    # SymPy is slow to load.
    from solvers.lemma.finding import find_family
    from solvers.lemma.proof import prove_family
    from solvers.lemma.tracing import Allowance

    work = Allowance(seconds)
    try:
        lemma = prove_family(find_family(evaluation.instance, evaluation.algorithm, work), work)
    except (InputError, ProofError):
        return None
    return lemma.limit or math.inf


def closed_form(evaluation: Evaluation, limit: Number | None) -> Surd | None:
    """The proved limit if the ratio is that near to it, and else a guess."""
    is_near = limit is not None and 0 <= limit - evaluation.ratio <= WIDEST_GAP
    return limit if is_near else guess_closed_form(evaluation)


def guess_closed_form(evaluation: Evaluation) -> Surd | None:
    """A simple number at or just above the ratio, if there is one. It is a guess: nothing proves it."""
    if (
        not evaluation.offline.optimal or evaluation.run.cost != evaluation.run.cost_at_most
    ):  # it has logarithms
        return None
    # Without weights to choose, a ratio is a quotient of linear forms: only the algorithm can bring in √2.
    run, algorithm = evaluation.run, evaluation.algorithm
    roots = algorithm.problem.weighted or not run.exact or any(corner.time.root2 for corner in run.route)
    form = simple_limit(evaluation.ratio, roots)
    return None if form is None or any(form > bound.value for bound in upper_bounds(algorithm)) else form


def simple_limit(value: Surd, roots: bool = True) -> Surd | None:
    """The simplest (a + b√2)/d that is too near to be likely by chance. Under 1% of all numbers have one."""
    if not 0 < value <= MAX_WHOLE:
        return None
    rough = float(value)
    for d, b, allowed_gap in _forms():
        a = math.ceil(rough * d - b * _ROOT2 - 1e-12)
        if (a + b * _ROOT2) / d - rough <= allowed_gap and abs(a) <= MAX_WHOLE and (roots or not b):
            form = Surd(Fraction(a, d), Fraction(b, d))
            if form >= value:
                return form
    return None


def spell_closed_form(form: Surd) -> str:
    """For people, such as `(13 + 9√2)/5`."""
    d = math.lcm(form.rational.denominator, form.root2.denominator)
    a, b = int(form.rational * d), int(form.root2 * d)
    root = "√2" if abs(b) == 1 else f"{abs(b)}√2"
    if a and b:
        numerator = f"{a} + {root}" if b > 0 else f"{a} - {root}"
        numerator = numerator if d == 1 else f"({numerator})"
    else:
        numerator = str(a) if not b else root if b > 0 else f"-{root}"
    return (numerator if d == 1 else f"{numerator}/{d}").replace("-", "−")


def _rank(d: int, b: int) -> int:
    """How many forms with no greater d and |b| lie between one whole number and the next."""
    return d * (d + 1) // 2 * (2 * abs(b) + 1)


@functools.cache
def _forms() -> list[tuple[int, int, float]]:
    """Each d and b, the simplest first, with the gap by which such a form may miss."""
    pairs = product(range(1, MAX_DENOMINATOR + 1), range(-MAX_ROOT2, MAX_ROOT2 + 1))
    return [
        (d, b, WIDEST_GAP / max(1, _rank(d, b) / _SIMPLE_RANK, abs(b) / _SIMPLE_ROOT2) ** 5)
        for d, b in sorted(pairs, key=lambda pair: _rank(*pair))
    ]
