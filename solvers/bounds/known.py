"""The bounds that a found ratio is shown beside. Exact arithmetic only, and quick."""

from collections.abc import Callable
from functools import lru_cache

from solvers.algorithms.abort import abort_and_wait
from solvers.algorithms.lazy import lazy
from solvers.algorithms.reroute import reroute
from solvers.algorithms.smarterstart import smarterstart
from solvers.bounds.lower.chain import PROVED_CHAIN
from solvers.bounds.reroute.dual_solution import lp_limit
from solvers.bounds.reroute.partition import lp_applies, make_partition
from solvers.bounds.reroute.refined.certificate import make_certificate
from solvers.exact import ALPHA, Surd, exact
from solvers.objectives.objective import Bound as Bound
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.algorithm import Algorithm

_OURS = "this project's bound, machine-checked but not peer reviewed"
RANDOM_BOUND = Bound(
    Surd(2), "lower bound for every random algorithm", "Krumke, de Paepe, Poensgen and Stougie, 2001", True
)
CHAIN_BOUND = Bound(exact(PROVED_CHAIN.ratio), _OURS, "docs/lower-bound.md", published=False)


def lower_bound(algorithm: Algorithm) -> Bound | None:
    """What no algorithm of its kind, deterministic or random, beats on its problem, if that is published."""
    problem = algorithm.problem
    if not algorithm.random:
        return problem.lower_bound
    return RANDOM_BOUND if is_full_latency(problem) else None


def lower_bounds(algorithm: Algorithm) -> tuple[Bound, ...]:
    """The published one, and then this project's where it holds."""
    published = lower_bound(algorithm)
    if published is None:
        return ()
    holds = not algorithm.random and is_full_latency(algorithm.problem)
    return (published, CHAIN_BOUND) if holds else (published,)


def is_full_latency(problem: Problem) -> bool:
    """Latency, against an adversary that no restriction weakens. A visit is a ride of length 0."""
    unweakened = all(restriction.keeps_lower_bounds for restriction in problem.restrictions)
    return unweakened and problem.objective == DEFAULT_PROBLEM.objective


def paper_bound(value: Surd) -> Bound:
    return Bound(value, "the paper's LP bound", "Bienkowski and Liu, MFCS 2019, Section 4.2", published=True)


def refined_bound(value: Surd) -> Bound:
    return Bound(value, _OURS, "docs/refined-bound.md", published=False)


EVERY_BETA_BOUND = Bound(
    ALPHA**2, "the paper's bound for every β", "Bienkowski and Liu, MFCS 2019, Lemma 2", published=True
)


def upper_bounds(algorithm: Algorithm) -> tuple[Bound, ...]:
    """The proved upper bounds, tightest first. Of two equal ones the published one comes first."""
    parameters = {name: exact(value) for name, value in algorithm.parameters.items()}
    if algorithm.bound is not None:
        value = algorithm.bound(algorithm.problem, **parameters)
        if algorithm.problem.fair and algorithm.drive in _GO_BY_THE_OPTIMUM:
            return ()
    elif algorithm.problem.objective != DEFAULT_PROBLEM.objective:
        return ()
    elif algorithm.drive in _ANALYSES:
        return _ANALYSES[algorithm.drive](**parameters)
    else:
        value = algorithm.published_bound
    return () if value is None else (Bound(value, "the published bound", algorithm.citation, published=True),)


def published_bound(algorithm: Algorithm) -> Bound | None:
    """The tightest upper bound that has been peer reviewed."""
    return next((bound for bound in upper_bounds(algorithm) if bound.published), None)


@lru_cache(maxsize=256)
def _reroute_bounds(beta: Surd) -> tuple[Bound, ...]:
    paper = paper_bound(lp_limit(make_partition(beta))) if lp_applies(beta) else EVERY_BETA_BOUND
    # The proof is not run here: the one in Coq covers every β.
    refined = refined_bound(make_certificate(beta).R)
    return tuple(sorted((paper, refined), key=lambda bound: bound.value))


# Against a fair adversary they wait by its optimum, and so are not the algorithms that were analysed.
_GO_BY_THE_OPTIMUM = (abort_and_wait, lazy, smarterstart)
# The algorithms whose bounds under latency are worked out in this package.
_ANALYSES: dict[object, Callable[..., tuple[Bound, ...]]] = {reroute: _reroute_bounds}
