"""Runs of the algorithm against a fixed offline schedule, on floats or exactly.

A fixed schedule costs at least the optimum, so a draft's ratio is never above the instance's true ratio.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TypeAlias

from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.exact import Number
from solvers.expectation import expected_run
from solvers.instance import Request
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.inexact import FloatRunner
from solvers.simulation.run import Run
from solvers.simulation.server import Log, Waypoint

# Requests by their index in the original instance, which stays the same as others are dropped.
Requests: TypeAlias = Mapping[int, Request]


@dataclass(frozen=True)
class Draft:
    """All its numbers are floats, or all are exact. A random algorithm's route is a typical one."""

    problem: Problem
    requests: Requests
    completions: Mapping[int, Number]
    route: Sequence[Waypoint]
    phase_starts: Sequence[Number]
    ratio: Number
    certified: bool

    @property
    def costliest(self) -> int:
        """Under a makespan this is the request that is completed last."""
        return max(self.requests, key=self.cost_of)

    @property
    def as_served(self) -> list[int]:
        return sorted(self.requests, key=self.completions.__getitem__)

    def cost_of(self, key: int) -> Number:
        return self.problem.minimised.charge(0, self.requests[key], self.completions[key])

    def phase_of(self, time: Number) -> int:
        """The phase, counted from 1, in which something done at `time` was done. 0 is before the first."""
        return bisect_left(self.phase_starts, time)


def draft_of(evaluation: Evaluation) -> Draft:
    requests, run = dict(enumerate(evaluation.instance)), evaluation.run
    return _draft(evaluation.algorithm.problem, requests, run.completions, run, evaluation.ratio)


def exact_draft(algorithm: Algorithm, requests: Requests, schedule: Sequence[int]) -> Draft | None:
    """None if the algorithm fails on the requests."""
    try:
        run = expected_run(tuple(requests.values()), algorithm)
    except InputError:
        return None
    ratio = _ratio(algorithm.problem, requests, run.cost, schedule)
    return _draft(algorithm.problem, requests, run.completions, run, ratio)


def float_draft(
    runner: FloatRunner, problem: Problem, requests: Requests, schedule: Sequence[int]
) -> Draft | None:
    """None if the algorithm fails on the requests, or floats cannot hold them."""
    try:
        state, log, finished, _ = runner.run(requests.values())
    except OverflowError:
        return None
    if not finished:
        return None
    floats = dict(zip(requests, state.requests, strict=True))
    cost = problem.cost(state.requests, state.completions, len(floats), state.end)
    return _draft(problem, floats, state.completions, log, _ratio(problem, floats, cost, schedule))


def mean_draft(algorithm: Algorithm, typical: Draft, schedule: Sequence[int]) -> Draft | None:
    """A random algorithm's draft on floats, with the means of all runs in place of that one's times."""
    # It takes hundreds of runs, which is worth loading numba for.
    from solvers.jit.algorithm import compile_algorithm
    from solvers.jit.averaging import averaged
    from solvers.jit.server import CAPACITY

    problem, requests = typical.problem, [*typical.requests.values()]
    state = averaged(compile_algorithm(algorithm)).play(requests) if len(requests) <= CAPACITY else None
    if state is None:
        return None
    completions = state["completions"][: len(requests)].tolist()
    cost = float(state["online_cost"])
    by_key = dict(zip(typical.requests, completions, strict=True))
    return replace(typical, completions=by_key, ratio=_ratio(problem, typical.requests, cost, schedule))


def renumbered(schedule: Iterable[int], keys: Iterable[int]) -> list[int]:
    """The stops of the requests that are left, which are now named by their places among `keys`."""
    places = {key: place for place, key in enumerate(keys)}
    return [places[key] for key in schedule if key in places]


def _ratio(problem: Problem, requests: Requests, online: Number, schedule: Sequence[int]) -> Number:
    offline = problem.schedule_cost([*requests.values()], renumbered(schedule, requests), [0] * len(requests))
    return online / offline if offline else math.inf if online else offline + 1


def _draft(
    problem: Problem, requests: Requests, completions: Sequence[Number], run: Run | Log, ratio: Number
) -> Draft:
    by_key, starts = dict(zip(requests, completions, strict=True)), [phase.start for phase in run.phases]
    return Draft(problem, requests, by_key, run.route, starts, ratio, isinstance(run, Run) and run.exact)
