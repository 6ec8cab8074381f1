"""An algorithm's run on all instances of one size at once."""

from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TypeAlias

from solvers.bounds.exhaustive.judges import continuous
from solvers.bounds.exhaustive.orders import Orders
from solvers.bounds.exhaustive.plans import Memory
from solvers.bounds.exhaustive.server import CaseServer, CountingServer
from solvers.errors import FunctionError, InputError
from solvers.exact import Surd
from solvers.fields import Kind
from solvers.instance import Instance, Request
from solvers.problem import in_order_of_release
from solvers.simulation import mechanics
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.blame import describe, user_line
from solvers.simulation.escorts import Help
from solvers.simulation.run import led_home, simulate
from solvers.simulation.server import checked_number, finish, initial_state
from solvers.simulation.watchdog import Stuck
from solvers.symbolic.cases import Case, NonlinearError, Point, Space
from solvers.symbolic.cone import Ray
from solvers.symbolic.unknown import MIXED, PRODUCT, QUOTIENT, Unknown
from solvers.symbolic.vectors import support, to_surds

# The groups of coordinates. Only a problem with weights has the second.
PLACES_AND_TIMES, WEIGHTS = 0, 1
# The online cost at each corner of the weights' set, or at None if there are no weights to choose.
Costs: TypeAlias = list[tuple[Ray | None, Unknown]]

MOST_FLOORS = 100
_WEIGHT_AS_TIME = "uses a weight as a time or a place"
_CURED_BY_UNIT_WEIGHTS = PRODUCT, QUOTIENT, MIXED, _WEIGHT_AS_TIME


@dataclass(frozen=True)
class Scope:
    """The instances of `count` requests on which `running()` is true at most `decisions` times."""

    algorithm: Algorithm
    count: int
    decisions: int

    def __post_init__(self) -> None:
        for field in self.algorithm.problem.request_fields:
            low, high = field.float_ends
            if field.whole and high - low >= MOST_FLOORS:
                raise InputError(
                    f"prove takes floors one by one, so it needs a --range with at most {MOST_FLOORS} of them"
                )

    def allows(self, instance: Instance) -> bool:
        """Whether the algorithm, which must be known to serve the instance, takes few enough decisions."""
        state = initial_state(instance, Surd(0), self.algorithm, led_home(self.algorithm))
        server = CountingServer(state, checked_number, lambda decisions: None)
        server.play(self.algorithm)
        return server.decisions <= self.decisions


class Abandoned(BaseException):
    """Not an Exception, so that the user's own handlers let it through."""


class _OrderMattersError(Exception):
    pass


class Runs:
    """The requests of a scope as unknowns.

    The order of an instance's rows tells an algorithm nothing, so they are sorted by release and position.
    """

    def __init__(self, scope: Scope) -> None:
        self.scope, problem = scope, scope.algorithm.problem
        numbers, fields = range(scope.count), problem.request_fields
        same = {"predicted": "position"} if problem.predictions == 0 else {}
        lengths = [each for each in fields if each.kind is not Kind.WEIGHT and each.name not in same]
        weights = [each for each in fields if each.kind is Kind.WEIGHT and problem.weighted]
        groups = [
            {f"{each.name} {number}": each.range for number in numbers for each in group}
            for group in (lengths, weights)
            if group
        ]
        self.space = Space(*groups)
        self._weight_axes = range(len(groups[PLACES_AND_TIMES]), len(self.space.unknowns))
        one = self.space.zero + 1
        self.requests = [
            problem.request_type._make(
                self.space.unknowns.get(f"{same.get(each.name, each.name)} {number}", one) for each in fields
            )
            for number in numbers
        ]
        self._neighbours = list(pairwise(self.requests))
        self._weighed: dict[Ray | None, list[Request]] = {None: self.requests}
        self.cut_off = False  # whether any run has needed too many decisions
        self.helps: set[Help] = set()  # that any run has had
        self._orders = Orders(scope.count)

    def instance(self, point: Point) -> Instance:
        return self.scope.algorithm.problem.instance(self._rows(point))

    def _rows(self, point: Point) -> list[list[Surd]]:
        return [[number.at(point) for number in request] for request in self.requests]

    def weighing(self, weights: Ray | None) -> list[Request]:
        """The requests, with the weights on this ray."""
        if weights is not None and weights not in self._weighed:
            values = dict(zip(self.space.unknowns, to_surds(weights.vector), strict=False))
            self._weighed[weights] = [
                request._replace(weight=self.space.constant(values[f"weight {number}"]))
                for number, request in enumerate(self.requests)
            ]
        return self._weighed[weights]

    def costs(self, case: Case, memory: Memory | None = None) -> Costs:
        """Narrow the case to one run, and give its costs: none if it is out of scope."""
        try:
            return self.space.follow(case, partial(self._play, case, memory or Memory([])))
        except _OrderMattersError:
            raise InputError(self._about_order(case)) from None
        except NonlinearError as error:
            message = str(error)
        except FunctionError as error:
            message = f"{error} on unknowns"
        except (Exception, SystemExit, Stuck) as error:
            message = f"{user_line(error) or self._home}: on unknowns the algorithm raised {describe(error)}"
        # A fault that real numbers show too is best told of on them.
        problem = self.scope.algorithm.problem
        if problem.admits(instance := problem.requests(self._rows(case.centre()))):
            simulate(instance, self.scope.algorithm)
        may_be_cured = problem.weighted and message.endswith(_CURED_BY_UNIT_WEIGHTS)
        hint = "; try --unit-weights" if may_be_cured else ""
        raise NonlinearError(f"{message}, so its runs cannot be split into linear cases{hint}")

    def compare_with_simulator(self, case: Case) -> None:
        """At one point of a case that has costs. It shows up code that unknowns cannot keep watch on."""
        point = case.centre()
        instance = self.instance(point)
        run = simulate(instance, self.scope.algorithm)
        *completions, end = (time.at(point) for time in (*self._last.completions, self._last.end))
        # Two equal rides may trade places.
        ours, theirs = (sorted(zip(instance, times, strict=True)) for times in (completions, run.completions))
        agree = ours == theirs and max(end, *completions) == run.end
        if self._orders.hashed_at:  # only the cost is the same in all orders
            agree = self.scope.algorithm.problem.cost(instance, completions, len(instance), end) == run.cost
        if not agree:
            raise NonlinearError(
                f"{self._home}: the algorithm takes another route on unknowns than on numbers: "
                "it is random, keeps state outside its own files, or looks at the type of a number"
            )

    @property
    def _home(self) -> str:
        return self.scope.algorithm.defined_at or self.scope.algorithm.name

    def _play(self, case: Case, memory: Memory) -> Costs:
        if any(one.release > other.release for one, other in self._neighbours) or not self._is_admitted():
            return []
        states = []
        for requests in (
            self._orders.requests(self.requests) if self.scope.algorithm.fingerprint else [self.requests]
        ):
            states.append(self._run(case, requests, memory))
            if states[-1] is None and self._is_unsorted(case):
                return []
        # Only now is the case as narrow as it gets, and with it the set of weights.
        first, *others = (self._costs_of(case, state) for state in states)
        if any(costs != first for costs in others):
            raise _OrderMattersError
        return first

    def _is_admitted(self) -> bool:
        """Like the run, it narrows the case until the answer is the same for all of it."""
        problem = self.scope.algorithm.problem
        for slot, field in enumerate(problem.request_fields):
            for request in self.requests if field.whole else ():
                low, high = map(int, field.float_ends)
                if request[slot] != next((at for at in range(low, high) if request[slot] <= at), high):
                    return False
        return all(admits(in_order_of_release(self.requests)) for admits in problem.conditions)

    def _about_order(self, case: Case) -> str:
        instance = self.instance(case.centre())
        rows = ", ".join(f"({', '.join(map(str, request))})" for request in instance)
        return (
            f"{self._orders.hashed_at}: the order of a set of requests changes the algorithm's run, as on "
            f"{rows}. That order depends on the digits, so nothing can be proved: go through sorted(the set)"
        )

    def _run(self, case: Case, requests: list[Request], memory: Memory) -> mechanics.State | None:
        """None if the case is out of scope."""
        dropped, checked = False, None

        def check(decisions: int) -> None:
            nonlocal dropped, checked
            if not dropped and checked is not case.cones[PLACES_AND_TIMES]:
                dropped, checked = self._is_unsorted(case), case.cones[PLACES_AND_TIMES]
            if not dropped and decisions > self.scope.decisions:
                dropped = self.cut_off = True
            if dropped:
                raise Abandoned

        algorithm = self.scope.algorithm
        state = initial_state(requests, self.space.zero, algorithm, led_home(algorithm), by_release=True)
        server = CaseServer(state, check, case, memory)
        with suppress(Abandoned):
            server.play(algorithm)
        if dropped:
            return None
        state = server._state  # with the moves that it has put off
        if state.unserved_count or state.steps > mechanics.MAX_STEPS:
            raise mechanics.StalledError
        finish(server)
        self._last = state
        self.helps |= server.helps
        return state

    def _costs_of(self, case: Case, state: mechanics.State | None) -> Costs:
        if state is None:
            return []
        problem = self.scope.algorithm.problem
        for time in state.completions if problem.weighted else ():
            self.check_free_of_weights(time, f"{self._home}: the algorithm")
        # A cost that is linear in the weights is worst at a corner of their set. Any other must not use them.
        corners = problem.weighted and problem.minimised.is_regular

        def costs_at_corners() -> Costs:
            return [
                (weights, problem.cost(self.weighing(weights), state.completions, state.count, state.end))
                for weights in (case.cones[WEIGHTS].rays if corners else [None])
            ]

        if problem.minimised.is_regular:
            return continuous(case, costs_at_corners)
        costs = costs_at_corners()
        self.check_free_of_weights(costs[0][1], f"{problem.objective}: the objective")
        return costs

    def check_free_of_weights(self, number: Unknown, culprit: str) -> None:
        if any(axis in self._weight_axes for axis in support(number.vector)):
            raise NonlinearError(f"{culprit} {_WEIGHT_AS_TIME}")

    def _is_unsorted(self, case: Case) -> bool:
        """Positions are looked at only once the run has made the releases a tie, which saves cases."""
        return any(
            case.is_on(one.release.plane(other.release)[0]) and one.position > other.position
            for one, other in self._neighbours
        )
