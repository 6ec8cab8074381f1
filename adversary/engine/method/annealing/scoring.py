"""What a candidate costs, and to which niche it belongs."""

import functools
import math
from typing import NamedTuple

from adversary.engine.method.annealing.records import CANDIDATE, Candidate, Search
from adversary.engine.method.limits import MAX_LAG, NO_LEGS
from solvers.jit.floats import DONE
from solvers.jit.intrinsics import call_address
from solvers.jit.judges import admitting, judge, pricing
from solvers.jit.kernels import CFunction
from solvers.problem import Problem
from solvers.simulation.mechanics import MAX_STEPS

NEGLIGIBLE_SHARE = 0.01
# Work is counted in looks at a request, and a step of a plan takes so many for each.
WORK_OF_PLANNING = 12


def play(search: Search, candidate: Candidate, planning_limit: int) -> int:
    """Run the algorithm on the candidate, and count the work. Returns DONE or FAILED."""
    candidate.planning_limit = planning_limit
    outcome = call_address(search.play, candidate)
    search.work += (WORK_OF_PLANNING * candidate.planning + min(candidate.steps, MAX_STEPS)) * candidate.count
    return outcome


class Judges(NamedTuple):
    """C functions of a candidate, so that one annealer serves all problems."""

    price_online: CFunction
    price_offline: CFunction
    admits: CFunction | None

    @property
    def interpreted_because(self) -> str | None:
        return next((each.interpreted_because for each in self if each and each.interpreted_because), None)


@functools.cache
def judges(problem: Problem) -> Judges:
    schedule_cost = problem.schedule_cost

    def price_visits(candidate: Candidate) -> int:
        stops = range(candidate.count)
        candidate.offline_cost = schedule_cost(candidate.requests, stops, candidate.offline_completions)
        return DONE

    def price_rides(candidate: Candidate) -> int:
        _plan_stops(candidate)
        stops = candidate.stops[: 2 * candidate.count]
        candidate.offline_cost = schedule_cost(candidate.requests, stops, candidate.offline_completions)
        return DONE

    price, objective = price_rides if problem.rides else price_visits, problem.functions.get("objective")
    offline = judge(price, CANDIDATE, objective, allocates=problem.ready is not None)
    return Judges(pricing(problem), offline, admitting(problem))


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
    """In what way, and how far, the algorithm trails the optimum. With the size, it makes the niche."""
    if search.counts_legs:
        return min(NO_LEGS + _long_legs(played, search.tactics.long_leg * played.offline_cost), MAX_LAG)
    # The parity says whether a request was released after the server last stood still.
    return 2 * _delay(search, played) + int(played.known_at_rest < played.count)


def _long_legs(played: Candidate, least: float) -> int:
    """How often the server sets off in a new direction for more than that distance, from request to request.

    Under a makespan any request but the last can be delayed for free, but a long leg has to be earned.
    """
    legs, heading, turn, done = 0, 0.0, 0.0, -1.0
    for _ in range(played.count):
        first, time = -1, math.inf
        for index in range(played.count):
            if done < played.completions[index] < time:
                first, time = index, played.completions[index]
        if first < 0:
            break
        done = time
        for place in (played.requests[first].position, played.requests[first].destination):
            if (place - turn) * heading > 0:
                turn = place
            elif abs(place - turn) > least:
                legs, heading, turn = legs + 1, place - turn, place
    return legs


def _delay(search: Search, played: Candidate) -> int:
    """The logarithm of online over offline completion time, on requests that make up a third of the cost.

    The costliest alone would not do: splitting a weight would let any instance claim any delay.
    """
    total, longest, base = played.online_cost, 0, search.tactics.delay_base
    for index in range(played.count):
        cost = played.requests[index].weight * played.completions[index]
        if cost > NEGLIGIBLE_SHARE * total:
            stretch, delay = played.completions[index] / played.offline_completions[index], 0
            while stretch >= base and 2 * delay + 3 < NO_LEGS:
                stretch, delay = stretch / base, delay + 1
            search.cost_by_delay[delay] += cost
            longest = max(longest, delay)
    found, covered = 0, 0.0
    for delay in range(longest, -1, -1):
        if covered <= total / 3 < covered + search.cost_by_delay[delay]:
            found = delay
        covered, search.cost_by_delay[delay] = covered + search.cost_by_delay[delay], 0.0
    return found
