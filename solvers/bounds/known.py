"""The bounds that a found ratio is shown beside. Exact arithmetic only, and quick."""

from functools import lru_cache

from solvers.algorithms.reroute import reroute
from solvers.bounds.reroute.dual_solution import lp_limit
from solvers.bounds.reroute.partition import lp_applies, make_partition
from solvers.bounds.reroute.refined.certificate import make_certificate
from solvers.exact import ALPHA, Surd, exact
from solvers.objectives.objective import Bound as Bound
from solvers.simulation.algorithm import Algorithm

LOWER_BOUND = Bound(
    ALPHA, "lower bound for every deterministic algorithm", "Feuerstein and Stougie, TCS 2001", published=True
)


def lower_bound(algorithm: Algorithm) -> Bound | None:
    """What no deterministic algorithm beats on the algorithm's problem, if anything is published."""
    return algorithm.problem.lower_bound


def paper_bound(value: Surd) -> Bound:
    return Bound(value, "the paper's LP bound", "Bienkowski and Liu, MFCS 2019, Section 4.2", published=True)


def refined_bound(value: Surd) -> Bound:
    return Bound(value, "this project's bound, not peer reviewed", "docs/refined-bound.md", published=False)


EVERY_BETA_BOUND = Bound(
    ALPHA**2, "the paper's bound for every β", "Bienkowski and Liu, MFCS 2019, Lemma 2", published=True
)


def upper_bounds(algorithm: Algorithm) -> tuple[Bound, ...]:
    """The proved upper bounds, tightest first. Of two equal ones the published one comes first."""
    if algorithm.problem.objective != "latency":
        return ()
    if algorithm.drive is reroute:
        return _reroute_bounds(exact(algorithm.parameters["beta"]))
    if algorithm.published_bound is None:
        return ()
    return (Bound(algorithm.published_bound, "the published bound", algorithm.citation, published=True),)


def published_bound(algorithm: Algorithm) -> Bound | None:
    """The tightest upper bound that has been peer reviewed."""
    return next((bound for bound in upper_bounds(algorithm) if bound.published), None)


@lru_cache(maxsize=256)
def _reroute_bounds(beta: Surd) -> tuple[Bound, ...]:
    paper = paper_bound(lp_limit(make_partition(beta))) if lp_applies(beta) else EVERY_BETA_BOUND
    # The proof is not run here: `check_every_beta` covers the whole range at once, and the tests run it.
    refined = refined_bound(make_certificate(beta).R)
    return tuple(sorted((paper, refined), key=lambda bound: bound.value))
