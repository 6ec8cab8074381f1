"""The region around an instance in which an algorithm makes the same decisions."""

from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from adversary.engine.method.limits import GREATEST_OWN_WEIGHT, LEAST_WEIGHT, MAX_SPAN
from adversary.engine.method.polish.tape import LINEAR, REACH, VALUE, Tape, Traced, replay
from solvers.errors import FunctionError
from solvers.instance import Request, Ride, Rows, earliest_delivery
from solvers.jit.kernels import kernel
from solvers.offline.schedule import held_back
from solvers.problem import Problem, in_order_of_release
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.inexact import attempt

Floats: TypeAlias = NDArray[np.float64]
RELEASE, WEIGHT = Ride._fields.index("release"), Ride._fields.index("weight")
# A gradient this small against the numbers that were compared is a rounding error.
_NOISE = 1e-13


class NotTraceableError(Exception):
    """The algorithm needs real floats, or its run is too long."""


class Linearised(NamedTuple):
    """Gradients are by variables in their `units`."""

    online: float
    offline: float
    online_gradient: Floats
    offline_gradient: Floats
    limits: Floats  # the region is where none is positive
    gradients: Floats  # 0 for the limits out of reach
    norms: Floats


class Region:
    """Its variables are the instance's numbers, and then the times of the offline schedule's stops.

    Equal numbers are one variable, so that twins stay twins and a tie stays a tie.
    """

    def __init__(self, rows: Rows, stops: Sequence[int], algorithm: Algorithm) -> None:
        problem = algorithm.problem
        requests = [problem.request_type._make(row) for row in rows]
        names = [[_name(row, field) for field in range(len(row))] for row in rows]
        variables = {name: None for row in names for name in row}
        numbers = {name: number for number, name in enumerate(variables)}
        self._cells = np.array([[numbers[name] for name in row] for row in names])
        times = _stop_times(held_back(requests, problem), stops, problem)
        self.start = np.array([*(name[1] for name in variables), *times])
        kinds = np.array([*(name[0] for name in variables), *[RELEASE] * len(times)])
        self.is_weight = kinds == WEIGHT
        self.least, self.most = np.where(kinds == RELEASE, 0.0, -np.inf), np.full(len(kinds), np.inf)
        for field, cells in zip(problem.request_fields, self._cells.T, strict=True):
            low, high = (self.start[cells],) * 2 if field.whole else field.float_ends
            self.least[cells], self.most[cells] = (
                np.maximum(self.least[cells], low),
                np.minimum(self.most[cells], high),
            )
        weights = (
            (LEAST_WEIGHT, GREATEST_OWN_WEIGHT if problem.functions else 1.0) if problem.weighted else (1, 1)
        )
        self.least[self.is_weight], self.most[self.is_weight] = weights
        self.scales = problem.scales
        self._size_of = np.array([earliest_delivery(request) for request in requests])

        tape = Tape(len(self.start))
        traced = [Traced(value, 1.0, 1 + index, tape) for index, value in enumerate(self.start.tolist())]
        requests = [problem.request_type._make(traced[index] for index in cells) for cells in self._cells]
        run = attempt(algorithm, requests, tape.number)
        if not run.finished:
            raise NotTraceableError
        try:
            online = problem.cost(requests, run.state.completions, len(rows), run.state.end)
            if not all(admits(in_order_of_release(requests)) for admits in problem.conditions):
                raise NotTraceableError
            decisions = len(tape.limits)
            offline = _offline_cost(requests, stops, traced[len(variables) :], problem)
            _keep_span(requests, self._size_of)
            costs = [tape.node(LINEAR, cost.factor, cost.node, 0.0, 0) for cost in (online, offline)]
        except (MemoryError, FunctionError):
            raise NotTraceableError from None
        self.comparisons = tape.comparisons
        self.is_decision = np.arange(len(tape.limits)) < decisions
        self._outputs, self._sizes = np.array([*costs, *tape.limits]), np.array([*tape.limits.values()])
        self._operations = np.array(list(tape.operations), dtype=float)
        self._nodes = np.zeros((tape.first_operation + len(tape.operations), 5))
        self._nodes[0, VALUE] = 1.0

    def rows(self, point: Floats) -> Rows:
        return tuple(map(tuple, point[self._cells].tolist()))

    def units(self, point: Floats) -> Floats:
        """A time or a place is measured by the least request that has it, and the rest by itself."""
        table, units = np.abs(point[self._cells]), np.abs(point)
        sizes = np.delete(table, WEIGHT, axis=1).max(axis=1, keepdims=True)
        least = np.full(len(point), np.inf)
        np.minimum.at(least, self._cells, np.where(sizes > 0, sizes, np.inf))
        return np.where(self.is_weight | np.isinf(least), units, least)

    def linearise(self, point: Floats, units: Floats, reach: Floats | float) -> Linearised:
        variables = self._nodes[1 : 1 + len(point)]
        variables[:, VALUE], variables[:, REACH] = point, reach * units
        gradients = np.zeros((len(self._outputs), len(point)))
        kernel(replay, allocates=False)(self._operations, self._nodes, self._outputs, gradients)
        gradients *= units
        values, norms = self._nodes[self._outputs, VALUE], np.abs(gradients[2:]).max(axis=1, initial=0.0)
        norms[norms < _NOISE * self._sizes] = 0.0
        return Linearised(values[0], values[1], gradients[0], gradients[1], values[2:], gradients[2:], norms)


def _name(row: tuple[float, ...], field: int) -> tuple[int, float, object]:
    """The kind of number and its value. Only twins share weights and zeros, which are often equal anyway."""
    owner = row if row[field] == 0 or field == WEIGHT else None
    return field if field in (RELEASE, WEIGHT) else 0, row[field], owner


def _places(requests: Sequence[Request], stops: Sequence[int], problem: Problem) -> list[Traced]:
    places = [
        requests[index].destination if index in stops[:step] else requests[index].position
        for step, index in enumerate(stops)
    ]
    return [*places, 0 * places[0]] if problem.closed else places


def _stop_times(requests: Sequence[Request], stops: Sequence[int], problem: Problem) -> list[float]:
    times, time, here = [], 0.0, 0.0
    for step, place in enumerate(map(float, _places(requests, stops, problem))):
        time, here = max(time + abs(place - here), requests[stops[min(step, len(stops) - 1)]].release), place
        times.append(time)
    return times


def _offline_cost(
    requests: Sequence[Request], stops: Sequence[int], times: Sequence[Traced], problem: Problem
) -> Traced:
    """With the times as variables, the schedule is free to begin or cease to wait, and to turn."""
    tape = times[0].tape
    time = here = tape.number(0)
    for later, place in zip(times, _places(requests, stops, problem), strict=True):
        tape.keep_order(time + (place - here), later)
        tape.keep_order(time + (here - place), later)
        time, here = later, place
    completions = dict(zip(stops, times, strict=False))
    timed = held_back(requests, problem)
    for index, later in zip(stops, times, strict=False):
        tape.keep_order(timed[index].release, later)
    cost: Traced = problem.cost(requests, [completions[i] for i in range(len(requests))], len(requests), time)
    return cost


def _keep_span(requests: Sequence[Request], sizes: Floats) -> None:
    """Keeps the instance within the search's limit on the range of times, if it is near that."""
    first, last = int(np.where(sizes > 0, sizes, np.inf).argmin()), int(sizes.argmax())
    if sizes[last] > MAX_SPAN / 100 * min(sizes[first], 1.0):
        least, greatest = earliest_delivery(requests[first]), earliest_delivery(requests[last])
        for limit in (least, least.tape.number(1)):
            least.tape.keep_order(greatest, 0.999 * MAX_SPAN * limit)
