"""Runs an algorithm in plain Python on floats or traced forms.

Such a run only ever makes a suggestion, so it blames nobody: the exact run reports real faults.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from solvers.exact import Number
from solvers.instance import Request
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.draws import TYPICAL, Luck
from solvers.simulation.lowering import Function, Lowering
from solvers.simulation.mechanics import MAX_STEPS, State
from solvers.simulation.run import drive_server, led_home
from solvers.simulation.server import Log, Server, initial_state
from solvers.simulation.watchdog import Stuck

# Loading takes as long as several runs, so after the first few only one run in this many is checked.
_FIRST_CHECKS = 32
_CHECK_EVERY = 64


class Attempt(NamedTuple):
    """A run as far as it came. `state.completions` count only if it `finished`."""

    state: State
    log: Log
    finished: bool
    error: BaseException | None


def attempt(
    algorithm: Algorithm,
    requests: Sequence[Request],
    number: Callable[[Number], Number],
    drive: Function | None = None,
    parameters: Iterable[Number] | None = None,
    luck: Luck = TYPICAL,
) -> Attempt:
    """`number` turns what the algorithm gives the server into the requests' kind of number."""
    given = luck._replace(place=number(luck.place)) if algorithm.random else None
    state, log = initial_state(requests, number(0), algorithm, led_home(algorithm), luck=given), Log()
    arguments = algorithm.parameters.values() if parameters is None else parameters
    try:
        drive_server(Server(state, number, log), algorithm, drive or algorithm.fresh_drive(), arguments)
    except (Exception, SystemExit, Stuck) as error:
        return Attempt(state, log, False, error)
    return Attempt(state, log, not state.unserved_count and state.steps <= MAX_STEPS, None)


class FloatRunner:
    """The algorithm's own text on floats: about five times as fast as an exact run.

    Code that could remember earlier runs is reused too, but now and then a used copy must match a fresh
    one. After one mismatch, every run gets a fresh copy.
    """

    def __init__(self, algorithm: Algorithm) -> None:
        self._algorithm = algorithm
        self._parameters = list(algorithm.rounded_parameters.values())
        self._runs, self._remembers = 0, False
        self._load()

    def run(
        self,
        rows: Iterable[Sequence[Number]],
        parameters: Sequence[float] | None = None,
        luck: Luck = TYPICAL,
    ) -> Attempt:
        """Raises OverflowError if floats cannot hold the rows."""
        requests = [self._algorithm.problem.request_type(*map(float, row)) for row in rows]
        self._runs += 1
        if self._remembers:
            self._load()
        on_used = self._attempt(requests, parameters, luck)
        is_due = self._runs <= _FIRST_CHECKS or self._runs % _CHECK_EVERY == 0
        if self._remembers or not (self._may_hold_state and is_due):
            return on_used
        self._load()
        on_fresh = self._attempt(requests, parameters, luck)
        self._remembers = on_fresh.state.completions != on_used.state.completions
        return on_fresh

    def _load(self) -> None:
        lowering = Lowering()
        self._drive = lowering.entry(self._algorithm.fresh_drive())
        self._may_hold_state = lowering.may_hold_state

    def _attempt(self, requests: list[Request], parameters: Sequence[float] | None, luck: Luck) -> Attempt:
        parameters = parameters or self._parameters
        lowered = attempt(self._algorithm, requests, _finite, self._drive, parameters, luck)
        # It may need its exact constants as they are.
        if isinstance(lowered.error, TypeError | AttributeError):
            return attempt(self._algorithm, requests, _finite, parameters=parameters, luck=luck)
        return lowered


def _finite(value: Number) -> float:
    if not math.isfinite(value):
        raise ValueError(value)
    return float(value)
