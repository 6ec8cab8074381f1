"""The cost of a run and of a fixed schedule, as plain functions that numba can compile."""

import functools
import math
from collections.abc import Callable, Iterable, MutableSequence, Sequence
from typing import Any, TypeAlias, TypeVar

from solvers.exact import Number
from solvers.instance import Request
from solvers.objectives.objective import Charge

F = TypeVar("F", bound=Callable[..., Any])

# (requests, completions, count, end)
RunCost: TypeAlias = Callable[[Sequence[Request], Sequence[Number], int, Number], Number]
# (requests, stops, completions)
ScheduleCost: TypeAlias = Callable[[Sequence[Request], Iterable[int], MutableSequence[Number]], Number]


def named_for(function: F, *choices: object) -> F:
    """Machine code is looked up by name, so the closures of one function must not share theirs."""
    function.__qualname__ = "_".join([function.__name__, *(getattr(c, "__name__", str(c)) for c in choices)])
    return function


@functools.cache
def run_cost(charge: Charge) -> RunCost:
    def cost(requests: Sequence[Request], completions: Sequence[Number], count: int, end: Number) -> Number:
        total = charge(0 * end, 0, end)
        for index in range(count):
            total = charge(total, requests[index].weight, completions[index])
        return total

    return named_for(cost, charge)


@functools.cache
def schedule_cost(charge: Charge, closed: bool, seats: int) -> ScheduleCost:
    """Visits have no seats."""
    rides = seats > 0

    def cost(requests: Sequence[Request], stops: Iterable[int], completions: MutableSequence[Number]) -> Any:
        total = time = here = 0 * requests[0].release
        on_board = load = 0  # a set of bits, and its size
        for index in stops:
            request = requests[index]
            place, completes = request.position, True
            if rides:
                completes = on_board >> index & 1 == 1
                on_board, load = on_board ^ 1 << index, load - 1 if completes else load + 1
                if load > seats:
                    return math.inf
                if completes:
                    place = request.destination
            time, here = max(time + abs(place - here), request.release), place
            if completes:
                completions[index] = time
                total = charge(total, request.weight, time)
        return charge(total, 0, time + abs(here)) if closed else total

    return named_for(cost, charge, closed, seats)
