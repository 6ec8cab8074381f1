"""The offline optimum of an instance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cache
from typing import TypeAlias

from solvers.errors import InputError
from solvers.exact import Number, Surd, exact
from solvers.instance import REQUEST_TYPES, Instance, Request, as_request
from solvers.objectives.latency import add_weighted
from solvers.objectives.makespan import keep_latest
from solvers.objectives.users import check_charge
from solvers.offline import latency, makespan, rides
from solvers.offline.budget import DEFAULT_BUDGET, Budget, Incumbent, Meter, ProgressCallback
from solvers.offline.reduced import scale
from solvers.offline.schedule import held_back, served_in_passing, timetable
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.server import Waypoint

__all__ = ["Budget", "OfflineSolution", "solve_offline"]

Solver: TypeAlias = Callable[[Sequence[Request], Problem, Sequence[int] | None, Meter], Incumbent]

# The program for rides solves every problem. For visits these are faster.
_FOR_VISITS: dict[object, Solver] = {add_weighted: latency.solve, keep_latest: makespan.solve}
_CHECKED_REQUESTS = 50


@dataclass(frozen=True)
class OfflineSolution:
    """A real schedule with its exact cost, and what is proved about the optimum."""

    order: tuple[int, ...]  # the requests' indices, by completion time
    completions: tuple[Surd, ...]  # in the instance's order
    cost: Surd
    lower_bound: Surd  # equal to the cost unless the budget ran out
    optimal: bool
    checked_exactly: bool  # if optimal without this, then to within `rounding.tolerance`
    schedule: tuple[int, ...] = ()  # the stops: `order` for visits, and each index twice for rides
    pickups: tuple[Surd, ...] = ()  # when each ride is loaded
    route: tuple[Waypoint, ...] = ()


def solve_offline(
    instance: Instance,
    *,
    problem: Problem = DEFAULT_PROBLEM,
    hint: Sequence[int] | None = None,
    budget: Budget = DEFAULT_BUDGET,
    progress: ProgressCallback | None = None,
) -> OfflineSolution:
    """The cheapest schedule, or past the budget the best one found and a lower bound.

    The result costs no more than the schedule `hint`. A long solve calls `progress` twice a second.
    """
    meter = Meter(budget, progress)
    instance = tuple(row if isinstance(row, REQUEST_TYPES) else as_request(row) for row in instance)
    problem.check(instance)
    (rows, time_factor, weight_factor), count = scale(instance), len(instance)
    if not problem.minimised.is_regular:
        rows, time_factor, weight_factor = list(instance), 1, 1
        check_charge(problem.minimised, instance[:_CHECKED_REQUESTS])
    if hint is not None and sorted(hint) != sorted([*range(count)] * problem.stops_per_request):
        times = "twice" if problem.rides else "once"
        raise InputError(f"an offline order must name each request from 0 to {count - 1} {times}")
    start = None if hint is None else [int(index) for index in hint]
    if problem.rides or problem.minimised.charge not in _FOR_VISITS:
        incumbent = rides.solve(rows, problem, start, meter)
    else:  # a restriction of the offline server is only later releases to these
        incumbent = _FOR_VISITS[problem.minimised.charge](
            held_back(rows, problem), Problem(problem.objective), start, meter
        )
    stops = served_in_passing(rows, problem, incumbent.order)

    @cache  # the route repeats the completions' times
    def unscaled(value: Number) -> Surd:
        return exact(value) if time_factor == 1 else exact(value) / time_factor

    completions: list[Number] = [0] * count
    scaled_cost = problem.schedule_cost(rows, stops, completions)
    cost = (
        scaled_cost
        if time_factor == weight_factor == 1
        else problem.schedule_cost(instance, stops, [0] * count)
    )
    bound = cost if incumbent.optimal or not scaled_cost else exact(incumbent.bound) * cost / scaled_cost
    pickups, route = timetable(rows, stops, problem)
    return OfflineSolution(
        order=tuple(dict.fromkeys(reversed(stops)))[::-1],
        completions=tuple(map(unscaled, completions)),
        cost=exact(cost),
        lower_bound=exact(bound),
        optimal=bound == cost,
        checked_exactly=incumbent.checked_exactly,
        schedule=tuple(stops),
        pickups=tuple(unscaled(pickups[index]) for index in range(count)) if problem.rides else (),
        route=tuple(Waypoint(unscaled(time), unscaled(place)) for time, place in route),
    )
