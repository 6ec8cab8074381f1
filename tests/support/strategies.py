"""Instances for property-based tests."""

import random
from fractions import Fraction

from hypothesis import strategies as st

from solvers.instance import make_instance
from solvers.problem import DEFAULT_PROBLEM


def _quarters(low, high):
    return st.integers(4 * low, 4 * high).map(lambda count: Fraction(count, 4))


def grid_requests(reach=4, latest=8):
    """On a coarse grid, so that ties of every kind are common."""
    positions = st.integers(-reach, reach) | _quarters(-reach, reach)
    releases = st.just(0) | st.integers(0, latest) | _quarters(0, latest)
    return st.tuples(positions, releases, st.integers(1, 3))


def grid_instances(max_size=6):
    return st.lists(grid_requests(), min_size=1, max_size=max_size).map(make_instance)


@st.composite
def spread_instances(draw, max_size=6):
    """Without ties, over several orders of magnitude."""
    uniform = draw(st.randoms(use_true_random=True)).uniform
    scales = [
        10 ** uniform(0, draw(st.sampled_from([0.3, 3]))) for _ in range(draw(st.integers(1, max_size)))
    ]
    return make_instance((uniform(-1, 1) * s, uniform(0, 1.5) * s, 10 ** uniform(-2, 2)) for s in scales)


def instances(max_size=6):
    return grid_instances(max_size) | spread_instances(max_size)


def drawn_columns(problem):
    """How many a row needs. Known locations are not drawn, since they equal the positions."""
    return len(problem.fields) - (problem.predictions == 0)


def instances_of(problem, max_size=4):
    """Mostly on a coarse grid, with ties, repeats and rides of length 0."""
    low = 0 if problem.half_line else -3
    places = st.integers(low, 3) | _quarters(low, 3)
    releases = st.just(0) | st.integers(0, 12) | _quarters(0, 12)
    columns = (places, releases, st.integers(1, 3 if problem.weighted else 1), places)
    rows = st.lists(st.tuples(*columns[: drawn_columns(problem)]), min_size=1, max_size=max_size)
    return rows.map(problem.instance)


def random_instance(problem, count, seed):
    """Without ties, but for those that the problem itself makes."""
    uniform = random.Random(seed).uniform
    low, latest = 0 if problem.half_line else -1, uniform(0, 2 * count)
    rows = [(uniform(low, 1), uniform(0, latest), uniform(1, 3), uniform(low, 1)) for _ in range(count)]
    return problem.instance(row[: drawn_columns(problem)] for row in rows)


def any_instances_of(problem, max_size=6):
    """With ties and without."""
    if problem == DEFAULT_PROBLEM:
        return instances(max_size)
    untied = st.builds(random_instance, st.just(problem), st.integers(1, max_size), st.integers(0, 10**6))
    return instances_of(problem, max_size) | untied
