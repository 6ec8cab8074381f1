import random
from fractions import Fraction

import pytest
from hypothesis import given

from solvers.exact import SQRT2
from solvers.instance import Request, make_instance
from solvers.offline import latency
from solvers.offline.budget import Budget, Meter
from solvers.offline.no_releases import order_without_releases
from solvers.offline.optimum import solve_offline
from tests.support import offline


def released(rows):
    return [Request(position, 0, weight) for position, _, weight in rows]


@given(offline.any_rows())
def test_equals_the_best_permutation(rows):
    order = order_without_releases(released(rows), object, Meter(Budget()))
    assert sorted(order) == list(range(len(rows)))
    assert offline.order_cost(released(rows), order) == offline.least_over_permutations(released(rows))


@pytest.mark.parametrize("dtype", ["int64", "float64", "object"])
@pytest.mark.parametrize("seed", range(5))
def test_equals_the_general_program(seed, dtype):
    rows = released(offline.random_rows(latency.UNCOMPILED_REQUESTS, seed))
    order = order_without_releases(rows, dtype, Meter(Budget()))
    assert offline.order_cost(rows, order) == solve_offline(make_instance(rows)).cost


@pytest.mark.parametrize("factor", [10**11, 10**12, 10**13, Fraction(1, 10**400), SQRT2])
def test_every_number_type_gives_the_same_optimum(factor):
    rows = released(offline.random_rows(50, 1))
    scaled = solve_offline(make_instance([(position * factor, 0, weight) for position, _, weight in rows]))
    assert scaled.cost == solve_offline(make_instance(rows)).cost * factor
    assert scaled.checked_exactly


def test_thousands_of_requests_exactly_and_on_floats():
    draw = random.Random(1).randint
    rows = [(draw(-(10**6), 10**6), 0, draw(1, 10**4)) for _ in range(2500)]
    whole = solve_offline(make_instance(rows))
    rounded = solve_offline(make_instance([(position * 10**30, 0, weight) for position, _, weight in rows]))
    assert whole.optimal and whole.checked_exactly
    assert rounded.optimal and not rounded.checked_exactly
    assert rounded.cost == whole.cost * 10**30


def test_releases_that_the_best_order_never_waits_for_change_nothing():
    rows = released(offline.random_rows(500, 2))
    free = solve_offline(make_instance(rows))
    tight = [
        (position, time, weight) for (position, _, weight), time in zip(rows, free.completions, strict=True)
    ]
    solution = solve_offline(make_instance(tight))
    assert solution.cost == free.cost
    assert solution.checked_exactly
