"""Finds the β and ξ with the least value of the paper's LP, by numerical search."""

from collections.abc import Sequence

from scipy.optimize import minimize

from solvers.algorithms.reroute import DEFAULT_BETA
from solvers.bounds.reroute.highs import check_size, solve_primal
from solvers.bounds.reroute.partition import Partition, check_parts
from solvers.exact import Surd, exact

# By Lemma 7 the LP's value at this L is within 2e-11 of its limit.
SETTLED_L = 30
_DIGITS = 10


def _partition(shares: Sequence[float]) -> Partition:
    """Each cut takes its share of what the one before has left. Below DEFAULT_BETA the LP does not apply."""
    cuts: list[Surd] = []
    cut = DEFAULT_BETA
    for share in shares:
        cut += (1 - cut) * exact(round(float(share), _DIGITS))
        cuts.append(cut)
    return Partition(cuts[0], tuple(cuts[1:]))


def best_partition(parts: int, L: int = SETTLED_L) -> Partition:
    """A local minimum of P*(L, β, ξ) over β and all ξ, from evenly spaced cuts. L counts up to SETTLED_L."""
    check_parts(parts)
    check_size(L, parts)
    result = minimize(
        lambda shares: solve_primal(_partition(shares), min(L, SETTLED_L)),
        x0=[1 / (parts - cut) for cut in range(parts - 1)],
        bounds=[(0, 1)] * (parts - 1),
        method="Nelder-Mead",
        options={"xatol": 1e-8, "fatol": 1e-9},
    )
    return _partition(result.x)
