"""Moves that cut a candidate at a decision, and repeat or delete a stretch of the run `seen`."""

import math

from adversary.engine.method.annealing.chance import below, fraction, mostly, rarely, uniform
from adversary.engine.method.annealing.editing import append_copy, place_new, remove, transform
from adversary.engine.method.annealing.records import Candidate, Search
from adversary.engine.method.annealing.structure_moves import make_room
from solvers.instance import earliest_delivery


def repeat_phase(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Insert, repeat or delete a phase or two: all that comes later grows as the decision times do."""
    span = 1 if mostly(search) else 2
    phase = span + below(search, seen.phase_count - span)
    if seen.phase_count <= span or seen.phase_starts[phase - span] <= 0:
        return
    make_room(search, candidate, seen)
    growth = seen.phase_starts[phase] / seen.phase_starts[phase - span]
    cut = seen.phase_starts[phase] * growth ** -uniform(search)
    if rarely(search):
        growth = 1 / growth
        for index in range(candidate.count - 1, -1, -1):
            if cut * growth <= earliest_delivery(candidate.requests[index]) < cut and candidate.count > 1:
                remove(candidate, index)
    count, repeated = candidate.count, cut * growth if mostly(search) else 0.0
    side = -1.0 if rarely(search) else 1.0
    closeness = fraction(search, 0.0, 2.0) if mostly(search) else 0.0
    for index in range(count):
        request = candidate.requests[index]
        if earliest_delivery(request) >= cut:
            if earliest_delivery(request) < repeated and candidate.count < search.max_requests:
                append_copy(candidate, index)
            length = growth * (request.destination - request.position)
            distance = _carry(seen, abs(request.position), growth, closeness)
            request.position = side * math.copysign(distance, request.position)
            request.destination = request.position + side * length
            request.release = _carry(seen, request.release, growth, closeness)
    place_new(search, candidate, count)


def _carry(seen: Candidate, time: float, growth: float, closeness: float) -> float:
    """Scale a time; but one close to a decision keeps its distance from it, which may be what matters."""
    starts, phase = seen.phase_starts, 0
    while phase + 1 < seen.phase_count and starts[phase] * starts[phase + 1] < time * time:
        phase += 1
    decision: float = starts[phase]
    if abs(time - decision) < closeness * decision:
        return max(0.0, growth * decision + (time - decision))
    return growth * time


def repeat_period(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Repeat or delete what is released between two decisions: all later releases shift by that time."""
    span = 1 + below(search, 4)
    if seen.phase_count <= span:
        return
    phase = below(search, seen.phase_count - span)
    period = seen.phase_starts[phase + span] - seen.phase_starts[phase]
    drift = (seen.phase_positions[phase + span] - seen.phase_positions[phase]) * below(search, 2)
    cut = seen.phase_starts[phase] + period * (uniform(search) - 0.5)
    if rarely(search):
        for index in range(candidate.count - 1, -1, -1):
            if cut <= candidate.requests[index].release < cut + period and candidate.count > 1:
                remove(candidate, index)
        period, drift = -period, -drift
    else:
        make_room(search, candidate, seen)
    for _ in range(_repeats(search, candidate) if period > 0 else 1):
        count = candidate.count
        for index in range(count):
            request = candidate.requests[index]
            if request.release >= cut:
                if request.release < cut + period and candidate.count < search.max_requests:
                    append_copy(candidate, index)
                transform(request, 1.0, drift, period)
        place_new(search, candidate, count)
        if candidate.count in (count, search.max_requests):
            return


def _repeats(search: Search, candidate: Candidate) -> int:
    """Mostly one. But what works once may work until the instance is full."""
    return 1 if mostly(search) else 1 + below(search, 2 * (search.max_requests - candidate.count))
