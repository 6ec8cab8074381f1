"""The server that an online algorithm drives."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from solvers.errors import RuleError
from solvers.exact import Number, Surd, exact
from solvers.instance import Request, earliest_completion
from solvers.simulation import mechanics

MAX_BITS = 2**13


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
        if isinstance(value, Request):
            raise RuleError("gave the server a request, where it needs the request's .position") from None
        raise RuleError(f"gave the server {value!r:.60}, which is not a finite number") from None
    if number.bit_length() > MAX_BITS:
        raise LongNumberError(
            f"gave the server an exact number of more than {MAX_BITS:,} bits, the limit: "
            "does it take ever smaller steps, so that time stops advancing?"
        )
    return number


def initial_state(requests: Sequence[Request], zero: Number) -> mechanics.State:
    count = len(requests)
    state = mechanics.State(
        requests=list(requests),
        count=count,
        unserved=[0] * count,
        unserved_count=count,
        completions=[zero] * count,
        time=zero,
        position=zero,
        steps=0,
        deadline=mechanics.PATIENCE * (1 + sum(map(earliest_completion, requests))),
    )
    mechanics.begin(state, zero)
    return state


class Server:
    """An algorithm's whole view of the world: it shows only what is released, and moves at unit speed.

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

    def running(self) -> bool:
        """False once the game is over. Each call begins a phase, unless no time has passed."""
        if not mechanics.running(self._state):
            return False
        phases, state = self._log.phases, self._state
        if not phases or phases[-1].start != state.time:
            phases.append(Phase(state.time, state.position))
        return True

    def pending(self) -> list[Request]:
        """The requests that are released and not completed, from left to right."""
        shown = self._state.requests.copy()
        return shown[: mechanics.show_pending(self._state, shown)]

    def released(self) -> list[Request]:
        """All requests released so far, completed ones too, from left to right."""
        shown = self._state.requests.copy()
        return shown[: mechanics.show_released(self._state, shown)]

    def go(self, target: Number) -> None:
        """Drive to `target`, whatever is released on the way."""
        mechanics.go(self._state, self._number(target))
        self._log_waypoint()

    def go_until_release(self, target: Number) -> bool:
        """Drive toward `target`, but stop at the next release. True if one came."""
        interrupted = mechanics.go_until_release(self._state, self._number(target))
        self._log_waypoint()
        return interrupted

    def wait_until(self, time: Number) -> None:
        """Stand still until `time`, if that lies ahead."""
        mechanics.wait_until(self._state, self._number(time))
        self._log_waypoint()

    def wait_until_release(self, time: Number) -> bool:
        """Stand still until `time` or the next release, whichever is first. True if one came."""
        interrupted = mechanics.wait_until_release(self._state, self._number(time))
        self._log_waypoint()
        return interrupted

    def wait_for_release(self) -> None:
        """Stand still until the next release. With requests pending, that may be for ever: an error."""
        mechanics.wait_for_release(self._state)
        self._log_waypoint()

    def wait_for_first_phase(self) -> Number:
        """Stand still until f, the first positive time at which any schedule could serve, and return f."""
        first = mechanics.wait_for_first_phase(self._state)
        self._log_waypoint()
        return first

    def note(self, text: str, *values: Number) -> None:
        """Give the reason for a decision, for explanations of the run. It costs nothing in a search."""
        if self._log.phases:
            self._log.phases[-1].notes.append(Note(text, values))

    def _log_waypoint(self) -> None:
        if self._state.time is not self._log.route[-1].time:
            self._log.route.append(Waypoint(self._state.time, self._state.position))
            self._log.last_advance = self._state.steps
