"""Runs the planner within a budget: compiled on floats where that pays, and exactly to be sure."""

import math
import time
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from functools import cache, partial
from threading import Thread
from typing import Any, NamedTuple, TypeAlias

from solvers.exact import Number
from solvers.instance import Request, earliest_pickup
from solvers.objectives.costs import named_for
from solvers.objectives.latency import add_weighted
from solvers.objectives.makespan import keep_latest
from solvers.objectives.objective import Charge
from solvers.offline import rounding
from solvers.offline.budget import REPORT_SECONDS, Incumbent, Meter
from solvers.offline.schedule import cheapest
from solvers.planning import Rules, planner, start_label, tie_share
from solvers.problem import Problem
from solvers.restrictions.restriction import Delays

UNCOMPILED_RIDES = 7
COMPILED_RIDES = 64
# The costs for which `rounding` knows how far floats can be off.
_ON_FLOATS = (add_weighted, keep_latest)
# A search on floats that took more steps than this is not repeated in exact arithmetic.
_EXACT_STEPS = 100_000
# Steps times rides. A search that is cut short is followed by one up to _GROWTH times as long.
_FIRST_EFFORT, _FIRST_COMPILED_EFFORT, _GROWTH = 100_000, 10_000_000, 8
_LABEL_BYTES = 250


class FoundStops(NamedTuple):
    stops: list[int]  # none unless they cost less than the ceiling
    complete: bool
    steps: int
    least_cost: Number


# (the stops to beat, the most steps)
StopFinder: TypeAlias = Callable[[list[int], int], FoundStops]


def solve(
    requests: Sequence[Request], problem: Problem, hint: Sequence[int] | None, meter: Meter
) -> Incumbent:
    count = len(requests)
    by_release = sorted(range(count), key=lambda index: earliest_pickup(requests[index]))
    one_by_one = [index for index in by_release for _ in range(problem.stops_per_request)]
    stops = cheapest(requests, problem, hint, one_by_one)[1]
    exactly = partial(
        _search, _searcher(problem.minimised.charge, problem.ready), requests, 1, problem, meter
    )
    compiles = problem.minimised.charge in _ON_FLOATS and UNCOMPILED_RIDES < count <= COMPILED_RIDES
    rounded = rounding.round_to_floats(requests) if compiles else None
    if rounded is None:
        stops, outcome = _lengthen(exactly, stops, _FIRST_EFFORT // count, meter)
        return Incumbent(stops, outcome.least_cost, outcome.complete, outcome.complete)
    share = 1.0 if rounded.lossless else tie_share(1.0)
    compiled = partial(_watched, _kernel(problem.minimised.charge, problem.ready), meter)
    on_floats = partial(_search, compiled, rounded.requests, share, problem, meter)
    found, outcome = _lengthen(on_floats, stops, _FIRST_COMPILED_EFFORT // count, meter)
    stops = cheapest(requests, problem, stops, found)[1]
    if not outcome.complete:
        return Incumbent(stops, exactly(stops, 0).least_cost)
    if rounded.lossless or outcome.steps > _EXACT_STEPS:
        return Incumbent(stops, optimal=True, checked_exactly=rounded.lossless)
    stops, outcome = _lengthen(exactly, stops, _FIRST_EFFORT // count, meter, 2 * _EXACT_STEPS)
    return Incumbent(stops, optimal=True, checked_exactly=outcome.complete)


def _lengthen(
    search: StopFinder, stops: list[int], steps: int, meter: Meter, most: float = math.inf
) -> tuple[list[int], FoundStops]:
    """Search anew with ever more steps, as far as the time allows at the pace of the last search."""
    while True:
        start = time.monotonic()
        outcome = search(stops, steps)
        stops = outcome.stops or stops
        growth = min(_GROWTH, meter.seconds_left() / max(time.monotonic() - start, 1e-6))
        out_of_memory = outcome.steps < steps
        if outcome.complete or out_of_memory or steps >= most or growth < 1.2:
            return stops, outcome
        meter.in_time("search", 0, len(set(stops)))
        steps = math.ceil(min(steps * growth, most))


def _search(
    searcher: Callable[..., Any],
    requests: Sequence[Request],
    share: Number,
    problem: Problem,
    meter: Meter,
    stops: list[int],
    steps: int,
) -> FoundStops:
    ceiling, zero = cheapest(requests, problem, None, stops)[0], 0 * requests[0].release
    if not ceiling:
        return FoundStops([], True, 0, zero)
    labels = int(min(meter.bytes / _LABEL_BYTES, 2**40))
    rules = Rules(problem.seats, problem.closed, zero, False, zero, share, steps, labels)
    return FoundStops(*searcher(requests, rules, ceiling))


@cache
def _searcher(charge: Charge, ready: Delays | None) -> Callable[..., Any]:
    best = planner(charge, ready)

    def search(requests: Sequence[Request], rules: Rules, ceiling: Number) -> Any:
        start = start_label(len(requests), 0 if rules.seats else len(requests), 0 * ceiling, 0 * ceiling)
        plan = best(requests, rules, start, ceiling)
        return [label.last for label in plan.labels], plan.complete, plan.steps, plan.least_cost

    return named_for(search, charge, ready)


@cache
def _kernel(charge: Charge, ready: Delays | None) -> Callable[..., Any]:
    from solvers.jit.floats import as_records
    from solvers.jit.kernels import kernel

    compiled = kernel(_searcher(charge, ready))

    def search(requests: Sequence[Request], rules: Rules, ceiling: float) -> Any:
        try:
            return compiled(as_records(requests), rules, ceiling)
        except MemoryError:  # the machine has less to give than the budget allows
            return [], False, 0, 0.0

    # Compile now, or that would count toward the pace of the first search.
    search([Request(1.0, 1.0, 1.0)], Rules(1, False, 0.0, False, 0.0, 1.0, 0, 1), 1.0)
    return search


def _watched(
    search: Callable[..., Any], meter: Meter, requests: Sequence[Request], rules: Rules, ceiling: float
) -> Any:
    """A long search gets a thread of its own, so that this one can show progress and see Ctrl-C."""
    if rules.max_steps * len(requests) <= _FIRST_COMPILED_EFFORT:
        return search(requests, rules, ceiling)
    result: Future[Any] = Future()

    def work() -> None:
        try:
            result.set_result(search(requests, rules, ceiling))
        except Exception as error:
            result.set_exception(error)

    Thread(target=work, daemon=True).start()
    while not wait([result], REPORT_SECONDS).done:
        meter.in_time("search", 0, len(requests))
    return result.result()
