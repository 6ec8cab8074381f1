"""How far the search gets in a fixed amount of work, which a seed makes the same on every run."""

import pytest

from adversary.plugins.resolve import resolve_algorithm
from solvers.bounds.known import upper_bounds
from studies.zoo import algorithms as zoo
from tests.support.searches import trials


@pytest.mark.parametrize(
    ("name", "parameters", "target", "count"),
    [
        ("reroute", {}, 5.21, 40),
        ("reroute", {"beta": "0.84"}, 5.3120, 10),
        ("reroute", {"beta": "0.89"}, 5.2173, 40),
        ("returnfirst", {}, 5.8284, 10),
        ("interval", {}, 5.828, 10),
        ("zigzag", {}, 8.99, 10),
        ("mimic", {}, 3.999, 5),
    ],
)
def test_the_search_comes_close_to_the_bound_and_stays_below_it(name, parameters, target, count):
    algorithm = resolve_algorithm(name, parameters)
    reached = next((result for result in trials(algorithm, count) if result.ratio >= target), None)
    assert reached is not None
    assert reached.ratio <= upper_bounds(algorithm)[0].value


@pytest.mark.parametrize(("function", "target"), [(zoo.densest, 20.2), (zoo.heavier_side, 81)])
def test_it_finds_long_chains_for_algorithms_without_phases(function, target):
    assert any(result.ratio >= target for result in trials(resolve_algorithm(function), 30))
