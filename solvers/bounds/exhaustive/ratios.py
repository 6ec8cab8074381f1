"""The supremum of the ratio on a region where the online cost is linear.

The optimum is the least of the schedules' costs, so the supremum is the greatest of theirs. A schedule's cost
is built of sums, `max` and `abs`, so each way through its comparisons gives a linear function that lies below
it everywhere. A ratio of linear functions is greatest on an extreme ray.

A user's cost, and the times at which a fair server can be anywhere, need not be built so. For them the region
is first cut into the parts on which they are linear.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

from solvers.bounds.exhaustive.judges import Tangent
from solvers.bounds.exhaustive.plans import schedules
from solvers.bounds.exhaustive.runs import PLACES_AND_TIMES, Runs
from solvers.exact import Number, Surd
from solvers.instance import Request
from solvers.objectives.costs import schedule_cost_from
from solvers.problem import Problem
from solvers.symbolic import vectors
from solvers.symbolic.cases import Case
from solvers.symbolic.cone import Cone, Ray
from solvers.symbolic.unknown import Unknown
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO

T = TypeVar("T")


class Worst(NamedTuple):
    """A ratio, which may be math.inf, and for each group of coordinates a ray and a cone around it.

    The ratio is the limit on the way from the cones' centres to the rays.
    """

    ratio: Number
    size: int = 0  # the number of requests
    rays: tuple[Ray, ...] = ()
    cones: tuple[Cone, ...] = ()


class Ratios:
    """Raises `worst` to the supremum on each region that it is given."""

    def __init__(self, runs: Runs, worst: Worst) -> None:
        self._runs, self._problem, self.worst = runs, runs.scope.algorithm.problem, worst
        self._schedules = list(schedules(self._problem, runs.scope.count))
        # For some weights, a ray, and an online cost there: a bit for each region that has been dealt with.
        self._covered: dict[tuple[Ray | None, Ray, int, int, int], int] = {}
        self._next_bit = 1

    def include(self, case: Case, weights: Ray | None, online: Unknown) -> None:
        cone = case.cones[PLACES_AND_TIMES]
        if online is self._runs.space.zero:
            return
        requests = self._runs.weighing(weights)
        if self._problem.minimised.is_regular and (
            self._is_covered(cone, weights, online)
            or not any(self._excesses(cone, online, partial(_cost_apart, self._problem, requests)))
        ):
            return
        for piece, offline in self._offline_costs(case, requests):
            places, *others = piece.cones
            for ratio, ray, part in self._excesses(places, online, offline):
                rays = (ray, *(Ray(each.centre()) if weights is None else weights for each in others))
                self.worst = Worst(ratio, len(requests), rays, (part, *others))

    def _offline_costs(
        self, case: Case, requests: list[Request]
    ) -> Iterator[tuple[Case, Callable[[], Unknown]]]:
        """Each schedule's cost, with the part of the case on which it is convex."""
        problem, scratch = self._problem, [0] * len(requests)
        if not problem.minimised.is_regular:
            for stops in self._schedules:
                for piece, cost in self._pieces(
                    case, partial(problem.schedule_cost, requests, stops, scratch)
                ):
                    self._runs.check_free_of_weights(cost, f"{problem.objective}: the objective")
                    yield piece, cost.__pos__
        elif problem.ready is None:
            yield from (
                (case, partial(problem.schedule_cost, requests, each, scratch)) for each in self._schedules
            )
        else:
            for piece, times in self._pieces(case, partial(problem.ready, requests, len(requests))):
                cost = schedule_cost_from(
                    problem.minimised.charge, problem.closed, problem.seats, lambda *_, times=times: times
                )
                yield from ((piece, partial(cost, requests, each, scratch)) for each in self._schedules)

    def _pieces(self, case: Case, code: Callable[[], T]) -> Iterator[tuple[Case, T]]:
        space, waiting = self._runs.space, list[Case]()
        waiting.append(Case(space, list(case.cones), case.share, waiting))
        while waiting:
            piece = waiting.pop()
            yield piece, space.follow(piece, code)

    def _is_covered(self, cone: Cone, weights: Ray | None, online: Unknown) -> bool:
        """Most cases are ties: faces of an earlier case, at the same cost. Any other is noted."""
        keys, covering = [], -1
        for ray in cone.rays:
            a, b = vectors.dot(online.vector, ray.vector)
            common = math.gcd(a, b, online.divisor)
            keys.append((weights, ray, a // common, b // common, online.divisor // common))
            covering &= self._covered.get(keys[-1], 0)
        if not covering:
            for key in keys:
                self._covered[key] = self._covered.get(key, 0) | self._next_bit
            self._next_bit <<= 1
        return covering != 0

    def _excesses(
        self, whole: Cone, online: Unknown, offline: Callable[[], Unknown]
    ) -> Iterator[tuple[Number, Ray, Cone]]:
        """Ratios above `worst`, each with its ray and a part around it. The caller must raise it, or stop."""
        space, parts = self._runs.space, [whole]
        while parts and self.worst.ratio != math.inf:
            cone = parts.pop()
            space.judge = tangent = Tangent(cone.centre())
            below = offline()
            ray = _first_above(cone, online - below * self.worst.ratio)
            if ray is None:
                continue
            wall = next((plane for plane, side in tangent.items() if not plane[ray] & (side | ZERO)), None)
            if wall is None:  # so the linear function is the cost itself there
                least = Surd(*vectors.dot(below.vector, ray.vector)) / below.divisor
                cost = Surd(*vectors.dot(online.vector, ray.vector)) / online.divisor
                yield cost / least if least else math.inf, ray, cone
                parts.append(cone)
            else:
                parts += cone.split(wall, [POSITIVE | ZERO, NEGATIVE | ZERO])


def _first_above(cone: Cone, function: Unknown) -> Ray | None:
    for ray in cone.rays:
        if vectors.sign(vectors.dot(function.vector, ray.vector)) == POSITIVE:
            return ray
    return None


def _cost_apart(problem: Problem, requests: Sequence[Request]) -> Number:
    """The cost if each request had a server of its own. No schedule is cheaper, and this is quick."""
    times = [problem.earliest_completion(request) for request in requests]
    ends = [time + abs(request.destination) for time, request in zip(times, requests, strict=True)]
    return problem.cost(requests, times, len(requests), max(ends) if problem.closed else times[0])
