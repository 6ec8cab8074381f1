"""Moves that change a candidate's numbers. `seen` is the run of the candidate before the move."""

import math

from adversary.searching.kernel.chance import below, either_sign, fraction, hair, step, uniform
from adversary.searching.kernel.editing import offline_completion, place_best
from adversary.searching.kernel.records import Burst, Candidate
from adversary.searching.kernel.scoring import nearest_decision
from adversary.searching.limits import LEAST_WEIGHT
from solvers.instance import earliest_completion


def change_numbers(burst: Burst, candidate: Candidate, seen: Candidate) -> None:
    index = below(burst, candidate.count)
    choice = uniform(burst) * (1.0 if burst.use_snaps else 0.7)
    if choice < 0.32:
        _nudge(burst, candidate, index)
    elif choice < 0.42:
        _nudge_two(burst, candidate, index)
    elif choice < 0.58:
        _reweigh(burst, candidate, index)
    elif choice < 0.63:
        _reweigh_group(burst, candidate, index)
    elif choice < 0.70:
        _throw(burst, candidate, index)
        place_best(candidate, index)
    elif choice < 0.79:
        _copy_weight(burst, candidate, index)
    else:
        if choice < 0.90:
            _snap_position(burst, candidate, index, seen)
        else:
            _snap_release(burst, candidate, index, seen)
        if uniform(burst) < 0.2:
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


def _copy_weight(burst: Burst, candidate: Candidate, index: int) -> None:
    weight = candidate.requests[below(burst, candidate.count)].weight
    if uniform(burst) < 0.2:
        weight += candidate.requests[below(burst, candidate.count)].weight
    candidate.requests[index].weight = weight * hair(burst)


def _snap_position(burst: Burst, candidate: Candidate, index: int, seen: Candidate) -> None:
    request = candidate.requests[index]
    choice = uniform(burst)
    if choice < 0.45:
        start = seen.phase_starts[nearest_decision(seen, abs(request.position))]
        request.position = math.copysign(start * hair(burst), request.position)
    elif choice < 0.7 and seen.route_count:
        request.position = seen.route[below(burst, seen.route_count)].position * hair(burst)
    elif choice < 0.8:
        other = candidate.requests[below(burst, candidate.count)]
        request.position = either_sign(burst) * other.position * hair(burst)
    elif choice < 0.9:
        request.release, request.position = earliest_completion(request), 0.0
    else:
        # As far as the optimum can get by the release.
        time = offline_completion(candidate, index - 1)
        here = candidate.requests[index - 1].position if index else 0.0
        request.position = here + math.copysign(max(0.0, request.release - time), request.position - here)


def _snap_release(burst: Burst, candidate: Candidate, index: int, seen: Candidate) -> None:
    request = candidate.requests[index]
    choice = uniform(burst)
    if choice < 0.5:
        request.release = seen.phase_starts[nearest_decision(seen, earliest_completion(request))] * hair(
            burst
        )
    elif choice < 0.65 and seen.route_count:
        request.release = seen.route[below(burst, seen.route_count)].time * hair(burst)
    elif choice < 0.85:
        request.release = offline_completion(candidate, index)
    else:
        request.release = 0.0
