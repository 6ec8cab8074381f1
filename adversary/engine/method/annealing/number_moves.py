"""Moves that change a candidate's numbers. They need only come near an edge: the polish goes the rest."""

import math

from adversary.engine.method.annealing.chance import (
    below,
    either_sign,
    fraction,
    mostly,
    near_one,
    rarely,
    signed_share,
    step,
    uniform,
)
from adversary.engine.method.annealing.editing import move_in_order, place_best, set_position, transform
from adversary.engine.method.annealing.records import Candidate, Search
from solvers.instance import earliest_delivery


def pick_twins(search: Search, candidate: Candidate) -> tuple[int, int]:
    """A request, mostly with the equal ones beside it, which play one role. A range of indices."""
    first = last = below(search, candidate.count)
    if mostly(search):
        while first > 0 and _are_twins(candidate, first - 1, first):
            first -= 1
        while last + 1 < candidate.count and _are_twins(candidate, last, last + 1):
            last += 1
    return first, last + 1


def _are_twins(candidate: Candidate, index: int, other: int) -> bool:
    one, two = candidate.requests[index], candidate.requests[other]
    return bool(one.position == two.position and one.release == two.release and one.weight == two.weight)


def _follow_first(candidate: Candidate, first: int, end: int) -> None:
    for index in range(first + 1, end):
        candidate.requests[index] = candidate.requests[first]


def nudge(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Change a request's position, its release, or both in proportion."""
    first, end = pick_twins(search, candidate)
    request, change = candidate.requests[first], step(search)
    if below(search, 2):
        set_position(request, request.position + change * earliest_delivery(request))
    elif below(search, 2):
        transform(request, 1.0, 0.0, change * earliest_delivery(request))
    else:
        transform(request, 1 + change, 0.0, 0.0)
    _follow_first(candidate, first, end)


def nudge_two(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Slide along an edge that ties two positions together; its slope is often a small fraction."""
    one = candidate.requests[below(search, candidate.count)]
    two = candidate.requests[below(search, candidate.count)]
    shift = step(search) * min(earliest_delivery(one), earliest_delivery(two))
    set_position(one, one.position + shift * (1 + below(search, 3)))
    set_position(two, two.position + shift * either_sign(search) * (1 + below(search, 3)))


def throw(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Put a request somewhere else, and mend the schedule."""
    index, choice = below(search, candidate.count), below(search, 3)
    request = candidate.requests[index]
    if rarely(search):
        request.release = 2 * uniform(search) * earliest_delivery(request)
    elif choice == 0:
        transform(request, -1.0, 0.0, 0.0)
    elif choice == 1:
        set_position(request, signed_share(search) * earliest_delivery(request))
    else:
        transform(request, fraction(search, -1.0, 1.0), 0.0, 0.0)
    place_best(search, candidate, index)


def retime(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Release a request at once, or at a decision, or as late as costs the offline schedule nothing."""
    first, end = pick_twins(search, candidate)
    request = candidate.requests[first]
    if not mostly(search):
        request.release = 0.0
    elif below(search, 2):
        request.release = seen.phase_starts[below(search, seen.phase_count)] * near_one(search)
    else:
        pickup = seen.offline_completions[first] - abs(request.destination - request.position)
        request.release = max(0.0, pickup * near_one(search))
    _follow_first(candidate, first, end)


def align(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Put a request, or one end of a ride, at the origin or just beside another."""
    index = below(search, candidate.count)
    request, other = candidate.requests[index], candidate.requests[below(search, candidate.count)]
    place = (other.position if below(search, 2) else other.destination) * near_one(search) * mostly(search)
    ends = below(search, 3) if search.seats else 0
    request.position = request.position if ends == 1 else place
    request.destination = request.destination if ends == 2 else place
    if below(search, 2):
        place_best(search, candidate, index)


def reorder(search: Search, candidate: Candidate, seen: Candidate) -> None:
    move_in_order(candidate, below(search, candidate.count), below(search, candidate.count))


def shift_later(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Scale, shift or delay a request together with all that come after it."""
    cut = earliest_delivery(candidate.requests[below(search, candidate.count)])
    change, choice = step(search), below(search, 3)
    factor, shift = 1 + change * (choice == 0), change * cut * (choice == 1)
    delay = change * cut * (below(search, 3) - 1 if choice == 1 else choice == 2)
    for index in range(candidate.count):
        if earliest_delivery(candidate.requests[index]) >= cut:
            transform(candidate.requests[index], factor, shift, delay)


def reweigh(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Change a weight by a step, or by orders of magnitude, or make it the least that is allowed."""
    first, end = pick_twins(search, candidate)
    request = candidate.requests[first]
    if mostly(search):
        request.weight *= math.exp(2 * step(search))
    else:
        request.weight *= fraction(search, -4.0, 4.0) if below(search, 3) else 0.0
    _follow_first(candidate, first, end)


def reweigh_lighter(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Scale a weight with all lighter ones, which keeps the ranks among them."""
    threshold = candidate.requests[below(search, candidate.count)].weight
    factor = math.exp(4 * step(search))
    for index in range(candidate.count):
        if candidate.requests[index].weight <= threshold:
            candidate.requests[index].weight *= factor


def redirect(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Change where a ride leads: a little, or to where it begins, or the other way round."""
    request = candidate.requests[below(search, candidate.count)]
    if mostly(search):
        change = step(search) * earliest_delivery(request)
        request.destination += change
        request.position += 0.0 if mostly(search) else change
    elif below(search, 2):
        request.destination = request.position
    else:
        request.position, request.destination = request.destination, request.position


def share_the_trip(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Change for how many pickups a ride stays on board in the offline schedule."""
    index = below(search, candidate.count)
    candidate.stays[index] = uniform(search) * (candidate.count - index)


def change_floor(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Move a request, or one end of a ride, by one floor. Most other steps are too small for that."""
    request = candidate.requests[below(search, candidate.count)]
    if search.seats and below(search, 2):
        request.destination += either_sign(search)
    else:
        set_position(request, request.position + either_sign(search))
    request.release = max(0.0, request.release + below(search, 3) - 1)


def mispredict(search: Search, candidate: Candidate, seen: Candidate) -> None:
    """Move a prediction: a little, or anywhere, or beside another place. Or move the truth alone."""
    request, other = (
        candidate.requests[below(search, candidate.count)],
        seen.requests[below(search, seen.count)],
    )
    size, choice = max(earliest_delivery(request), abs(request.predicted)), below(search, 5)
    if choice == 0:
        request.predicted = 2 * signed_share(search) * seen.end
    elif choice == 1:
        place = other.position if below(search, 2) else other.predicted
        request.predicted = either_sign(search) * place * near_one(search)
    elif choice == 2:
        request.position = request.destination = request.position + step(search) * size
    else:
        request.predicted += step(search) * size
