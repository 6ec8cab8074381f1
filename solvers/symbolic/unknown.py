"""Numbers that are affine functions of a space's coordinates. What is not affine is refused."""

from __future__ import annotations

import math
import operator
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from solvers.exact import Surd, exact
from solvers.symbolic import vectors
from solvers.symbolic.cone import Plane, Ray
from solvers.symbolic.number import NUMBERS, Algebra, Symbolic, arithmetic
from solvers.symbolic.vectors import POSITIVE, ZERO, Vector

PRODUCT, QUOTIENT = "multiplies two unknowns", "divides by an unknown"
MIXED = "compares a weight with a time or a place"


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


class Unknown(Symbolic):
    """`vector` over `divisor` has a coefficient for each coordinate, and then the constant term."""

    __slots__ = ("divisor", "vector")
    space: Coordinates

    def __init__(self, space: Coordinates, vector: Vector, divisor: int, serial: int) -> None:
        is_constant = not any(vector[0][:-1]) and not any(vector[1][:-1])
        super().__init__(space, vectors.to_surds(vector, divisor)[-1] if is_constant else None, serial)
        self.vector, self.divisor = vector, divisor

    def at(self, point: Mapping[str, Surd]) -> Surd:
        *slopes, constant = vectors.to_surds(self.vector, self.divisor)
        pairs = zip(slopes, self.space.unknowns, strict=True)
        return sum((slope * point[name] for slope, name in pairs if slope), start=constant)

    def plane(self, other: Unknown) -> tuple[Plane | None, int]:
        """Where the two are equal, and the sign of their difference on its positive side, or everywhere."""
        if other.serial not in self._planes:
            self._planes[other.serial] = self.space.plane((self - other).vector)
        return self._planes[other.serial]

    __add__, __radd__ = arithmetic(_add, operator.add)
    __sub__, __rsub__ = arithmetic(_subtract, operator.sub)
    __mul__, __rmul__ = arithmetic(_multiply, operator.mul)
    __truediv__, __rtruediv__ = arithmetic(_divide, operator.truediv)


class Coordinates(Algebra):
    """Names in independent groups: code may not compare the unknowns of one group with another's."""

    def __init__(self, groups: Sequence[Collection[str]]) -> None:
        self._group_of = [number for number, group in enumerate(groups) for _ in group]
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
        if not isinstance(value, NUMBERS):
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
