"""What a candidate costs, and to which niche it belongs."""

import functools
import math
from typing import Any

from adversary.engine.annealing.records import CANDIDATE, Candidate, Search
from solvers.jit.kernels import c_function
from solvers.problem import Problem

NEGLIGIBLE_SHARE = 0.01
DELAY_BASE = 2.5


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
    """Twice the algorithm's delay, plus 1 if a request was released after the server last stood still.

    The delay is the logarithm of online over offline completion time, on requests that make up a third of
    the cost. The costliest alone would not do: splitting a weight would let any instance claim any delay.
    """
    total, longest = played.online_cost, 0
    for index in range(played.count if search.max_lag > 1 else 0):
        cost = played.requests[index].weight * played.completions[index]
        if cost > NEGLIGIBLE_SHARE * total:
            stretch, delay = played.completions[index] / played.offline_completions[index], 0
            while stretch >= DELAY_BASE and 2 * delay + 3 <= search.max_lag:
                stretch, delay = stretch * (1 / DELAY_BASE), delay + 1
            search.cost_by_delay[delay] += cost
            longest = max(longest, delay)
    found, covered = 0, 0.0
    for delay in range(longest, -1, -1):
        if covered <= total / 3 < covered + search.cost_by_delay[delay]:
            found = delay
        covered, search.cost_by_delay[delay] = covered + search.cost_by_delay[delay], 0.0
    return 2 * found + int(played.known_at_rest < played.count and search.max_lag > 0)
