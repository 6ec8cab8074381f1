"""Picks from a polyhedron the point that is easiest to print."""

import math

from solvers.exact import Number, Surd
from solvers.symbolic import vectors
from solvers.symbolic.simplex import Polyhedron, negated, value_at
from solvers.symbolic.vectors import Vector


def fixed(part: Polyhedron, strict: list[Vector], function: Vector, value: Surd) -> Polyhedron | None:
    """Where the function has that value, unless all of that lies on a strict wall."""
    a, b, divisor = value.as_integers()
    gap = vectors.total(vectors.scaled((divisor, 0), function), vectors.scaled((-a, -b), part.unit))
    section = part.section(gap)
    return section if section and not section.away_from(strict)[1] else None


def _range(part: Polyhedron, function: Vector) -> tuple[Number, Number]:
    tops = part.highest(negated(function)), part.highest(function)
    low, high = (
        value_at(function, top) / unit if (unit := value_at(part.unit, top)) else way * math.inf
        for way, top in zip((-1, 1), tops, strict=True)
    )
    return low, high


def best_unit(face: Polyhedron, axes: list[Vector]) -> Vector | None:
    """Of the numbers that are in a fixed proportion to the cost, the one that leaves the others shortest.

    Setting it to 1 is the one step that scales an instance. Where the region forbids that, it is left out.
    """
    rigid = [(axis, low) for axis in axes for low, high in [_range(face, axis)] if low == high != 0]
    if not rigid:
        return None
    unit, value = min(rigid, key=lambda pair: (sum(length(x / pair[1]) for _, x in rigid), abs(pair[1])))
    return unit if value > 0 else negated(unit)


def simplest(part: Polyhedron, strict: list[Vector], axes: list[Vector]) -> tuple[list[Surd], Vector]:
    """The coordinates of a point off the strict walls, with many zeros and short numbers; and the point."""
    for function in reversed(axes):
        part = fixed(part, strict, function, Surd(0)) or part
    for function in axes:
        low, high = _range(part, function)
        if low < high:
            choices = sorted((x for x in (_between(low, high), low, high) if abs(x) != math.inf), key=length)
            part = next(filter(None, (fixed(part, strict, function, value) for value in choices)), part)
    unit = value_at(part.unit, part.point)
    return [value_at(function, part.point) / unit for function in axes], part.point


def _between(low: Number, high: Number) -> Surd:
    """The fraction of least denominator strictly between the two, by continued fractions."""
    if low < 0:
        return Surd(0) if high > 0 else -_between(-high, -low)
    whole = math.floor(low)
    if whole + 1 < high:
        return Surd(whole + 1)
    return Surd(whole) + 1 / _between(1 / (high - whole), 1 / (low - whole) if low > whole else math.inf)


def length(number: Surd) -> int:
    """How long it is to write."""
    a, b, divisor = number.as_integers()
    return a.bit_length() + 2 * (divisor - 1).bit_length() + (b.bit_length() + 5 if b else 0)
