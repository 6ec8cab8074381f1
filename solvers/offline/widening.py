"""Drives a best-first dynamic program: late requests first, and ever wider until it is complete.

A *tail* is the set of all requests from some index on. Its least lateness bounds from below what
those requests add to any schedule, so each solved tail prunes the search of the longer ones.

One search expands at most `width` labels of each length. If that limit never binds it is exact.
If it does, the search is a beam search that still proves a bound, and a wider one follows.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple, TypeAlias

from solvers.exact import Number
from solvers.instance import Request
from solvers.offline.budget import Meter
from solvers.offline.reduced import lateness

# Solving every tail costs more than the sharper bounds save.
TAIL_STRIDE = 12
FIRST_LABELS = 8192
WIDENING = 6


class Question(NamedTuple):
    """Find the least lateness of the requests from `first` on, if it is below `ceiling`."""

    first: int
    tails: Sequence[Number]  # lower bounds for the tails from 0, 1, …, n
    ceiling: Number
    width: int
    bytes: float
    in_time: Callable[[], bool]


class Answer(NamedTuple):
    order: list[int] | None  # one below the ceiling, if any was found
    bound: Number  # no order has less lateness
    complete: bool  # the bound is the optimum, or the ceiling
    exhausted: bool = False  # time or memory ran out


OrderFinder: TypeAlias = Callable[[Question], Answer]


@dataclass(frozen=True)
class Bracket:
    """The best order known, and a bound below which no order's lateness lies."""

    order: list[int]
    bound: Number
    closed: bool = False


def close_bracket(
    requests: Sequence[Request], search: OrderFinder, order: list[int], meter: Meter, stage: str
) -> Bracket:
    """Improve on `order` until it is proved optimal or the budget is spent."""
    count = len(requests)
    tails = [0] * (count + 1)
    unsolved = list(range(0, count, TAIL_STRIDE))
    width = max(1, FIRST_LABELS // count)
    ceiling = lateness(requests, order)
    while True:
        for first in reversed(unsolved.copy()):
            in_time = partial(meter.in_time, stage, count - first, count)
            attempt = search(Question(first, tails, ceiling, width, meter.bytes, in_time))
            _raise_tails(tails, first, attempt.bound)
            if first == 0 and attempt.order is not None:
                order, ceiling = attempt.order, lateness(requests, attempt.order)
            if tails[0] >= ceiling or (first == 0 and attempt.complete):
                return Bracket(order, ceiling, closed=True)
            if attempt.complete:
                unsolved.remove(first)
            if (first == 0 and attempt.exhausted) or not in_time():
                return Bracket(order, tails[0])
        width *= WIDENING


def _raise_tails(tails: list[Number], first: int, bound: Number) -> None:
    """What bounds a tail also bounds every longer one."""
    for index in range(first, -1, -1):
        if tails[index] >= bound:
            break
        tails[index] = bound
