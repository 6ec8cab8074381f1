"""Lemmas 5 and 7: the limit of the paper's LP as L grows, from above and from below, in exact arithmetic."""

from dataclasses import dataclass
from itertools import pairwise

from solvers.bounds.failure import ProofError
from solvers.bounds.reroute.partition import Partition
from solvers.bounds.reroute.programs import dual_constraints, dual_offline_sums, offline_times, online_times
from solvers.exact import ALPHA, Surd

# Rows j = 1, 2 and 3 of the dual decide all others; see `check_dual`.
_DECIDING_L = 2


@dataclass(frozen=True)
class DualSolution:
    """A solution of D(L, β, ξ) for every L: q_1 = `first`, and q_j = `second`·α^(j−2) from j = 2 on."""

    partition: Partition
    first: tuple[Surd, ...]
    second: tuple[Surd, ...]
    R: Surd

    def table(self, L: int) -> list[list[Surd]]:
        return _table(self.first, self.second, L)


def _table(first: tuple[Surd, ...], second: tuple[Surd, ...], L: int) -> list[list[Surd]]:
    return [list(first), *([q * ALPHA**step for q in second] for step in range(L))]


def lemma_5(partition: Partition) -> DualSolution:
    """The least q that meet (8) to (10), and the least R that (11) to (13) then allow.

    At the paper's ξ these are the values in Lemma 5.
    """
    ends = partition.online_ends
    first = tuple((end - before) * ALPHA for before, end in pairwise((Surd(0), *ends)))
    after_first_part = ALPHA + partition.beta * (ALPHA - 1) * ALPHA
    levels = (max(after_first_part, end * ALPHA**2) for end in ends)
    second = tuple(level - before for before, level in pairwise((ALPHA, *levels)))
    rows = zip(
        dual_offline_sums(_table(first, second, _DECIDING_L)),
        offline_times(partition, _DECIDING_L),
        strict=True,
    )
    R = max(load / time for row in rows for load, time in zip(*row, strict=True))
    return DualSolution(partition, first, second, R)


def check_dual(solution: DualSolution) -> None:
    """Raise ProofError unless the solution is feasible for every L.

    From j = 2 on, each constraint's slack is a sum of geometric series, a + b·α^j. If it is not negative at
    j = 2 and no smaller at j = 3, then b ≥ 0 and it is never negative.
    """
    if min(*solution.first, *solution.second) < 0:
        raise ProofError("a dual variable is negative")
    partition, L = solution.partition, _DECIDING_L
    rows = dual_constraints(
        solution.table(L), solution.R, online_times(partition, L), offline_times(partition, L)
    )
    for column, (first, second, third) in enumerate(zip(*rows, strict=True)):
        if first.slack < 0 or not 0 <= second.slack <= third.slack:
            paper_number = f" ({8 + column})" if partition.parts == 3 else ""
            raise ProofError(f"the dual constraint{paper_number} fails for R = {solution.R:.12g}")


def lp_limit(partition: Partition) -> Surd:
    """The paper's bound on Reroute(β): the value of a checked dual solution. `dual_floor` tends to it."""
    solution = lemma_5(partition)
    check_dual(solution)
    return solution.R


def lemma_7_floor(beta: Surd, L: int) -> Surd:
    """No solution of D(L, β, ξ) is smaller, whatever ξ and the number of parts are."""
    return (beta * ALPHA**2 + ALPHA - beta * ALPHA) / (1 + ALPHA**-L)


def dual_floor(partition: Partition, L: int) -> Surd:
    """Lemma 7's floor, or what (9) with (12) and (10) with (13) force in the first phase if that is more."""
    cuts = zip(partition.online_ends, partition.offline_starts, strict=True)
    return max(lemma_7_floor(partition.beta, L), *(end * ALPHA / start for end, start in cuts))
