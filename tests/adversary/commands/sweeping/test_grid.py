from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary.commands.sweeping.grid import sweep_values
from adversary.shrink.decimals import length
from solvers.algorithms.reroute import LEAST_BETA
from solvers.exact import SQRT2, exact


def test_the_default_range_has_exact_ends_and_short_values_between():
    values = sweep_values((), None, None, None)
    assert (len(values), values[0], values[-1]) == (16, LEAST_BETA, 1)
    assert max(map(length, values[1:])) == 3


def test_a_list_alone_leaves_the_range_out_and_equal_values_count_once():
    values = sweep_values(["0.9", "15-10*sqrt(2)", 0.9, "9/10"], None, None, None)
    assert values == [15 - 10 * SQRT2, exact(0.9)]


def test_a_list_beside_a_range():
    assert sweep_values("0.95", "0.84", 0.9, 3) == [exact(value) for value in (0.84, 0.87, 0.9, 0.95)]


@given(st.floats(0.83, 0.99), st.floats(1e-9, 0.01), st.integers(2, 60))
def test_a_range_has_as_many_values_as_asked_for_about_evenly(low, width, steps):
    values = sweep_values((), low, low + width, steps)
    assert (len(values), values[0], values[-1]) == (steps, low, low + width)
    assert [float(b - a) for a, b in pairwise(values)] == pytest.approx(
        [width / (steps - 1)] * (steps - 1), rel=0.11
    )
