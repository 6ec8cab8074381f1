"""The compiled twin of `Server`: the same methods and mechanics, on one flat record of floats."""

import functools
import itertools
import math
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numba
import numpy as np
from numba.extending import overload_attribute, overload_method

from solvers.instance import Request, Ride
from solvers.jit.intrinsics import ServerType, as_server, state_of
from solvers.jit.kernels import helper_options
from solvers.jit.sequences import as_requests
from solvers.jit.short_optimum import MOST_REQUESTS, TABLE_SHAPE, least_makespan
from solvers.objectives import OBJECTIVES
from solvers.objectives.costs import named_for
from solvers.objectives.makespan import keep_latest
from solvers.objectives.objective import Charge
from solvers.problem import Problem
from solvers.simulation import draws, mechanics, schedules, waiting
from solvers.simulation.algorithm import MAX_PARAMETERS
from solvers.simulation.lowering import Function, Lowering

CAPACITY = 64
LOG_CAPACITY = 256
# Lists of requests are windows on this many records, so that a short run allocates nothing.
_SHOWN = 16 * CAPACITY
# Making a plan's lists takes as long as this many of its steps.
_PLAN_OVERHEAD = 8
STACK_CAPACITY = 128

REQUEST = np.dtype([(name, "f8") for name in Ride._fields], align=True)
# Indices are unsigned, which spares numba's test for negative ones.
STATE = np.dtype(
    [
        *((name, "i8") for name in ("count", "unserved_count", "steps", "seats", "phase_count")),
        # Steps of planning. A run that passes the limit goes on with poor plans, and must be discarded.
        *((name, "i8") for name in ("planning", "planning_limit")),
        ("known_at_rest", "u4"),
        ("solved_count", "i8"),
        ("optimum", "f8"),
        *((name, "u4") for name in ("loaded_count", "released_count", "left", "right", "shown_count")),
        *((name, "?") for name in ("closed", "by_release", "started", "endless", "over")),
        *((name, "?") for name in ("stands_still", "idle", "resting", "homing")),
        *((name, "f8") for name in ("time", "position", "deadline", "last", "end")),
        ("parameters", "f8", (MAX_PARAMETERS,)),
        ("requests", REQUEST, (CAPACITY,)),
        *((name, "u4", (CAPACITY,)) for name in ("arrivals", "queue")),
        *((name, "f8", (CAPACITY,)) for name in ("places", "pickups", "completions")),
        *((name, "f8", (LOG_CAPACITY,)) for name in ("phase_starts", "phase_positions")),
        ("table", "f8", TABLE_SHAPE),
        ("shown", REQUEST, (_SHOWN,)),
        # For a random algorithm: the luck of one run and what it drew, then the memory of averaging.py.
        *((name, "i8") for name in ("coins", "coin_count", "drawn", "most_coins", "run_address", "strata")),
        *((name, "f8") for name in ("place", "low", "high", "offset", "tolerance")),
        ("sums", "f8", (CAPACITY,)),
        *((name, "f8", (STACK_CAPACITY,)) for name in ("stacked_places", "stacked_costs")),
    ],
    align=True,
)
StateRecord: TypeAlias = Any
CompiledServer: TypeAlias = Any  # a ServerType


class Variant(NamedTuple):
    """What the type of a server settles. A method is compiled only for an algorithm that calls it."""

    shows_lists: bool  # or else sequences that cannot be changed, which is faster
    rides: bool
    objective: str


_VARIANTS = [Variant(*choices) for choices in itertools.product((False, True), (False, True), OBJECTIVES)]


def _begin(state: StateRecord) -> None:
    for index in range(0 if state.seats else state.count):
        state.requests[index].destination = state.requests[index].position
    state.phase_count = state.shown_count = state.planning = 0
    state.by_release, state.solved_count = True, -1
    mechanics.begin(state, 0.0)


def _starter(number: int) -> Function:
    def start(state: StateRecord) -> CompiledServer:
        _begin(state)
        return as_server(state, number)

    return named_for(start, number)


def _extended(state: StateRecord, value: float) -> Any:
    if math.isfinite(value):
        return float(value)
    if math.isnan(value):
        raise ValueError
    return math.copysign(mechanics.infinity(state), value)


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
    kind = Ride if variant.rides else Request

    def as_sequence(server: CompiledServer) -> Any:
        return as_requests(records(state_of(server)), kind)

    def as_list(server: CompiledServer) -> Any:
        return [request for request in as_requests(records(state_of(server)), kind)]  # noqa: C416

    return named_for(as_list if variant.shows_lists else as_sequence, records, kind)


def time(server: CompiledServer) -> Any:
    return state_of(server).time


def position(server: CompiledServer) -> Any:
    return state_of(server).position


def closed(server: CompiledServer) -> Any:
    return state_of(server).closed


def seats(server: CompiledServer) -> Any:
    return state_of(server).seats


def free_seats(server: CompiledServer) -> Any:
    return state_of(server).seats - mechanics.load_count(state_of(server))


def _planning_steps(server: CompiledServer) -> Any:
    """Always enough to find some schedule. Raising instead would leak the plan's lists."""
    return max(state_of(server).planning_limit - state_of(server).planning, 2 * CAPACITY + 1)


def _count_plan(server: CompiledServer, steps: int, complete: bool) -> None:
    state_of(server).planning += steps + _PLAN_OVERHEAD


@functools.cache
def _optimum_under(charge: Charge) -> Function:
    solve, is_makespan = schedules.optimum_under(charge), charge is keep_latest

    def optimum(server: CompiledServer) -> Any:
        """It changes only with a release."""
        state = state_of(server)
        mechanics.look(state)
        if state.solved_count != state.released_count:
            state.solved_count = state.released_count
            if is_makespan and state.seats <= 1 and state.released_count <= MOST_REQUESTS:
                state.optimum = least_makespan(state)
                state.planning += 1 << state.solved_count >> 1
            else:
                state.optimum = solve(server)
        return state.optimum

    return named_for(optimum, charge, "kept")


def running(server: CompiledServer) -> bool:
    state = state_of(server)
    if not mechanics.running(state):
        return False
    _mark_decision(state)
    return True


def _mark_decision(state: StateRecord) -> None:
    count = state.phase_count
    if count == 0 or (count < LOG_CAPACITY and state.phase_starts[count - 1] != state.time):
        state.phase_starts[count], state.phase_positions[count] = state.time, state.position
        state.phase_count += 1


def go(server: CompiledServer, target: float, speed: float = 1.0) -> None:
    state = state_of(server)
    mechanics.go(state, _extended(state, target), mechanics.checked_speed(float(speed)))


def go_until_release(server: CompiledServer, target: float, speed: float = 1.0) -> bool:
    state = state_of(server)
    return waiting.go_until_release(state, _extended(state, target), mechanics.checked_speed(float(speed)))


def wait_until(server: CompiledServer, time: float) -> None:
    waiting.wait_until(state_of(server), _extended(state_of(server), time))


def wait_until_release(server: CompiledServer, time: float) -> bool:
    if time == math.inf:
        return waiting.wait_for_release(state_of(server))
    if waiting.wait_until_release(state_of(server), _extended(state_of(server), time)):
        return True
    _mark_decision(state_of(server))
    return False


def wait_for_release(server: CompiledServer) -> None:
    waiting.wait_for_release(state_of(server))


def wait_for_first_phase(server: CompiledServer) -> Any:
    return waiting.wait_for_first_phase(state_of(server))


def load(server: CompiledServer, ride: Request) -> None:
    mechanics.load(state_of(server), ride)
    _mark_decision(state_of(server))


def coin(server: CompiledServer) -> bool:
    return draws.toss(state_of(server))


def uniform(server: CompiledServer, low: float, high: float) -> Any:
    return draws.draw(state_of(server), draws.UNIFORM, float(low), float(high))


def log_uniform(server: CompiledServer, low: float, high: float) -> Any:
    return draws.draw(state_of(server), draws.LOG_UNIFORM, float(low), float(high))


def note(server: CompiledServer, text: str, *values: float) -> None:
    """Explanations come from the exact run."""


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


def _expose(overload: Callable[..., Any], name: str, member_for: Callable[[Variant], Function]) -> None:
    members = [member_for(variant) for variant in _VARIANTS]
    copies = {member: LOWERING.entry(member) for member in dict.fromkeys(members)}

    def choose(server: Any, *arguments: Any, **keywords: Any) -> Function:
        return copies[members[server.variant]]

    choose.__wrapped__ = copies[members[0]]  # type: ignore[attr-defined]  # numba wants its signature
    overload(ServerType, name, jit_options=helper_options(**_OPTIONS, forceinline=True))(choose)


def _expose_to_all(overload: Callable[..., Any], *members: Function) -> None:
    for member in members:
        _expose(overload, member.__name__, dict.fromkeys(_VARIANTS, member).__getitem__)


_expose_to_all(overload_attribute, time, position, closed, seats, free_seats, _planning_steps)
_expose_to_all(overload_method, running, go, go_until_release, load, note, _count_plan)
_expose_to_all(overload_method, wait_until, wait_until_release, wait_for_release, wait_for_first_phase)
_expose_to_all(overload_method, coin, uniform, log_uniform)
_expose_to_all(overload_method, schedules.shortest_schedule, schedules.way_home)
_expose_to_all(overload_method, schedules.follow, schedules.follow_until_release)
_expose(overload_method, "pending", lambda variant: _showing(_waiting if variant.rides else _queued, variant))
_expose(
    overload_method, "on_board", lambda variant: _showing(_queued if variant.rides else _nothing, variant)
)
_expose(overload_method, "released", lambda variant: _showing(_released, variant))
_expose(overload_method, "optimum", lambda variant: _optimum_under(OBJECTIVES[variant.objective].charge))
_STARTS: dict[Variant, Function] = {
    variant: LOWERING.helper(_starter(number)) for number, variant in enumerate(_VARIANTS)
}


def start_fast(problem: Problem) -> Function:
    """The compiled function that begins a run on a STATE record, and returns its server."""
    return _STARTS[Variant(False, problem.rides, problem.objective)]


def start_with_lists(problem: Problem) -> Function:
    return _STARTS[Variant(True, problem.rides, problem.objective)]
