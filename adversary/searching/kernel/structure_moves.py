"""Moves that add and remove requests. `seen` is the run of the candidate before the move."""

from adversary.searching.kernel.chance import below, either_sign, fraction, hair, uniform
from adversary.searching.kernel.editing import append, place_best, remove
from adversary.searching.kernel.records import Burst, Candidate
from adversary.searching.limits import LEAST_WEIGHT


def change_structure(burst: Burst, candidate: Candidate, seen: Candidate) -> None:
    choice = uniform(burst)
    if choice < 0.4 or candidate.count >= burst.max_requests:
        prune(burst, candidate)
    if choice > 0.3:
        # Late decisions weigh most, so they get half of the attention.
        phase = below(burst, seen.phase_count)
        if uniform(burst) < 0.5:
            phase = max(0, seen.phase_count - 1 - below(burst, 3))
        for _ in range(1 if choice < 0.75 else 2):
            _add_request(burst, candidate, seen.phase_starts[phase])


def prune(burst: Burst, candidate: Candidate) -> None:
    """Remove the lighter of two requests."""
    if candidate.count > 1:
        first, second = below(burst, candidate.count), below(burst, candidate.count)
        lighter = candidate.requests[first].weight < candidate.requests[second].weight
        remove(candidate, first if lighter else second)


def _add_request(burst: Burst, candidate: Candidate, decision: float) -> None:
    """Add a request that appears about when the algorithm decides."""
    if candidate.count >= burst.max_requests:
        return
    model = candidate.requests[below(burst, candidate.count)]
    time = decision if decision > 0 else abs(model.position) + model.release
    choice = uniform(burst)
    release = time * hair(burst) if choice < 0.7 else 2 * time * uniform(burst)
    distance = time * (hair(burst) if uniform(burst) < 0.25 else uniform(burst))
    choice = uniform(burst)
    if choice < 0.5:
        weight = LEAST_WEIGHT
    else:
        weight = model.weight * (hair(burst) if choice < 0.8 else fraction(burst, -2.0, 4.0))
    append(candidate, either_sign(burst) * distance, release, weight)
    place_best(candidate, candidate.count - 1)


def draw_at_random(burst: Burst, candidate: Candidate) -> None:
    candidate.count = 0
    for _ in range(1 + below(burst, min(burst.max_requests, 6))):
        time = fraction(burst, -1.0, 0.0)
        append(candidate, time * (2 * uniform(burst) - 1), time * uniform(burst), fraction(burst, 0.0, 4.0))
        place_best(candidate, candidate.count - 1)
