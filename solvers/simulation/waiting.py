"""The rules for waits, and for legs that a release cuts short. They run wherever `mechanics` does."""

from solvers.exact import Number
from solvers.instance import earliest_delivery, earliest_pickup
from solvers.simulation.mechanics import (
    FULL_SPEED,
    WAITS_FOR_EVER,
    State,
    arrive,
    count_step,
    duration,
    go,
    is_released_by,
    look,
)


def wait_until(state: State, time: Number) -> None:
    count_step(state)
    if time > state.time:
        if state.closed and not state.stands_still and state.position != 0:
            _lead_home(state, time)
        has_work = state.unserved_count > 0
        arrive(state, state.position, time, FULL_SPEED)
        if has_work:
            state.known_at_rest = state.released_count


def _lead_home(state: State, until: Number) -> None:
    """For an algorithm that never comes home: of two idle rounds of its loop, the second leads there.

    Waits in a row within one round count as one, so that it makes no difference how a wait is cut up.
    """
    if not state.resting:
        state.homing = state.idle and _has_nothing_to_do(state)
    if state.homing:
        go(state, _toward(state, 0 * until, until - state.time), FULL_SPEED)
    if not state.resting:
        state.idle, state.resting = _has_nothing_to_do(state), True


def _has_nothing_to_do(state: State) -> bool:
    return state.unserved_count == (0 if state.foresees else state.count - state.released_count)


def _toward(state: State, target: Number, distance: Number) -> Number:
    if target > state.position:
        return min(state.position + distance, target)
    return max(state.position - distance, target)


def _next_release(state: State) -> Number:
    """Some request must be still to come."""
    first = state.requests[state.arrivals[state.released_count]].release
    for slot in range(state.released_count + 1, 0 if state.by_release else state.count):
        first = min(first, state.requests[state.arrivals[slot]].release)
    return first


def go_until_release(state: State, target: Number, speed: Number) -> bool:
    look(state)
    if not is_released_by(state, state.time + duration(abs(target - state.position), speed)):
        go(state, target, speed)
        return False
    release = _next_release(state)
    go(
        state,
        _toward(state, target, release - state.time if speed == 1 else (release - state.time) * speed),
        speed,
    )
    # In floats, the leg may end a rounding error short of the release.
    arrive(state, state.position, release, FULL_SPEED)
    return True


def wait_until_release(state: State, time: Number) -> bool:
    look(state)
    interrupted = is_released_by(state, time)
    wait_until(state, _next_release(state) if interrupted else time)
    if interrupted:
        state.resting = False
    return interrupted


def wait_for_release(state: State) -> bool:
    """With nothing to do in a closed problem the server heads home, since it may have to wait for ever."""
    look(state)
    heads_home = state.closed and not state.over and _has_nothing_to_do(state)
    if heads_home and go_until_release(state, 0 * state.time, FULL_SPEED):
        return True
    if state.released_count < state.count:
        wait_until(state, _next_release(state))
        return True
    if not state.over:
        state.steps = WAITS_FOR_EVER
    count_step(state)
    return False


def wait_for_first_phase(state: State) -> Number:
    """Looking at all requests gives nothing away: the one that sets f is released by f."""
    first, found = 0 * state.time, False
    for index in range(state.count):
        request = state.requests[state.arrivals[index]]
        if found and state.by_release and request.release >= first:
            break
        earliest = earliest_delivery(request) if state.seats else earliest_pickup(request)
        if (not found or earliest < first) and earliest > 0:
            first, found = earliest, True
    wait_until(state, first)
    return first
