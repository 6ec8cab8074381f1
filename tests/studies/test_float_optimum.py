import numpy as np
import pytest
from hypothesis import given, settings

from solvers.errors import InputError
from studies.benchmarks.float_optimum import best_order
from tests.support import offline

CASES = offline.load_cases("offline_cases.json") + offline.load_cases("online_cases.json")


def test_known_optima():
    costs = [best_order(np.array(offline.rows_of(case), float))[0] for case in CASES]
    assert costs == pytest.approx([case["offline_cost"] for case in CASES], rel=1e-12)


@settings(max_examples=200)
@given(offline.floatable_rows())
def test_equals_the_best_permutation(rows):
    floats = np.array(rows, float)
    cost, order = best_order(floats, hint=np.arange(len(rows)))
    assert sorted(order) == list(range(len(rows)))
    assert cost == pytest.approx(offline.least_over_permutations(floats.tolist()), rel=1e-13, abs=0)
    assert cost == pytest.approx(offline.order_cost(floats, order), rel=1e-13, abs=0)


@pytest.mark.parametrize("side", [-1, 1])
def test_light_requests_are_ordered_beside_a_heavy_one_that_is_on_time(side):
    rows = np.array([(side, 0, 1e-14), (-side, 0, 2e-14), (1e10, 2e10, 1)])
    assert best_order(rows)[1].tolist() == [1, 0, 2]


def test_an_instance_too_hard_for_it_gets_a_real_order():
    rows = np.array(offline.random_rows(120, 1, 500), float)
    cost, order = best_order(rows)
    assert sorted(order) == list(range(120))
    assert cost == offline.order_cost(rows, order) < offline.order_cost(rows, np.argsort(rows[:, 1]))


@pytest.mark.parametrize("rows", [np.empty((0, 3)), np.array([[np.nan, 0, 1]]), np.array([[1, np.inf, 1]])])
def test_refuses_what_is_no_instance(rows):
    with pytest.raises(InputError):
        best_order(rows)
