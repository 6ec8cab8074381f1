"""Plans on unknowns. The planner compares much only to save steps, and each comparison can make a case."""

import functools
from collections.abc import Callable, Hashable, Iterator
from typing import Any, TypeVar

from solvers.problem import Problem
from solvers.simulation.schedules import Schedule, Stop, as_rides, finished
from solvers.simulation.server import Server
from solvers.symbolic.cases import Case

T = TypeVar("T")

# Up to so many orders of stops, trying all makes fewer cases than the planner does.
FEW_ORDERS = 6


def schedules(problem: Problem, count: int) -> Iterator[tuple[int, ...]]:
    """All orders of stops that never overload the server."""

    def extend(stops: tuple[int, ...], load: int) -> Iterator[tuple[int, ...]]:
        if len(stops) == count * problem.stops_per_request:
            yield stops
        for index in range(count):
            if index not in stops and (load < problem.seats or not problem.rides):
                yield from extend((*stops, index), load + 1)
            elif problem.rides and stops.count(index) == 1:
                yield from extend((*stops, index), load - 1)

    return extend((), 0)


@functools.cache
def orders_from(problem: Problem, count: int, loaded: int = 0) -> list[tuple[int, ...]]:
    """The same for a server that has the first `loaded` rides on board."""
    return [each[loaded:] for each in schedules(problem, count) if each[:loaded] == tuple(range(loaded))]


def first_shortest(server: Server, problem: Problem) -> Schedule:
    """What `shortest_schedule` gives. It compares the stops only of schedules that are equally long."""
    loaded = server.on_board()
    rides = as_rides(loaded + server.pending())
    orders = orders_from(problem, len(rides), len(loaded))
    if not 1 < len(orders) <= FEW_ORDERS:
        return Server.shortest_schedule(server)

    def ranked(order: tuple[int, ...]) -> tuple[Any, list[tuple[Any, bool, Any, int]]]:
        time, place, stops = server.time, server.position, []
        for turn, index in enumerate(order):
            loads = index in order[turn + 1 :]
            there = rides[index].position if loads else rides[index].destination
            time, place = time + abs(there - place), there
            stops.append((time, loads, place, index))
        return time + abs(place) if server.closed else time, stops

    _, stops = min(map(ranked, orders))
    return finished(server, [Stop(at, time, loads, rides[i]) for time, loads, at, i in stops], server.closed)


class Memory:
    """Results that hold on the whole case in hand, so that the runs of its parts need not find them again.

    The parts wait on a stack. Those above its height at the time of a result were cut off after that.
    """

    def __init__(self, waiting: list[Case]) -> None:
        self._waiting = waiting
        self._results: dict[Hashable, tuple[Any, int]] = {}

    def next_case(self) -> Case:
        case = self._waiting.pop()
        while self._results and next(reversed(self._results.values()))[1] > len(self._waiting):
            self._results.popitem()
        return case

    def recall(self, key: Hashable, find: Callable[[], T]) -> T:
        if key not in self._results:
            self._results[key] = find(), len(self._waiting)
        result: T = self._results[key][0]
        return result
