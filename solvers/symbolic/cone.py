"""Convex cones, kept as the extreme rays of their closure and cut exactly: the double description method.

A set of points is the cone over it, with one more coordinate that is 1 at its points. So the rays at which
that coordinate is 0 are the directions in which the set has no end.
"""

from __future__ import annotations

from typing import NamedTuple

from solvers.symbolic import vectors
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO, Vector


class Ray:
    """Many cones share a ray, and tables find it by its identity."""

    __slots__ = ("vector",)

    def __init__(self, vector: Vector) -> None:
        self.vector = vector


class Plane(dict[Ray, int]):
    """Where a linear function is 0. It maps each ray to the function's sign there, and remembers it."""

    __slots__ = ("_crossings", "_rays", "group", "normal")
    __hash__ = object.__hash__  # type: ignore[assignment]

    def __init__(self, normal: Vector, group: int, rays: dict[Vector, Ray]) -> None:
        self.normal, self.group, self._rays = normal, group, rays
        self._crossings: dict[tuple[Ray, Ray], Ray] = {}

    def __missing__(self, ray: Ray) -> int:
        sign = self[ray] = vectors.sign(vectors.dot(self.normal, ray.vector))
        return sign

    def crossing(self, above: Ray, below: Ray) -> Ray:
        ray = self._crossings.get((above, below))
        if ray is None:
            height, (a, b) = vectors.dot(self.normal, above.vector), vectors.dot(self.normal, below.vector)
            between = vectors.total(
                vectors.scaled(height, below.vector), vectors.scaled((-a, -b), above.vector)
            )
            vector = vectors.direction(between)
            ray = self._crossings[above, below] = self._rays.setdefault(vector, Ray(vector))
        return ray


class Cone(NamedTuple):
    """The sums of multiples of `rays`, less the walls whose bits are in `open_walls`. It is never empty."""

    rays: list[Ray]
    walls: list[int]  # for each ray, a bit for each wall that it lies on
    open_walls: int
    wall_count: int
    dimension: int  # of the space around it

    @staticmethod
    def spanned(rays: list[Ray], needed: list[bool]) -> Cone:
        """By independent rays. Each point holds a positive multiple of those that are needed."""
        count = len(rays)
        walls = [(1 << count) - 1 ^ 1 << index for index in range(count)]
        return Cone(rays, walls, sum(need << index for index, need in enumerate(needed)), count, count)

    def centre(self) -> Vector:
        """A point of the cone: the rays' sum lies on no wall that some ray is off."""
        return vectors.total(*[ray.vector for ray in self.rays])

    def signs(self, plane: Plane) -> int:
        """Those that the plane's function takes in the cone."""
        found = sum(set(map(plane.__getitem__, self.rays)))
        if found & NEGATIVE and found & POSITIVE:
            return NEGATIVE | ZERO | POSITIVE
        if found & ZERO:
            # Nothing is left of a face that lies wholly in an open wall.
            excluded = self.open_walls
            for ray, walls in zip(self.rays, self.walls, strict=True):
                if plane[ray] == ZERO:
                    excluded &= walls
            if excluded:
                return found ^ ZERO
        return found

    def split(self, plane: Plane, parts: list[int]) -> list[Cone]:
        """For each set of signs, the part that has them. It must be convex, and not empty."""
        wall = 1 << self.wall_count
        sides: dict[int, list[tuple[Ray, int]]] = {NEGATIVE: [], ZERO: [], POSITIVE: []}
        for ray, walls in zip(self.rays, self.walls, strict=True):
            sign = plane[ray]
            sides[sign].append((ray, walls | wall if sign == ZERO else walls))
        fewest = self.dimension - 2
        for above, upper_walls in sides[POSITIVE]:
            for below, lower_walls in sides[NEGATIVE]:
                shared = upper_walls & lower_walls
                # Two rays span an edge if no third lies on all the walls that they share.
                if shared.bit_count() >= fewest and [w & shared for w in self.walls].count(shared) == 2:
                    sides[ZERO].append((plane.crossing(above, below), shared | wall))
        cones = []
        for signs in parts:
            kept = sides[ZERO] if signs == ZERO else sides[signs & ~ZERO] + sides[ZERO]
            open_walls = self.open_walls if signs & ZERO else self.open_walls | wall
            rays, walls_of_rays = [ray for ray, _ in kept], [walls for _, walls in kept]
            cones.append(Cone(rays, walls_of_rays, open_walls, self.wall_count + 1, self.dimension))
        return cones
