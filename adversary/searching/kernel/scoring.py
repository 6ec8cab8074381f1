"""What a run of the algorithm says about a candidate."""

from adversary.searching.kernel.editing import offline_completion
from adversary.searching.kernel.records import Candidate
from adversary.searching.limits import MAX_LAG


def ratio_of(played: Candidate) -> float:
    """The online cost over the cost of the candidate's own order."""
    time = here = online = offline = 0.0
    for index in range(played.count):
        request = played.requests[index]
        time = max(time + abs(request.position - here), request.release)
        here = request.position
        offline += request.weight * time
        online += request.weight * played.completions[index]
    return online / offline if offline > 0 else 1.0


def lag_of(played: Candidate) -> int:
    """How many decisions the algorithm takes while the optimum has served its costliest request already."""
    costliest, greatest = 0, 0.0
    for index in range(played.count):
        cost = played.requests[index].weight * played.completions[index]
        if cost > greatest:
            costliest, greatest = index, cost
    offline, online = offline_completion(played, costliest), played.completions[costliest]
    lag = 0
    for phase in range(played.phase_count):
        lag += offline < played.phase_starts[phase] < online
    return min(lag, MAX_LAG)


def nearest_decision(played: Candidate, time: float) -> int:
    """The phase whose start is nearest to the time, by quotient."""
    phase = 0
    while (
        phase + 1 < played.phase_count
        and played.phase_starts[phase] * played.phase_starts[phase + 1] < time**2
    ):
        phase += 1
    return phase
