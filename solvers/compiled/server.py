"""The compiled twin of `Server`: the same methods and mechanics, on one flat record of floats."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numba import types
from numba.extending import overload_attribute, overload_method

from solvers.compiled.kernels import helper_lowering
from solvers.compiled.lowering import Function
from solvers.online import mechanics

CAPACITY = 64
MAX_PARAMETERS = 16
LOG_CAPACITY = 256
# Lists of requests are windows on a ring, so that showing one allocates nothing.
_RING = 16 * CAPACITY

REQUEST = np.dtype([("position", "f8"), ("release", "f8"), ("weight", "f8")], align=True)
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


class CompiledServer(NamedTuple):
    hidden_state: StateRecord


def start(state: StateRecord) -> CompiledServer:
    horizon = 1.0
    for index in range(state.count):
        horizon += max(abs(state.requests[index].position), state.requests[index].release)
    state.deadline = mechanics.PATIENCE * horizon
    state.phase_count = 0
    state.route_count = 0
    state.ring_start = 0
    mechanics.begin(state, 0.0)
    return CompiledServer(state)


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
    return server.hidden_state.time


def position(server: CompiledServer) -> Any:
    return server.hidden_state.position


def running(server: CompiledServer) -> bool:
    state = server.hidden_state
    if not mechanics.running(state):
        return False
    count = state.phase_count
    if count == 0 or (count < LOG_CAPACITY and state.phase_starts[count - 1] != state.time):
        state.phase_starts[count] = state.time
        state.phase_count += 1
    return True


def pending(server: CompiledServer) -> Any:
    shown = _window(server.hidden_state)
    size = mechanics.show_pending(server.hidden_state, shown)
    server.hidden_state.ring_start += size
    return shown[:size]


def released(server: CompiledServer) -> Any:
    shown = _window(server.hidden_state)
    size = mechanics.show_released(server.hidden_state, shown)
    server.hidden_state.ring_start += size
    return shown[:size]


def go(server: CompiledServer, target: float) -> None:
    mechanics.go(server.hidden_state, _finite(target))
    _log_waypoint(server.hidden_state)


def go_until_release(server: CompiledServer, target: float) -> bool:
    interrupted = mechanics.go_until_release(server.hidden_state, _finite(target))
    _log_waypoint(server.hidden_state)
    return interrupted


def wait_until(server: CompiledServer, time: float) -> None:
    mechanics.wait_until(server.hidden_state, _finite(time))


def wait_until_release(server: CompiledServer, time: float) -> bool:
    return mechanics.wait_until_release(server.hidden_state, _finite(time))


def wait_for_release(server: CompiledServer) -> None:
    mechanics.wait_for_release(server.hidden_state)


def wait_for_first_phase(server: CompiledServer) -> Any:
    return mechanics.wait_for_first_phase(server.hidden_state)


def note(server: CompiledServer, text: str, *values: float) -> None:
    """Explanations come from the exact run."""


_OPTIONS = {"error_model": "numpy", "_nrt": True, "forceinline": True}
LOWERING = helper_lowering(**_OPTIONS)


def _expose(overload: Callable[..., Any], member: Function) -> None:
    lowered = LOWERING.entry(member)

    def choose(server: Any, *arguments: Any, **keywords: Any) -> Function | None:
        return lowered if server.instance_class is CompiledServer else None

    choose.__wrapped__ = lowered  # type: ignore[attr-defined]  # numba wants the member's signature
    overload(types.BaseNamedTuple, member.__name__, jit_options=_OPTIONS)(choose)


for _attribute in (time, position):
    _expose(overload_attribute, _attribute)
for _method in (
    running,
    pending,
    released,
    go,
    go_until_release,
    wait_until,
    wait_until_release,
    wait_for_release,
    wait_for_first_phase,
    note,
):
    _expose(overload_method, _method)
compiled_start = LOWERING.helper(start)
