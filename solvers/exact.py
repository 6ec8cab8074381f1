"""Exact arithmetic in the field of numbers a + b√2."""

from __future__ import annotations

import math
import numbers
import operator
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

# What code that is written once computes with: a float, a Surd or a traced linear form.
Number: TypeAlias = Any
Exactable: TypeAlias = "Surd | int | float | Fraction | Decimal"

_GUARD_BITS = 96


@dataclass
class RoundingWatch:
    """Tells whether an exact number was turned into a float."""

    rounded: bool = False


_watch: ContextVar[RoundingWatch | None] = ContextVar("rounding_watch", default=None)


@contextmanager
def watch_rounding() -> Iterator[RoundingWatch]:
    """Notice code that leaves exact arithmetic, as `math.log(x)` does."""
    watch = RoundingWatch()
    token = _watch.set(watch)
    try:
        yield watch
    finally:
        _watch.reset(token)


_in_decimals: ContextVar[bool] = ContextVar("in_decimals", default=False)


@contextmanager
def in_decimals() -> Iterator[None]:
    """Let `str` and `repr` give short decimals, for what a user's code prints."""
    token = _in_decimals.set(True)
    try:
        yield
    finally:
        _in_decimals.reset(token)


def _arithmetic(
    compute: Callable[[Surd, Surd], Surd], on_floats: Callable[[float, float], float]
) -> tuple[Callable[[Surd, Exactable], Surd], Callable[[Surd, Exactable], Surd]]:
    """An operator and its reflection. Against inf or NaN only a Surd's sign matters."""

    def forward(self: Surd, other: Any) -> Any:
        if type(other) is Surd:
            return compute(self, other)
        if (value := _coerce(other)) is not None:
            return compute(self, value)
        return on_floats(self.sign(), other) if isinstance(other, float) else NotImplemented

    def reflected(self: Surd, other: Any) -> Any:
        if (value := _coerce(other)) is not None:
            return compute(value, self)
        return on_floats(other, self.sign()) if isinstance(other, float) else NotImplemented

    return forward, reflected


def _comparison(holds: Callable[[float, float], bool]) -> Callable[[Surd, object], bool]:
    def compare(self: Surd, other: object) -> Any:
        value = other if type(other) is Surd else _coerce(other)
        if value is None:
            return holds(0, other) if isinstance(other, float) else NotImplemented
        return holds(
            _sign(self._a * value._d - value._a * self._d, self._b * value._d - value._b * self._d), 0
        )

    return compare


def _add(x: Surd, y: Surd) -> Surd:
    return _reduced(x._a * y._d + y._a * x._d, x._b * y._d + y._b * x._d, x._d * y._d)


def _subtract(x: Surd, y: Surd) -> Surd:
    return _reduced(x._a * y._d - y._a * x._d, x._b * y._d - y._b * x._d, x._d * y._d)


def _multiply(x: Surd, y: Surd) -> Surd:
    return _reduced(x._a * y._a + 2 * x._b * y._b, x._a * y._b + x._b * y._a, x._d * y._d)


def _divide(x: Surd, y: Surd) -> Surd:
    norm = y._a * y._a - 2 * y._b * y._b
    if norm == 0:
        raise ZeroDivisionError("division by zero")
    scale = y._d if norm > 0 else -y._d
    return _reduced(
        (x._a * y._a - 2 * x._b * y._b) * scale, (x._b * y._a - x._a * y._b) * scale, x._d * abs(norm)
    )


class Surd:
    """The number `rational` + `root2`·√2. A float that meets one stands for the decimal that it prints as."""

    __slots__ = ("_a", "_b", "_d")  # (a + b√2)/d in lowest terms, d > 0
    _a: int
    _b: int
    _d: int

    def __init__(self, rational: int | Fraction = 0, root2: int | Fraction = 0) -> None:
        self._d = math.lcm(rational.denominator, root2.denominator)
        self._a = rational.numerator * (self._d // rational.denominator)
        self._b = root2.numerator * (self._d // root2.denominator)

    @property
    def rational(self) -> Fraction:
        return Fraction(self._a, self._d)

    @property
    def root2(self) -> Fraction:
        return Fraction(self._b, self._d)

    def as_integers(self) -> tuple[int, int, int]:
        """a, b and d of (a + b√2)/d, in lowest terms."""
        return self._a, self._b, self._d

    def bit_length(self) -> int:
        """Of the longest integer in its spelling over a common denominator."""
        return max(self._a.bit_length(), self._b.bit_length(), self._d.bit_length())

    def sign(self) -> int:
        return _sign(self._a, self._b)

    __add__, __radd__ = _arithmetic(_add, operator.add)
    __sub__, __rsub__ = _arithmetic(_subtract, operator.sub)
    __mul__, __rmul__ = _arithmetic(_multiply, operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(_divide, operator.truediv)
    __floordiv__, __rfloordiv__ = _arithmetic(lambda x, y: Surd(math.floor(x / y)), operator.floordiv)
    __mod__, __rmod__ = _arithmetic(lambda x, y: x - y * math.floor(x / y), operator.mod)
    __lt__ = _comparison(operator.lt)
    __le__ = _comparison(operator.le)
    __gt__ = _comparison(operator.gt)
    __ge__ = _comparison(operator.ge)
    __eq__ = _comparison(operator.eq)

    def __hash__(self) -> int:
        return hash((self._a, self._b, self._d)) if self._b else hash(self.rational)

    def __bool__(self) -> bool:
        return bool(self._a or self._b)

    def __neg__(self) -> Surd:
        return _reduced(-self._a, -self._b, self._d)

    def __pos__(self) -> Surd:
        return self

    def __abs__(self) -> Surd:
        return -self if self.sign() < 0 else self

    def __pow__(self, exponent: Exactable) -> Surd:
        power = exact(exponent)
        if power._b or power._d != 1:
            return exact(math.pow(self, power))
        base, remaining, result = self if power._a >= 0 else 1 / self, abs(power._a), Surd(1)
        while remaining:
            if remaining & 1:
                result *= base
            remaining >>= 1
            if remaining:
                base *= base
        return result

    def __rpow__(self, base: Exactable) -> Surd:
        return exact(base) ** self

    def __floor__(self) -> int:
        root = math.isqrt(2 * self._b * self._b)
        return (self._a + (root if self._b >= 0 else -root - 1)) // self._d

    def __ceil__(self) -> int:
        return -math.floor(-self)

    def __int__(self) -> int:
        return math.floor(self) if self.sign() >= 0 else math.ceil(self)

    __trunc__ = __int__

    def __round__(self, digits: int | None = None) -> Any:
        unit = Fraction(10) ** -(digits or 0)
        scaled = self / unit
        nearest = math.floor(scaled + Fraction(1, 2)) if self._b else round(scaled.rational)
        return nearest if digits is None else Surd(nearest * unit)

    def __float__(self) -> float:
        if (watch := _watch.get()) is not None:
            watch.rounded = True
        a, b, d = self._a, self._b, self._d
        if b == 0:
            return a / d
        magnitude = (abs(a) << _GUARD_BITS) + math.isqrt(2 * b * b << 2 * _GUARD_BITS)
        if a == 0 or (a > 0) == (b > 0):
            return self.sign() * magnitude / (d << _GUARD_BITS)
        # The terms cancel, so divide the norm by the conjugate, whose terms add up.
        return self.sign() * (abs(a * a - 2 * b * b) << _GUARD_BITS) / (d * magnitude)

    def __format__(self, spec: str) -> str:
        if not spec:
            return str(self)
        with watch_rounding():  # printing a number does not make a computation inexact
            return format(float(self), spec)

    def __str__(self) -> str:
        """The spelling that input accepts, such as `3/5+1/5*sqrt(2)`."""
        if _in_decimals.get():
            return format(self, ".10g")
        if not self._b:
            return str(self.rational)
        root = "sqrt(2)" if abs(self.root2) == 1 else f"{abs(self.root2)}*sqrt(2)"
        if not self._a:
            return root if self._b > 0 else f"-{root}"
        return f"{self.rational}{'+' if self._b > 0 else '-'}{root}"

    def __repr__(self) -> str:
        return str(self) if _in_decimals.get() else f"Surd({self})"


def _sign(a: int, b: int) -> int:
    """The sign of a + b√2."""
    if a >= 0 and b >= 0:
        return 1 if a or b else 0
    if a <= 0 and b <= 0:
        return -1
    return 1 if (a * a > 2 * b * b) == (a > 0) else -1


def _reduced(a: int, b: int, d: int) -> Surd:
    divisor = math.gcd(d, a, b)
    result = object.__new__(Surd)
    result._a, result._b, result._d = a // divisor, b // divisor, d // divisor
    return result


def _coerce(value: object) -> Surd | None:
    if type(value) is int:
        return _reduced(value, 0, 1)
    if isinstance(value, Surd):
        return value
    if isinstance(value, float):
        value = Decimal(float.__repr__(value))
    if isinstance(value, Decimal):
        if not value.is_finite():
            return None
        numerator, denominator = value.as_integer_ratio()
        return _reduced(numerator, 0, denominator)
    if isinstance(value, numbers.Rational):
        return _reduced(int(value.numerator), 0, int(value.denominator))
    return None


def exact(value: Exactable) -> Surd:
    """The value as a Surd. A float means the decimal that it prints as, so 0.1 is 1/10."""
    result = _coerce(value)
    if result is None:
        raise ValueError(f"{value!r} is not a finite number")
    return result


SQRT2 = Surd(0, 1)
ALPHA = 1 + SQRT2
