"""Visits under a makespan: the O(n²) dynamic program of Psaraftis, Solomon, Magnanti and Kim (1990).

Only the last time that the server is at a place matters, and by that time it finishes the places from the
outside in. A state is how many are finished on either side, and on which side the server is. States with
equally many finished do not depend on each other, so NumPy does each such diagonal at once.
"""

from collections.abc import Sequence

from solvers.instance import Request, earliest_pickup
from solvers.offline import rounding
from solvers.offline.budget import Incumbent, Meter
from solvers.offline.schedule import cheapest, patrol_order
from solvers.problem import Problem


def solve(
    requests: Sequence[Request], problem: Problem, hint: Sequence[int] | None, meter: Meter
) -> Incumbent:
    order = _best_order(requests, problem.closed, meter)
    if order is not None:
        return Incumbent(cheapest(requests, problem, hint, order)[1], optimal=True, checked_exactly=True)
    bound = max(earliest_pickup(request) + problem.closed * abs(request.position) for request in requests)
    return Incumbent(cheapest(requests, problem, hint, patrol_order(requests))[1], bound)


def _best_order(requests: Sequence[Request], closed: bool, meter: Meter) -> list[int] | None:
    """None if the budget is too small."""
    import numpy as np

    count = len(requests)
    if count**2 / 8 > meter.bytes:
        return None
    indices = sorted(range(count), key=lambda index: requests[index].position)
    never = 2 * rounding.horizon(requests) + 1
    dtype = np.int64 if rounding.is_whole(requests) and never < 2**62 else object
    places = np.array([requests[index].position for index in indices], dtype)
    releases = np.array([requests[index].release for index in indices], dtype)
    unreached = np.array([never], dtype)

    # By the number finished on the left: when the server is at the last one there, or the last on the right.
    at_left = at_right = np.zeros(1, dtype)
    left_places = right_places = np.zeros(1, dtype)
    came_from_right = []
    for done in range(count):
        if not meter.in_time("makespan", done, count):
            return None
        times, choices = [], []
        for next_ones in (slice(0, done + 1), slice(count - 1 - done, count)):
            from_left = at_left + abs(places[next_ones] - left_places)
            from_right = at_right + abs(places[next_ones] - right_places)
            choices.append(np.packbits(from_right < from_left))
            times.append(np.maximum(np.minimum(from_left, from_right), releases[next_ones]))
        came_from_right.append(choices)
        at_left, at_right = np.concatenate([unreached, times[0]]), np.concatenate([times[1], unreached])
        left_places = np.concatenate([places[:1], places[: done + 1]])
        right_places = np.concatenate([places[count - 1 - done :], places[:1]])

    # The last place is finished from the left and from the right alike.
    lefts = int(np.argmin(at_right + abs(right_places) if closed else at_right))
    order, on_right = [], True
    for done in reversed(range(count)):
        lefts -= not on_right
        order.append(indices[count - 1 - (done - lefts)] if on_right else indices[lefts])
        on_right = bool(came_from_right[done][on_right][lefts >> 3] >> 7 - lefts % 8 & 1)
    return order[::-1]
