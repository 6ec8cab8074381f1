"""One run on numbers with symbols in them, and the comparisons it rests on."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypeVar

from solvers.bounds.exhaustive.orders import Orders
from solvers.errors import InputError, TooLargeError
from solvers.exact import Number
from solvers.instance import Request
from solvers.simulation import mechanics
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.blame import describe, user_line
from solvers.simulation.run import drive_server, led_home
from solvers.simulation.server import Log, Server, checked_number, finish, initial_state
from solvers.simulation.watchdog import Stuck
from solvers.symbolic.number import Algebra
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO

MAX_DECISIONS = 200
MAX_HASHED = 6  # requests, if the algorithm keeps them in a set: each of their orders is a run
_ANY_SIGN = NEGATIVE | ZERO | POSITIVE


class OutOfWorkError(TooLargeError):
    pass


class Allowance:
    """Counts in about microseconds, so that a result does not depend on the clock."""

    def __init__(self, seconds: float) -> None:
        self._seconds, self._left = seconds, seconds * 1e6

    def spend(self, amount: int) -> None:
        self._left -= amount
        if self._left < 0:
            raise OutOfWorkError(
                f"the lemma takes more than the limit of about {self._seconds:g} s of exact computing; "
                "simplify the instance first"
            )


class Trace:
    """A judge that answers as `sign_of` says. It keeps the signs that each function may have for that."""

    def __init__(self, sign_of: Callable[[Any], int], work: Allowance) -> None:
        self._sign_of, self._work = sign_of, work
        self._found: dict[int, int] = {}
        self.allowed: dict[int, tuple[Any, int]] = {}  # by identity, since a formula has no hash

    def holds(self, plane: Any, signs: int) -> bool:
        sign = self._sign(plane)
        same_answer = signs if sign & signs else _ANY_SIGN ^ signs
        self._allow(plane, sign if same_answer == NEGATIVE | POSITIVE else same_answer)
        return sign & signs != 0

    def side(self, plane: Any) -> int:
        side = NEGATIVE if self._sign(plane) == NEGATIVE else POSITIVE
        self._allow(plane, side | ZERO)
        return side

    def _sign(self, plane: Any) -> int:
        self._work.spend(2 if id(plane) in self._found else 60)
        if id(plane) not in self._found:
            self._found[id(plane)], self.allowed[id(plane)] = self._sign_of(plane), (plane, _ANY_SIGN)
        return self._found[id(plane)]

    def _allow(self, plane: Any, signs: int) -> None:
        self.allowed[id(plane)] = plane, self.allowed[id(plane)][1] & signs


class TracedServer(Server):
    def __init__(self, state: mechanics.State, space: Algebra) -> None:
        def number(value: Number) -> Number:
            return value if type(value) is type(space.zero) else space.constant(checked_number(value))

        super().__init__(state, number, Log())
        self.state, self.space = state, space
        # The simulator's patience is no part of the algorithm, and would only add comparisons.
        self._far, state.deadline = 2 * state.deadline, math.inf

    def _begin_phase(self) -> None:
        super()._begin_phase()
        if len(self._log.phases) > MAX_DECISIONS:
            raise TooLargeError(
                f"the run takes more than the limit of {MAX_DECISIONS} decisions, or ever more as ε shrinks"
            )

    def _extended(self, value: Number) -> Number:
        if isinstance(value, float) and math.isinf(value):
            return self._far if value > 0 else -self._far
        return self._number(value)


S = TypeVar("S", bound=TracedServer)


def traced_run(
    kind: type[S],
    space: Algebra,
    algorithm: Algorithm,
    requests: Sequence[Request],
    parameters: Mapping[str, Number],
) -> S:
    """The server after the run. The judge also hears the checks of the instance and of the parameters."""
    problem = algorithm.problem
    for request in requests:
        for field, value in zip(problem.request_fields, request, strict=True):
            if not field.range.admits(value):
                raise InputError(f"a {field.name} leaves its range as ε shrinks")
    problem.check(requests)
    if algorithm.check:
        algorithm.check(**parameters)
    orders, servers = Orders(len(requests)), list[S]()
    for numbered in orders.requests(requests) if algorithm.is_users else [requests]:
        servers.append(kind(initial_state(numbered, space.zero, algorithm, led_home(algorithm)), space))
        _play(servers[-1], algorithm, parameters)
        first, last = servers[0].state, servers[-1].state
        if orders.hashed_at and len(requests) > MAX_HASHED:
            raise TooLargeError(
                f"{orders.hashed_at}: the algorithm hashes requests, so their limit is {MAX_HASHED}"
            )
        if (first.end, first.completions) != (last.end, last.completions):
            raise InputError(
                f"{orders.hashed_at}: the order of a set of requests changes the algorithm's run. That order "
                "depends on the digits, so nothing can be proved: go through sorted(the set)"
            )
    return servers[0]


def _play(server: TracedServer, algorithm: Algorithm, parameters: Mapping[str, Number]) -> None:
    try:
        drive_server(server, algorithm, algorithm.fresh_drive(), parameters.values())
        if server.state.unserved_count or server.state.steps > mechanics.MAX_STEPS:
            raise mechanics.StalledError
        finish(server)
    except InputError:
        raise
    except (Exception, SystemExit, Stuck) as error:
        where = user_line(error) or algorithm.defined_at or algorithm.name
        raise InputError(
            f"{where}: no lemma, since on symbols the algorithm raised {describe(error)}"
        ) from None
