"""Tells an algorithm that is stuck from one that only needs a longer run than the simulator allows."""

import itertools
import statistics
from collections.abc import Sequence

from solvers.instance import earliest_delivery
from solvers.simulation.mechanics import MAX_STEPS, WAITS_FOR_EVER, StalledError, State
from solvers.simulation.server import MAX_BITS, Log, LongNumberError, Waypoint

# Time stands still once it has not moved for this many calls, or its steps have shrunk by this factor.
_IDLE_STEPS = 1_000
_SHRINKING = 1_000
_RECENT_LEGS = 4_000
# A run is still young until its clock passes the instance's last moment by this factor.
_LATENESS = 1_000


def limit_outgrown(error: BaseException, state: State, log: Log) -> str | None:
    """What cut the run short, if the algorithm was on its way to serving all and so is not to blame."""
    if isinstance(error, LongNumberError):
        need = f"exact numbers of more than {MAX_BITS:,} bits"
    elif isinstance(error, StalledError) and MAX_STEPS < state.steps < WAITS_FOR_EVER:
        need = f"more than {MAX_STEPS:,} calls to the server"
    else:
        return None
    if not state.unserved_count or not time_advances(state, log):
        return None
    if not _is_young(state) and not _closes_in(state, log.route):
        return None
    return f"it needs {need}, the limit, which it reached at time {state.time:.6g}"


def time_advances(state: State, log: Log) -> bool:
    legs = [end.time - start.time for start, end in itertools.pairwise(log.route[-_RECENT_LEGS:])]
    quarter = len(legs) // 4
    if state.steps - log.last_advance > _IDLE_STEPS or not quarter:
        return False
    before, lately = legs[-2 * quarter : -quarter], legs[-quarter:]
    return bool(_SHRINKING * statistics.median_low(lately) >= statistics.median_low(before))


def _is_young(state: State) -> bool:
    return bool(state.time <= _LATENESS * max(map(earliest_delivery, state.requests)))


def _closes_in(state: State, route: Sequence[Waypoint]) -> bool:
    """Whether the second half of the route pushed further out toward a request that is still beyond it."""
    places = [waypoint.position for waypoint in route]
    early = places[: len(places) // 2]
    left, right = min(places), max(places)
    unserved = [state.requests[index] for index in state.unserved]
    waiting = [place for request in unserved for place in (request.position, request.destination)]
    return bool(min(waiting) < left < min(early) or max(waiting) > right > max(early))
