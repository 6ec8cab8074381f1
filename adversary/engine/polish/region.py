"""The region around an instance in which an algorithm makes the same decisions."""

import io
from collections.abc import Collection
from contextlib import nullcontext, redirect_stdout
from dataclasses import dataclass

from adversary.engine.polish.traced import Comparisons, Traced
from solvers.instance import Request, Rows, total_cost
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.server import Log, Server, initial_state
from solvers.simulation.watchdog import Stuck, watching

POSITION, RELEASE, WEIGHT = range(3)


def variable_of(request: int, field: int) -> int:
    return 3 * request + field


@dataclass(frozen=True)
class Region:
    """The online cost is `cost` wherever, in each pair of `comparisons`, the first stays the smaller."""

    cost: Traced
    comparisons: list[tuple[Traced, Traced]]


def trace(rows: Rows, algorithm: Algorithm, fields: Collection[int]) -> Region | None:
    """Run the algorithm with these fields of every request as variables. None if it needs real floats."""
    log: Comparisons = {}
    requests = [
        Request(*(Traced(x, {variable_of(i, f): 1.0} if f in fields else {}, log) for f, x in enumerate(row)))
        for i, row in enumerate(rows)
    ]
    zero = Traced(0.0, {}, log)
    state = initial_state(requests, zero)
    try:
        with redirect_stdout(io.StringIO()), watching(state) if algorithm.fingerprint else nullcontext():
            algorithm.fresh_drive()(Server(state, zero.like, Log()), *algorithm.parameters.values())
    except (Exception, SystemExit, Stuck):  # the exact run reports real faults
        return None
    if state.unserved_count:
        return None
    return Region(total_cost(requests, state.completions), list(log.values()))
