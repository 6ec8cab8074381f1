"""The server that a proof's runs drive. It obeys the simulator's rules, but makes fewer cases of them."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

from solvers.bounds.exhaustive.judges import continuous
from solvers.bounds.exhaustive.plans import FEW_ORDERS, Memory, first_shortest, orders_from
from solvers.exact import Number
from solvers.instance import Request
from solvers.simulation import mechanics
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.escorts import Escort, Help
from solvers.simulation.run import drive_server, helps_in
from solvers.simulation.schedules import Schedule, Stop
from solvers.simulation.server import Log, Server, checked_number
from solvers.symbolic.cases import Case
from solvers.symbolic.unknown import Unknown


class CountingServer(Server):
    """Calls `check` before it shows anything. It logs no route, whose comparisons would only add cases."""

    __slots__ = ("_check", "decisions")

    def __init__(
        self, state: mechanics.State, number: Callable[[Number], Number], check: Callable[[int], None]
    ) -> None:
        super().__init__(state, number, Log())
        self._check, self.decisions = check, 0

    def play(self, algorithm: Algorithm) -> None:
        drive_server(self, algorithm, algorithm.fresh_drive(), algorithm.parameters.values())

    def _begin_phase(self) -> None:
        self.decisions += 1
        self._check(self.decisions)

    def _looked(self) -> mechanics.State:
        state = super()._looked()
        self._check(self.decisions)
        return state

    def _log_waypoint(self) -> None:
        pass

    def _log_escort(self, escort: Escort) -> None:
        self._log.escorts.append(escort)

    @property
    def helps(self) -> frozenset[Help]:
        return helps_in(self._state, self._log)


class CaseServer(CountingServer):
    """On the unknowns of a case. docs/methods/proofs.md says why each shortcut changes no result.

    While the algorithm only makes the moves of a shortest schedule for rides, they are put off. If it makes
    them all they are taken in one step, and if it does anything else they are first made up for.
    """

    __slots__ = ("_case", "_lagging", "_memory", "_moves", "_planned_in", "_put_off")

    def __init__(
        self, state: mechanics.State, check: Callable[[int], None], case: Case, memory: Memory
    ) -> None:
        self._case, self._memory = case, memory
        self._moves: list[tuple[Stop, Any]] = []  # each with the place to go to, or the ride to load
        self._planned_in: Hashable = None
        self._put_off = 0
        super().__init__(state, partial(_unknown, case), check)

    @property
    def _state(self) -> mechanics.State:
        if self._put_off:
            moves, self._put_off = self._moves[: self._put_off], 0
            for stop, target in moves:
                if target is stop.ride:
                    super().load(target)
                else:
                    super().go(target)
        return self._lagging

    @_state.setter
    def _state(self, state: mechanics.State) -> None:
        self._lagging = state

    def go(self, target: Number, speed: Number = 1) -> None:
        if self._next_stop(target, speed) is None:
            return super().go(target, speed)
        return self._put_off_move()

    def go_until_release(self, target: Number, speed: Number = 1) -> bool:
        stop = self._next_stop(target, speed)
        if stop is None or mechanics.is_released_by(self._lagging, stop.time):
            return super().go_until_release(target, speed)
        self._put_off_move()
        return False

    def load(self, ride: Request) -> None:
        if self._next_stop(ride, 1, loads=True) is None:
            return super().load(ride)
        return self._put_off_move()

    def shortest_schedule(self) -> Schedule:
        state, self._planned_in = self._looked(), self._situation()
        find = partial(first_shortest, self, state.problem)
        stops, length = self._memory.recall(("shortest", self._planned_in), find)
        if state.seats:
            self._moves = [
                (stop, each) for stop in stops for each in (stop.position, stop.ride)[: 1 + stop.loads]
            ]
        return Schedule(stops.copy(), length)

    def way_home(self) -> Schedule:
        self._looked()
        stops, length = self._memory.recall(("home", self._situation()), super().way_home)
        return Schedule(stops.copy(), length)

    def _situation(self) -> Hashable:
        """All that a plan depends on."""
        state = self._state
        counts = state.loaded_count, state.released_count, state.left, state.right
        return state.time.serial, state.position.serial, *counts, *state.arrivals, *state.queue

    def _next_stop(self, target: object, speed: Number, loads: bool = False) -> Stop | None:
        """That of the latest shortest schedule, if this is its next move."""
        if not self._moves or type(speed) is not int or speed != 1:
            return None
        stop, planned = self._moves[self._put_off]
        if target is not planned or loads != (planned is stop.ride):
            return None
        is_usual = not (self._lagging.idle or self._lagging.endless)
        return stop if self._put_off or (is_usual and self._planned_in == self._situation()) else None

    def _put_off_move(self) -> None:
        self._put_off += 1
        if self._put_off < len(self._moves):
            return
        state, stops = self._lagging, [stop for stop, _ in self._moves]
        self._moves, self._put_off = [], 0
        mechanics.count_step(state)
        # A ride's release is an unknown of its own, and its last stop is its delivery.
        times = {stop.ride.release.serial: stop.time for stop in stops}
        for index in state.arrivals[: state.released_count]:
            if (time := times.get(state.requests[index].release.serial)) is not None:
                state.completions[index], state.unserved_count = time, state.unserved_count - 1
        state.loaded_count, state.left, state.right = state.released_count, 0, state.count
        state.position, state.time, state.last = stops[-1].position, stops[-1].time, stops[-1].time
        state.resting = False
        mechanics.arrive(state, state.position, state.time, mechanics.FULL_SPEED)

    def _solve(self) -> Number:
        """Requests are released in the order of their numbers, so the count says which."""
        return self._memory.recall(self._looked().released_count, self._optimum)

    def _optimum(self) -> Number:
        state, problem = self._state, self._state.problem
        if problem.ready or not problem.minimised.is_regular or not state.released_count:
            return super()._solve()
        orders = orders_from(problem, state.released_count)
        if len(orders) > FEW_ORDERS:
            return continuous(self._case, super()._solve)
        costs = (problem.schedule_cost(state.requests, each, [0] * state.count) for each in orders)
        return continuous(self._case, partial(min, costs))

    def _extended(self, value: Number) -> Number:
        return value if type(value) is Unknown else super()._extended(value)


def _unknown(case: Case, value: Number) -> Number:
    return value if type(value) is Unknown else case.space.constant(checked_number(value))
