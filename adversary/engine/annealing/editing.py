"""Elementary edits of a candidate."""

import math

from adversary.engine.annealing.records import Burst, Candidate
from solvers.instance import earliest_completion, offline_arrival


def copy_requests(source: Candidate, target: Candidate) -> None:
    for index in range(source.count):
        target.requests[index] = source.requests[index]
    target.count = source.count


def append(candidate: Candidate, position: float, release: float, weight: float) -> None:
    request = candidate.requests[candidate.count]
    request.position, request.release, request.weight = position, release, weight
    candidate.count += 1


def remove(candidate: Candidate, index: int) -> None:
    candidate.count -= 1
    for later in range(index, candidate.count):
        candidate.requests[later] = candidate.requests[later + 1]


def move_in_order(candidate: Candidate, index: int, place: int) -> None:
    requests = candidate.requests
    position, release, weight = requests[index].position, requests[index].release, requests[index].weight
    direction = 1 if place > index else -1
    while index != place:
        requests[index] = requests[index + direction]
        index += direction
    requests[place].position, requests[place].release, requests[place].weight = position, release, weight


def place_best(candidate: Candidate, index: int) -> None:
    """Move a request to its cheapest place in the offline order."""
    last = candidate.count - 1
    move_in_order(candidate, index, last)
    requests, moved = candidate.requests, candidate.requests[last]
    best_place, best_cost = last, math.inf
    time = here = cost_so_far = 0.0
    for place in range(last + 1):
        later, there = offline_arrival(moved, time, here), moved.position
        cost = cost_so_far + moved.weight * later
        for rest in range(place, last):
            later, there = offline_arrival(requests[rest], later, there), requests[rest].position
            cost += requests[rest].weight * later
        if cost < best_cost:
            best_place, best_cost = place, cost
        time, here = offline_arrival(requests[place], time, here), requests[place].position
        cost_so_far += requests[place].weight * time
    move_in_order(candidate, last, best_place)


def first_time(candidate: Candidate) -> float:
    """The paper's f, or infinity if there is none."""
    first = math.inf
    for index in range(candidate.count):
        earliest = earliest_completion(candidate.requests[index])
        if 0 < earliest < first:
            first = earliest
    return first


def rescale(candidate: Candidate, unit: float) -> None:
    for index in range(candidate.count):
        candidate.requests[index].position /= unit
        candidate.requests[index].release /= unit


def fit_limits(burst: Burst, candidate: Candidate) -> bool:
    """Bring the weights into their range, and tell whether the times are in theirs."""
    heaviest, last = 1.0, 0.0
    for index in range(candidate.count):
        heaviest = max(heaviest, candidate.requests[index].weight)
        last = max(last, earliest_completion(candidate.requests[index]))
    for index in range(candidate.count):
        request = candidate.requests[index]
        request.weight = max(request.weight / heaviest, burst.least_weight)
    first = first_time(candidate)
    return bool(1 / burst.max_span <= first <= last <= burst.max_span * min(first, 1.0))
