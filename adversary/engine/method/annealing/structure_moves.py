"""Moves that add and remove requests. `seen` is the run of the candidate before the move."""

import math

from adversary.engine.method.annealing.chance import (
    below,
    either_sign,
    fraction,
    mostly,
    near_one,
    rarely,
    signed_share,
    uniform,
)
from adversary.engine.method.annealing.editing import (
    append_copy,
    first_time,
    move_in_order,
    place_best,
    remove,
)
from adversary.engine.method.annealing.number_moves import pick_twins
from adversary.engine.method.annealing.records import Candidate, Search


def prune(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Remove a request, mostly the lighter of two."""
    if candidate.count > 1:
        one, two = below(search, candidate.count), below(search, candidate.count)
        lighter = candidate.requests[one].weight < candidate.requests[two].weight
        remove(candidate, one if lighter or not mostly(search) else two)


def make_room(search: Search, candidate: Candidate, seen: Candidate) -> bool:
    """At the limit of size, a new request is traded for an old one."""
    if candidate.count >= search.max_requests:
        prune(search, candidate, seen)
    return bool(candidate.count < search.max_requests)


def add_at_decision(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Add one request or two, mostly just as the algorithm decides, and mostly on both sides."""
    if rarely(search):
        prune(search, candidate, seen)
    # Late decisions weigh most, so they get half of the attention.
    phase = below(search, seen.phase_count)
    if below(search, 2):
        phase = max(0, seen.phase_count - 1 - below(search, 3))
    time, here = seen.phase_starts[phase], seen.phase_positions[phase]
    scale = time if time > 0 else first_time(seen)
    release = time * near_one(search) if mostly(search) else 2 * scale * uniform(search)
    count, side = 1 + below(search, 2), either_sign(search)
    # The lightest requests can steer an algorithm at no cost to the optimum; others must compete.
    lightest = below(search, 2)
    for _ in range(count):
        if make_room(search, candidate, seen):
            request = append_copy(candidate, below(search, candidate.count))
            request.weight *= near_one(search) if below(search, 2) else fraction(search, -2.0, 4.0)
            request.release, request.weight = release, 0.0 if lightest else request.weight
            request.position = request.destination = _some_place(search, seen, here, side * scale, count)
            if search.seats and below(search, 2):
                reach = either_sign(search) * scale
                request.destination = _some_place(search, seen, request.position, reach, count)
            place_best(search, candidate, candidate.count - 1)
        side *= -1 if mostly(search) else 1


def _some_place(search: Search, seen: Candidate, here: float, reach: float, count: int) -> float:
    """Within reach of the origin, or beside `here`, or beside another request."""
    if mostly(search):
        return reach * (near_one(search) if below(search, 4 * count**2) == 0 else uniform(search))
    if below(search, 2):
        return here + reach * fraction(search, 0.0, 2.0 if below(search, 2) else 8.0)
    other = seen.requests[below(search, seen.count)]
    return float(other.position if below(search, 2) else other.destination) * near_one(search)


def add_on_the_way(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Add a request that the offline server can serve between two of its stops, at no delay."""
    if not make_room(search, candidate, seen):
        return
    index = below(search, seen.count)
    then = seen.requests[index]
    start = seen.requests[index - 1].destination if index else 0.0
    departure = seen.offline_completions[index - 1] if index else 0.0
    arrival = seen.offline_completions[index] - abs(then.destination - then.position)
    request = append_copy(candidate, min(index, candidate.count - 1))
    reach = either_sign(search) if below(search, 2) else signed_share(search)
    place = (start + then.position + reach * (arrival - departure)) / 2
    request.position = request.destination = place * near_one(search)
    if search.seats and below(search, 2):
        request.destination += min(1.0, 1.5 * uniform(search)) * (then.position - place)
    latest = max(0.0, arrival - abs(then.position - place))
    decision = seen.phase_starts[below(search, seen.phase_count)] * near_one(search)
    request.release = min(latest, decision if below(search, 2) else 1.5 * latest * uniform(search))
    request.weight *= fraction(search, -0.3, 1.5)
    move_in_order(candidate, candidate.count - 1, min(index, candidate.count - 1))


def add_last(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Add a request where and when the offline server ends, or as it gets further."""
    if not make_room(search, candidate, seen):
        return
    request, end = append_copy(candidate, candidate.count - 1), seen.offline_completions[seen.count - 1]
    further = below(search, 2) * signed_share(search) * end
    request.position = request.destination = seen.requests[seen.count - 1].destination + further
    request.release = (end + abs(further)) * near_one(search)


def clone(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Give a request one more twin or several, which may share its weight."""
    if not make_room(search, candidate, seen):
        return
    first, end = pick_twins(search, candidate)
    copies = 1 if mostly(search) else 1 + below(search, search.max_requests - candidate.count)
    share = (end - first) / (end - first + copies) if below(search, 2) else 1.0
    for index in range(first, end):
        candidate.requests[index].weight *= share
    for _ in range(copies):
        append_copy(candidate, first)
        move_in_order(candidate, candidate.count - 1, first)


def extend_chain(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Add a request between two that the schedule serves in a row, or one step beyond them."""
    if not make_room(search, candidate, seen) or candidate.count < 2:
        return
    index, choice = below(search, candidate.count - 1), below(search, 3)
    one, two, new = candidate.requests[index], candidate.requests[index + 1], append_copy(candidate, index)
    share = 0.5 if choice == 0 else 2.0 if choice == 1 else 4 * uniform(search) - 1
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
    most = min(search.max_requests, int(search.tactics.scratch_size))
    is_heavy = search.most_weight > 1 and below(search, 2) == 1
    for index in range(most - below(search, (most + 1) // 2)):
        request, time = candidate.requests[index], search.unit * fraction(search, -1.0, 0.0)
        request.position = request.destination = time * signed_share(search)
        request.predicted = time * signed_share(search) if search.prediction_error else 0.0
        if search.seats and below(search, 2):
            request.destination = time * signed_share(search)
        request.release, request.weight = time * uniform(search), search.least_weight ** (uniform(search) / 3)
        if is_heavy:
            request.weight = fraction(search, -1.0, 0.0) if below(search, 2) else 1.0
        candidate.count, candidate.stays[index] = index + 1, 0.0
        place_best(search, candidate, index)
