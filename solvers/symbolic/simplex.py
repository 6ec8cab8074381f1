"""Linear programs in exact numbers, by the simplex method with Bland's rule.

A cone keeps all its corners, which is too many for a dozen requests. A polyhedron keeps one point, and the
edges that lead away from it.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Sequence

from solvers.exact import Surd
from solvers.symbolic import vectors
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO, Vector

_FREE = -1  # in place of a wall, for an edge that may be followed both ways


def axis(index: int, size: int) -> Vector:
    return vectors.from_surds([Surd(int(each == index)) for each in range(size)])[0]


def negated(vector: Vector) -> Vector:
    return vectors.scaled((-1, 0), vector)


def sign_at(function: Vector, point: Vector) -> int:
    return vectors.sign(vectors.dot(function, point))


def value_at(function: Vector, point: Vector) -> Surd:
    return Surd(*vectors.dot(function, point))


class Polyhedron:
    """The points at which no wall is negative, each tie is 0 and `unit` is 1. All three are linear functions.

    Any positive multiple of a point stands for it. `hidden_wall` gives a further wall that a point may
    violate, where there are too many to list. `spend` hears of the work, in about microseconds.
    """

    def __init__(
        self,
        walls: Sequence[Vector],
        ties: Sequence[Vector],
        unit: Vector,
        point: Vector,
        spend: Callable[[int], None],
        hidden_wall: Callable[[Vector], Vector] | None = None,
    ) -> None:
        self.walls, self.unit, self.point = list(walls), unit, point
        self._spend, self._hidden_wall = spend, hidden_wall
        self._size = len(vectors.to_surds(point))
        # Each edge with the one wall that it leaves. It keeps to the walls of all the others.
        self._edges = [(_FREE, axis(index, self._size)) for index in range(self._size)]
        for function in (unit, *ties):
            crossing = [at for at, (_, edge) in enumerate(self._edges) if sign_at(function, edge) != ZERO]
            if crossing:
                self._pivot(crossing[0], function, _FREE)
                del self._edges[crossing[0]]

    def highest(self, function: Vector) -> Vector:
        """Move to where it is greatest. If it has no bound, this is a direction, in which `unit` is 0."""
        while rising := [
            (wall, at, edge if sign == POSITIVE else negated(edge))
            for at, (wall, edge) in enumerate(self._edges)
            if (sign := sign_at(function, edge)) == POSITIVE or (sign == NEGATIVE and wall == _FREE)
        ]:
            _, at, edge = min(rising)
            wall, end = self._walk(edge)
            if wall is None:
                return edge
            self.point = end
            self._pivot(at, self.walls[wall], wall)
        return self.point

    def top_face(self, function: Vector) -> Polyhedron:
        """The part on which a function is greatest. It must have a bound."""
        face = copy.copy(self)
        face.walls, face._edges = self.walls.copy(), self._edges.copy()
        face.highest(function)
        face._edges = [(wall, edge) for wall, edge in face._edges if sign_at(function, edge) == ZERO]
        return face

    def section(self, function: Vector) -> Polyhedron | None:
        """The part on which a function is 0, if there is one."""
        function = negated(function) if sign_at(function, self.point) == NEGATIVE else function
        half = copy.copy(self)
        half.walls = [*self.walls, function]
        face = half.top_face(negated(function))
        return face if sign_at(function, face.point) == ZERO else None

    def away_from(self, walls: Sequence[Vector]) -> tuple[Vector, list[Vector]]:
        """A point that is off all these walls, but for those that hold the whole polyhedron; and those."""
        inner, stuck = self.point, [wall for wall in walls if sign_at(wall, self.point) == ZERO]
        while stuck and sign_at(pull := vectors.total(*stuck), far := self.highest(pull)) == POSITIVE:
            inner, stuck = vectors.total(inner, far), [wall for wall in stuck if sign_at(wall, far) == ZERO]
        return inner, stuck

    def _walk(self, edge: Vector) -> tuple[int | None, Vector]:
        """The first wall along the edge, and the point on it."""
        while True:
            self._spend((len(self.walls) + 8 * len(self._edges)) * (1 + self._size // 24))
            steps = []
            for index, wall in enumerate(self.walls):
                if vectors.sign(slope := vectors.dot(wall, edge)) == NEGATIVE:
                    room = vectors.dot(wall, self.point)
                    if vectors.sign(room) == ZERO:
                        return index, self.point
                    steps.append((Surd(*room) / -Surd(*slope), index))
            first = min(steps)[1] if steps else None
            end = edge if first is None else _onto(self.walls[first], self.point, negated(edge))
            hidden = self._hidden_wall and self._hidden_wall(end)
            if not hidden or sign_at(hidden, end) != NEGATIVE or sign_at(hidden, self.point) == NEGATIVE:
                return first, end
            self.walls.append(hidden)

    def _pivot(self, at: int, function: Vector, wall: int) -> None:
        """Make that edge the only one along which the function changes."""
        edge = self._edges[at][1]
        edge = edge if sign_at(function, edge) == POSITIVE else negated(edge)
        self._edges = [
            (wall, edge) if index == at else (left, _onto(function, other, edge))
            for index, (left, other) in enumerate(self._edges)
        ]


def _onto(function: Vector, start: Vector, edge: Vector) -> Vector:
    """Where the function is 0 on the line through `start` along an edge on which it rises."""
    a, b = vectors.dot(function, start)
    if not (a or b):
        return start
    terms = vectors.scaled(vectors.dot(function, edge), start), vectors.scaled((-a, -b), edge)
    return vectors.direction(vectors.total(*terms))
