"""What a run of the algorithm says about a candidate."""

from adversary.engine.annealing.records import Candidate
from adversary.engine.limits import MAX_LAG
from solvers.instance import offline_arrival

NEGLIGIBLE_SHARE = 0.01


def ratio_of(played: Candidate) -> float:
    """The online cost over the cost of the candidate's own order."""
    time = here = online = offline = 0.0
    for index in range(played.count):
        request = played.requests[index]
        time, here = offline_arrival(request, time, here), request.position
        offline += request.weight * time
        online += request.weight * played.completions[index]
    return online / offline if offline > 0 else 1.0


def lag_of(played: Candidate) -> int:
    """By how many decisions the algorithm trails the optimum, on requests that make up a third of its cost.

    The costliest request alone would not do: splitting a weight in many would let any instance claim any lag.
    """
    total = 0.0
    for index in range(played.count):
        total += played.requests[index].weight * played.completions[index]
    lag, covered = MAX_LAG + 1, 0.0
    while lag > 0 and covered <= total / 3:
        lag, cost = _longest_lag_below(played, lag, NEGLIGIBLE_SHARE * total)
        covered += cost
    return lag


def _longest_lag_below(played: Candidate, ceiling: int, negligible_cost: float) -> tuple[int, float]:
    """That lag, and the online cost of the requests that have it."""
    longest, cost_of_longest = 0, 0.0
    time = here = 0.0
    for index in range(played.count):
        request = played.requests[index]
        time, here = offline_arrival(request, time, here), request.position
        cost = request.weight * played.completions[index]
        if cost > negligible_cost:
            lag = _decisions_between(played, time, played.completions[index])
            if longest < lag < ceiling:
                longest, cost_of_longest = lag, cost
            elif lag == longest:
                cost_of_longest += cost
    return longest, cost_of_longest


def _decisions_between(played: Candidate, start: float, end: float) -> int:
    count = 0
    for phase in range(played.phase_count):
        count += start < played.phase_starts[phase] < end
    return min(count, MAX_LAG)


def nearest_decision(played: Candidate, time: float) -> int:
    """The phase whose start is nearest to the time, by quotient."""
    phase = 0
    while (
        phase + 1 < played.phase_count
        and played.phase_starts[phase] * played.phase_starts[phase + 1] < time**2
    ):
        phase += 1
    return phase
