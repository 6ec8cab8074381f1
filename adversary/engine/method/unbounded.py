"""Tells whether a ratio is held down by the search's limits alone, by searching again under tighter ones."""

import math
import time

from adversary.engine.method.limits import LEAST_WEIGHT, MAX_SPAN, NEAR_THE_LIMIT
from adversary.engine.method.tasks import Find, Settings, TrialTask
from solvers.bounds.known import upper_bounds
from solvers.instance import Rows, earliest_delivery
from solvers.simulation.algorithm import Algorithm

# A bounded ratio barely feels a limit that is halved, in requests or in orders of magnitude.
TELLING_GROWTH = 1.25
PROBE_EFFORT = 3
PROBE_SECONDS = 2.0
_SETTINGS = Settings(walk_length=500, temperature=3e-3)


def binding_limit(rows: Rows, ratio: float, algorithm: Algorithm, max_requests: int) -> str | None:
    """The sentence to show if the ratio of the best rows looks unbounded."""
    if ratio == math.inf:
        return "The ratio is unbounded: on this instance the optimum is 0, but the online cost is not."
    if upper_bounds(algorithm):
        return None
    requests = [algorithm.problem.request_type._make(row) for row in rows]
    times = [each for each in map(earliest_delivery, requests) if each > 0] or [1.0]
    span = max(max(times), 1) / min(min(times), 1)
    weights = [request.weight for request in requests]
    half, least_weight, max_span = max_requests // 2, math.sqrt(LEAST_WEIGHT), math.sqrt(MAX_SPAN)

    # For each limit that the instance comes near: the best ratio with that limit tightened.
    tightened: dict[str, float] = {}
    if len(rows) >= NEAR_THE_LIMIT * max_requests and half >= 3:
        limit = f"{max_requests} requests (--max-requests); with {half}"
        tightened[limit] = _best_within(rows, algorithm, half, LEAST_WEIGHT, MAX_SPAN)
    if min(weights) / max(weights) < 100 * LEAST_WEIGHT:
        limit = f"{1 / LEAST_WEIGHT:.0e} on the quotient of two weights; with {1 / least_weight:.0e}"
        tightened[limit] = _best_within(rows, algorithm, max_requests, least_weight, MAX_SPAN)
    if span > MAX_SPAN / 100:
        limit = f"{MAX_SPAN:.0e} on the range of distances and times; with {max_span:.0e}"
        tightened[limit] = _best_within(rows, algorithm, max_requests, LEAST_WEIGHT, max_span)

    limit = min(tightened, key=tightened.__getitem__, default="")
    if not limit or ratio < TELLING_GROWTH * tightened[limit]:
        return None
    return (
        f"The ratio looks unbounded: it grew until the search met its limit of {limit}, "
        f"a short search stays {ratio / tightened[limit]:.2g} times lower."
    )


def _best_within(rows: Rows, algorithm: Algorithm, size: int, least_weight: float, max_span: float) -> float:
    """The best ratio of a short search that starts from those runs of the rows that fit the limits."""
    from adversary.engine.method.annealing.annealer import (
        Annealer,  # most searches never load numba in the parent
    )

    requests = [algorithm.problem.request_type._make(row) for row in rows]
    heaviest = max(request.weight for request in requests)
    clamped = tuple(each._replace(weight=max(each.weight / heaviest, least_weight)) for each in requests)
    runs = [clamped[start : start + size] for start in range(max(1, len(rows) - size + 1))]
    runs = [run for run in runs if algorithm.problem.admits(algorithm.problem.requests(run))]
    parents = tuple(Find(run, 1.0, 0) for run in runs) if max_span == MAX_SPAN else ()
    task = TrialTask(algorithm, 0, size, _SETTINGS, parents)
    annealer = Annealer(task, least_weight=least_weight, max_span=max_span)
    annealer.descend(PROBE_EFFORT, time.monotonic() + PROBE_SECONDS)
    return max((elite.ratio for elite in annealer.elites()), default=math.inf)  # finding nothing says nothing
