"""Proves what an algorithm does on a family of instances, for all small ε.

The algorithm runs on the family itself. Each comparison is then one of a formula with 0, and is answered by
the formula's lowest power of ε. So the run is that of every member whose ε is too small to change any sign.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

from solvers.bounds.failure import ProofError
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Number, Surd, exact
from solvers.instance import Instance, Request
from solvers.lemma.narration import Event, Narrator
from solvers.lemma.tracing import OutOfWorkError, Trace, Work, traced_run
from solvers.offline.budget import Budget
from solvers.offline.schedule import timetable
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import simulate
from solvers.symbolic.formula import SIGNS, Formula, Polynomial, Symbols

EPS = "eps"
TINY = Surd(1) / 10**30  # an ε that stands for all small ones, where nothing is proved by it
# Any schedule will do for a proof, so the best one is not worth a long wait.
OFFLINE_BUDGET = Budget(seconds=3)
_LONGEST_END = 40  # characters
_MOST_PIECES = 30  # of the parameter's interval, on each side of its value


@dataclass(frozen=True, eq=False)
class Family:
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

    def at(self, value: Surd) -> "Family":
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


class End(NamedTuple):
    value: Any  # SymPy's, since it may be infinite or the root of a polynomial
    included: bool


@dataclass(frozen=True, eq=False)
class Lemma:
    family: Family
    run: FamilyRun  # with the varied parameter as a symbol
    limit: Surd | None  # this and the next are for the parameter's given value
    eps_max: Surd | None  # None if the family has no ε
    interval: tuple[End, End] | None  # of the varied parameter: there the run holds for all small ε
    eps: Surd  # of the member that is shown
    member: Evaluation


def refuse_random(algorithm: Algorithm) -> None:
    if algorithm.random:
        raise InputError(f"{algorithm.name} is random, and a lemma follows one run, not a mean over draws")


def follow_family(family: Family, work: Work, side: int = 0) -> FamilyRun:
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
        online = space.zero + problem.cost(
            requests, server.state.completions, len(requests), server.state.end
        )
        completions = [space.zero] * len(requests)
        offline = space.zero + problem.schedule_cost(requests, family.stops, completions)
        if type(offline) is not Formula or not (online > 0 and offline >= 0):
            raise InputError("a lemma needs an online cost above 0, and a schedule within the capacity")
        first_stops, _ = timetable(requests, family.stops, problem)
        pickups = [space.constant(first_stops[index]) for index in range(len(requests))]
        times = server.state.completions, pickups, completions
        return FamilyRun(server.events, server.plans, *times, online, offline, None, [])

    trace, size = Trace(sign_of, work), space.size
    run = space.follow(trace, code)
    work.spend(150 * (space.size - size))
    compared = [part for each, _ in trace.allowed.values() for part in (each.numerator, each.denominator)]
    compared += [number.denominator for request in requests for number in request]
    return run._replace(limit=_limit(run.online, run.offline), compared=compared)


def prove_family(family: Family, work: Work) -> Lemma:
    """Raises InputError, with the reason, if it cannot."""
    refuse_random(family.algorithm)
    is_exact = simulate(family.member(TINY), family.algorithm).exact  # a fault is best told of on numbers
    here = follow_family(family, work)
    if not is_exact:
        raise InputError("the algorithm or its cost rounds numbers, so nothing can be proved")
    eps_max = _eps_max(here.compared) if family.has_eps else None
    run, interval = _widened(family, here, work) if family.varied else (here, None)
    _check_members(family, run, eps_max)
    for other in map(family.at, _samples(interval) if interval else ()):
        _check_members(other, run, _eps_max(follow_family(other, work).compared))
    eps = min(eps_max or Surd(0), Surd(1) / 10**6)
    member = evaluate(family.member(eps), family.algorithm, hint=family.stops, budget=OFFLINE_BUDGET)
    return Lemma(
        family, run, None if here.limit is None else here.limit.value, eps_max, interval, eps, member
    )


def _check_members(family: Family, run: FamilyRun, eps_max: Surd | None) -> None:
    """The simulator shows up code that symbols cannot keep watch on."""
    algorithm = family.algorithm
    for eps in [eps_max, eps_max / 7, eps_max / 10**6] if eps_max and family.has_eps else [Surd(0)]:
        instance, values = family.member(eps), {EPS: eps, **family.setting}
        real = simulate(instance, algorithm)
        offline = algorithm.problem.schedule_cost(instance, family.stops, [0] * len(instance))
        if real.exact and (real.cost, offline) == (run.online.at(values), run.offline.at(values)):
            continue
        if not algorithm.fingerprint:
            raise ProofError(f"the exact run at ε = {eps} has other costs than the run on symbols")
        raise InputError(
            f"{algorithm.defined_at}: the algorithm takes another route on symbols than on numbers"
        )


def _lowest_term(polynomial: Polynomial) -> dict[int, Surd]:
    """The coefficient of the lowest power of ε, as a polynomial in the parameter."""
    lowest = min(powers[0] for powers in polynomial)
    return {sum(rest): factor for (power, *rest), factor in polynomial.items() if power == lowest}


def _sign(polynomial: Polynomial, value: Surd, side: int) -> int:
    """For a parameter just beside its value, and an ε that is far smaller still. By Taylor's formula."""
    term = _lowest_term(polynomial)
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


def _eps_max(polynomials: Sequence[Polynomial]) -> Surd:
    """The first of 1/2, 1/5, 1/10, … at which each lowest power outweighs all terms of the other sign."""
    bounds = (Surd(Fraction(digit, 10**places)) for places in itertools.count(1) for digit in (5, 2, 1))
    bound = next(bounds)
    for polynomial in polynomials:
        (lowest, leading), *others = sorted((powers[0], factor) for powers, factor in polynomial.items())
        against = [(power - lowest, -factor / leading) for power, factor in others if factor * leading < 0]
        while sum(share * bound**power for power, share in against) >= 1:
            bound = next(bounds)
    return bound


def _widened(family: Family, here: FamilyRun, work: Work) -> tuple[FamilyRun, tuple[End, End]]:
    """The run as a formula in the parameter, and how far to both sides of its value that run holds."""
    [(name, value)] = family.setting.items()
    sides = {side: _attempt(family, work, side) for side in (1, -1)}
    for run in sides.values():
        if run is not None and _specialises(run, here, family):
            low, high = (_short(_end(family, run, side, work), as_sympy(value)) for side in (-1, 1))
            return run, (low, high)
    if sides[1] is None is sides[-1]:
        follow_family(family, work, 1)  # for its reason
    raise InputError(f"this run holds at {name} = {value} alone, so there is no formula in {name}")


def _attempt(family: Family, work: Work, side: int) -> FamilyRun | None:
    try:
        return follow_family(family, work, side)
    except OutOfWorkError:
        raise
    except (InputError, ZeroDivisionError):
        return None


def _end(family: Family, run: FamilyRun, side: int, work: Work) -> End:
    """Most comparisons change nothing. So it goes on beyond a change of sign for as long as the run stays."""
    [end] = map(as_sympy, family.setting.values())
    for _ in range(_MOST_PIECES):
        beside = _attempt(family, work, side)
        if beside is None or _told(beside) != _told(run):
            break
        ahead = [root for root in _roots(beside.compared) if sympy.expand(side * (root - end)) > 0]
        end = (min if side > 0 else max)(ahead, default=side * sympy.oo)
        try:
            family = family.at(_as_surd(end))
        except InputError:
            return End(end, included=False)
        there = _attempt(family, work, 0)
        if there is None or not _specialises(run, there, family):
            return End(end, included=False)
    return End(end, included=True)


def _short(end: End, inside: Any) -> End:
    """An end that is no fraction and no short root of a quadratic is moved inward, to a decimal."""
    if end.value == inside or (len(str(end.value)) <= _LONGEST_END and not end.value.has(sympy.CRootOf)):
        return end
    way = 1 if end.value < inside else -1
    decimals = (way * (sympy.floor(way * end.value * 10**n) + 1) / 10**n for n in itertools.count(4))
    return End(next(each for each in decimals if way * (inside - each) > 0), included=True)


def _told(run: FamilyRun) -> list[object]:
    """All that a proof says of the run, in a form that can be compared without a judge."""
    events = [e._replace(numbers=tuple(getattr(x, "serial", x) for x in e.numbers)) for e in run.events]
    numbers = run.online, run.offline, *run.offline_completions, *run.offline_pickups
    return [*events, *(number.serial for number in numbers)]


def _specialises(run: FamilyRun, there: FamilyRun, family: Family) -> bool:
    """Whether the formulas give the times, costs and limit of the run at the family's own setting."""

    def numbers(each: FamilyRun) -> list[Number]:
        return [each.limit, each.online, each.offline, *each.completions, *each.offline_completions]

    try:
        values = [x if x is None else family.space.constant(x.at(family.setting)) for x in numbers(run)]
    except ZeroDivisionError:
        return False
    pairs = zip(values, numbers(there), strict=True)
    return all(x is y or (x is not None and y is not None and x - y is family.space.zero) for x, y in pairs)


def _roots(polynomials: Sequence[Polynomial]) -> set[Any]:
    """The values of the parameter at which a lowest term is 0, or would be with −√2 for √2."""
    terms = {frozenset(term.items()) for term in map(_lowest_term, polynomials) if any(term)}
    return {root for term in terms for root in _real_roots(term)}


@functools.lru_cache(maxsize=10_000)
def _real_roots(term: frozenset[tuple[int, Surd]]) -> list[Any]:
    x = sympy.Symbol("x")
    a, b = (sympy.Poly.from_dict({(n,): each.as_integers()[part] for n, each in term}, x) for part in (0, 1))
    return list((a * a - 2 * b * b if b else a).real_roots())


def _samples(interval: tuple[End, End]) -> list[Surd]:
    low, high = map(exact, float_ends(interval))
    return [low + (high - low) * share / 100 for share in (1, 50, 99)]


def float_ends(interval: tuple[End, End]) -> tuple[float, float]:
    """An end that is left out is moved a millionth inward, and an infinite one is cut off."""
    far = 100 * math.ceil(max([1, *(abs(end.value) for end in interval if end.value.is_finite)]))
    ends = [min(max(float(end.value.evalf(30)), -far), far) for end in interval]
    step = min(1, ends[1] - ends[0]) / 1e6
    low, high = (
        near if end.included or not end.value.is_finite else float(f"{near + inward * step:.15g}")
        for end, near, inward in zip(interval, ends, (1, -1), strict=True)
    )
    return float(low), float(high)


def as_sympy(number: Surd) -> Any:
    return sympy.Rational(number.rational) + sympy.Rational(number.root2) * sympy.sqrt(2)


def _as_surd(number: Any) -> Surd:
    parts = sympy.expand(number).as_coefficients_dict()
    rational, root2 = (sympy.S(parts.pop(unit, 0)) for unit in (sympy.S.One, sympy.sqrt(2)))
    if parts or not (rational.is_Rational and root2.is_Rational):
        raise InputError(f"{number} is not of the form a + b√2")
    return Surd(Fraction(rational.p, rational.q), Fraction(root2.p, root2.q))
