"""Moves that add and remove requests. `seen` is the run of the candidate before the move."""

import math

from adversary.engine.annealing.chance import below, either_sign, fraction, near_one, uniform
from adversary.engine.annealing.editing import append_copy, first_time, move_in_order, place_best, remove
from adversary.engine.annealing.number_moves import pick_twins
from adversary.engine.annealing.records import Candidate, Search


def prune(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Remove a request, mostly the lighter of two."""
    if candidate.count > 1:
        one, two = below(search, candidate.count), below(search, candidate.count)
        lighter = candidate.requests[one].weight < candidate.requests[two].weight
        remove(candidate, one if lighter or uniform(search) < 0.3 else two)


def make_room(search: Search, candidate: Candidate, seen: Candidate) -> bool:
    """At the limit of size, a new request is traded for an old one."""
    if candidate.count >= search.max_requests:
        prune(search, candidate, seen)
    return bool(candidate.count < search.max_requests)


def add_at_decision(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Add one request or two, mostly just as the algorithm decides, and mostly on both sides."""
    if uniform(search) < 0.15:
        prune(search, candidate, seen)
    # Late decisions weigh most, so they get half of the attention.
    phase = below(search, seen.phase_count)
    if uniform(search) < 0.5:
        phase = max(0, seen.phase_count - 1 - below(search, 3))
    time, here = seen.phase_starts[phase], seen.phase_positions[phase]
    scale = time if time > 0 else first_time(seen)
    release = time * near_one(search) if uniform(search) < 0.8 else 2 * scale * uniform(search)
    count, side = 1 + below(search, 2), either_sign(search)
    # The lightest requests can steer an algorithm at no cost to the optimum; others must compete.
    lightest = uniform(search) < 0.6
    for _ in range(count):
        if make_room(search, candidate, seen):
            request = append_copy(candidate, below(search, candidate.count))
            request.weight *= near_one(search) if uniform(search) < 0.6 else fraction(search, -2.0, 4.0)
            request.release, request.weight = release, 0.0 if lightest else request.weight
            request.position = request.destination = _some_place(search, seen, here, side * scale, count)
            if search.seats and uniform(search) < 0.6:
                reach = either_sign(search) * scale
                request.destination = _some_place(search, seen, request.position, reach, count)
            place_best(search, candidate, candidate.count - 1)
        side *= -1 if uniform(search) < 0.75 else 1


def _some_place(search: Search, seen: Candidate, here: float, reach: float, count: int) -> float:
    """Within reach of the origin, or beside `here`, or beside another request."""
    choice = uniform(search)
    if choice < 0.1:
        return here + reach * fraction(search, 0.0, 2.0 if uniform(search) < 0.5 else 8.0)
    if choice < 0.2:
        other = seen.requests[below(search, seen.count)]
        return float(other.position if uniform(search) < 0.5 else other.destination) * near_one(search)
    return reach * (near_one(search) if uniform(search) < 0.25 / count**2 else uniform(search))


def clone(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Give a request one more twin or several, which may share its weight."""
    if not make_room(search, candidate, seen):
        return
    first, end = pick_twins(search, candidate)
    copies = 1 if uniform(search) < 0.7 else 1 + below(search, search.max_requests - candidate.count)
    share = (end - first) / (end - first + copies) if uniform(search) < 0.5 else 1.0
    for index in range(first, end):
        candidate.requests[index].weight *= share
    for _ in range(copies):
        append_copy(candidate, first)
        move_in_order(candidate, candidate.count - 1, first)


def extend_chain(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Add a request between two that the schedule serves in a row, or one step beyond them."""
    if not make_room(search, candidate, seen) or candidate.count < 2:
        return
    index, choice = below(search, candidate.count - 1), uniform(search)
    one, two, new = candidate.requests[index], candidate.requests[index + 1], append_copy(candidate, index)
    share = 0.5 if choice < 0.4 else 2.0 if choice < 0.7 else 4 * uniform(search) - 1
    new.position = one.position + share * (two.position - one.position)
    new.destination = one.destination + share * (two.destination - one.destination)
    new.release = max(0.0, one.release + share * (two.release - one.release))
    new.weight = one.weight * math.exp(min(share, 1.0) * math.log(two.weight / one.weight))
    move_in_order(candidate, candidate.count - 1, index + (share > 0) + (share > 1))


def lead_toward(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Add a ride that takes the server part of the way to a request's end, and release that one later."""
    if candidate.count >= search.max_requests:
        return
    index, phase = below(search, candidate.count), 0
    old, new = candidate.requests[index], append_copy(candidate, index)
    while phase + 1 < seen.phase_count and seen.phase_starts[phase + 1] <= old.release:
        phase += 1
    new.position = seen.phase_positions[phase]
    new.destination = new.position + 0.6 * uniform(search) * (old.destination - new.position)
    if abs(old.position - new.position) < abs(new.destination - new.position):
        old.position = new.destination
    old.release += 2 * uniform(search) * abs(new.destination - new.position)
    move_in_order(candidate, candidate.count - 1, index)


def draw_at_random(search: Search, candidate: Candidate) -> None:
    candidate.count = 0
    for index in range(1 + below(search, min(search.max_requests, 6))):
        request, time = candidate.requests[index], fraction(search, -1.0, 0.0)
        request.position = request.destination = time * (2 * uniform(search) - 1)
        if search.seats and uniform(search) < 0.6:
            request.destination = time * (2 * uniform(search) - 1)
        request.release, request.weight = time * uniform(search), fraction(search, 0.0, 4.0)
        candidate.count, candidate.stays[index] = index + 1, 0.0
        place_best(search, candidate, index)
