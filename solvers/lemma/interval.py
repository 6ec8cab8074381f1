"""The values of a varied parameter for which a family's run holds, if ε is small enough.

Between two roots of the lowest terms that it compares, a run stays the same. Each root gets a run of its own.
"""

import functools
import itertools
import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import sympy

from solvers.errors import InputError
from solvers.exact import Number, Surd, exact
from solvers.lemma.family import FamilyRun, InstanceFamily, follow_family, lowest_term
from solvers.lemma.tracing import Allowance, OutOfWorkError
from solvers.symbolic.formula import Polynomial

_LONGEST_END = 40  # characters
_MOST_PIECES = 30  # on each side of the given value


class End(NamedTuple):
    value: Any  # SymPy's, since it may be infinite or the root of a polynomial
    included: bool


def widened(family: InstanceFamily, here: FamilyRun, work: Allowance) -> tuple[FamilyRun, tuple[End, End]]:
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


def _attempt(family: InstanceFamily, work: Allowance, side: int) -> FamilyRun | None:
    try:
        return follow_family(family, work, side)
    except OutOfWorkError:
        raise
    except (InputError, ZeroDivisionError):
        return None


def _end(family: InstanceFamily, run: FamilyRun, side: int, work: Allowance) -> End:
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
    is_quadratic = (end.value.as_coeff_Add()[1] ** 2).is_Rational
    if (
        end.value == inside
        or not end.value.is_finite
        or (is_quadratic and len(str(end.value)) <= _LONGEST_END)
    ):
        return end
    way = 1 if end.value < inside else -1
    decimals = (way * (sympy.floor(way * end.value * 10**n) + 1) / 10**n for n in itertools.count(4))
    return End(next(each for each in decimals if way * (inside - each) > 0), included=True)


def _told(run: FamilyRun) -> list[object]:
    """All that a proof says of the run, in a form that can be compared without a judge."""
    events = [e._replace(numbers=tuple(getattr(x, "serial", x) for x in e.numbers)) for e in run.events]
    numbers = run.online, run.offline, *run.offline_completions, *run.offline_pickups
    return [*events, *(number.serial for number in numbers)]


def _specialises(run: FamilyRun, there: FamilyRun, family: InstanceFamily) -> bool:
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
    terms = {frozenset(term.items()) for term in map(lowest_term, polynomials) if any(term)}
    return {root for term in terms for root in _real_roots(term)}


@functools.lru_cache(maxsize=10_000)
def _real_roots(term: frozenset[tuple[int, Surd]]) -> list[Any]:
    x = sympy.Symbol("x")
    a, b = (sympy.Poly.from_dict({(n,): each.as_integers()[part] for n, each in term}, x) for part in (0, 1))
    return list((a * a - 2 * b * b if b else a).real_roots())


def samples(interval: tuple[End, End]) -> list[Surd]:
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
