"""The cost of a run and of a fixed schedule, as plain functions that numba can compile."""

import functools
import math
from collections.abc import Callable, MutableSequence, Sequence
from typing import Any, TypeAlias, TypeVar

from solvers.exact import Number
from solvers.instance import Request
from solvers.objectives.makespan import keep_latest
from solvers.objectives.objective import Charge
from solvers.restrictions.restriction import Delays

F = TypeVar("F", bound=Callable[..., Any])

# (requests, completions, count, end)
RunCost: TypeAlias = Callable[[Sequence[Request], Sequence[Number], int, Number], Number]
# (requests, stops, completions)
ScheduleCost: TypeAlias = Callable[[Sequence[Request], Sequence[int], MutableSequence[Number]], Number]


def named_for(function: F, *choices: object) -> F:
    """Machine code is looked up by name, so the closures of one function must not share theirs."""
    function.__qualname__ = "_".join(
        [function.__name__, *(getattr(c, "__qualname__", str(c)) for c in choices)]
    )
    return function


@functools.cache
def run_cost(charge: Charge) -> RunCost:
    is_makespan = charge is keep_latest

    def cost(requests: Sequence[Request], completions: Sequence[Number], count: int, end: Number) -> Number:
        total = end if is_makespan else 0 * end
        for index in range(count):
            total = charge(total, requests[index], completions[index])
        return total

    return named_for(cost, charge)


def schedule_cost_from(charge: Charge, closed: bool, seats: int, ready: Delays | None) -> ScheduleCost:
    """Visits have no seats."""
    rides, stops_each = seats > 0, 2 if seats else 1

    def released(requests: Sequence[Request], stops: Sequence[int], times: MutableSequence[Number]) -> None:
        pass

    def delayed(requests: Sequence[Request], stops: Sequence[int], times: MutableSequence[Number]) -> None:
        for index, time in enumerate(ready(requests, len(stops) // stops_each)):  # type: ignore[misc]
            times[index] = time

    is_delayed, note_ready = ready is not None, named_for(delayed, ready, rides) if ready else released

    def cost(requests: Sequence[Request], stops: Sequence[int], completions: MutableSequence[Number]) -> Any:
        total = time = here = 0 * requests[0].release
        on_board = load = 0  # a set of bits, and its size
        note_ready(requests, stops, completions)  # until it is completed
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
            earliest = completions[index] if is_delayed else request.release
            time, here = max(time + abs(place - here), earliest), place
            if completes:
                completions[index] = time
                total = charge(total, request, time)
        return max(total, time + abs(here)) if closed else total

    return named_for(cost, charge, closed, seats, ready)


schedule_cost = functools.cache(schedule_cost_from)
