"""Compiles `Server` and its `State`: the same members and mechanics, on one flat record of floats."""

import dataclasses
import functools
import inspect
import math
from typing import Any, NamedTuple, TypeAlias

import numba
import numpy as np
from numba.extending import overload_attribute, overload_method

from solvers.exact import Number
from solvers.fields import FIELDS
from solvers.instance import Request
from solvers.jit import cache
from solvers.jit.intrinsics import ServerType, as_server
from solvers.jit.kernels import helper_options
from solvers.jit.sequences import as_requests
from solvers.jit.short_optimum import MOST_REQUESTS, TABLE_SHAPE, least_makespan
from solvers.objectives.costs import named_for
from solvers.objectives.makespan import keep_latest
from solvers.objectives.objective import Charge
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.restrictions.restriction import Delays
from solvers.simulation import mechanics, schedules
from solvers.simulation.algorithm import MAX_PARAMETERS
from solvers.simulation.lowering import Function, Lowering
from solvers.simulation.server import Server

CAPACITY = 64
LOG_CAPACITY = 256
# Lists of requests are windows on this many records, so that a short run allocates nothing.
_SHOWN = 16 * CAPACITY
# Making a plan's lists takes as long as this many of its steps.
_PLAN_OVERHEAD = 8
STACK_CAPACITY = 128

REQUEST = np.dtype([(field.name, "f8") for field in FIELDS], align=True)
_FORMATS: dict[Any, Any] = {
    bool: "?",
    int: "i8",
    mechanics.Index: "u4",
    Number: "f8",
    list[mechanics.Index]: ("u4", CAPACITY),
    list[Number]: ("f8", CAPACITY),
    list[Request]: (REQUEST, CAPACITY),
}
_FIELDS = [
    # The `problem` is no field here, but part of the server's type.
    *(
        (each.name, _FORMATS[each.type])
        for each in dataclasses.fields(mechanics.State)
        if each.name != "problem"
    ),
    ("parameters", ("f8", MAX_PARAMETERS)),
    # Steps of planning. A run that passes the limit goes on with poor plans, and must be discarded.
    *((name, "i8") for name in ("planning", "planning_limit")),
    ("phase_count", "i8"),
    ("online_cost", "f8"),
    *((name, ("f8", LOG_CAPACITY)) for name in ("phase_starts", "phase_positions")),
    ("table", ("f8", TABLE_SHAPE)),
    ("shown_count", "u4"),
    ("shown", (REQUEST, _SHOWN)),
    # The memory of averaging.py.
    *((name, "i8") for name in ("most_coins", "run_address", "price_address", "strata")),
    *((name, "f8") for name in ("offset", "tolerance")),
    ("sums", ("f8", CAPACITY)),
    *((name, ("f8", STACK_CAPACITY)) for name in ("stacked_places", "stacked_costs")),
]
# The small fields come first, so that they share few lines of the processor's cache.
STATE = np.dtype(sorted(_FIELDS, key=lambda field: np.dtype(field[1]).itemsize), align=True)
StateRecord: TypeAlias = Any
CompiledServer: TypeAlias = Any  # a ServerType


class Variant(NamedTuple):
    """What the type of a server settles. A method is compiled only for an algorithm that calls it."""

    shows_lists: bool  # or else sequences that cannot be changed, which is faster
    kind: Any  # of request
    charge: Charge
    ready: Delays | None

    @classmethod
    def of(cls, problem: Problem, shows_lists: bool) -> "Variant":
        return cls(shows_lists, problem.request_type, problem.minimised.charge, problem.ready)

    @property
    def number(self) -> int:
        """It is part of the type's name, and so must be the same in every process that shares the cache."""
        return int(cache.digest([getattr(each, "__qualname__", each) for each in self])[:12], 16)


def _starter(number: int) -> Function:
    def start(state: StateRecord) -> CompiledServer:
        for index in range(0 if state.seats else state.count):
            state.requests[index].destination = state.requests[index].position
        state.phase_count = state.shown_count = state.planning = 0
        state.by_release = True
        mechanics.begin(state, 0.0)
        return as_server(state, number)

    return named_for(start, number)


def _room(state: StateRecord, size: Any) -> Any:
    """Records that nothing else in this run will overwrite."""
    first = state.shown_count
    if first + size > _SHOWN:
        return np.empty(size, REQUEST)
    state.shown_count += size
    return state.shown[first : first + size]


def _queued(state: StateRecord) -> Any:
    mechanics.count_step(state)
    mechanics.look(state)
    left, right, count = state.left, state.right, np.uint32(state.count)
    shown = _room(state, left + count - right)
    for slot in range(left):
        shown[slot] = state.requests[state.queue[slot]]
    for slot in range(right, count):
        shown[np.uint32(left + slot - right)] = state.requests[state.queue[slot]]
    return shown


def _arrivals_from(state: StateRecord, first: Any) -> Any:
    mechanics.count_step(state)
    mechanics.look(state)
    shown = _room(state, np.int64(state.released_count) - first)
    for size in range(len(shown)):
        request, slot = state.requests[state.arrivals[first + size]], size
        while slot > 0 and mechanics.comes_after(shown[slot - 1], request):
            shown[slot] = shown[slot - 1]
            slot -= 1
        shown[slot] = request
    return shown


def _waiting(state: StateRecord) -> Any:
    return _arrivals_from(state, np.int64(state.loaded_count))


def _released(state: StateRecord) -> Any:
    return _arrivals_from(state, np.int64(0))


def _nothing(state: StateRecord) -> Any:
    return _room(state, np.int64(0))


def _showing(records: Function, variant: Variant) -> Function:
    kind = variant.kind

    def as_sequence(server: CompiledServer) -> Any:
        return as_requests(records(server._state), kind)

    def as_list(server: CompiledServer) -> Any:
        return [request for request in as_requests(records(server._state), kind)]  # noqa: C416

    return named_for(as_list if variant.shows_lists else as_sequence, records, kind)


@functools.cache
def _solver(charge: Charge, ready: Delays | None) -> Function:
    optimum, is_makespan = schedules.optimum_under(charge, ready), charge is keep_latest and ready is None

    def solve(server: CompiledServer) -> Any:
        state = server._state
        if is_makespan and state.seats <= 1 and state.released_count <= MOST_REQUESTS:
            state.planning += 1 << np.int64(state.released_count) >> 1
            return least_makespan(state)
        return optimum(server)

    return named_for(solve, charge, ready)


class _StandIns:
    """The members of `Server` that differ in compiled code. All others are compiled as they stand."""

    _state: StateRecord

    @property
    def _planning_steps(self) -> Any:
        """Always enough to find some schedule. Raising instead would leak the plan's lists."""
        return max(self._state.planning_limit - self._state.planning, 2 * CAPACITY + 1)

    def _count_plan(self, steps: int, complete: bool) -> None:
        self._state.planning += steps + _PLAN_OVERHEAD

    def _lucky(self) -> StateRecord:
        return self._state

    def _number(self, value: float) -> float:
        return float(value)

    def _speed(self, speed: float) -> Any:
        return mechanics.checked_speed(float(speed))

    def _is_never(self, time: float) -> bool:
        return time == math.inf

    def _extended(self, value: float) -> float:
        if math.isfinite(value):
            return float(value)
        if math.isnan(value):
            raise ValueError
        return math.copysign(mechanics.infinity(self._state), value)

    def _commit(self) -> None:
        state, count = self._state, self._state.phase_count
        if count == 0 or (count < LOG_CAPACITY and state.phase_starts[count - 1] != state.time):
            state.phase_starts[count], state.phase_positions[count] = state.time, state.position
            state.phase_count += 1

    def _skip(self, *values: Any) -> None:
        """Explanations and complaints come from the exact run."""

    _begin_phase = _commit
    _choose = _log_wait = _log_waypoint = _skip

    def note(self, text: str, *values: float) -> None:
        pass


def _yes(server: CompiledServer) -> bool:
    return True


def _no(server: CompiledServer) -> bool:
    return False


def _members(variant: Variant) -> dict[str, Any]:
    members, rides = vars(Server) | vars(_StandIns), "destination" in variant.kind._fields
    return {name: member for name, member in members.items() if not name.startswith("__")} | {
        "pending": _showing(_waiting if rides else _queued, variant),
        "on_board": _showing(_queued if rides else _nothing, variant),
        "released": _showing(_released, variant),
        "_has_predictions": property(_yes if "predicted" in variant.kind._fields else _no),
        "_solve": _solver(variant.charge, variant.ready),
    }


_OPTIONS = {"error_model": "numpy", "_nrt": True}
# What every leg and every wait runs through. LLVM would leave these as calls, which cost more than they do.
_INLINED = (
    "go",
    "wait_until",
    "arrive",
    "is_released_by",
    "_complete",
    "count_step",
    "look",
    "_room",
    "_queued",
    "_enqueue",
)


def _compile_helper(function: Function) -> Function:
    compiled: Function = numba.njit(**helper_options(**_OPTIONS, forceinline=function.__name__ in _INLINED))(
        function
    )
    return compiled


LOWERING = Lowering(_compile_helper)


_MEMBERS: dict[int, dict[str, Any]] = {}  # by the number of a variant
_lowered = functools.cache(LOWERING.entry)


def _expose(name: str, member: Function | property) -> None:
    def choose(server: Any, *arguments: Any, **keywords: Any) -> Function:
        return copy_of(_MEMBERS[server.variant][name])

    def copy_of(member: Any) -> Function:
        return _lowered(getattr(member, "fget", member))

    choose.__wrapped__ = copy_of(member)  # type: ignore[attr-defined]  # numba wants its signature
    overload: Function = overload_attribute if isinstance(member, property) else overload_method
    overload(ServerType, name, jit_options=helper_options(**_OPTIONS, forceinline=True))(choose)


for _name, _member in _members(Variant.of(DEFAULT_PROBLEM, False)).items():
    if inspect.isfunction(_member) or isinstance(_member, property):
        _expose(_name, _member)


@functools.cache
def starter(variant: Variant) -> Function:
    """The compiled function that begins a run on a STATE record, and returns its server."""
    _MEMBERS[variant.number] = _members(variant)
    start: Function = LOWERING.helper(_starter(variant.number))
    return start
