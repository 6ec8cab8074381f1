import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversary.engine.method.polish.climbing import polish
from adversary.engine.method.polish.region import Region
from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms.reroute import REROUTE
from solvers.evaluation import evaluate
from solvers.instance import make_instance
from solvers.simulation.run import simulate
from studies.zoo.algorithms import densest

ROUGH_PLATEAU = ((1.0, 0.0, 0.01), (1.2, 0.0, 1.0), (-0.2, 2.0, 0.01))


def ratio(rows, algorithm=REROUTE):
    return float(evaluate(make_instance(rows), algorithm).ratio)


def polished(rows, algorithm=REROUTE):
    """The best exact ratio among the proposals."""
    ratios = []

    def score(proposal):
        ratios.append(ratio(proposal, algorithm))
        return ratios[-1]

    polish(rows, range(len(rows)), algorithm, score)
    return max(ratios)


def test_it_turns_a_rough_plateau_into_the_plateau():
    assert ratio(ROUGH_PLATEAU) < 5
    assert polished(ROUGH_PLATEAU) > 5.14558


def test_the_polish_needs_no_word_about_the_algorithm():
    # Just past the turn at 4, the server is there at time 1 + 2·(1 + 2 + 4 + 8) + 4.
    assert polished(((0.0, 1.0, 1e-9), (5.0, 0.0, 1.0)), resolve_algorithm("zigzag")) == pytest.approx(35 / 4)


@pytest.mark.parametrize(
    ("places", "density", "twin"),
    [
        ([0.0, 4, 12, 26, 45, 70, 100, 140, 190], 0.21, (-1.0, 0.0, 0.2)),
        ([0.0, 5, 13, 25, 43, 66, 95, 130, 170], 0.11, (-1.0, 0.9, 0.1)),
    ],
)
def test_it_follows_a_ridge_on_which_weights_and_positions_must_move_together(places, density, twin):
    chain = [(b, 0.0, density * (b - a) / (a + 1)) for a, b in pairwise(places)]
    rows, algorithm = (*[twin] * 16, *chain), resolve_algorithm(densest)
    assert ratio(rows, algorithm) < 19.8
    assert polished(rows, algorithm) > 20.24


@pytest.mark.parametrize("name", ["reroute", "interval", "mimic", "reopt", "replan", "lazy", "mrin"])
@settings(max_examples=25)
@given(seed=st.integers(0, 10**6))
def test_inside_the_traced_region_the_tape_gives_the_true_cost_and_its_gradient(name, seed):
    algorithm, chance = resolve_algorithm(name), np.random.default_rng(seed)
    problem = algorithm.problem
    least = 0.1 if problem.half_line else -9
    table = chance.uniform([least, 0.1, 0.1, least], [9, 9, 1, 9], (4, 4))[:, : len(problem.fields)]
    stops = [index for index in range(4) for _ in range(problem.stops_per_request)]
    region = Region(tuple(map(tuple, table.tolist())), stops, algorithm)
    units, step = region.units(region.start), 0.05 * chance.normal(size=len(region.start))

    def at(step):
        return region.linearise(region.start + step * units, units, 1.0)

    while (at(step).limits[region.is_decision] > 1e-12).any():
        step /= 2
    cost = simulate(make_instance(region.rows(region.start + step * units)), algorithm).cost
    assert math.isclose(cost, at(step).online, rel_tol=1e-9)
    # The cost is at most quadratic, so the gradient halfway gives its change exactly.
    assert math.isclose(cost, at(0 * step).online + at(step / 2).online_gradient @ step, rel_tol=1e-9)
