"""Goes through the cases of a scope, a share at a time, and finds instances near the worst of them."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

from solvers.bounds.exhaustive.plans import Memory
from solvers.bounds.exhaustive.ratios import Ratios, Worst
from solvers.bounds.exhaustive.runs import Runs, Scope
from solvers.errors import InputError
from solvers.instance import Instance
from solvers.simulation.escorts import Help
from solvers.symbolic import vectors
from solvers.symbolic.cases import Case
from solvers.symbolic.cone import Cone, Ray
from solvers.symbolic.vectors import Vector

# So many of the first cases are held against the simulator, and after that one in this many.
_CHECKS = 16
_CHECK_EVERY = 128


class OpenRegion(NamedTuple):
    """Instances that are still to be gone through."""

    cones: list[Cone]
    share: float  # a rough one, of the scope's work


@dataclass(frozen=True)
class Explored:
    worst: Worst
    cases: int
    cut_off: bool
    left: list[OpenRegion]
    helps: frozenset[Help]


def all_regions(scope: Scope) -> list[OpenRegion]:
    regions = Runs(scope).space.regions()
    return [OpenRegion(cones, 1 / len(regions)) for cones in regions]


def explore(scope: Scope, regions: list[OpenRegion], worst: Worst, seconds: float = math.inf) -> Explored:
    """Raise `worst` to the supremum on the regions, as far as the time allows. It stops at infinity."""
    runs, stop, cases = Runs(scope), time.monotonic() + seconds, 0
    ratios, space = Ratios(runs, worst), runs.space
    waiting: list[Case] = []
    waiting += [Case(space, list(map(space.adopt, cones)), share, waiting) for cones, share in regions]
    memory = Memory(waiting)
    while waiting and ratios.worst.ratio != math.inf:
        case = memory.next_case()
        if costs := runs.costs(case, memory):
            if cases < _CHECKS or cases % _CHECK_EVERY == 0:
                runs.compare_with_simulator(case)
            cases += 1
        for weights, online in costs:
            ratios.include(case, weights, online)
        if time.monotonic() >= stop:
            break
    left = [OpenRegion(case.cones, case.share) for case in waiting]
    return Explored(ratios.worst, cases, runs.cut_off, left, frozenset(runs.helps))


def approaching(scope: Scope, worst: Worst) -> Iterator[Instance]:
    """The limit itself if it is an instance, and then instances of the scope that come ever closer to it."""
    runs = Runs(replace(scope, count=worst.size))
    ends = [(_limit(ray, cone), cone.centre()) for ray, cone in zip(worst.rays, worst.cones, strict=True)]
    with suppress(InputError, ZeroDivisionError):  # it has a weight of 0, or lies at infinity
        yield runs.instance(runs.space.point([limit for limit, _ in ends]))
    for digits in range(3, 300, 3):
        points = [vectors.total(vectors.scaled((10**digits, 0), limit), centre) for limit, centre in ends]
        yield runs.instance(runs.space.point(points))


def _limit(ray: Ray, cone: Cone) -> Vector:
    """A direction becomes a point where the cone has the origin: there nothing costs anything."""
    last = [len(ray.vector[0]) - 1]
    origins = [each.vector for each in cone.rays if vectors.support(each.vector) == last]
    if not origins or last[0] in vectors.support(ray.vector):
        return ray.vector
    longest = max(map(abs, vectors.to_surds(ray.vector)))
    return vectors.total(ray.vector, vectors.scaled((math.ceil(longest), 0), origins[0]))
