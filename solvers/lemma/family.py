"""A family of instances, and the algorithm's run on it for all small ε at once.

Each comparison in that run is one of a formula with 0, and is answered by the formula's lowest power of ε.
So the run is that of every member whose ε is too small to change any sign.
"""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from solvers.errors import InputError
from solvers.exact import Surd, exact
from solvers.instance import Instance, Request
from solvers.lemma.narration import Event, Narrator
from solvers.lemma.tracing import Allowance, Trace, traced_run
from solvers.offline.schedule import timetable
from solvers.simulation.algorithm import Algorithm
from solvers.symbolic.formula import SIGNS, Formula, Polynomial, Symbols

EPS = "eps"
TINY = Surd(1) / 10**30  # an ε that stands for all small ones, where nothing is proved by it


@dataclass(frozen=True, eq=False)
class InstanceFamily:
    """Requests made of formulas in ε, and perhaps in one parameter; and an offline schedule for them."""

    algorithm: Algorithm
    requests: Sequence[Request]
    stops: Sequence[int]

    @property
    def space(self) -> Symbols:
        space: Symbols = self.requests[0].position.space
        return space

    @property
    def varied(self) -> str | None:
        return next((name for name in self.space.symbols if name != EPS), None)

    @property
    def setting(self) -> dict[str, Surd]:
        """The value that the varied parameter was given."""
        return {self.varied: exact(self.algorithm.parameters[self.varied])} if self.varied else {}

    @property
    def has_eps(self) -> bool:
        return any(number.holds(EPS) for request in self.requests for number in request)

    def member(self, eps: Surd) -> Instance:
        values = {EPS: eps, **self.setting}
        try:
            return self.algorithm.problem.instance([x.at(values) for x in row] for row in self.requests)
        except ZeroDivisionError:
            raise InputError("the family divides by zero") from None

    def at(self, value: Surd) -> "InstanceFamily":
        """With another value of the varied parameter."""
        return replace(self, algorithm=self.algorithm.with_parameters(**dict.fromkeys(self.setting, value)))


class FamilyRun(NamedTuple):
    events: list[Event]
    plans: bool  # whether the planner's rule for ties plays a part
    completions: list[Formula]
    offline_pickups: list[Formula]  # for visits the same as the next
    offline_completions: list[Formula]
    online: Formula
    offline: Formula
    limit: Formula | None  # of online/offline; None if that grows without bound
    compared: list[Polynomial]  # the run holds as long as none of these changes its sign


def follow_family(family: InstanceFamily, work: Allowance, side: int = 0) -> FamilyRun:
    """The run at the parameter's value; or, as a formula in it, just above (`side` = 1) or below (−1)."""
    algorithm, space, problem = family.algorithm, family.space, family.algorithm.problem
    value = next(iter(family.setting.values()), Surd(0))
    symbol = {name: space.symbols[name] for name in family.setting if side}
    requests = [
        problem.request_type(*(x if side else space.constant(x.at(family.setting)) for x in request))
        for request in family.requests
    ]

    def sign_of(formula: Formula) -> int:
        return SIGNS[_sign(formula.numerator, value, side) * _sign(formula.denominator, value, side)]

    def code() -> FamilyRun:
        server = traced_run(Narrator, space, algorithm, requests, {**algorithm.parameters, **symbol})
        state = server.state
        online = space.zero + problem.cost(requests, state.completions, state.count, state.end)
        completions = [space.zero] * len(requests)
        offline = space.zero + problem.schedule_cost(requests, family.stops, completions)
        if type(offline) is not Formula or not (online > 0 and offline >= 0):
            raise InputError("a lemma needs an online cost above 0, and a schedule within the capacity")
        first_stops, _ = timetable(requests, family.stops, problem)
        pickups = [space.constant(first_stops[index]) for index in range(len(requests))]
        times = state.completions, pickups, completions
        return FamilyRun(server.events, server.plans, *times, online, offline, None, [])

    trace, size = Trace(sign_of, work), space.size
    run = space.follow(trace, code)
    work.spend(150 * (space.size - size))
    compared = [part for each, _ in trace.allowed.values() for part in (each.numerator, each.denominator)]
    compared += [number.denominator for request in requests for number in request]
    return run._replace(limit=_limit(run.online, run.offline), compared=compared)


def lowest_term(polynomial: Polynomial) -> dict[int, Surd]:
    """The coefficient of the lowest power of ε, as a polynomial in the parameter."""
    lowest = min(powers[0] for powers in polynomial)
    return {sum(rest): factor for (power, *rest), factor in polynomial.items() if power == lowest}


def _sign(polynomial: Polynomial, value: Surd, side: int) -> int:
    """For a parameter just beside its value, and an ε that is far smaller still. By Taylor's formula."""
    term = lowest_term(polynomial)
    for order in itertools.count():
        parts = (
            factor * math.comb(n, order) * value ** (n - order) for n, factor in term.items() if n >= order
        )
        if derivative := sum(parts, Surd(0)):
            return int(derivative.sign() * side**order)
    raise AssertionError


def _limit(online: Formula, offline: Formula) -> Formula | None:
    if offline is offline.space.zero:
        return None
    above, below = (online / offline).by_powers(EPS)
    power = min(below)
    return None if min(above) < power else above.get(power, online.space.zero) / below[power]
