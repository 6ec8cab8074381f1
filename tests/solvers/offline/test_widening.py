"""Both searches, with tails and widths so small that small instances go through every stage."""

import math
from fractions import Fraction
from functools import partial

import pytest
from hypothesis import given, settings

from solvers.offline import widening
from solvers.offline.budget import Budget, Meter
from solvers.offline.exact_search import search_exactly
from solvers.offline.float_search import FloatSearch
from solvers.offline.reduced import lateness, least_cost, reduce_rows
from solvers.offline.rounding import tolerance
from solvers.offline.widening import Question, close_bracket
from tests.support import offline


def exact_search(requests):
    return partial(search_exactly, requests)


both_searches = pytest.mark.parametrize("make_search", [exact_search, FloatSearch])


@pytest.fixture(scope="module", autouse=True)
def small_stages():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(widening, "TAIL_STRIDE", 2)
        patch.setattr(widening, "FIRST_LABELS", 1)
        patch.setattr(widening, "WIDENING", 2)
        yield


def optimum(rows, make_search):
    requests = reduce_rows(rows).requests
    start = list(range(len(requests)))[::-1]
    bracket = close_bracket(requests, make_search(requests), start, Meter(Budget(math.inf)), "test")
    assert bracket.closed
    assert sorted(bracket.order) == sorted(start)
    return least_cost(requests) + lateness(requests, bracket.order)


@both_searches
@settings(max_examples=150)
@given(rows=offline.grid_rows())
def test_equals_the_best_permutation(make_search, rows):
    assert optimum(rows, make_search) == offline.least_over_permutations(rows)


@pytest.mark.parametrize("latest", [100, 300, 600, 1500])
@pytest.mark.parametrize("seed", range(6))
def test_equals_the_plain_dynamic_program(seed, latest):
    rows = offline.random_rows(10, seed, latest)
    assert optimum(rows, exact_search) == optimum(rows, FloatSearch) == offline.least_over_subsets(rows)


@both_searches
def test_a_cheaper_label_does_not_dominate_an_earlier_one(make_search):
    rows = [(8, 7, 20), (-1, 6, 1), (0, 0, 50), (-9, 5, 20), (-6, 2, 2), (-2, 37, 20), (-4, 7, 20)]
    assert optimum(rows, make_search) == offline.least_over_subsets(rows)


@pytest.mark.parametrize(("count", "latest"), [(20, 400), (64, 8000), (65, 8000), (130, 20_000)])
def test_the_searches_agree_across_word_boundaries(count, latest):
    rows = offline.random_rows(count, count, latest)
    assert optimum(rows, FloatSearch) == optimum(rows, exact_search)


@pytest.mark.parametrize("seed", range(8))
def test_floats_stay_within_the_tolerance(seed):
    rows = offline.decimal_rows(20, seed)
    truth = optimum([[Fraction(value) for value in row] for row in rows], exact_search)
    assert abs(Fraction(optimum(rows, FloatSearch)) / truth - 1) <= tolerance(20)


@both_searches
@pytest.mark.parametrize("seed", range(5))
def test_a_search_that_is_too_narrow_proves_a_sound_bound(make_search, seed):
    rows = offline.random_rows(16, seed, 500)
    requests = reduce_rows(rows).requests
    least = optimum(rows, exact_search) - least_cost(requests)
    search = make_search(requests)
    attempts = [search(Question(0, [0] * 17, 10**9, width, 1e8, lambda: True)) for width in (1, 2, 5, 10**4)]
    assert all(0 < attempt.bound <= least <= lateness(requests, attempt.order) for attempt in attempts)
    assert not attempts[0].complete
    assert attempts[-1].complete and attempts[-1].bound == least
