"""Proves a lemma about a family by a run on symbols, and checks it by exact runs of some members."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from solvers.bounds.failure import ProofError
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Surd
from solvers.lemma.family import EPS, TINY, FamilyRun, InstanceFamily, follow_family
from solvers.lemma.interval import End, samples, widened
from solvers.lemma.tracing import Allowance
from solvers.offline.budget import Budget
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import simulate
from solvers.symbolic.formula import Polynomial

# Any schedule will do for a proof, so the best one is not worth a long wait.
OFFLINE_BUDGET = Budget(seconds=3)


@dataclass(frozen=True, eq=False)
class Lemma:
    family: InstanceFamily
    run: FamilyRun  # with the varied parameter as a symbol
    limit: Surd | None  # this and the next are for the parameter's given value
    eps_max: Surd | None  # None if the family has no ε
    interval: tuple[End, End] | None  # of the varied parameter: there the run holds for all small ε
    eps: Surd  # of the member that is shown
    member: Evaluation


def refuse_random(algorithm: Algorithm) -> None:
    if algorithm.random:
        raise InputError(f"{algorithm.name} is random, and a lemma follows one run, not a mean over draws")


def prove_family(family: InstanceFamily, work: Allowance) -> Lemma:
    """Raises InputError, with the reason, if it cannot."""
    refuse_random(family.algorithm)
    is_exact = simulate(family.member(TINY), family.algorithm).exact  # a fault is best told of on numbers
    here = follow_family(family, work)
    if not is_exact:
        raise InputError("the algorithm or its cost rounds numbers, so nothing can be proved")
    eps_max = _eps_max(here.compared) if family.has_eps else None
    run, interval = widened(family, here, work) if family.varied else (here, None)
    _check_members(family, run, eps_max)
    for other in map(family.at, samples(interval) if interval else ()):
        _check_members(other, run, _eps_max(follow_family(other, work).compared))
    eps = min(eps_max or Surd(0), Surd(1) / 10**6)
    member = evaluate(family.member(eps), family.algorithm, hint=family.stops, budget=OFFLINE_BUDGET)
    limit = None if here.limit is None else here.limit.value
    return Lemma(family, run, limit, eps_max, interval, eps, member)


def _check_members(family: InstanceFamily, run: FamilyRun, eps_max: Surd | None) -> None:
    """The simulator shows up code that symbols cannot keep watch on."""
    algorithm = family.algorithm
    for eps in [eps_max, eps_max / 7, eps_max / 10**6] if eps_max and family.has_eps else [Surd(0)]:
        instance, values = family.member(eps), {EPS: eps, **family.setting}
        real = simulate(instance, algorithm)
        offline = algorithm.problem.schedule_cost(instance, family.stops, [0] * len(instance))
        if real.exact and (real.cost, offline) == (run.online.at(values), run.offline.at(values)):
            continue
        if not algorithm.is_users:
            raise ProofError(f"the exact run at ε = {eps} has other costs than the run on symbols")
        raise InputError(
            f"{algorithm.defined_at}: the algorithm takes another route on symbols than on numbers"
        )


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
