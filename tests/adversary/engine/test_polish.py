import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary.engine.polish.corners import better_times, better_weights
from adversary.engine.polish.region import POSITION, RELEASE, trace
from adversary.engine.polish.traced import combined
from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms.reroute import REROUTE
from solvers.evaluation import evaluate
from solvers.instance import make_instance
from solvers.simulation.run import simulate

ROUGH_PLATEAU = ((1.0, 0.0, 0.01), (1.2, 0.0, 1.0), (-0.2, 2.0, 0.01))


def ratio(rows, algorithm=REROUTE):
    return evaluate(make_instance(rows), algorithm).ratio


def test_two_programs_turn_a_rough_plateau_into_the_plateau():
    assert ratio(ROUGH_PLATEAU) < 5
    timed = max(better_times(ROUGH_PLATEAU, REROUTE), key=ratio)
    assert max(map(ratio, better_weights(timed, REROUTE))) > 5.14558


def test_the_polish_needs_no_word_about_the_algorithm():
    zigzag = resolve_algorithm("zigzag")
    rows = ((0.0, 1.0, 1e-9), (5.0, 0.0, 1.0))
    # Just past the turn at 4, the server is there at time 1 + 2·(1 + 2 + 4 + 8) + 4.
    best = max(ratio(better, zigzag) for better in better_times(rows, zigzag))
    assert float(best) == pytest.approx(35 / 4)


@pytest.mark.parametrize("name", ["reroute", "interval", "mimic", "reopt"])
@given(seed=st.integers(0, 10**6))
def test_inside_the_traced_region_the_traced_cost_is_the_true_cost(name, seed):
    algorithm, chance = resolve_algorithm(name), np.random.default_rng(seed)
    table = chance.uniform([-9, 0.1, 0.1], [9, 9, 1], (4, 3))
    region = trace(tuple(map(tuple, table.tolist())), algorithm, (POSITION, RELEASE))
    direction = (chance.normal(size=table.shape) * [1, 1, 0]).ravel()

    def slope(slopes):
        return sum(value * direction[variable] for variable, value in slopes.items())

    approaches = [
        (slope(combined(small.slopes, 1, large.slopes, -1)), large.value - small.value)
        for small, large in region.comparisons
    ]
    step = 0.9 * min([0.02, *(slack / speed for speed, slack in approaches if speed > 1e-9)])
    moved = table + step * direction.reshape(table.shape)
    cost = simulate(make_instance(moved.tolist()), algorithm).cost
    assert math.isclose(cost, region.cost.value + step * slope(region.cost.slopes), rel_tol=1e-9)
