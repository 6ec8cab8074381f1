"""What a candidate costs, and to which niche it belongs."""

import functools
import math
from typing import Any

from adversary.engine.annealing.records import CANDIDATE, Candidate, Search
from solvers.jit.kernels import c_function
from solvers.problem import Problem

NEGLIGIBLE_SHARE = 0.01


@functools.cache
def pricing(problem: Problem) -> tuple[Any, Any]:
    """C functions that fill in a candidate's online and offline cost, so one annealer serves all problems."""
    run_cost, schedule_cost = problem.cost, problem.schedule_cost

    def price_online(played: Candidate) -> int:
        played.online_cost = run_cost(played.requests, played.completions, played.count, played.end)
        return 0

    def price_visits(candidate: Candidate) -> int:
        stops = range(candidate.count)
        candidate.offline_cost = schedule_cost(candidate.requests, stops, candidate.offline_completions)
        return 0

    def price_rides(candidate: Candidate) -> int:
        _plan_stops(candidate)
        stops = candidate.stops[: 2 * candidate.count]
        candidate.offline_cost = schedule_cost(candidate.requests, stops, candidate.offline_completions)
        return 0

    price_offline = price_rides if problem.rides else price_visits
    return c_function(price_online, CANDIDATE), c_function(price_offline, CANDIDATE)


def _plan_stops(candidate: Candidate) -> None:
    """After each pickup it delivers what is due, and more if it needs a seat."""
    stops, due, size, load, oldest = candidate.stops, candidate.due, 0, 0, 0
    for index in range(candidate.count):
        stops[size], due[index] = index, index + candidate.stays[index]
        size, load = size + 1, load + 1
        while load:
            while due[oldest] == math.inf:
                oldest += 1
            first = oldest
            for other in range(oldest + 1, index + 1):
                first = other if due[other] < due[first] else first
            if due[first] >= index + 1 and load < candidate.seats and index + 1 < candidate.count:
                break
            stops[size], due[first] = first, math.inf
            size, load = size + 1, load - 1


def lag_of(search: Search, played: Candidate) -> int:
    """By how much the algorithm trails the schedule, on requests that make up a third of its cost.

    The costliest request alone would not do: splitting a weight in many would let any instance claim any lag.
    """
    total = 0.0
    for index in range(played.count):
        total += played.requests[index].weight * played.completions[index]
    longest = 0
    for index in range(played.count):
        cost = played.requests[index].weight * played.completions[index]
        if cost > NEGLIGIBLE_SHARE * total:
            lag = _lag(search, played, played.offline_completions[index], played.completions[index])
            search.cost_by_lag[lag] += cost
            longest = max(longest, lag)
    found, covered = 0, 0.0
    for lag in range(longest, -1, -1):
        if covered <= total / 3 < covered + search.cost_by_lag[lag]:
            found = lag
        covered, search.cost_by_lag[lag] = covered + search.cost_by_lag[lag], 0.0
    return found


def _lag(search: Search, played: Candidate, start: float, end: float) -> int:
    count = 1000
    if search.knobs[0] != 1:
        count = 0
        for phase in range(played.phase_count):
            count += start < played.phase_starts[phase] < end
    if search.knobs[0] != 0:
        count = min(count, int(search.knobs[1] * math.log(max(1.0, min(1e30, end / start)))))
    return min(count, search.max_lag)
