"""Moves that change a candidate's numbers. They need only come near an edge: the polish goes the rest."""

import math

from adversary.engine.annealing.chance import below, either_sign, fraction, step, uniform
from adversary.engine.annealing.editing import place_best
from adversary.engine.annealing.records import Burst, Candidate
from adversary.engine.limits import LEAST_WEIGHT
from solvers.instance import earliest_completion


def change_numbers(burst: Burst, candidate: Candidate) -> None:
    index = below(burst, candidate.count)
    choice = uniform(burst)
    if choice < 0.46:
        _nudge(burst, candidate, index)
    elif choice < 0.6:
        _nudge_two(burst, candidate, index)
    elif choice < 0.83:
        _reweigh(burst, candidate, index)
    elif choice < 0.9:
        _reweigh_group(burst, candidate, index)
    else:
        _throw(burst, candidate, index)
        place_best(candidate, index)


def _nudge(burst: Burst, candidate: Candidate, index: int) -> None:
    request = candidate.requests[index]
    change = step(burst)
    choice = uniform(burst)
    if choice < 0.6:
        request.position += change * earliest_completion(request)
    elif choice < 0.8:
        request.release = max(0.0, request.release + change * earliest_completion(request))
    else:
        request.position *= 1 + change
        request.release *= 1 + change


def _nudge_two(burst: Burst, candidate: Candidate, index: int) -> None:
    """Slide along an edge that ties two positions together; its slope is often a small fraction."""
    first, second = candidate.requests[index], candidate.requests[below(burst, candidate.count)]
    shift = step(burst) * min(earliest_completion(first), earliest_completion(second))
    first.position += shift * (1 + below(burst, 3))
    second.position += shift * either_sign(burst) * (1 + below(burst, 3))


def _throw(burst: Burst, candidate: Candidate, index: int) -> None:
    """Put a request somewhere else; or leave it, so that only its place in the order changes."""
    request = candidate.requests[index]
    choice = uniform(burst)
    if choice < 0.3:
        request.position = -request.position
    elif choice < 0.6:
        request.position = (2 * uniform(burst) - 1) * earliest_completion(request)
    elif choice < 0.9:
        factor = fraction(burst, -1.0, 1.0)
        request.position *= factor
        request.release *= factor


def _reweigh(burst: Burst, candidate: Candidate, index: int) -> None:
    request = candidate.requests[index]
    choice = uniform(burst)
    if choice < 0.7:
        request.weight *= math.exp(2 * step(burst))
    elif choice < 0.85:
        request.weight *= fraction(burst, -4.0, 4.0)
    elif choice < 0.95:
        request.weight = LEAST_WEIGHT
    else:
        request.weight = fraction(burst, 0.0, 12.0)


def _reweigh_group(burst: Burst, candidate: Candidate, index: int) -> None:
    """Scale a weight with all lighter ones, which keeps the ranks among them."""
    threshold = candidate.requests[index].weight
    factor = math.exp(4 * step(burst))
    for other in range(candidate.count):
        if candidate.requests[other].weight <= threshold:
            candidate.requests[other].weight *= factor
