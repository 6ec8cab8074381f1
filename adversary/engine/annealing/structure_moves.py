"""Moves that add and remove requests. `seen` is the run of the candidate before the move."""

from adversary.engine.annealing.chance import below, either_sign, fraction, hair, uniform
from adversary.engine.annealing.editing import append, first_time, place_best, remove
from adversary.engine.annealing.records import Burst, Candidate
from adversary.engine.limits import LEAST_WEIGHT


def change_structure(burst: Burst, candidate: Candidate, seen: Candidate) -> None:
    choice = uniform(burst)
    if choice < 0.4 or candidate.count >= burst.max_requests:
        prune(burst, candidate)
    if choice > 0.3:
        # Late decisions weigh most, so they get half of the attention.
        phase = below(burst, seen.phase_count)
        if uniform(burst) < 0.5:
            phase = max(0, seen.phase_count - 1 - below(burst, 3))
        time = seen.phase_starts[phase] if seen.phase_starts[phase] > 0 else first_time(seen)
        _add_requests(burst, candidate, time, 1 if choice < 0.65 else 2)


def prune(burst: Burst, candidate: Candidate) -> None:
    """Remove the lighter of two requests."""
    if candidate.count > 1:
        first, second = below(burst, candidate.count), below(burst, candidate.count)
        lighter = candidate.requests[first].weight < candidate.requests[second].weight
        remove(candidate, first if lighter else second)


def _add_requests(burst: Burst, candidate: Candidate, decision: float, count: int) -> None:
    """Add requests that appear together, mostly just as the algorithm decides, and mostly on both sides."""
    release = decision * (hair(burst) if uniform(burst) < 0.8 else 2 * uniform(burst))
    side = either_sign(burst)
    # The lightest requests can steer an algorithm at no cost to the optimum; others must compete.
    lightest = uniform(burst) < 0.6
    for _ in range(min(count, burst.max_requests - candidate.count)):
        distance = decision * (hair(burst) if uniform(burst) < 0.25 / count**2 else uniform(burst))
        weight = candidate.requests[below(burst, candidate.count)].weight
        weight *= hair(burst) if uniform(burst) < 0.6 else fraction(burst, -2.0, 4.0)
        append(candidate, side * distance, release, LEAST_WEIGHT if lightest else weight)
        place_best(candidate, candidate.count - 1)
        side *= -1 if uniform(burst) < 0.75 else 1


def draw_at_random(burst: Burst, candidate: Candidate) -> None:
    candidate.count = 0
    for _ in range(1 + below(burst, min(burst.max_requests, 6))):
        time = fraction(burst, -1.0, 0.0)
        append(candidate, time * (2 * uniform(burst) - 1), time * uniform(burst), fraction(burst, 0.0, 4.0))
        place_best(candidate, candidate.count - 1)
