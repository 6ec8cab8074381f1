"""Elementary edits of a candidate."""

import math

import numpy as np

from adversary.engine.method.annealing.records import Candidate, RequestRecord, Search
from solvers.instance import earliest_delivery
from solvers.jit.intrinsics import call_address

# The error to which the search keeps where any is allowed.
_WORST_PREDICTION = 1e10


def copy_requests(source: Candidate, target: Candidate) -> None:
    for index in range(source.count):
        target.requests[index] = source.requests[index]
        target.stays[index] = source.stays[index]
    target.count = source.count


def append_copy(candidate: Candidate, index: int) -> RequestRecord:
    candidate.requests[candidate.count] = candidate.requests[index]
    candidate.stays[candidate.count] = candidate.stays[index]
    candidate.count += 1
    return candidate.requests[candidate.count - 1]


def remove(candidate: Candidate, index: int) -> None:
    candidate.count -= 1
    for later in range(index, candidate.count):
        candidate.requests[later] = candidate.requests[later + 1]
        candidate.stays[later] = candidate.stays[later + 1]


def set_position(request: RequestRecord, position: float) -> None:
    """A visit, or a ride of length 0, stays one. Its prediction stays as far off."""
    request.predicted += position - request.position
    if request.destination == request.position:
        request.destination = position
    request.position = position


def transform(request: RequestRecord, factor: float, shift: float, delay: float) -> None:
    """Scale places and times, and then shift them. A negative factor mirrors the line."""
    request.position = factor * request.position + shift
    request.destination = factor * request.destination + shift
    request.predicted = factor * request.predicted + shift
    request.release = max(0.0, abs(factor) * request.release + delay)


def move_in_order(candidate: Candidate, index: int, place: int) -> None:
    requests, stays, stay = candidate.requests, candidate.stays, candidate.stays[index]
    candidate.held[0], direction = requests[index], 1 if place > index else -1
    while index != place:
        requests[index], stays[index] = requests[index + direction], stays[index + direction]
        index += direction
    requests[place], stays[place] = candidate.held[0], stay


def place_best(search: Search, candidate: Candidate, index: int) -> None:
    """Move a request to the cheapest of a few places in the schedule: last, or near its earliest time."""
    last = candidate.count - 1
    move_in_order(candidate, index, last)
    call_address(search.price_offline, candidate)
    earliest, timely = earliest_delivery(candidate.requests[last]), 0
    while timely < last and candidate.offline_completions[timely] < earliest:
        timely += 1
    place, best_place, best_cost = last, last, candidate.offline_cost
    for other in range(min(timely + 3, last - 1), max(timely - 2, -1), -1):
        move_in_order(candidate, place, other)
        place = other
        call_address(search.price_offline, candidate)
        if candidate.offline_cost < best_cost:
            best_place, best_cost = place, candidate.offline_cost
    move_in_order(candidate, place, best_place)


def place_new(search: Search, candidate: Candidate, first_new: int) -> None:
    """Place the appended requests, each as if those after it were not there."""
    for index in range(first_new, candidate.count):
        candidate.count = index + 1
        place_best(search, candidate, index)


def first_time(candidate: Candidate) -> float:
    """The paper's f, or infinity if there is none."""
    first = math.inf
    for index in range(candidate.count):
        earliest = earliest_delivery(candidate.requests[index])
        if 0 < earliest < first:
            first = earliest
    return first


def normalise(search: Search, candidate: Candidate, time_unit: float) -> None:
    """Measure times in this unit, and weights by the greatest. The lightest weight stays the lightest."""
    heaviest = 0.0
    for index in range(candidate.count):
        heaviest = max(heaviest, candidate.requests[index].weight)
    for index in range(candidate.count):
        request = candidate.requests[index]
        transform(request, 1 / time_unit, 0.0, 0.0)
        if request.weight > search.least_weight:
            request.weight = max(request.weight / heaviest, search.least_weight)


def fit_limits(search: Search, candidate: Candidate) -> bool:
    """Bring all numbers into their ranges. False if no request takes any time."""
    heaviest, first, last = 0.0, math.inf, 0.0
    for index in range(candidate.count):
        request = candidate.requests[index]
        _confine(search, request)
        request.weight = max(request.weight, search.least_weight) if search.least_weight < 1 else 1.0
        heaviest, earliest = max(heaviest, request.weight), earliest_delivery(request)
        first, last = min(first, earliest if earliest > 0 else first), max(last, earliest)
    if not 0 < last < math.inf:
        return False
    if heaviest > search.most_weight or last > search.max_span:
        unit = 2 * last / search.max_span if last > search.max_span else 1.0
        normalise(search, candidate, unit)
        first, last = first / unit, last / unit
    least = max(last, 1.0) / search.max_span
    for index in range(candidate.count if first < least else 0):
        earliest = earliest_delivery(candidate.requests[index])
        if 0 < earliest < least:
            transform(candidate.requests[index], 1.001 * least / earliest, 0.0, 0.0)
    for index in range(0 if search.scales else candidate.count):
        _confine(search, candidate.requests[index])
    _confine_predictions(search, candidate)
    return True


def _confine_predictions(search: Search, candidate: Candidate) -> None:
    """A little nearer than the error allows, so that exact numbers agree."""
    left = right = reach = 0.0
    for index in range(candidate.count if search.prediction_error else 0):
        left, right = (
            min(left, candidate.requests[index].position),
            max(right, candidate.requests[index].position),
        )
        reach = max(0.0, min(search.prediction_error, _WORST_PREDICTION) * (1 - 1e-13) - 1e-13) * (
            right - left
        )
    for index in range(candidate.count):
        request = candidate.requests[index]
        request.predicted = min(max(request.predicted, request.position - reach), request.position + reach)


def _confine(search: Search, request: RequestRecord) -> None:
    request.position = _allowed_place(search, request.position)
    request.destination = _allowed_place(search, request.destination)
    request.release = min(max(request.release, search.least_time), search.most_time)


def _allowed_place(search: Search, place: float) -> float:
    """Reflected at the origin if the range ends there, and cut off at any other end."""
    if search.least_place == 0 or search.most_place == 0:
        place = abs(place) if search.least_place == 0 else 0.0 - abs(place)
    if search.whole_places:
        place = np.rint(place) + 0.0
    return float(min(max(place, search.least_place), search.most_place))
