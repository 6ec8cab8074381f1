from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.errors import InputError
from solvers.exact import ALPHA
from solvers.instance import make_instance, total_cost
from solvers.offline.optimum import solve_offline
from solvers.offline.reduced import MAX_REQUESTS
from tests.support import offline
from tests.support.offline import any_rows, least_over_permutations, order_cost, random_rows


def solve(rows, **options):
    return solve_offline(make_instance(rows), **options)


@pytest.mark.parametrize("case", offline.load_cases("offline_cases.json"), ids=lambda case: case["name"])
def test_known_optima(case):
    solution = solve(offline.rows_of(case))
    assert solution.cost == solution.lower_bound == case["offline_cost"]
    assert solution.optimal and solution.checked_exactly


@settings(max_examples=250)
@given(any_rows(), st.randoms(use_true_random=False))
def test_equals_the_best_permutation_whatever_the_hint(rows, random):
    instance = make_instance(rows)
    solution = solve_offline(instance, hint=random.sample(range(len(rows)), len(rows)))
    assert solution.cost == least_over_permutations(rows)
    assert solution.cost == order_cost(instance, solution.order) == total_cost(instance, solution.completions)
    assert solution.optimal and solution.checked_exactly


def test_the_served_set_need_not_be_an_interval():
    solution = solve([(1, 4, 1), (2, 0, 1), (-1, 0, Fraction(1, 100))])
    assert solution.order == (1, 0, 2)
    assert solution.completions == (4, 2, 6)


@pytest.mark.parametrize("padding", [0, 30])
@pytest.mark.parametrize("side", [-1, 1])
def test_a_difference_that_floats_cannot_see_decides(side, padding):
    hair = Fraction(1, 10**30)
    later = [(position, 100 + release, weight) for position, release, weight in random_rows(padding, 1)]
    solution = solve([(side * (1 + hair), 0, 1), (-side, 0, 1), *later])
    assert solution.order[:2] == (1, 0)
    assert solution.checked_exactly


@pytest.mark.parametrize("side", [-1, 1])
def test_light_requests_are_ordered_exactly_among_heavy_ones(side):
    heavy = random_rows(30, 2)
    light = [(side * 500, 10**4, Fraction(1, 10**40)), (-side * 500, 10**4, Fraction(2, 10**40))]
    assert solve(heavy + light).order[-2:] == (31, 30)


@pytest.mark.parametrize("factor", [Fraction(1, 10**400), 10**400, ALPHA])
def test_scaling_scales_the_cost(factor):
    rows = random_rows(28, 3)
    scaled = solve(
        [(position * factor, release * factor, weight * factor) for position, release, weight in rows]
    )
    assert scaled.cost == solve(rows).cost * factor * factor
    assert scaled.checked_exactly


def test_a_spread_beyond_floats_is_solved_exactly():
    rows = random_rows(28, 4)
    solution = solve([*rows, (10**400, 10**401, Fraction(1, 10**400))])
    assert solution.cost == solve(rows).cost + 10
    assert solution.checked_exactly


def test_a_spread_beyond_floats_is_refused_in_a_large_instance():
    with pytest.raises(InputError, match="orders of magnitude"):
        solve([*random_rows(300, 4), (10**400, 0, 1)])


def test_whole_numbers_are_exact_at_any_size_and_long_decimals_up_to_64():
    assert solve(random_rows(100, 5, latest=5000)).checked_exactly
    assert solve(offline.decimal_rows(64, 5, latest=5000)).checked_exactly
    beyond = solve(offline.decimal_rows(65, 5, latest=5000))
    assert beyond.optimal and not beyond.checked_exactly


def test_repeats_do_not_count_as_size():
    rows = random_rows(10, 6)
    solution = solve(rows * 300)
    assert solution.cost == 300 * solve(rows).cost
    assert sorted(solution.order) == list(range(3000))


@pytest.mark.parametrize("hint", [[0], [0, 0], [0, 2], [0, 1, 1], [-1, 0]])
def test_a_hint_must_be_a_permutation(hint):
    with pytest.raises(InputError, match="each request from 0 to 1 once"):
        solve([(1, 0, 1), (2, 0, 1)], hint=hint)


def test_limits():
    with pytest.raises(InputError, match="20,000 requests"):
        solve_offline(make_instance([(1, 0, 1)]) * (MAX_REQUESTS + 1))
    with pytest.raises(InputError, match="has 0"):
        solve_offline(())
    with pytest.raises(InputError, match="common denominator"):
        solve([(Fraction(1, 10**100 + index), 0, 1) for index in range(100)])
