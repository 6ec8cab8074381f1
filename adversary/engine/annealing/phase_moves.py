"""Moves that cut a candidate at a decision. They learn from the run `seen` how the decisions scale."""

import math

from adversary.engine.annealing.chance import below, either_sign, fraction, uniform
from adversary.engine.annealing.editing import append, first_time, place_best, remove
from adversary.engine.annealing.records import Burst, Candidate
from adversary.engine.annealing.scoring import nearest_decision
from solvers.instance import earliest_completion


def shift_phases(burst: Burst, candidate: Candidate, seen: Candidate) -> None:
    """Insert, repeat or delete a phase or two: all that comes after a cut moves by so many decisions."""
    span = 1 if uniform(burst) < 0.8 else 2
    if seen.phase_count <= span:
        return
    phase = span + below(burst, seen.phase_count - span)
    if seen.phase_starts[phase - span] <= 0:
        return
    growth = seen.phase_starts[phase] / seen.phase_starts[phase - span]
    cut = seen.phase_starts[phase] * growth ** -uniform(burst)
    choice = uniform(burst)
    count = candidate.count
    if choice < 0.15:
        _drop_between(candidate, cut / growth, cut)
        count, growth = candidate.count, 1 / growth
    elif choice < 0.8:
        _repeat_between(burst, candidate, cut, cut * growth)
    side = either_sign(burst) if uniform(burst) < 0.3 else 1.0
    closeness = fraction(burst, 0.0, 2.0) if uniform(burst) < 0.7 else 0.0
    for index in range(count):
        request = candidate.requests[index]
        if earliest_completion(request) >= cut:
            distance = _carry(seen, abs(request.position), growth, closeness)
            request.position = side * math.copysign(distance, request.position)
            request.release = _carry(seen, request.release, growth, closeness)
    for index in range(count, candidate.count):
        _place_among_earlier(candidate, index)


def _carry(seen: Candidate, time: float, growth: float, closeness: float) -> float:
    """Scale a time; but one close to a decision keeps its distance from it, which may be what matters."""
    decision: float = seen.phase_starts[nearest_decision(seen, time)]
    if abs(time - decision) < closeness * decision:
        return max(0.0, growth * decision + (time - decision))
    return growth * time


def _repeat_between(burst: Burst, candidate: Candidate, start: float, end: float) -> None:
    for index in range(candidate.count):
        request = candidate.requests[index]
        if start <= earliest_completion(request) < end and candidate.count < burst.max_requests:
            append(candidate, request.position, request.release, request.weight)


def _drop_between(candidate: Candidate, start: float, end: float) -> None:
    for index in range(candidate.count - 1, -1, -1):
        if start <= earliest_completion(candidate.requests[index]) < end and candidate.count > 1:
            remove(candidate, index)


def _place_among_earlier(candidate: Candidate, index: int) -> None:
    """Place a new request as if those after it, which have no place yet, were not there."""
    count, candidate.count = candidate.count, index + 1
    place_best(candidate, index)
    candidate.count = count


def splice(burst: Burst, candidate: Candidate, seen: Candidate, donor: Candidate) -> None:
    """Replace the candidate's end by the donor's, scaled by the quotient of two decision times."""
    if seen.phase_starts[0] <= 0:
        return
    phase = below(burst, seen.phase_count)
    donor_phase = below(burst, seen.phase_count)
    growth = seen.phase_starts[phase] / seen.phase_starts[donor_phase]
    factor = growth * first_time(candidate) / first_time(donor)
    cut = seen.phase_starts[phase] * (0.4 + 0.7 * uniform(burst))
    _drop_between(candidate, cut, math.inf)
    side = either_sign(burst)
    for index in range(donor.count):
        request = donor.requests[index]
        if factor * earliest_completion(request) >= cut and candidate.count < burst.max_requests:
            append(candidate, side * factor * request.position, factor * request.release, request.weight)
            place_best(candidate, candidate.count - 1)
