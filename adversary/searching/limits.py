"""How far a search may stretch an instance, and whether that is what holds the ratio down."""

from adversary.searching.tasks import Rows
from solvers.exact import Surd
from solvers.online.algorithm import Algorithm

MAX_REQUESTS = 64
MAX_LAG = 31
# Weights lie between this and 1, so that a float sum of them still tells which are in it.
LEAST_WEIGHT = 1e-12
# Bounds each request's earliest completion, its inverse, and the quotient of any two.
MAX_SPAN = 1e10


def binding_limit(rows: Rows, ratio: Surd | float, algorithm: Algorithm, max_requests: int) -> str | None:
    """The sentence to show if the ratio looks unbounded."""
    if algorithm.published_bound is not None:
        return None
    from adversary.searching.unbounded import probe_limits

    return probe_limits(rows, float(ratio), algorithm, max_requests)
