"""The dynamic program over (served set, last request), best first, in exact arithmetic."""

from __future__ import annotations

import heapq
import itertools
import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from solvers.exact import Number
from solvers.instance import Request
from solvers.offline.widening import Answer, Question

# Position, release, weight, index, and the bound on the tail that starts with this request.
Unserved: TypeAlias = tuple[Number, Number, Number, int, Number]

_STEPS_BETWEEN_CHECKS = 64


class Prefix(NamedTuple):
    """A partial schedule, which has just served the request `last`."""

    time: Number
    position: Number
    lateness: Number
    served: int  # as bits
    last: int
    parent: Prefix | None

    def order(self) -> list[int]:
        return [] if self.parent is None else [*self.parent.order(), self.last]


def search_exactly(requests: Sequence[Request], task: Question) -> Answer:
    rows = [(*request, index, task.tails[index]) for index, request in enumerate(requests)][task.first :]
    room = task.bytes / _bytes_per_label(task.ceiling)
    queue: list[tuple[Number, int, Prefix]] = [(0, 0, Prefix(0, 0, 0, 0, -1, None))]
    serial = itertools.count(-1, -1)  # the newest of equal labels goes first, to finish a schedule soon
    expanded: dict[tuple[int, int], list[Prefix]] = {}
    widths: Counter[int] = Counter()
    proved, complete, steps = 0, True, 0
    while queue:
        bound, _, label = heapq.heappop(queue)
        if complete:
            proved = max(proved, bound)
        steps += 1
        if steps + len(queue) > room or (steps % _STEPS_BETWEEN_CHECKS == 0 and not task.in_time()):
            return Answer(None, proved, complete=False, exhausted=True)
        rest = [row for row in rows if not label.served >> row[3] & 1]
        if not rest:
            return Answer(label.order(), proved, complete)
        rivals = expanded.setdefault((label.served, label.last), [])
        if rivals and _is_dominated(label, rivals, sum(row[2] for row in rest)):
            continue
        if widths[len(rest)] == task.width:
            complete = False
            if task.first:  # of a tail only the bound is wanted
                break
            continue
        widths[len(rest)] += 1
        rivals.append(label)
        for child in _children(label, rest):
            bound = label.lateness + _lateness_to_come(child, rest)
            if bound < task.ceiling:
                heapq.heappush(queue, (bound, next(serial), child))
    return Answer(None, task.ceiling if complete else proved, complete)


def _is_dominated(label: Prefix, rivals: list[Prefix], weight_left: Number) -> bool:
    """A rival that is behind in time loses at most that much on each unserved request."""
    return any(
        rival.lateness + max(0, rival.time - label.time) * weight_left <= label.lateness for rival in rivals
    )


def _children(label: Prefix, rest: list[Unserved]) -> Iterator[Prefix]:
    """The ways on that skip no request which could be served first at no delay.

    A move never lowers time + position or time − position. So one request is on the way to another
    just if its completion is no greater in both, and the children form a staircase in these two.
    """
    time, here = label.time, label.position
    corners = []
    for position, release, weight, index, _ in rest:
        completion = time + abs(position - here)
        if completion < release:
            completion = release
        corners.append((completion + position, completion - position, index, position, release, weight))
    corners.sort()
    lowest = None
    for _, leftward, index, position, release, weight in corners:
        if lowest is None or leftward < lowest:
            lowest, completion = leftward, leftward + position
            lateness = label.lateness + weight * (completion - release)
            yield Prefix(completion, position, lateness, label.served | 1 << index, index, label)


def _lateness_to_come(label: Prefix, rest: list[Unserved]) -> Number:
    """A bound for `rest`, the label's last request included.

    A direct trip bounds any one request's lateness, and an untouched tail's bound may replace its trips.
    """
    time, here = label.time, label.position
    untouched = label.served.bit_length()
    direct = best = 0
    for position, release, weight, index, tail in rest:
        if index >= untouched and direct + tail > best:
            best = direct + tail
        delay = time + abs(position - here) - release
        if delay > 0:
            direct += weight * delay
    return max(best, direct)


def _bytes_per_label(ceiling: Number) -> int:
    """The tuples and list entries, and three numbers about as long as the ceiling."""
    return 500 + 3 * sys.getsizeof(int(ceiling))
