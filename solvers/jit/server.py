"""The compiled twin of `Server`: the same methods and mechanics, on one flat record of floats."""

import math
from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
from numba.extending import overload_attribute, overload_method

from solvers.instance import Request, Ride
from solvers.jit.intrinsics import ServerType, as_server, state_of
from solvers.jit.kernels import helper_lowering
from solvers.simulation import mechanics
from solvers.simulation.algorithm import MAX_PARAMETERS
from solvers.simulation.lowering import Function

CAPACITY = 64
LOG_CAPACITY = 256
# Lists of requests are windows on a ring, so that showing one allocates nothing.
_RING = 16 * CAPACITY

REQUEST = np.dtype([(name, "f8") for name in Ride._fields], align=True)
WAYPOINT = np.dtype([("time", "f8"), ("position", "f8")], align=True)
STATE = np.dtype(
    [
        ("count", "i8"),
        ("unserved_count", "i8"),
        ("time", "f8"),
        ("position", "f8"),
        ("steps", "i8"),
        ("deadline", "f8"),
        ("phase_count", "i8"),
        ("route_count", "i8"),
        ("ring_start", "i8"),
        ("parameters", "f8", (MAX_PARAMETERS,)),
        ("requests", REQUEST, (CAPACITY,)),
        ("unserved", "u8", (CAPACITY,)),
        ("completions", "f8", (CAPACITY,)),
        ("phase_starts", "f8", (LOG_CAPACITY,)),
        ("route", WAYPOINT, (LOG_CAPACITY,)),
        ("ring", REQUEST, (_RING,)),
    ],
    align=True,
)
StateRecord: TypeAlias = Any
# A ServerType. It shows requests as arrays of records, or else as lists of Request tuples.
CompiledServer: TypeAlias = Any


def _start_fast(state: StateRecord) -> CompiledServer:
    _begin(state)
    return as_server(state, False)


def _start_with_lists(state: StateRecord) -> CompiledServer:
    _begin(state)
    return as_server(state, True)


def _begin(state: StateRecord) -> None:
    horizon = 1.0
    for index in range(state.count):
        horizon += max(abs(state.requests[index].position), state.requests[index].release)
    state.deadline = mechanics.PATIENCE * horizon
    state.phase_count = 0
    state.route_count = 0
    state.ring_start = 0
    mechanics.begin(state, 0.0)


def _finite(value: float) -> float:
    if not math.isfinite(value):
        raise ValueError
    return float(value)


def _log_waypoint(state: StateRecord) -> None:
    if state.route_count < LOG_CAPACITY:
        state.route[state.route_count].time = state.time
        state.route[state.route_count].position = state.position
        state.route_count += 1


def _window(state: StateRecord) -> Any:
    if state.ring_start + state.count > _RING:
        state.ring_start = 0
    return state.ring[state.ring_start :]


def time(server: CompiledServer) -> Any:
    return state_of(server).time


def position(server: CompiledServer) -> Any:
    return state_of(server).position


def running(server: CompiledServer) -> bool:
    state = state_of(server)
    if not mechanics.running(state):
        return False
    count = state.phase_count
    if count == 0 or (count < LOG_CAPACITY and state.phase_starts[count - 1] != state.time):
        state.phase_starts[count] = state.time
        state.phase_count += 1
    return True


def pending(server: CompiledServer) -> Any:
    shown = _window(state_of(server))
    size = mechanics.show_pending(state_of(server), shown)
    state_of(server).ring_start += size
    return shown[:size]


def released(server: CompiledServer) -> Any:
    shown = _window(state_of(server))
    size = mechanics.show_released(state_of(server), shown)
    state_of(server).ring_start += size
    return shown[:size]


def pending_list(server: CompiledServer) -> list[Request]:
    return [Request(shown.position, shown.release, shown.weight) for shown in pending(server)]


def released_list(server: CompiledServer) -> list[Request]:
    return [Request(shown.position, shown.release, shown.weight) for shown in released(server)]


def go(server: CompiledServer, target: float) -> None:
    mechanics.go(state_of(server), _finite(target))
    _log_waypoint(state_of(server))


def go_until_release(server: CompiledServer, target: float) -> bool:
    interrupted = mechanics.go_until_release(state_of(server), _finite(target))
    _log_waypoint(state_of(server))
    return interrupted


def wait_until(server: CompiledServer, time: float) -> None:
    mechanics.wait_until(state_of(server), _finite(time))


def wait_until_release(server: CompiledServer, time: float) -> bool:
    return mechanics.wait_until_release(state_of(server), _finite(time))


def wait_for_release(server: CompiledServer) -> None:
    mechanics.wait_for_release(state_of(server))


def wait_for_first_phase(server: CompiledServer) -> Any:
    return mechanics.wait_for_first_phase(state_of(server))


def note(server: CompiledServer, text: str, *values: float) -> None:
    """Explanations come from the exact run."""


_OPTIONS = {"error_model": "numpy", "_nrt": True, "forceinline": True}
LOWERING = helper_lowering(**_OPTIONS)


def _expose(overload: Callable[..., Any], member: Function, for_lists: Function | None = None) -> None:
    with_arrays, with_lists = LOWERING.entry(member), LOWERING.entry(for_lists or member)

    def choose(server: Any, *arguments: Any, **keywords: Any) -> Function:
        return with_lists if server.shows_lists else with_arrays

    choose.__wrapped__ = with_arrays  # type: ignore[attr-defined]  # numba wants its signature
    overload(ServerType, member.__name__, jit_options=_OPTIONS)(choose)


for _attribute in (time, position):
    _expose(overload_attribute, _attribute)
for _method in (running, go, go_until_release, note):
    _expose(overload_method, _method)
for _wait in (wait_until, wait_until_release, wait_for_release, wait_for_first_phase):
    _expose(overload_method, _wait)
_expose(overload_method, pending, pending_list)
_expose(overload_method, released, released_list)
start_fast = LOWERING.helper(_start_fast)
start_with_lists = LOWERING.helper(_start_with_lists)
