"""The rules of the game: how the server moves, what it sees, and when a request is completed.

These functions run as they stand on a `State`, and compiled on a record made of its fields. They are the
search's inner loop, so a call looks only at the requests that it concerns. The polish must keep the outcome
of each comparison of times or places, so they make few that the run does not depend on.
"""

from dataclasses import dataclass
from fractions import Fraction
from typing import Annotated, TypeAlias

from solvers.errors import RuleError
from solvers.exact import Number
from solvers.instance import Request
from solvers.problem import Problem

MAX_STEPS = 100_000
# A count of steps that ends the run: catching the error must not reveal that no request is to come.
WAITS_FOR_EVER = 10**9
# An algorithm has given up once its clock passes the instance's last moment by this factor.
PATIENCE = 10**18
# Compiled, this is a float. The literal 1 would have each function compiled a second time.
FULL_SPEED = Fraction(1)

# Compiled, it is unsigned, which spares numba's test for negative indices.
Index: TypeAlias = Annotated[int, "unsigned"]


class StalledError(Exception):
    """The algorithm leaves a request unserved for good, or never comes home."""


@dataclass(slots=True)
class State:
    """A run in progress. Only the first `count` entries of each list are in use."""

    requests: list[Request]
    count: int
    seats: int  # 0 for visits
    closed: bool
    problem: Problem
    # The requests' indices: first the rides that were loaded, then all others that are released.
    arrivals: list[Index]
    # What is completed in passing, from left to right by `places`: pending visits, or rides on board.
    # The server is in a gap of the list, with `queue[:left]` to its left and `queue[right:]` to its right.
    queue: list[Index]
    places: list[Number]
    pickups: list[Number]
    completions: list[Number]
    by_release: bool = False  # whether to sort `arrivals`, which is faster but takes needless comparisons
    # False only for an algorithm that is led home: see homing.py.
    stands_still: bool = True
    loaded_count: Index = 0
    released_count: Index = 0
    known_at_rest: Index = 0  # how many were released when the server last stood still
    left: Index = 0
    right: Index = 0
    unserved_count: int = 0
    time: Number = 0
    position: Number = 0
    steps: int = 0
    deadline: Number = 0
    started: bool = False  # whether the requests of time 0 have been looked at
    idle: bool = False  # it has waited with nothing to do, and not moved since
    resting: bool = False  # it has waited since it last moved, loaded or called running()
    homing: bool = False  # while `resting`: these waits are drives home
    endless: bool = False  # it has asked for an infinite time or place
    foresees: bool = False  # it has asked for predictions, and so knows whether more requests will come
    over: bool = False
    last: Number = 0  # a completion time of the latest leg that had any; in a closed problem the greatest
    # For `Problem.cost`, once all is served: when the server is home if that counts, and else `last`.
    end: Number = 0
    optimum: Number = 0  # of the first `solved_count` releases
    solved_count: int = -1
    # A random algorithm's luck, and what it has drawn: see draws.py.
    may_draw: bool = False
    coins: int = 0
    place: Number = 0
    coin_count: int = 0
    drawn: int = 0
    low: Number = 0
    high: Number = 0

    @property
    def unserved(self) -> list[int]:
        beyond = self.loaded_count if self.seats else self.released_count
        indices = self.queue[: self.left] + self.queue[self.right :] + self.arrivals[beyond:]
        return sorted(indices, key=self.requests.__getitem__)


def begin(state: State, zero: Number) -> None:
    """Put the server at the origin at time 0."""
    horizon = zero + 1
    for index in range(state.count):
        request, slot = state.requests[index], index
        horizon = horizon + (abs(request.position) + request.release)
        if state.seats:
            horizon = horizon + abs(request.destination)
        while (
            state.by_release and slot and state.requests[state.arrivals[slot - 1]].release > request.release
        ):
            state.arrivals[slot] = state.arrivals[slot - 1]
            slot -= 1
        state.arrivals[slot] = index
    state.deadline = PATIENCE * horizon
    state.time = state.position = state.last = state.end = zero
    state.steps = state.loaded_count = state.released_count = state.known_at_rest = state.left = 0
    state.right = state.unserved_count = state.count
    state.solved_count = -1
    state.started = state.idle = state.resting = state.endless = state.foresees = state.over = False
    if state.requests[0].position == 0 and state.requests[0].release == 0:  # the game may be over already
        look(state)


def look(state: State) -> None:
    """Time 0 is looked at only on demand: to most algorithms a release at 0 is as good as any early one."""
    if not state.started:
        arrive(state, state.position, state.time, FULL_SPEED)


def count_step(state: State) -> None:
    state.steps += 1
    if state.steps > MAX_STEPS or (state.endless and _gave_up(state)):
        raise StalledError


def _gave_up(state: State) -> bool:
    return not state.over and state.time > state.deadline


def running(state: State) -> bool:
    count_step(state)
    if _gave_up(state):
        raise StalledError
    state.resting = False
    return not state.over


def infinity(state: State) -> Number:
    """Stands for an infinite time or distance. An algorithm that gets that far must have finished."""
    state.endless = True
    return 2 * state.deadline


def go(state: State, target: Number, speed: Number) -> None:
    count_step(state)
    here, now = state.position, state.time
    if target == here:
        return
    if target > here:
        distance = target - here
        while state.right < state.count and state.places[state.queue[state.right]] <= target:
            index = state.queue[state.right]
            _complete(state, index, now + duration(state.places[index] - here, speed))
            state.right += 1
    else:
        distance = here - target
        while state.left > 0 and state.places[state.queue[state.left - 1]] >= target:
            state.left -= 1
            index = state.queue[state.left]
            _complete(state, index, now + duration(here - state.places[index], speed))
    state.idle = state.resting = False
    arrive(state, target, now + duration(distance, speed), speed)


def checked_speed(speed: Number) -> Number:
    if not 0 < speed <= 1:
        raise RuleError("gave the server a speed that is not above 0 and at most 1")
    return speed


def duration(distance: Number, speed: Number) -> Number:
    return distance if speed == 1 else distance / speed


def _complete(state: State, index: int, time: Number) -> None:
    state.completions[index] = time
    state.unserved_count -= 1
    if not state.closed or time > state.last:
        state.last = time


def arrive(state: State, target: Number, time: Number, speed: Number) -> None:
    """End a leg or a wait, and take in what was released during it."""
    origin, departure = state.position, state.time
    state.position, state.time, state.started = target, time, True
    if state.unserved_count == 0 or is_released_by(state, time):
        _take_in(state, origin, departure, speed)


def is_released_by(state: State, time: Number) -> bool:
    """Whether a request that the server does not know yet is released by then."""
    for slot in range(state.released_count, state.count):
        if state.requests[state.arrivals[slot]].release <= time:
            return True
        if state.by_release:
            break
    return False


def _take_in(state: State, origin: Number, departure: Number, speed: Number) -> None:
    known = state.released_count
    for slot in range(known, state.count):
        if state.requests[state.arrivals[slot]].release <= state.time:
            if slot != state.released_count:
                _swap(state, slot, state.released_count)
            state.released_count += 1
        elif state.by_release:
            break
    if state.released_count > known and not state.seats:
        _meet_visits(state, known, origin, departure, speed)
    if state.unserved_count == 0 and not state.over:
        _note_end(state, origin, departure, speed)


def _swap(state: State, slot: int, other: int) -> None:
    state.arrivals[slot], state.arrivals[other] = state.arrivals[other], state.arrivals[slot]


def _meet_visits(state: State, known: int, origin: Number, departure: Number, speed: Number) -> None:
    """Complete the new visits that the server passed in time, and queue the others."""
    rightward, stood = state.position > origin, state.position == origin
    low, high = (origin, state.position) if rightward else (state.position, origin)
    # Later requests tend to lie further out, and the queue grows fastest from the outside in.
    for slot in range(state.released_count - 1, known - 1, -1):
        index = state.arrivals[slot]
        request = state.requests[index]
        on_left = request.position < low
        if not on_left and request.position <= high:
            passing = departure + duration(abs(request.position - origin), speed)
            if stood or request.release <= passing:
                _complete(state, index, max(passing, request.release))
                continue
            on_left = rightward
        _enqueue(state, index, request.position, on_left)


def _enqueue(state: State, index: int, place: Number, on_left: bool) -> None:
    state.places[index] = place
    low, high = (0, state.left + 0) if on_left else (state.right + 0, state.count)
    probe = high - 1 if on_left else low  # next to the server is the likeliest
    while low < high:
        other = state.queue[probe]
        tied = state.places[other] == place
        if comes_after(state.requests[other], state.requests[index]) if tied else state.places[other] > place:
            high = probe
        else:
            low = probe + 1
        probe = (low + high) >> 1
    if on_left:
        for slot in range(state.left, low, -1):
            state.queue[slot] = state.queue[slot - 1]
        state.queue[low] = index
        state.left += 1
    else:
        for slot in range(state.right, low):
            state.queue[slot - 1] = state.queue[slot]
        state.queue[low - 1] = index
        state.right -= 1


def comes_after(one: Request, other: Request) -> bool:
    """The order of tuples, so that the order of an instance's rows tells an algorithm nothing."""
    if one.position != other.position:
        return bool(one.position > other.position)
    if one.release != other.release:
        return bool(one.release > other.release)
    if one.weight != other.weight:
        return bool(one.weight > other.weight)
    if one.destination != other.destination:
        return bool(one.destination > other.destination)
    return bool(getattr(one, "predicted", 0.0) > getattr(other, "predicted", 0.0))


def _note_end(state: State, origin: Number, departure: Number, speed: Number) -> None:
    """All is served. A server that must come home, and has not yet, is reckoned to drive straight there."""
    state.end, state.over = state.last, True
    if state.closed and not origin == state.position == 0:
        passing = departure + duration(abs(origin), speed)
        passes = state.position <= 0 <= origin or origin <= 0 <= state.position
        state.over = passes and passing >= state.last
        state.end = passing if state.over else state.time + abs(state.position)


def load_count(state: State) -> int:
    return state.left + state.count - state.right if state.seats else 0


def load(state: State, ride: Request) -> None:
    count_step(state)
    look(state)
    if not state.seats:
        raise RuleError("loads a request, but visits are completed in passing; rides need a capacity")
    slot = state.loaded_count + 0
    while slot < state.released_count and not _are_alike(state.requests[state.arrivals[slot]], ride):
        slot += 1
    if slot == state.released_count:
        raise RuleError("loads a ride that is not pending")
    if ride.position != state.position:
        raise RuleError("loads a ride, but the server is not at its position")
    if load_count(state) >= state.seats:
        raise RuleError("loads a ride, but no seat is free")
    index = state.arrivals[slot]
    _swap(state, slot, state.loaded_count)
    state.loaded_count += 1
    state.pickups[index], state.resting = state.time, False
    destination = state.requests[index].destination
    if destination == state.position:
        _complete(state, index, state.time)
        arrive(state, state.position, state.time, FULL_SPEED)
    else:
        _enqueue(state, index, destination, destination < state.position)


def _are_alike(one: Request, other: Request) -> bool:
    return bool(
        one.position == other.position
        and one.release == other.release
        and one.weight == other.weight
        and one.destination == other.destination
    )
