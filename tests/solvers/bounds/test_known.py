import subprocess
import sys
from dataclasses import replace

import pytest

from solvers.algorithms.interval import INTERVAL
from solvers.algorithms.reroute import RANDOM_REROUTE, REROUTE, reroute
from solvers.algorithms.returnfirst import RETURNFIRST
from solvers.bounds.known import CHAIN_BOUND, lower_bounds, published_bound, upper_bounds
from solvers.exact import ALPHA, SQRT2, exact


def test_reroute_has_this_projects_bound_and_the_papers():
    ours, papers = upper_bounds(REROUTE)
    assert (ours.value, ours.published) == (SQRT2 + exact(3.8), False)
    assert "not peer reviewed" in ours.label
    assert (papers.value, papers.published) == (2 * SQRT2 + exact(2.6), True)
    assert published_bound(REROUTE) == papers


def test_alpha_squared_stands_in_where_the_lp_does_not_apply():
    assert published_bound(REROUTE.with_parameters(beta=0.84)).value == ALPHA**2


def test_the_published_bound_wins_a_tie():
    assert upper_bounds(REROUTE.with_parameters(beta=1))[0].published


def test_other_algorithms_get_only_their_own_bound():
    assert [bound.value for bound in upper_bounds(RETURNFIRST)] == [ALPHA**2]
    namesake = replace(REROUTE, drive=lambda server, beta: reroute(server, beta), published_bound=None)
    assert upper_bounds(namesake) == ()
    assert published_bound(namesake) is None


def test_it_needs_no_numerical_library():
    code = "import sys, solvers.bounds.known; sys.exit('scipy' in sys.modules or 'numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


@pytest.mark.parametrize("choices", [{}, {"capacity": 1}, {"unit_weights": True}])
def test_our_lower_bound_stands_beside_the_published_one(choices):
    published, ours = lower_bounds(INTERVAL.with_problem(**choices))
    assert (published.value, published.published) == (ALPHA, True)
    assert (ours.value * 100, ours.published) == (251, False)


@pytest.mark.parametrize(
    "algorithm",
    [RANDOM_REROUTE, REROUTE.with_problem(half_line=True), REROUTE.with_problem(objective="makespan")],
)
def test_our_lower_bound_is_hidden_where_it_is_not_proved(algorithm):
    assert CHAIN_BOUND not in lower_bounds(algorithm)
