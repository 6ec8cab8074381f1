"""The server that an online algorithm drives.

Its members are compiled from this text too, so keep to what numba can do. Those that cannot, such as the
checks of a user's numbers and the log, have a stand-in in jit/server.py.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from solvers.errors import RuleError, TooLargeError
from solvers.exact import Number, Surd, exact
from solvers.instance import REQUEST_TYPES, Request
from solvers.simulation import draws, mechanics, schedules, waiting
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.escorts import Escort, Help
from solvers.simulation.twins import serial_of, told_apart

MAX_BITS = 2**13
NO_PREDICTIONS = "asks for predictions, but the problem has none: add --predictions ERROR, where 0 is exact"


class Waypoint(NamedTuple):
    time: Number
    position: Number


class Note(NamedTuple):
    """An algorithm's own word on a decision: `text` has a `{}` for each value."""

    text: str
    values: tuple[Number, ...]


@dataclass
class Phase:
    """One round of an algorithm's main loop."""

    start: Number
    position: Number
    notes: list[Note] = field(default_factory=list)


@dataclass
class Log:
    route: list[Waypoint] = field(default_factory=list)
    phases: list[Phase] = field(default_factory=list)
    escorts: list[Escort] = field(default_factory=list)
    last_advance: int = 0  # the count of steps when time last moved


class LongNumberError(RuleError):
    """A place or a time has more than MAX_BITS bits."""


def checked_number(value: Number) -> Surd:
    """A place or a time that a user's algorithm asks for, exactly."""
    if getattr(value, "ndim", None) == 0:
        value = value.item()  # one of numpy's scalars, or an array without axes
    try:
        number = exact(value)
    except ValueError:
        if isinstance(value, REQUEST_TYPES):
            raise RuleError("gave the server a request, where it needs the request's .position") from None
        raise RuleError(f"gave the server {value!r:.60}, which is not a finite number") from None
    if number.bit_length() > MAX_BITS:
        raise LongNumberError(
            f"gave the server an exact number of more than {MAX_BITS:,} bits, the limit: "
            "does it take ever smaller steps, so that time stops advancing?"
        )
    return number


def initial_state(
    requests: Sequence[Request],
    zero: Number,
    algorithm: Algorithm,
    led_home: bool,
    by_release: bool = False,
    luck: draws.Luck | None = None,
) -> mechanics.State:
    count, problem = len(requests), algorithm.problem
    state = mechanics.State(
        requests=told_apart(requests) if algorithm.is_users else list(requests),
        count=count,
        seats=problem.seats,
        closed=problem.closed,
        problem=problem,
        arrivals=[0] * count,
        queue=[0] * count,
        places=[zero] * count,
        pickups=[zero] * count,
        completions=[zero] * count,
        by_release=by_release,
        stands_still=not led_home,
    )
    if luck is not None:
        state.may_draw, state.coins, state.place = True, luck.coins, luck.place
    mechanics.begin(state, zero)
    return state


def finish(server: "Server") -> None:
    """For an algorithm that has served all and returned: in a closed problem it may not be home yet."""
    state = server._state
    if not state.over:
        start, origin = state.time, state.position
        mechanics.go(state, 0 * state.time, mechanics.FULL_SPEED)
        server._log_drive_home(start, origin, Help.RETURN)


class Server:
    """An algorithm's whole view of the world: it shows only what is released, and its top speed is 1.

    An algorithm is a function `drive(server, **parameters)` that moves the server while `server.running()`.
    """

    __slots__ = ("_log", "_number", "_state")

    def __init__(self, state: mechanics.State, number: Callable[[Number], Number], log: Log) -> None:
        self._state, self._number, self._log = state, number, log
        log.route.append(Waypoint(state.time, state.position))

    @property
    def time(self) -> Number:
        return self._state.time

    @property
    def position(self) -> Number:
        return self._state.position

    @property
    def closed(self) -> bool:
        """Whether the run ends only when the server is back at 0."""
        return self._state.closed

    @property
    def seats(self) -> int:
        """The capacity: 0 for visits, and more than any instance needs if there is no limit."""
        return self._state.seats

    @property
    def free_seats(self) -> int:
        return self._state.seats - mechanics.load_count(self._state)

    def running(self) -> bool:
        """False once the game is over. Each call begins a phase, unless no time has passed."""
        if not mechanics.running(self._state):
            return False
        self._begin_phase()
        return True

    def pending(self) -> list[Request]:
        """The requests that are released, and neither completed nor on board, from left to right."""
        state = self._looked()
        if state.seats:
            return sorted(self._shown(state.arrivals[state.loaded_count : state.released_count]))
        return self._shown(state.queue[: state.left] + state.queue[state.right :])

    def released(self) -> list[Request]:
        """All requests released so far, completed ones too, from left to right."""
        state = self._looked()
        return sorted(self._shown(state.arrivals[: state.released_count]))

    def on_board(self) -> list[Request]:
        """The rides that are loaded and not yet delivered, from left to right by destination."""
        state = self._looked()
        return self._shown(state.queue[: state.left] + state.queue[state.right :] if state.seats else [])

    def predictions(self) -> list[Number]:
        """The predicted position of every request, released or not, from left to right."""
        return self._predicted(0)

    def expected(self) -> list[Number]:
        """The predicted positions of the requests that are still to come, from left to right."""
        mechanics.look(self._state)
        return self._predicted(self._state.released_count)

    def load(self, ride: Request) -> None:
        """Take a pending ride on board. The server must be at its position, and have a free seat."""
        self._choose(ride)
        mechanics.load(self._state, ride)
        self._commit()

    def go(self, target: Number, speed: Number = 1) -> None:
        """Drive to `target`, whatever is released on the way."""
        mechanics.go(self._state, self._extended(target), self._speed(speed))
        self._log_waypoint()

    def go_until_release(self, target: Number, speed: Number = 1) -> bool:
        """Drive toward `target`, but stop at the next release. True if one came."""
        interrupted = waiting.go_until_release(self._state, self._extended(target), self._speed(speed))
        self._log_waypoint()
        return interrupted

    def wait_until(self, time: Number) -> None:
        """Stand still until `time`, if that lies ahead."""
        start, origin = self._state.time, self._state.position
        waiting.wait_until(self._state, self._extended(time))
        self._log_wait(start, origin, False)

    def wait_until_release(self, time: Number) -> bool:
        """Stand still until `time` or the next release, whichever is first. True if one came."""
        start, origin, endless = self._state.time, self._state.position, self._is_never(time)
        if endless:
            interrupted = waiting.wait_for_release(self._state)
        else:
            interrupted = waiting.wait_until_release(self._state, self._extended(time))
            if not interrupted:
                self._commit()
        self._log_wait(start, origin, endless)
        return interrupted

    def wait_for_release(self) -> None:
        """Stand still until the next release. With requests pending, that may be for ever: an error.

        In a closed problem a server with nothing to do drives home meanwhile, unless it has asked for
        predictions and some are still to come.
        """
        self.wait_until_release(math.inf)

    shortest_schedule = schedules.shortest_schedule
    way_home = schedules.way_home
    follow = schedules.follow
    follow_until_release = schedules.follow_until_release

    def optimum(self) -> Number:
        """The offline optimum of all that is released so far, served or not."""
        state = self._state
        mechanics.look(state)
        if state.solved_count != state.released_count:
            state.optimum, state.solved_count = self._solve(), state.released_count
        return state.optimum

    def wait_for_first_phase(self) -> Number:
        """Stand still until f, the first positive time at which any schedule could serve, and return f."""
        start, origin = self._state.time, self._state.position
        first = waiting.wait_for_first_phase(self._state)
        self._log_wait(start, origin, False)
        return first

    def coin(self) -> bool:
        """True or False, with equal chances."""
        return draws.toss(self._lucky())

    def uniform(self, low: Number, high: Number) -> Number:
        """A number between the two, all being equally likely. A run may make one continuous draw."""
        return self._draw(draws.UNIFORM, low, high)

    def log_uniform(self, low: Number, high: Number) -> Number:
        """A number between the two, with a density proportional to 1/x."""
        return self._draw(draws.LOG_UNIFORM, low, high)

    def note(self, text: str, *values: Number) -> None:
        """Give the reason for a decision, for explanations of the run. It costs nothing in a search."""
        if self._log.phases:
            self._log.phases[-1].notes.append(Note(text, values))

    @property
    def _planning_steps(self) -> int:
        """How many the next plan may take."""
        return schedules.MAX_PLANNING_STEPS

    def _count_plan(self, steps: int, complete: bool) -> None:
        if not complete:
            limit = schedules.MAX_PLANNING_STEPS
            raise TooLargeError(f"one of its plans needs more than {limit:,} partial schedules")

    def _solve(self) -> Number:
        return schedules.optimum_under(self._state.problem.minimised.charge, self._state.problem.ready)(self)

    def _predicted(self, first: int) -> list[Number]:
        """Of the arrivals from that one on. Sorting them hides the order in which they will come."""
        state = self._state
        if not self._has_predictions:
            raise RuleError(NO_PREDICTIONS)
        mechanics.count_step(state)
        state.foresees = True
        requests: Any = state.requests
        return sorted([requests[state.arrivals[slot]].predicted for slot in range(first, state.count)])

    @property
    def _has_predictions(self) -> bool:
        return self._state.problem.predictions is not None

    def _lucky(self) -> mechanics.State:
        if not self._state.may_draw:
            raise RuleError(
                "draws, but its code does not show that it is random: "
                "spell the call server.coin(), server.uniform() or server.log_uniform()"
            )
        return self._state

    def _draw(self, kind: int, low: Number, high: Number) -> Number:
        return draws.draw(self._lucky(), kind, self._number(low), self._number(high))

    def _looked(self) -> mechanics.State:
        mechanics.count_step(self._state)
        mechanics.look(self._state)
        return self._state

    def _choose(self, ride: Request) -> None:
        """Of equal rides, `mechanics.load` takes the first, so this one is put there."""
        if not isinstance(ride, REQUEST_TYPES):
            raise RuleError(f"loads {ride!r:.60}, where it needs one of the rides in server.pending()")
        if serial_of(ride) is None:
            return
        state = self._state
        for slot in range(state.loaded_count, state.released_count):
            if serial_of(state.requests[state.arrivals[slot]]) == serial_of(ride):
                state.arrivals.insert(state.loaded_count, state.arrivals.pop(slot))

    def _shown(self, indices: list[int]) -> list[Request]:
        return [self._state.requests[index] for index in indices]

    def _is_never(self, time: Number) -> bool:
        return isinstance(time, float) and time == math.inf

    def _extended(self, value: Number) -> Number:
        if isinstance(value, float) and math.isinf(value):
            return mechanics.infinity(self._state) * (1 if value > 0 else -1)
        return self._number(value)

    def _speed(self, speed: Number) -> Number:
        return 1 if type(speed) is int and speed == 1 else mechanics.checked_speed(self._number(speed))

    def _begin_phase(self) -> None:
        phases, state = self._log.phases, self._state
        if not phases or phases[-1].start != state.time:
            phases.append(Phase(state.time, state.position))

    def _commit(self) -> None:
        """The algorithm has loaded a ride, or ended a wait. Only the compiled search marks such moments."""

    def _log_wait(self, start: Number, origin: Number, for_release: bool) -> None:
        """In a closed problem a wait may begin with the way home."""
        self._log_drive_home(start, origin, Help.WAIT_FOR_RELEASE if for_release else Help.WAITS)

    def _log_drive_home(self, start: Number, origin: Number, help: Help) -> None:
        if self._state.position is not origin:
            self._log_escort(Escort(start, start + abs(self._state.position - origin), help))
        self._log_waypoint()

    def _log_escort(self, escort: Escort) -> None:
        self._log.escorts.append(escort)
        if escort.end < self._state.time:
            self._log.route.append(Waypoint(escort.end, self._state.position))

    def _log_waypoint(self) -> None:
        if self._state.time is not self._log.route[-1].time:
            self._log.route.append(Waypoint(self._state.time, self._state.position))
            self._log.last_advance = self._state.steps
