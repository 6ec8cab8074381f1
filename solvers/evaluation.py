"""An algorithm's ratio on one instance, in exact arithmetic."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import cast

from solvers.exact import Surd
from solvers.expectation import ExpectedRun, expected_run
from solvers.instance import Instance
from solvers.objectives.users import check_charge
from solvers.offline.budget import DEFAULT_BUDGET, Budget, ProgressCallback
from solvers.offline.optimum import OfflineSolution, solve_offline
from solvers.offline.reduced import scale
from solvers.restrictions.predictions import prediction_error
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.escorts import Help
from solvers.simulation.run import Run

# The ratio where only the optimum is 0. It compares and computes with exact numbers.
INFINITE = cast(Surd, math.inf)


@dataclass(frozen=True)
class Evaluation:
    """An online run beside the offline optimum. For a random algorithm `run` is the mean of all its runs."""

    instance: Instance
    algorithm: Algorithm
    run: Run
    offline: OfflineSolution

    @cached_property
    def ratio(self) -> Surd:
        """Online cost over the cost of a real schedule, so never above the instance's true ratio."""
        return _quotient(self.run.cost, self.offline.cost)

    @cached_property
    def ratio_at_most(self) -> Surd:
        """Above `ratio` only if the offline solver ran out of budget, or the cost is an enclosed mean."""
        return _quotient(self.run.cost_at_most, self.offline.lower_bound)

    @property
    def error(self) -> Surd | None:
        """That of the instance's predictions, if it has any. It may be INFINITE."""
        return None if self.algorithm.problem.predictions is None else prediction_error(self.instance)

    @property
    def expectation(self) -> ExpectedRun | None:
        return self.run if isinstance(self.run, ExpectedRun) else None

    @property
    def one_run(self) -> Run:
        """A run that can be told and drawn: for a random algorithm, a typical one."""
        return self.expectation.typical if self.expectation else self.run

    def ratio_of(self, cost: Surd) -> Surd:
        return _quotient(cost, self.offline.cost)

    @property
    def certified(self) -> bool:
        """Whether the algorithm made all its decisions in exact arithmetic."""
        return self.run.exact

    @property
    def driven_home(self) -> tuple[Help, ...]:
        """The ways in which the simulator drives the server for the algorithm. Every view must name them."""
        return tuple(help for help in Help if help in self.run.helps)

    @cached_property
    def shares(self) -> tuple[Surd, ...]:
        """Each request's part of the online cost, in proportion to what it would be charged alone.

        They add up to 1, unless that cost is 0.
        """
        pairs = zip(self.instance, self.run.completions, strict=True)
        charges = [self.algorithm.problem.minimised.charge(Surd(0), request, time) for request, time in pairs]
        total = sum(charges) or 1
        return tuple(charge / total for charge in charges)


def evaluate(
    instance: Instance,
    algorithm: Algorithm,
    *,
    hint: Sequence[int] | None = None,
    budget: Budget = DEFAULT_BUDGET,
    progress: ProgressCallback | None = None,
) -> Evaluation:
    """Run the algorithm and solve the instance offline. The keywords are those of `solve_offline`."""
    scale(instance)  # refuse before the run, which may be long
    run = expected_run(instance, algorithm)
    offline = solve_offline(instance, problem=algorithm.problem, hint=hint, budget=budget, progress=progress)
    if not algorithm.problem.minimised.is_regular:
        check_charge(algorithm.problem.minimised, instance, run.completions, offline.completions)
    return Evaluation(instance, algorithm, run, offline)


def _quotient(online: Surd, offline: Surd) -> Surd:
    return online / offline if offline else INFINITE if online else Surd(1)
