"""The paper's LP, its dual, and Lemmas 5 and 7."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

from solvers.algorithms.reroute import DEFAULT_BETA
from solvers.bounds.failure import ProofError
from solvers.bounds.reroute.dual_solution import check_dual, dual_floor, lemma_5, lemma_7_floor, lp_limit
from solvers.bounds.reroute.highs import solve_dual, solve_primal
from solvers.bounds.reroute.partition import Partition, lp_applies, make_partition, tau
from solvers.bounds.reroute.programs import dual_constraints, offline_times, online_times
from solvers.bounds.reroute.tuning import best_partition
from solvers.exact import ALPHA, SQRT2, exact
from tests.support.bound_instances import betas

PAPER = make_partition(DEFAULT_BETA)
THEOREM_6 = 2 * SQRT2 + exact(2.6)
TINY = exact(1e-12)


@st.composite
def partitions(draw, parts=range(2, 7)):
    beta, count = draw(betas(DEFAULT_BETA)), draw(st.sampled_from(parts)) - 2
    steps = draw(st.lists(st.integers(0, 10), min_size=count, max_size=count))
    return Partition(beta, tuple(beta + (1 - beta) * step / 10 for step in sorted(steps)))


def primal_as_printed(L, beta, xi):
    alpha, size = float(ALPHA), L + 2
    A, O = np.eye(6 * size).reshape(2, size, 3, -1)  # noqa: E741
    O[L + 1] = A[0] = 0
    rows = []
    for j in range(1, L + 2):
        later = O[j:].sum((0, 1))
        rows.append(A[j:].sum((0, 1)) - O[j - 1 :].sum((0, 1)))
        rows.append(A[j:, 1:].sum((0, 1)) - O[j - 1, 1] - O[j - 1, 2] - later)
        rows.append(A[j, 2] + A[j + 1 :, 1:].sum((0, 1)) - O[j - 1, 2] - later)
    ends = np.array([float(beta), float(xi), 1])
    starts = np.array([1 / alpha, float(tau(beta, beta)), float(tau(beta, xi))])
    online, offline = (sum(alpha**i * c @ X[i] for i in range(size)) for c, X in ((ends, A), (starts, O)))
    return -linprog(-online, A_ub=[*rows, offline], b_ub=[0] * len(rows) + [1]).fun


@pytest.mark.parametrize(
    ("partition", "values"),
    [
        (PAPER, [5.4284271247] * 5),
        (make_partition(exact(0.9)), [5.2455844123, 5.4162950904, 5.4766504294, 5.4870057685, 5.4870057685]),
        (
            make_partition(DEFAULT_BETA, exact(0.9)),
            [5.2985701134, 5.3455844123, 5.4162950904, 5.4284271247, 5.4284271247],
        ),
    ],
)
def test_known_values(partition, values):
    assert [solve_primal(partition, L) for L in (0, 1, 3, 30, 200)] == pytest.approx(values, abs=1e-9)
    assert solve_dual(partition, 200) == pytest.approx(values[-1], abs=1e-9)


@settings(max_examples=25)
@given(partitions(parts=[3]), st.integers(0, 6))
def test_the_banded_program_is_the_printed_one(partition, L):
    printed = primal_as_printed(L, partition.beta, partition.xis[0])
    assert solve_primal(partition, L) == pytest.approx(printed, abs=1e-8)


@settings(max_examples=40)
@given(partitions(), st.integers(0, 50))
def test_primal_equals_dual_between_the_floor_and_the_limit(partition, L):
    primal = solve_primal(partition, L)
    assert solve_dual(partition, L) == pytest.approx(primal, abs=1e-9)
    assert dual_floor(partition, L) - 1e-9 <= primal <= lp_limit(partition) + 1e-9


@given(partitions())
def test_the_floor_closes_in_on_the_limit_and_no_partition_beats_the_paper(partition):
    assert 0 <= lp_limit(partition) - dual_floor(partition, 60) < 1e-20
    assert lp_limit(partition) >= THEOREM_6


def test_lemma_7_is_as_printed():
    assert lemma_7_floor(DEFAULT_BETA, 7) == THEOREM_6 / (1 + ALPHA**-7)


def test_lemma_5_gives_the_printed_solution():
    beta, xi, solution = DEFAULT_BETA, (4 * SQRT2 - 1) / 5, lemma_5(PAPER)
    assert solution.first == (beta * ALPHA, (xi - beta) * ALPHA, (1 - xi) * ALPHA)
    assert solution.table(4)[4] == [beta * SQRT2 * ALPHA**4, 0, (1 - beta) * SQRT2 * ALPHA**4]
    assert lp_limit(PAPER) == THEOREM_6


@settings(max_examples=20)
@given(partitions())
def test_a_checked_solution_is_feasible_beyond_the_rows_that_were_checked(partition):
    solution, L = lemma_5(partition), 25
    check_dual(solution)
    times = online_times(partition, L), offline_times(partition, L)
    assert all(
        each.slack >= 0 for row in dual_constraints(solution.table(L), solution.R, *times) for each in row
    )


def test_the_check_rejects_a_solution_that_is_slightly_too_small():
    solution = lemma_5(PAPER)
    with pytest.raises(ProofError, match=r"\(11\)"):
        check_dual(replace(solution, R=solution.R - TINY))
    with pytest.raises(ProofError, match=r"\(8\)"):
        check_dual(replace(solution, second=(solution.second[0] - TINY, *solution.second[1:])))


def test_the_check_rejects_a_solution_that_fails_only_for_large_l():
    solution = lemma_5(PAPER)
    first = (solution.first[0] + exact(0.01), *solution.first[1:])
    second = (solution.second[0] - TINY, *solution.second[1:])
    with pytest.raises(ProofError, match=r"\(8\)"):
        check_dual(replace(solution, first=first, second=second, R=exact(6)))


def test_the_lp_applies_from_the_default_beta_on():
    assert lp_applies(DEFAULT_BETA)
    assert not lp_applies(DEFAULT_BETA - TINY)
    assert tau(DEFAULT_BETA, exact(1)) < tau(exact(1), exact(1)) < 1


@pytest.mark.parametrize("parts", [3, 4])
def test_optimisation_finds_the_papers_value(parts):
    best = best_partition(parts, L=12)
    assert abs(best.beta - DEFAULT_BETA) < 1e-7
    assert abs(lp_limit(best) - THEOREM_6) < 1e-6


def test_two_parts_are_too_few():
    assert lp_limit(best_partition(2)) > THEOREM_6 + 0.02
