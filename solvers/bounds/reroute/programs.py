"""The constraints of the paper's programs P(L, β, ξ) and D(L, β, ξ), for any number of parts a phase.

Each is written once, as a function from the variables' values to the two sides. On exact numbers that checks
a solution, and on unit vectors it gives the solver its matrix.

A table has a row for each phase and a column for each part (a, b, c). Rows of A and q stand for the phases
1 to L + 1 and rows of O for 0 to L, so the row with index j − 1 holds A_j, q_j and O_(j−1).
"""

from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple, TypeAlias

from solvers.bounds.reroute.partition import Partition
from solvers.exact import ALPHA, Number, Surd

Matrix: TypeAlias = Sequence[Sequence[Number]]


class Inequality(NamedTuple):
    """left ≤ right."""

    left: Number
    right: Number

    @property
    def slack(self) -> Number:
        return self.right - self.left


def online_times(partition: Partition, L: int) -> list[list[Surd]]:
    """The latest completion time in each of Reroute's parts: the objective's coefficients."""
    return [[end * ALPHA**i for end in partition.online_ends] for i in range(1, L + 2)]


def offline_times(partition: Partition, L: int) -> list[list[Surd]]:
    """The earliest completion time in each of the optimum's parts."""
    return [[start * ALPHA**i for start in partition.offline_starts] for i in range(L + 1)]


def weighted_sum(coefficients: Matrix, values: Matrix) -> Number:
    rows = zip(coefficients, values, strict=True)
    return sum(a * b for row in rows for a, b in zip(*row, strict=True))


def primal_constraints(online: Matrix, offline: Matrix) -> list[list[Inequality]]:
    """(5), (6) and (7) for j = 1 to L + 1, given the tables A and O."""
    rows = []
    later_online = later_online_far = later_offline = 0
    for A, O in zip(reversed(online), reversed(offline), strict=True):  # noqa: E741
        lemma_2 = Inequality(sum(A) + later_online, sum(O) + later_offline)
        lemma_4 = [
            Inequality(sum(A[part:]) + later_online_far, sum(O[part:]) + later_offline)
            for part in range(1, len(A))
        ]
        rows.append([lemma_2, *lemma_4])
        (later_online, later_offline), later_online_far = lemma_2, lemma_4[0].left
    return rows[::-1]


def dual_online_sums(q: Matrix) -> list[list[Number]]:
    """The left sides of (8), (9) and (10). Each must reach its entry of `online_times`."""
    first_part = accumulate(row[0] for row in q)
    return [[first, *row[1:]] for first, row in zip(first_part, dual_offline_sums(q), strict=True)]


def dual_offline_sums(q: Matrix) -> list[list[Number]]:
    """The right sides of (11), (12) and (13). None may pass R times its entry of `offline_times`."""
    rows, earlier = [], 0
    for row in q:
        rows.append([earlier + partial for partial in accumulate(row)])
        earlier = rows[-1][-1]
    return rows


def dual_constraints(q: Matrix, R: Number, online: Matrix, offline: Matrix) -> list[list[Inequality]]:
    """(8) to (13), a row for each phase, given the tables of `online_times` and `offline_times`."""
    return [
        [*map(Inequality, ends, reached), *map(Inequality, loads, (R * start for start in starts))]
        for ends, reached, loads, starts in zip(
            online, dual_online_sums(q), dual_offline_sums(q), offline, strict=True
        )
    ]
