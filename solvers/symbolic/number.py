"""What all numbers with symbols in them share: a judge answers their comparisons, and they have no digits."""

from __future__ import annotations

import inspect
import itertools
import math
import numbers
import operator
import sys
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol, TypeVar

from solvers.errors import InputError
from solvers.exact import Number, Surd
from solvers.simulation.blame import is_users, is_written_by_dataclass, place
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO

T = TypeVar("T")

NUMBERS: Any = (int, Surd, float, Fraction, Decimal, numbers.Rational)


class NonlinearError(InputError):
    """The code does something to an unknown that no finite number of linear cases can follow."""


def arithmetic(
    compute: Callable[[Any, Any], Symbolic], on_floats: Callable[[float, float], float]
) -> tuple[Callable[[Symbolic, Number], Number], Callable[[Symbolic, Number], Number]]:
    """An operator and its reflection. Against inf or NaN only the sign matters, as for a Surd."""
    stand_in = _sign if on_floats in (operator.mul, operator.truediv) else lambda number: 0

    def forward(self: Symbolic, other: Number) -> Number:
        value = other if type(other) is type(self) else self.space.constant(other)
        if value is None:
            return on_floats(stand_in(self), other) if isinstance(other, float) else NotImplemented
        # A run is repeated for each of its cases, so nearly every result has been computed before.
        key = compute, value.serial
        result = self._results.get(key)
        if result is None:
            result = self._results[key] = compute(self, value)
        return result

    def reflected(self: Symbolic, other: Number) -> Number:
        value = self.space.constant(other)
        if value is None:
            return on_floats(other, stand_in(self)) if isinstance(other, float) else NotImplemented
        return forward(value, self)

    return forward, reflected


def _comparison(signs: int, on_floats: Callable[[float, float], bool]) -> Callable[[Symbolic, Any], bool]:
    mirrored = signs & ZERO | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2

    def compare(self: Symbolic, other: Any) -> Any:
        value = other if type(other) is type(self) else self.space.constant(other)
        if value is None:
            return on_floats(0, other) if isinstance(other, float) else NotImplemented
        plane, sign = self._planes.get(value.serial) or self.plane(value)
        if plane is None:
            return sign & signs != 0
        return self.space.judge.holds(plane, signs if sign == POSITIVE else mirrored)

    return compare


def _refused(offence: str, operation: Callable[..., Any]) -> Callable[..., Any]:
    """What only a constant can do."""

    def method(self: Symbolic, *others: Any) -> Any:
        values = [each.value if type(each) is type(self) else each for each in (self, *others)]
        if any(value is None for value in values[:2]):
            raise self.space.refusal(offence)
        return operation(*values)

    return method


def _sign(number: Symbolic) -> int:
    return 1 if number > 0 else -1 if number < 0 else 0


class Symbolic:
    """A subclass adds arithmetic. One object stands for all equal ones, so that it can remember results."""

    __slots__ = ("_planes", "_results", "serial", "space", "value")

    def __init__(self, space: Algebra, value: Surd | None, serial: int) -> None:
        self.space: Any = space
        self.value, self.serial = value, serial  # only a constant has a value
        self._results: dict[tuple[object, int], Symbolic] = {}
        self._planes: dict[int, tuple[Any, int]] = {}

    def plane(self, other: Any) -> tuple[Any, int]:
        """Where the two are equal, and the sign of their difference on its positive side, or everywhere."""
        raise NotImplementedError

    __lt__ = _comparison(NEGATIVE, operator.lt)
    __le__ = _comparison(NEGATIVE | ZERO, operator.le)
    __gt__ = _comparison(POSITIVE, operator.gt)
    __ge__ = _comparison(POSITIVE | ZERO, operator.ge)
    __eq__ = _comparison(ZERO, operator.eq)
    __ne__ = _comparison(NEGATIVE | POSITIVE, operator.ne)

    def __bool__(self) -> bool:
        is_not_zero: bool = self != self.space.zero
        return is_not_zero

    def __pos__(self) -> Number:
        return self

    def __neg__(self) -> Number:
        return self.space.zero - self

    def __abs__(self) -> Number:
        plane, sign = self._planes.get(self.space.zero.serial) or self.plane(self.space.zero)
        if plane is None:
            return -self if sign == NEGATIVE else self
        return self if self.space.judge.side(plane) == sign else -self

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        """`isinstance` asks this. A user's code must get the answer that it gets in an exact run."""
        asker = sys._getframe(1).f_globals.get("__name__", "")
        return type(self) if asker.startswith("solvers.") else Surd

    def __deepcopy__(self, memo: object = None) -> Symbolic:
        return self

    __copy__ = __deepcopy__
    __float__ = _refused("turns an unknown into a float", float)
    __int__ = __trunc__ = _refused("rounds an unknown", int)
    __floor__ = _refused("rounds an unknown", math.floor)
    __ceil__ = _refused("rounds an unknown", math.ceil)
    __round__ = _refused("rounds an unknown", lambda x, digits=None: round(x, digits))
    __floordiv__ = _refused("rounds an unknown", operator.floordiv)
    __rfloordiv__ = _refused("rounds an unknown", lambda x, y: y // x)
    __mod__ = _refused("rounds an unknown", operator.mod)
    __rmod__ = _refused("rounds an unknown", lambda x, y: y % x)
    __pow__ = _refused("takes a power of an unknown", operator.pow)
    __rpow__ = _refused("has an unknown exponent", lambda x, y: y**x)
    # No hash can agree with that of every number that the unknown may equal, and a set's order depends on it.
    __hash__ = _refused(
        "puts an unknown in a set or uses it as a key, where its request or a list would do", hash
    )
    __str__ = _refused("prints an unknown or turns it into text", str)
    __repr__ = _refused("prints an unknown or turns it into text", repr)
    __format__ = _refused("prints an unknown or turns it into text", format)
    __reduce_ex__ = _refused("pickles an unknown", lambda x, protocol: x.__reduce_ex__(protocol))
    # The rest of what a Surd can do.
    sign = _sign
    bit_length = _refused("looks at the digits of an unknown", Surd.bit_length)
    rational = property(_refused("looks at the digits of an unknown", lambda x: x.rational))
    root2 = property(_refused("looks at the digits of an unknown", lambda x: x.root2))


class Judge(Protocol):
    """Answers the comparisons of unknowns."""

    def holds(self, plane: Any, signs: int) -> bool:
        """Whether the plane's function has one of these signs."""

    def side(self, plane: Any) -> int:
        """POSITIVE or NEGATIVE. Either is right where the function is 0."""


class Algebra:
    """The numbers that can be made of some symbols."""

    judge: Judge
    zero: Number
    _refusal: NonlinearError | None = None

    def constant(self, value: Any) -> Number:
        """None for what is no finite number."""
        raise NotImplementedError

    def follow(self, judge: Judge, code: Callable[[], T]) -> T:
        """Run the code before the judge. Raises NonlinearError, even if the code has caught it."""
        self.judge, self._refusal = judge, None
        try:
            return code()
        finally:
            del self.judge
            if self._refusal is not None:
                raise self._refusal

    def refusal(self, offence: str) -> NonlinearError:
        """It names the innermost line of a user's code, or else of any that is outside this package."""
        frames, frame = [], inspect.currentframe()
        while frame is not None:
            frames.append(frame)
            frame = frame.f_back
        outside = [each for each in frames if each.f_globals.get("__package__") != __package__]
        followed = itertools.takewhile(lambda each: each.f_code is not Algebra.follow.__code__, frames)
        users = (each for each in followed if is_users(each.f_globals.get("__name__")))
        culprit = next((each for each in users if not is_written_by_dataclass(each.f_code)), outside[0])
        error = NonlinearError(f"{place(culprit.f_code, culprit.f_lineno)}: the algorithm {offence}")
        self._refusal = self._refusal or error
        return error
