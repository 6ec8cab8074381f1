"""The offline optimum of an instance."""

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.exact import Surd, exact
from solvers.instance import Instance
from solvers.offline.budget import DEFAULT_BUDGET, Budget, Meter, ProgressCallback
from solvers.offline.problem import checked_scale, least_cost, make_problem
from solvers.offline.schedule import follow
from solvers.offline.strategy import decide

__all__ = ["Budget", "OfflineSolution", "solve_offline"]


@dataclass(frozen=True)
class OfflineSolution:
    """A real schedule with its exact cost, and what is proved about the optimum."""

    order: tuple[int, ...]  # the requests' indices, by completion time
    completions: tuple[Surd, ...]  # in the instance's order
    cost: Surd
    lower_bound: Surd  # equal to the cost unless the budget ran out
    optimal: bool
    checked_exactly: bool  # if optimal without this, then to within `rounding.tolerance`


def solve_offline(
    instance: Instance,
    *,
    hint: Sequence[int] | None = None,
    budget: Budget = DEFAULT_BUDGET,
    progress: ProgressCallback | None = None,
) -> OfflineSolution:
    """The cheapest schedule, or past the budget the best one found and a lower bound.

    The result costs no more than the order `hint`. A long solve calls `progress` twice a second.
    """
    meter = Meter(budget, progress)
    scale = checked_scale(instance)
    rows = scale.apply(instance)
    problem = make_problem(rows)
    verdict = decide(problem.requests, problem.first_order(hint), meter)
    times = follow(rows, problem.expand(verdict.order))
    cost = scale.cost(sum(rows[index].weight * time for index, time in times.items()))
    lower_bound = cost if verdict.optimal else scale.cost(least_cost(problem.requests) + verdict.bound)
    return OfflineSolution(
        order=tuple(times),
        completions=tuple(exact(times[index]) / scale.time for index in range(len(rows))),
        cost=cost,
        lower_bound=lower_bound,
        optimal=lower_bound == cost,
        checked_exactly=verdict.checked_exactly,
    )
