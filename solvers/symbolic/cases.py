"""Runs code on unknowns, once for each way through its comparisons.

The code may add, scale and compare unknowns. Each way through it is a case: a convex set of points, on which
all its results are affine. The cases cover the space and do not overlap. All of this is exact.

    space = Space({"x": Range(-1, 1)})
    for case, result in space.cases(lambda x: abs(x) + 1):
        print(case.corners(), result.at(case.centre()))
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import TypeAlias, TypeVar

from solvers.exact import Exactable, Surd
from solvers.fields import Range
from solvers.symbolic import vectors
from solvers.symbolic.cone import Cone, Plane, Ray
from solvers.symbolic.number import NonlinearError as NonlinearError
from solvers.symbolic.unknown import Coordinates
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO, Vector

T = TypeVar("T")
Point: TypeAlias = dict[str, Surd]

MAX_SPLITS = 1_000
_ANY_SIGN = NEGATIVE | ZERO | POSITIVE


class Case:
    """A region, as a cone for each group of coordinates.

    A comparison that it does not settle narrows it to one outcome, and leaves the others `waiting`.
    """

    def __init__(self, space: Space, cones: list[Cone], share: float, waiting: list[Case]) -> None:
        self.space, self.cones, self._waiting = space, cones, waiting
        self.share = share  # of all the work, had each split divided it evenly
        self._signs: dict[Plane, int] = {}  # at least those that each function still takes

    def holds(self, plane: Plane, signs: int) -> bool:
        possible = self._signs.get(plane, _ANY_SIGN)
        if possible & signs and possible & ~signs:
            possible = self.cones[plane.group].signs(plane)
            if possible & signs and possible & ~signs:
                possible = self._split(plane, [possible & signs, possible & ~signs])
            self._signs[plane] = possible
        return possible & signs != 0

    def side(self, plane: Plane) -> int:
        possible = self._signs.get(plane, _ANY_SIGN)
        if possible == _ANY_SIGN:
            possible = self.cones[plane.group].signs(plane)
            if possible == _ANY_SIGN:
                possible = self._split(plane, [POSITIVE | ZERO, NEGATIVE])
            self._signs[plane] = possible
        return NEGATIVE if possible & NEGATIVE else POSITIVE

    def is_on(self, plane: Plane) -> bool:
        """Whether the whole region is. This splits nothing."""
        return set(map(plane.__getitem__, self.cones[plane.group].rays)) == {ZERO}

    def _split(self, plane: Plane, parts: list[int]) -> int:
        cone = self.cones[plane.group]
        if cone.wall_count > MAX_SPLITS:
            raise self.space.refusal(f"splits one run into cases more than {MAX_SPLITS:,} times over")
        if NEGATIVE | POSITIVE in parts:
            parts = [POSITIVE, NEGATIVE, ZERO]
        elif parts[0] == ZERO:
            parts.reverse()  # a tie comes last, when what it borders on is known
        first, *others = zip(parts, cone.split(plane, parts), strict=True)
        self.share /= len(parts)
        for signs, part in reversed(others):
            case = Case(self.space, self.cones.copy(), self.share, self._waiting)
            case.cones[plane.group], case._signs = part, self._signs | {plane: signs}
            self._waiting.append(case)
        self.cones[plane.group] = first[1]
        return first[0]

    def centre(self) -> Point:
        """A point of the region."""
        return self.space.point([cone.centre() for cone in self.cones])

    def corners(self) -> list[Point]:
        """Those of the closure of a bounded region."""
        choices = itertools.product(*([ray.vector for ray in cone.rays] for cone in self.cones))
        return [self.space.point(list(choice)) for choice in choices]


class Space(Coordinates):
    """Coordinates with their ranges, in which code is followed case by case."""

    def __init__(self, *groups: Mapping[str, Range]) -> None:
        super().__init__(groups)
        self._groups = groups

    def cases(self, code: Callable[..., T]) -> Iterator[tuple[Case, T]]:
        """Call the code for each case, with an unknown for each coordinate as keywords."""
        waiting: list[Case] = []
        waiting += [Case(self, cones, 1, waiting) for cones in self.regions()]
        while waiting:
            case = waiting.pop()
            yield case, self.follow(case, lambda: code(**self.unknowns))

    def regions(self) -> list[list[Cone]]:
        """They make up the space. A cone holds no whole line, so a coordinate without ends is cut at 0."""
        return [list(cones) for cones in itertools.product(*map(self._cones, self._groups))]

    def orthant(self, names: Iterable[str]) -> Cone:
        """Where none of these coordinates of one group is negative."""
        return next(self._cones(dict.fromkeys(names, Range(0))))

    def adopt(self, cone: Cone) -> Cone:
        """A cone from another space with the same coordinates, on this one's rays."""
        return cone._replace(rays=[self._rays.setdefault(ray.vector, ray) for ray in cone.rays])

    def _cones(self, group: Mapping[str, Range]) -> Iterator[Cone]:
        # Each choice is a start, a direction from it, and whether the start is left out.
        choices: list[list[tuple[Exactable, int, bool]]] = [
            [(low, 1, excludes_low)]
            if low is not None
            else [(high, -1, False)]
            if high is not None
            else [(0, -1, True), (0, 1, False)]
            for low, high, excludes_low in group.values()
        ]
        for choice in itertools.product(*choices):
            axes = [self.unknowns[name] for name in group]
            apex = sum(
                (start * axis for (start, _, _), axis in zip(choice, axes, strict=True)), self.zero + 1
            )
            edges = [way * axis for (_, way, _), axis in zip(choice, axes, strict=True)]
            rays = [self._rays.setdefault(each.vector, Ray(each.vector)) for each in (*edges, apex)]
            cone = Cone.spanned(rays, [*(is_open for _, _, is_open in choice), True])
            for axis, (low, high, _) in zip(axes, group.values(), strict=True):
                if low is not None and high is not None:
                    plane, _ = self.plane((axis - high).vector)
                    assert plane is not None
                    [cone] = cone.split(plane, [NEGATIVE | ZERO])
            yield cone

    def point(self, rays: list[Vector]) -> Point:
        """The point on a ray of each group."""
        values = [vectors.to_surds(ray) for ray in rays]
        places = enumerate(zip(self.unknowns, self._group_of, strict=True))
        return {name: values[group][axis] / values[group][-1] for axis, (name, group) in places}
