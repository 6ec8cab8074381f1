"""Bounded convex sets, kept as the corners of their closure, and cut exactly by half-spaces."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple, TypeAlias

from solvers.exact import Surd

Point: TypeAlias = tuple[Surd, ...]
# The affine function with these coefficients; the last one is the constant.
Affine: TypeAlias = tuple[Surd, ...]


def value_at(function: Affine, point: Point) -> Surd:
    return sum((a * x for a, x in zip(function, point, strict=False) if a), start=function[-1])


class Corner(NamedTuple):
    point: Point
    walls: int  # a bit for each wall that the corner lies on


@dataclass(frozen=True)
class Polytope:
    """The convex hull of `corners`, less the walls whose bits are in `open_walls`. It is never empty."""

    corners: tuple[Corner, ...]
    wall_count: int
    open_walls: int = 0

    @staticmethod
    def box(ranges: Sequence[tuple[Surd, Surd]]) -> Polytope:
        """The closed box with these (low, high) ends, low < high."""
        corners = (
            Corner(
                tuple(ends[side] for ends, side in zip(ranges, sides, strict=True)),
                sum(1 << (2 * axis + side) for axis, side in enumerate(sides)),
            )
            for sides in product((0, 1), repeat=len(ranges))
        )
        return Polytope(tuple(corners), 2 * len(ranges))

    def centre(self) -> Point:
        """A point of the set: the corners' mean lies on no wall that some corner is off."""
        axes = zip(*(corner.point for corner in self.corners), strict=True)
        return tuple(sum(axis, start=Surd(0)) / len(self.corners) for axis in axes)

    def split(self, function: Affine) -> tuple[Polytope | None, Polytope | None]:
        """The parts where the function is > 0 and where it is ≤ 0. An empty part is None."""
        valued = [(corner, value_at(function, corner.point)) for corner in self.corners]
        above = [(corner, value) for corner, value in valued if value.sign() > 0]
        below = [(corner, value) for corner, value in valued if value.sign() < 0]
        if not above:
            return None, self
        wall = 1 << self.wall_count
        on_wall = [Corner(corner.point, corner.walls | wall) for corner, value in valued if not value]
        for (high, high_value), (low, low_value) in product(above, below):
            if self._is_edge(high, low):
                share = high_value / (high_value - low_value)
                point = tuple(a + share * (b - a) for a, b in zip(high.point, low.point, strict=True))
                on_wall.append(Corner(point, high.walls & low.walls | wall))
        return (
            self._part([corner for corner, _ in above] + on_wall, self.open_walls | wall),
            self._part([corner for corner, _ in below] + on_wall, self.open_walls),
        )

    def _is_edge(self, one: Corner, other: Corner) -> bool:
        """Two corners span an edge if no third lies on all the walls that they share."""
        shared = one.walls & other.walls
        return sum(corner.walls & shared == shared for corner in self.corners) == 2

    def _part(self, corners: list[Corner], open_walls: int) -> Polytope | None:
        excluded = open_walls
        for corner in corners:
            excluded &= corner.walls
        # Nothing is left of a hull that lies wholly in an open wall.
        return Polytope(tuple(corners), self.wall_count + 1, open_walls) if corners and not excluded else None
