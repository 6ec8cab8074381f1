"""From an instance to a family that a person would print."""

import math
from collections.abc import Sequence

from solvers.errors import InputError, TooLargeError
from solvers.evaluation import evaluate
from solvers.exact import Number, Surd
from solvers.fields import Kind
from solvers.instance import Instance
from solvers.lemma.family import EPS, TINY, InstanceFamily, follow_family
from solvers.lemma.proof import OFFLINE_BUDGET, refuse_random
from solvers.lemma.region import Approach, ExactRegion
from solvers.lemma.tracing import Allowance, OutOfWorkError
from solvers.offline.optimum import solve_offline
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import simulate
from solvers.symbolic.formula import Symbols

MAX_REQUESTS = 16
_MOST_REGIONS = 8

_PLAINEST = {
    Kind.PLACE: [],
    Kind.TIME: [Approach(Surd(0))],
    Kind.WEIGHT: [Approach(Surd(1)), Approach(Surd(0), Surd(1))],
}
Rows = list[list[Approach]]


def best_stops(instance: Instance, algorithm: Algorithm, hint: Sequence[int] | None = None) -> Sequence[int]:
    return solve_offline(instance, problem=algorithm.problem, hint=hint, budget=OFFLINE_BUDGET).schedule


def find_family(
    instance: Instance, algorithm: Algorithm, work: Allowance, hint: Sequence[int] = ()
) -> InstanceFamily:
    """Its limit is the supremum of the instance's region, or that of a better region beside it.

    `hint` is an offline schedule that is worth trying, besides the instance's best.
    """
    refuse_random(algorithm)
    if len(instance) > MAX_REQUESTS:
        raise TooLargeError(
            f"the instance has {len(instance):,} requests, but the limit for a lemma is {MAX_REQUESTS}"
        )
    draft, is_simplest = _Draft(instance, algorithm, work), False
    for _ in range(_MOST_REGIONS):
        region = ExactRegion(draft.family.member(TINY), algorithm, work)
        limit, rows, stops = region.supremum([hint, draft.stops] if hint else [draft.stops])
        if (is_simplest and limit <= draft.limit) or not draft.take(rows, stops):
            break
        draft.tidy()
        hint, is_simplest = (), len(draft.rows) == len(rows)  # fewer requests may do with simpler numbers
        if draft.limit == math.inf:
            break
        draft.stops = best_stops(draft.family.member(TINY), algorithm, draft.stops)
    return draft.family


class _Draft:
    """Many comparisons of a run change nothing, so a simpler family outside the region may do as well."""

    def __init__(self, instance: Instance, algorithm: Algorithm, work: Allowance) -> None:
        self._algorithm, self._space, self._work = algorithm, Symbols([EPS]), work
        start = evaluate(instance, algorithm, budget=OFFLINE_BUDGET)
        if not start.run.cost:
            raise InputError("both costs are 0 on this instance, so there is nothing to prove")
        self.rows: Rows = [[Approach(number) for number in request] for request in instance]
        self.stops: Sequence[int] = start.offline.schedule
        self.limit: Number = start.ratio

    @property
    def family(self) -> InstanceFamily:
        return self._family(self.rows, self.stops)

    def tidy(self) -> None:
        self.take([[x if x.grows else Approach(x.base) for x in row] for row in self.rows], self.stops)
        for index in reversed(range(len(self.rows))):
            if rows := self.rows[:index] + self.rows[index + 1 :]:
                self.take(rows, [stop - (stop > index) for stop in self.stops if stop != index])
        cells = [(row, column) for row in range(len(self.rows)) for column in range(len(self.rows[0]))]
        while sum(self._simplify(*cell) for cell in cells):
            pass

    def _simplify(self, row: int, column: int) -> bool:
        number, kind = self.rows[row][column], self._algorithm.problem.request_fields[column].kind
        simpler = [*_PLAINEST[kind], *(number._replace(slope=Surd(x)) for x in (0, number.slope.sign()))]
        for other in dict.fromkeys(simpler):
            if other == number:
                break
            rows = [list(each) for each in self.rows]
            rows[row][column] = other
            if self.take(rows, self.stops):
                return True
        return False

    def take(self, rows: Rows, stops: Sequence[int]) -> bool:
        """If the limit does not fall. A run on numbers is quicker, and rules out most."""
        if (rows, stops) == (self.rows, self.stops):
            return True
        family, problem = self._family(rows, stops), self._algorithm.problem
        try:
            member = family.member(TINY)
            run = simulate(member, self._algorithm)
            self._work.spend(30 * len(member) * (len(member) + len(run.route)))
            offline = problem.schedule_cost(member, stops, [0] * len(member))
            if run.cost < offline * min(self.limit, 10**15) * (1 - Surd(1) / 10**12):
                return False
            found = follow_family(family, self._work).limit
        except OutOfWorkError:
            raise
        except InputError:
            return False
        limit = math.inf if found is None else found.value
        if limit < self.limit:
            return False
        self.rows, self.stops, self.limit = rows, stops, limit
        return True

    def _family(self, rows: Rows, stops: Sequence[int]) -> InstanceFamily:
        eps, make = self._space.symbols[EPS], self._algorithm.problem.request_type._make
        requests = [make((x.base + x.slope * eps) / (eps if x.grows else 1) for x in row) for row in rows]
        return InstanceFamily(self._algorithm, requests, stops)
