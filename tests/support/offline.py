"""Instances and naive references for the offline optimum."""

import itertools
import json
import random
from fractions import Fraction
from pathlib import Path

from hypothesis import strategies as st

from solvers.exact import SQRT2

DATA = Path(__file__).parents[1] / "data"


def load_cases(name):
    return json.loads((DATA / name).read_text(encoding="utf-8"))


def rows_of(case):
    return [(request["position"], request["release"], request["weight"]) for request in case["requests"]]


def order_cost(rows, order):
    cost = time = here = 0
    for position, release, weight in (rows[index] for index in order):
        time = max(time + abs(position - here), release)
        here = position
        cost += weight * time
    return cost


def least_over_permutations(rows):
    return min(order_cost(rows, order) for order in itertools.permutations(range(len(rows))))


def least_over_subsets(rows):
    """The dynamic program with no bound and no rule but Pareto dominance."""
    layer = {(frozenset(), 0): {(0, 0)}}
    for _ in rows:
        following = {}
        for (served, here), labels in layer.items():
            for index, (position, release, weight) in enumerate(rows):
                if index not in served:
                    reached = following.setdefault((served | {index}, position), set())
                    for time, cost in labels:
                        completion = max(time + abs(position - here), release)
                        reached.add((completion, cost + weight * completion))
        layer = {key: _pareto_front(labels) for key, labels in following.items()}
    return min(cost for labels in layer.values() for _, cost in labels)


def _pareto_front(labels):
    front = []
    for time, cost in sorted(labels):
        if not front or cost < front[-1][1]:
            front.append((time, cost))
    return front


def random_rows(count, seed, latest=1000):
    draw = random.Random(seed).randint
    return [(draw(-100, 100), draw(0, latest), draw(1, 20)) for _ in range(count)]


def decimal_rows(count, seed, latest=1000):
    """With too many digits for floats to add up exactly."""
    draw = random.Random(seed).uniform
    return [(draw(-100, 100), draw(0, latest), 10 ** draw(-6, 6)) for _ in range(count)]


def _rows(sizes, weights, most):
    positions = st.builds(lambda size, sign: size * sign, sizes, st.sampled_from([-1, 1]))
    releases = st.builds(lambda size, factor: size * factor, sizes, st.integers(0, 3))
    return st.lists(st.tuples(positions, releases, weights), min_size=1, max_size=most)


def _scaled(exponents):
    return st.builds(lambda digit, exponent: digit * Fraction(10) ** exponent, st.integers(1, 9), exponents)


_HAIRS = st.sampled_from([0, Fraction(1, 10**10), Fraction(1, 10**30)])
_NEARLY_WHOLE = st.builds(lambda whole, hair: whole + hair, st.integers(1, 3), _HAIRS)
_WITH_ROOT = st.builds(lambda a, b: abs(a + b * SQRT2), st.integers(1, 4), st.integers(-2, 2))
_EXTREME = _scaled(st.sampled_from([-400, -30, 0, 30, 400]))


def grid_rows(most=6):
    """Full of ties, zeros and repeats."""
    return _rows(st.integers(0, 4), st.integers(1, 3), most)


def floatable_rows(most=6):
    return st.one_of(
        grid_rows(most),
        _rows(st.integers(0, 100), st.integers(1, 1000), most),
        _rows(_NEARLY_WHOLE, _NEARLY_WHOLE, most),
        _rows(_scaled(st.integers(-5, 5)), _scaled(st.integers(-12, 0)), most),
    )


def any_rows(most=5):
    return st.one_of(
        floatable_rows(most), _rows(_EXTREME, _EXTREME, most), _rows(_WITH_ROOT, _WITH_ROOT, most)
    )


def luring_chain(count, theta, width=0):
    """Rides that open Smartstart serves one by one, each a step further out, ending at 1."""
    step = Fraction(1, count)
    first = step / (theta - 1)
    return [((i + 1) * step, first + i * step, 1, (i + 1) * step - width) for i in range(count)]
