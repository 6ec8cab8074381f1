"""Numbers that are affine functions of a space's coordinates. What is not affine is refused."""

from __future__ import annotations

import math
import numbers
import operator
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import Any, Protocol

from solvers.exact import Number, Surd, exact
from solvers.symbolic import vectors
from solvers.symbolic.cone import Plane, Ray
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO, Vector

PRODUCT, QUOTIENT = "multiplies two unknowns", "divides by an unknown"
MIXED = "compares a weight with a time or a place"
_NUMBERS: Any = (int, Surd, float, Fraction, Decimal, numbers.Rational)


def _arithmetic(
    compute: Callable[[Unknown, Unknown], Unknown], on_floats: Callable[[float, float], float]
) -> tuple[Callable[[Unknown, Number], Number], Callable[[Unknown, Number], Number]]:
    """An operator and its reflection. Against inf or NaN only the sign matters, as for a Surd."""
    stand_in = _sign if on_floats in (operator.mul, operator.truediv) else lambda number: 0

    def forward(self: Unknown, other: Number) -> Number:
        value = other if type(other) is Unknown else self.space.constant(other)
        if value is None:
            return on_floats(stand_in(self), other) if isinstance(other, float) else NotImplemented
        # A run is repeated for each of its cases, so nearly every result has been computed before.
        key = compute, value.serial
        result = self._results.get(key)
        if result is None:
            result = self._results[key] = compute(self, value)
        return result

    def reflected(self: Unknown, other: Number) -> Number:
        value = self.space.constant(other)
        if value is None:
            return on_floats(other, stand_in(self)) if isinstance(other, float) else NotImplemented
        return forward(value, self)

    return forward, reflected


def _comparison(signs: int, on_floats: Callable[[float, float], bool]) -> Callable[[Unknown, Any], bool]:
    mirrored = signs & ZERO | (signs & NEGATIVE) << 2 | (signs & POSITIVE) >> 2

    def compare(self: Unknown, other: Any) -> Any:
        value = other if type(other) is Unknown else self.space.constant(other)
        if value is None:
            return on_floats(0, other) if isinstance(other, float) else NotImplemented
        plane, sign = self._planes.get(value.serial) or self.plane(value)
        if plane is None:
            return sign & signs != 0
        return self.space.judge.holds(plane, signs if sign == POSITIVE else mirrored)

    return compare


def _refused(offence: str, operation: Callable[..., Any]) -> Callable[..., Any]:
    """What only a constant can do."""

    def method(self: Unknown, *others: Any) -> Any:
        values = [each.value if type(each) is Unknown else each for each in (self, *others)]
        if any(value is None for value in values[:2]):
            raise self.space.refusal(offence)
        return operation(*values)

    return method


def _sign(number: Unknown) -> int:
    return 1 if number > 0 else -1 if number < 0 else 0


def _add(x: Unknown, y: Unknown, sign: int = 1) -> Unknown:
    terms = vectors.scaled((y.divisor, 0), x.vector), vectors.scaled((sign * x.divisor, 0), y.vector)
    return x.space.unknown(vectors.total(*terms), x.divisor * y.divisor)


def _subtract(x: Unknown, y: Unknown) -> Unknown:
    return _add(x, y, -1)


def _multiply(x: Unknown, y: Unknown) -> Unknown:
    factor, other = (x, y) if y.value is None else (y, x)
    if factor.value is None:
        raise x.space.refusal(PRODUCT)
    a, b = factor.vector
    product = vectors.scaled((a[-1], b[-1] if b else 0), other.vector)
    return x.space.unknown(product, x.divisor * y.divisor)


def _divide(x: Unknown, y: Unknown) -> Unknown:
    if y.value is None:
        raise x.space.refusal(QUOTIENT)
    quotient: Unknown = x * (1 / y.value)
    return quotient


class Unknown:
    """`vector` over `divisor` has a coefficient for each coordinate, and then the constant term."""

    __slots__ = ("_planes", "_results", "divisor", "serial", "space", "value", "vector")

    def __init__(self, space: Coordinates, vector: Vector, divisor: int, serial: int) -> None:
        self.space, self.vector, self.divisor, self.serial = space, vector, divisor, serial
        is_constant = not any(vector[0][:-1]) and not any(vector[1][:-1])
        self.value = vectors.to_surds(vector, divisor)[-1] if is_constant else None
        self._results: dict[tuple[object, int], Unknown] = {}
        self._planes: dict[int, tuple[Plane | None, int]] = {}

    def at(self, point: Mapping[str, Surd]) -> Surd:
        *slopes, constant = vectors.to_surds(self.vector, self.divisor)
        pairs = zip(slopes, self.space.unknowns, strict=True)
        return sum((slope * point[name] for slope, name in pairs if slope), start=constant)

    def plane(self, other: Unknown) -> tuple[Plane | None, int]:
        """Where the two are equal, and the sign of their difference on its positive side, or everywhere."""
        if other.serial not in self._planes:
            self._planes[other.serial] = self.space.plane((self - other).vector)
        return self._planes[other.serial]

    __add__, __radd__ = _arithmetic(_add, operator.add)
    __sub__, __rsub__ = _arithmetic(_subtract, operator.sub)
    __mul__, __rmul__ = _arithmetic(_multiply, operator.mul)
    __truediv__, __rtruediv__ = _arithmetic(_divide, operator.truediv)
    __lt__ = _comparison(NEGATIVE, operator.lt)
    __le__ = _comparison(NEGATIVE | ZERO, operator.le)
    __gt__ = _comparison(POSITIVE, operator.gt)
    __ge__ = _comparison(POSITIVE | ZERO, operator.ge)
    __eq__ = _comparison(ZERO, operator.eq)
    __ne__ = _comparison(NEGATIVE | POSITIVE, operator.ne)

    def __bool__(self) -> bool:
        return self != self.space.zero

    def __pos__(self) -> Unknown:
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
        return Unknown if asker.startswith("solvers.") else Surd

    def __deepcopy__(self, memo: object = None) -> Unknown:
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

    def holds(self, plane: Plane, signs: int) -> bool:
        """Whether the plane's function has one of these signs."""

    def side(self, plane: Plane) -> int:
        """POSITIVE or NEGATIVE. Either is right where the function is 0."""


class Coordinates:
    """Names in independent groups: code may not compare the unknowns of one group with another's."""

    judge: Judge

    def __init__(self, groups: Sequence[Collection[str]]) -> None:
        self._group_of = [number for number, group in enumerate(groups) for _ in group]
        # One object stands for all equal ones, so that it can remember what is known about them.
        self._forms: dict[tuple[Vector, int], Unknown] = {}
        self._constants: dict[tuple[type, Any], Unknown] = {}
        self._planes: dict[Vector, Plane] = {}
        self._rays: dict[Vector, Ray] = {}
        size = len(self._group_of) + 1
        *axes, self._one = [(tuple(int(i == axis) for i in range(size)), ()) for axis in range(size)]
        self.zero = self.unknown(((0,) * size, ()), 1)
        names = [name for group in groups for name in group]
        self.unknowns = {name: self.unknown(axis, 1) for name, axis in zip(names, axes, strict=True)}

    def unknown(self, vector: Vector, divisor: int) -> Unknown:
        key = vectors.reduced(vector, divisor)
        form = self._forms.get(key)
        if form is None:
            form = self._forms[key] = Unknown(self, *key, serial=len(self._forms))
        return form

    def constant(self, value: Any) -> Unknown | None:
        """None for what is no finite number."""
        if not isinstance(value, _NUMBERS):
            return None
        key = type(value), value
        form = self._constants.get(key)
        if form is None and value == value and abs(value) != math.inf:
            (a, b), divisor = vectors.from_surds([exact(value)])
            form = self._constants[key] = self.unknown(vectors.scaled((a[0], sum(b)), self._one), divisor)
        return form

    def plane(self, vector: Vector) -> tuple[Plane | None, int]:
        """Where the function is 0, and its sign on the positive side. A constant has only a sign."""
        a, b = vector
        axes = vectors.support(vector)
        sign = vectors.sign((a[axes[0]], b[axes[0]] if b else 0)) if axes else ZERO
        groups = {self._group_of[axis] for axis in axes if axis < len(self._group_of)}
        if len(groups) > 1:
            raise self.refusal(MIXED)
        if not groups:
            return None, sign
        normal = vectors.direction(vector if sign == POSITIVE else vectors.scaled((-1, 0), vector))
        if normal not in self._planes:
            self._planes[normal] = Plane(normal, groups.pop(), self._rays)
        return self._planes[normal], sign

    def refusal(self, offence: str) -> Exception:
        raise NotImplementedError
