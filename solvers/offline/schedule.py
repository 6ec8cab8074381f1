"""The completion times that follow from an order."""

from bisect import bisect_left, insort
from collections.abc import Iterable, Sequence

from solvers.exact import Number
from solvers.instance import Request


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
