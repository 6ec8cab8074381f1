"""The rules of the game: how the server moves, what it sees, and when a request is completed.

These functions run as they stand on a `State`, and compiled on a record with the same fields.
"""

from dataclasses import dataclass

from solvers.exact import Number
from solvers.instance import Request, earliest_completion

MAX_STEPS = 100_000
# A count of steps that ends the run: catching the error must not reveal that no request is to come.
WAITS_FOR_EVER = 10**9
# An algorithm has given up once its clock passes the instance's last moment by this factor.
PATIENCE = 10**18


class StalledError(Exception):
    """The algorithm leaves a request unserved for good."""


@dataclass(slots=True)
class State:
    """A run in progress. Only the first `count` entries of `requests` are in use."""

    requests: list[Request]
    count: int
    unserved: list[int]  # indices of requests; the first `unserved_count` are in use
    unserved_count: int
    completions: list[Number]
    time: Number
    position: Number
    steps: int
    deadline: Number


def begin(state: State, zero: Number) -> None:
    """Put the server at the origin at time 0."""
    for index in range(state.count):
        state.unserved[index] = index
    state.unserved_count = state.count
    state.time = zero
    state.position = zero
    state.steps = 0
    _serve_while_waiting(state, zero)


def count_step(state: State) -> None:
    state.steps += 1
    if state.steps > MAX_STEPS:
        raise StalledError


def running(state: State) -> bool:
    count_step(state)
    if state.unserved_count > 0 and state.time > state.deadline:
        raise StalledError
    return state.unserved_count > 0


def go(state: State, target: Number) -> None:
    count_step(state)
    here, now = state.position, state.time
    if target == here:
        return
    direction = 1 if target > here else -1
    low, high = (here, target) if direction > 0 else (target, here)
    arrival = now + (high - low)
    kept = 0
    for slot in range(state.unserved_count):
        index = state.unserved[slot]
        request = state.requests[index]
        if request.release <= arrival and low <= request.position <= high:
            passing = now + direction * (request.position - here)
            if request.release <= passing:
                state.completions[index] = passing
                continue
        state.unserved[kept] = index
        kept += 1
    state.unserved_count = kept
    state.position = target
    state.time = arrival


def wait_until(state: State, time: Number) -> None:
    count_step(state)
    if time > state.time:
        _serve_while_waiting(state, time)


def _serve_while_waiting(state: State, until: Number) -> None:
    kept = 0
    for slot in range(state.unserved_count):
        index = state.unserved[slot]
        request = state.requests[index]
        if request.position == state.position and request.release <= until:
            state.completions[index] = max(request.release, state.time)
        else:
            state.unserved[kept] = index
            kept += 1
    state.unserved_count = kept
    state.time = until


def _next_release(state: State) -> Number:
    """The first release after now, or now if there is none."""
    first = state.time
    found = False
    for slot in range(state.unserved_count):
        release = state.requests[state.unserved[slot]].release
        if release > state.time and (not found or release < first):
            first, found = release, True
    return first


def go_until_release(state: State, target: Number) -> bool:
    release = _next_release(state)
    span = release - state.time
    if span == 0 or span > abs(target - state.position):
        go(state, target)
        return False
    go(state, state.position + span if target > state.position else state.position - span)
    _serve_while_waiting(state, release)  # in floats, the leg may end a rounding error short of it
    return True


def wait_for_release(state: State) -> None:
    release = _next_release(state)
    if release == state.time and state.unserved_count > 0:
        state.steps = WAITS_FOR_EVER
        raise StalledError
    wait_until(state, release)


def wait_until_release(state: State, time: Number) -> bool:
    release = _next_release(state)
    interrupted = bool(state.time < release <= time)
    wait_until(state, release if interrupted else time)
    return interrupted


def wait_for_first_phase(state: State) -> Number:
    """Looking at all requests gives nothing away: the one that sets f is released by f."""
    first = earliest_completion(state.requests[0])
    for index in range(1, state.count):
        earliest = earliest_completion(state.requests[index])
        if earliest > 0 and (earliest < first or first == 0):
            first = earliest
    wait_until(state, first)
    return first


def show_pending(state: State, shown: list[Request]) -> int:
    """Write the pending requests to `shown`, from left to right, and count them."""
    count_step(state)
    size = 0
    for slot in range(state.unserved_count):
        size = _show_if_released(state, state.unserved[slot], shown, size)
    return size


def show_released(state: State, shown: list[Request]) -> int:
    """Like `show_pending`, with the completed requests too."""
    count_step(state)
    size = 0
    for index in range(state.count):
        size = _show_if_released(state, index, shown, size)
    return size


def _show_if_released(state: State, index: int, shown: list[Request], size: int) -> int:
    request = state.requests[index]
    if request.release > state.time:
        return size
    slot = size
    while slot > 0 and _comes_after(shown[slot - 1], request):
        shown[slot] = shown[slot - 1]
        slot -= 1
    shown[slot] = request
    return size + 1


def _comes_after(one: Request, other: Request) -> bool:
    """Ties go by release and weight, so that the order of an instance's rows tells an algorithm nothing."""
    if one.position != other.position:
        return bool(one.position > other.position)
    return bool(one.release > other.release or (one.release == other.release and one.weight > other.weight))
