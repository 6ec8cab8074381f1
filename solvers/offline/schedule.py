"""What follows from a schedule: its completions, its route, and what it serves in passing."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Sequence

from solvers.exact import Number
from solvers.instance import Request
from solvers.problem import Problem


def follow(requests: Sequence[Request], order: Iterable[int]) -> dict[int, Number]:
    """Each request's completion time, earliest first, for a server that heads for them in this order.

    It moves at full speed, and waits at its target for the release. A released request that it
    passes or waits at is completed there and then, and is no target any more.
    """
    unreleased = sorted(range(len(requests)), key=lambda index: requests[index].release, reverse=True)
    waiting: list[tuple[Number, int]] = []  # by position; only released ones, so few are passed in vain
    completions: dict[int, Number] = {}
    time = here = 0
    for target in order:
        if target in completions:
            continue
        goal = requests[target].position
        departure = max(time + abs(goal - here), requests[target].release)
        while unreleased and requests[unreleased[-1]].release <= departure:
            index = unreleased.pop()
            insort(waiting, (requests[index].position, index))
        start = bisect_left(waiting, (min(here, goal), 0))
        stop = bisect_left(waiting, (max(here, goal), len(requests)))
        served, missed = [], []
        for position, index in waiting[start:stop]:
            arrival, release = time + abs(position - here), requests[index].release
            if release <= arrival or position == goal:
                served.append((max(arrival, release), index))
            else:
                missed.append((position, index))
        waiting[start:stop] = missed
        completions.update((index, completion) for completion, index in sorted(served))
        time, here = departure, goal
    return completions


def with_deliveries_in_passing(rides: Sequence[Request], stops: Iterable[int]) -> list[int]:
    """The same route, with each delivery at the first moment that the server is at its destination."""
    result: list[int] = []
    loaded: set[int] = set()
    on_board: list[tuple[Number, int]] = []  # by destination
    delivered: set[int] = set()
    here = 0

    def drive(goal: Number) -> None:
        start = bisect_left(on_board, (min(here, goal), 0))
        stop = bisect_left(on_board, (max(here, goal), len(rides)))
        passed = [index for _, index in on_board[start:stop]]
        del on_board[start:stop]
        delivered.update(passed)
        result.extend(passed if goal >= here else reversed(passed))

    for index in stops:
        if index in delivered:
            continue
        goal = rides[index].destination if index in loaded else rides[index].position
        drive(goal)
        here = goal
        if index not in loaded:
            loaded.add(index)
            result.append(index)
            insort(on_board, (rides[index].destination, index))
            drive(here)  # a ride of length 0 is over at once
    return result


def held_back(requests: Sequence[Request], problem: Problem) -> Sequence[Request]:
    """The requests, each released only when the offline server may be at its position."""
    if (ready := problem.ready) is None:
        return requests
    return [
        each._replace(release=time)
        for each, time in zip(requests, ready(requests, len(requests)), strict=True)
    ]


def served_in_passing(requests: Sequence[Request], problem: Problem, stops: Iterable[int]) -> list[int]:
    """The stops of the same route, with each request completed as early as that route allows."""
    if problem.rides:
        return with_deliveries_in_passing(requests, stops)
    return [*follow(held_back(requests, problem), stops)]


def timetable(
    requests: Sequence[Request], stops: Iterable[int], problem: Problem
) -> tuple[dict[int, Number], list[tuple[Number, Number]]]:
    """The time of each request's first stop, and the corners (time, position) of the route.

    A server that is held back waits before a leg, and not after it, or it would be out too far too soon.
    """
    requests, waits_first = held_back(requests, problem), problem.ready is not None
    first_stops: dict[int, Number] = {}
    route: list[tuple[Number, Number]] = [(0, 0)]
    for index in stops:
        (time, here), request = route[-1], requests[index]
        place = request.destination if index in first_stops else request.position
        if waits_first and request.release > time + abs(place - here):
            route.append((time := request.release - abs(place - here), here))
        if place != here:
            route.append((time + abs(place - here), place))
        if request.release > route[-1][0]:
            route.append((request.release, place))
        first_stops.setdefault(index, route[-1][0])
    time, here = route[-1]
    return first_stops, [*route, (time + abs(here), 0)] if problem.closed and here else route


def cheapest(
    requests: Sequence[Request], problem: Problem, *schedules: Sequence[int] | None
) -> tuple[Number, list[int]]:
    """The first of least cost among those that are given, with that cost."""
    scratch = [0] * len(requests)
    costed = ((problem.schedule_cost(requests, stops, scratch), list(stops)) for stops in schedules if stops)
    return min(costed, key=lambda pair: pair[0])


def patrol_order(requests: Sequence[Request]) -> list[int]:
    """The order of a server that goes to and fro between the outermost requests.

    It leaves nobody waiting for longer than a round trip, which makes it a fair start for a large instance.
    """
    leftmost = min(0, *(request.position for request in requests))
    round_trip = 2 * (max(0, *(request.position for request in requests)) - leftmost) or 1

    def completion(index: int) -> Number:
        position, release, _ = requests[index]
        rightward, leftward = position - 2 * leftmost, -position  # two moments at which it passes
        return release + min((rightward - release) % round_trip, (leftward - release) % round_trip)

    return sorted(range(len(requests)), key=completion)
