"""Reads a number exactly: a decimal, or arithmetic such as `1/3`, `(3+sqrt(2))/5` and `2/alpha`."""

import math
import re
from collections import deque
from collections.abc import Mapping
from decimal import Decimal

from adversary.files import limits
from solvers.errors import InputError
from solvers.exact import ALPHA, Exactable, Number, Surd, exact

_UNSIGNED = r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?[0-9]+)?"
_DECIMAL = re.compile(f"[+-]?{_UNSIGNED}")
_EPS = re.compile(r"(?<![a-z])\\?(?:var)?eps(?:ilon)?(?![a-z])|[εϵ]")
# A spreadsheet turns 1/2 into a date, which would pass for arithmetic.
_DATE = re.compile(r"[0-9]{1,4}([-/])[0-9]{1,2}\1[0-9]{1,4}|[0-9]{1,4}-[0-9]{1,4}")
_CLOCK_TIME = re.compile(r"[0-9]{1,2}(:[0-9]{2}){1,2}(\.[0-9]+)?( ?[ap]m)?")
_WORD = r"sqrt|alpha|(?:var)?eps(?:ilon)?|[αεϵ]"
_NUMERIC = re.compile(
    rf"[^\w#]*+(?:[0-9]|{_WORD})(?:{_WORD}|beta|theta|[\W0-9eETβθ])*+(?:[kcm]?m|m?s|min|h|k?g)?"
)
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("−–—‒‐‑﹣－", "-")
    | dict.fromkeys("·×⋅", "*")
    | {"√": "sqrt ", "²": "^2", "³": "^3"}
    | {"α": "alpha", "β": "beta", "θ": "theta"}
)
_NOT_A_NUMBER = "is not a number (write 1.25, 3e-4, 1/3 or 1+sqrt(2))"
_A_FORMULA = (
    "is not a number but a formula, and no value was saved with it; "
    "open the file in a spreadsheet program and save it again, or type the number"
)
_TOO_LONG = "needs too many digits to be computed exactly"
_GREATEST_TERM_BITS = 4096
_HIGHEST_DEGREE = 24


def parse_number(text: str) -> Surd:
    """The number that `text` spells. Nothing is rounded, and nothing is run as code."""
    number: Surd = parse_formula(text, {})
    return number


def parse_formula(text: str, symbols: Mapping[str, Number]) -> Number:
    """The same, where these names stand for these numbers or symbols."""
    try:
        return _parse(text, {"alpha": ALPHA} | {_plain(name): value for name, value in symbols.items()})
    except InputError as error:
        raise InputError(f"{quoted(text)} {error}") from None
    except ZeroDivisionError:
        raise InputError(f"{quoted(text)} divides by zero") from None


def read_option(name: str, value: "Exactable | str") -> Surd:
    """An option given as text or as a number. An error begins with its name."""
    try:
        return parse_number(value) if isinstance(value, str) else exact(value)
    except ValueError as error:
        raise InputError(f"{name}: {error}") from None


def looks_numeric(cell: object) -> bool:
    """True of numbers, and of text that may be meant as one: `1,5`, `sqrt(2)`, `3 kg`, `10:30`."""
    if isinstance(cell, str):
        return _NUMERIC.fullmatch(cell[: limits.MAX_CHARACTERS].strip()) is not None
    return (
        hasattr(cell, "__float__")
        and not isinstance(cell, bool)
        and not hasattr(cell, "__len__")
        and cell == cell
    )


def holds_eps(cell: object) -> bool:
    return isinstance(cell, str) and _EPS.search(cell[: limits.MAX_CHARACTERS].lower()) is not None


def holds_names(cell: object) -> bool:
    """Whether it has letters, other than those of 1e-3 and sqrt(2)."""
    return isinstance(cell, str) and any(
        map(str.isalpha, re.sub(f"{_UNSIGNED}|sqrt", "", cell[: limits.MAX_CHARACTERS].lower()))
    )


def quoted(text: str) -> str:
    """A user's text as a message shows it: short, on one line, without control characters."""
    return repr(text if len(text) <= 40 else text[:37] + "...")


def _plain(text: str) -> str:
    return _EPS.sub("eps", text.lower()).translate(_TYPOGRAPHY).strip()


def _parse(text: str, names: Mapping[str, Number]) -> Number:
    if len(text) > limits.MAX_CHARACTERS:
        raise InputError(f"is longer than the limit of {limits.MAX_CHARACTERS} characters")
    plain = _plain(text)
    if _DECIMAL.fullmatch(plain):
        number = _decimal(plain)
    elif plain.lstrip("+-") in ("nan", "inf", "infinity", "∞"):
        raise InputError("is not a finite number")
    elif plain.startswith("="):
        raise InputError(_A_FORMULA)
    elif _CLOCK_TIME.fullmatch(plain):
        raise InputError("looks like a time of day, not a number; write the time since the server's start")
    elif _DATE.fullmatch(plain):
        raise InputError("looks like a date, not a number")
    else:
        number = _Arithmetic(plain, names).value()
        if type(number) is not Surd:
            return number
        number = _writable(number)
    if not limits.in_range(number):
        raise InputError(limits.OUT_OF_RANGE)
    return number


def _decimal(text: str) -> Surd:
    mantissa, _, exponent = text.partition("e")
    digits = mantissa.replace(".", "").strip("+-0")
    if not digits:
        return Surd(0)
    if len(digits) > limits.MAX_DIGITS:
        raise InputError(f"has more than the limit of {limits.MAX_DIGITS} significant digits")
    # Checked before the power of ten is built.
    if abs(int(exponent or 0)) > limits.MAX_EXPONENT + limits.MAX_CHARACTERS:
        raise InputError(limits.OUT_OF_RANGE)
    return exact(Decimal(text))


class _Arithmetic:
    """A recursive-descent parser with one method for each level of precedence."""

    def __init__(self, text: str, names: Mapping[str, Number]) -> None:
        words = "|".join(map(re.escape, sorted(["sqrt", *names], key=len, reverse=True)))
        self._tokens = deque([*re.findall(rf"{_UNSIGNED}|{words}|\S", text.replace("**", "^")), ""])
        self._names = names
        if len(self._tokens) > limits.MAX_TOKENS + 1:  # which also bounds the recursion
            raise InputError(f"has more than the limit of {limits.MAX_TOKENS} numbers and signs")

    def value(self) -> Number:
        number = self._sum()
        if self._tokens[0]:
            raise InputError(_NOT_A_NUMBER)
        return number

    def _take(self, *wanted: str) -> str:
        return self._tokens.popleft() if self._tokens[0] in wanted else ""

    def _sum(self) -> Number:
        number = self._product()
        while sign := self._take("+", "-"):
            number = _bounded(number + self._product() if sign == "+" else number - self._product())
        return number

    def _product(self) -> Number:
        number, operator = self._power(), ""
        while True:
            # 10√2 is a product, but 1/2√2 could mean two things.
            implied = "*" if operator != "/" and self._tokens[0] in ("sqrt", *self._names) else ""
            if not (operator := self._take("*", "/") or implied):
                return number
            number = _bounded(number * self._power() if operator == "*" else number / self._power())

    def _power(self) -> Number:
        sign, number = self._sign(), self._atom()
        if self._take("^"):
            exponent = self._sign() * self._atom()
            if type(exponent) is not Surd or exponent != int(exponent):
                raise InputError("has an exponent that is not a whole number")
            _bounded(number, abs(int(exponent)))
            number = number**exponent
        return sign * number

    def _sign(self) -> int:
        return -1 if self._take("+", "-") == "-" else 1

    def _atom(self) -> Number:
        if _DECIMAL.fullmatch(self._tokens[0]):
            return _decimal(self._tokens.popleft())
        if name := self._take(*self._names):
            return self._names[name]
        if self._take("sqrt"):
            return _square_root(self._atom())
        if self._take("("):
            number = self._sum()
            if self._take(")"):
                return number
        raise InputError(_NOT_A_NUMBER)


def _bounded(number: Number, power: int = 1) -> Number:
    """The number, if the integers that make up this power of it stay short, and a formula's degree low."""
    factors = [number]
    if type(number) is not Surd:
        if number.value is not None:
            return _bounded(number.value, power)
        if power * max(map(sum, (*number.numerator, *number.denominator))) > _HIGHEST_DEGREE:
            raise InputError(f"has a degree above the limit of {_HIGHEST_DEGREE}")
        factors = [*number.numerator.values(), *number.denominator.values()]
    if power * max(term.bit_length() for each in factors for term in _terms(each)) > _GREATEST_TERM_BITS:
        raise InputError(_TOO_LONG)
    return number


def _writable(number: Surd) -> Surd:
    """The number, if an export's spelling of it can be read again."""
    digits = max(len(str(term).strip("-0")) for term in _terms(number))
    if limits.in_range(number) and (digits > limits.MAX_DIGITS or len(str(number)) > limits.MAX_CHARACTERS):
        raise InputError(_TOO_LONG)
    return number


def _terms(number: Surd) -> tuple[int, ...]:
    return (*number.rational.as_integer_ratio(), *number.root2.as_integer_ratio())


def _square_root(number: Number) -> Surd:
    if type(number) is not Surd:
        raise InputError("takes the root of a symbol; for sqrt(eps) and eps, write eps and eps^2")
    numerator, denominator = number.rational.as_integer_ratio()
    square = abs(numerator) * denominator
    for root in (Surd(math.isqrt(square)), Surd(0, math.isqrt(square // 2))):
        if (root / denominator) ** 2 == number:
            return root / denominator
    raise InputError("has a root that is no rational multiple of 1 or sqrt(2); write it as a decimal")
