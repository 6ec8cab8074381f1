"""The case analysis that the machine proof rests on."""

import math
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.bounds.failure import ProofError
from solvers.bounds.reroute.refined.cases import check_all_cases, require
from solvers.bounds.reroute.refined.polytope import Polytope, value_at
from solvers.exact import SQRT2, Surd, exact

UNIT = (Surd(-1), Surd(1))
SQUARE = {"x": UNIT, "y": UNIT}
# Small coefficients make walls meet in corners, repeat, and flatten the set.
cuts = st.lists(st.tuples(st.tuples(*[st.integers(-2, 2).map(Surd)] * 4), st.booleans()), max_size=6)


def corners_by_brute_force(closed_walls):
    """Where any three walls meet, if that is on the right side of all walls."""
    box = [[*(side * np.eye(3)[axis]), 1] for axis in range(3) for side in (1, -1)]
    walls = np.array([*box, *closed_walls], dtype=float)
    triples = (np.array(triple) for triple in combinations(walls, 3))
    points = (np.linalg.solve(t[:, :3], -t[:, 3]) for t in triples if abs(np.linalg.det(t[:, :3])) > 1e-9)
    return {tuple(point.round(7)) for point in points if min(walls @ [*point, 1]) > -1e-9}


@given(cuts)
def test_cutting_keeps_exactly_the_corners_and_a_point_inside(sequence):
    region, kept = Polytope.box([UNIT] * 3), []
    for function, prefer_positive in sequence:
        positive, rest = region.split(function)
        is_positive = rest is None or (positive is not None and prefer_positive)
        region = positive if is_positive else rest
        kept.append((function, is_positive))
    walls = [[float(a if is_positive else -a) for a in function] for function, is_positive in kept]
    corners = [tuple(np.array([float(x) for x in corner.point]).round(7)) for corner in region.corners]
    assert sorted(corners) == sorted(corners_by_brute_force(walls))
    assert all((value_at(function, region.centre()) > 0) == is_positive for function, is_positive in kept)


@given(cuts)
def test_every_point_falls_in_a_case(sequence):
    def outcomes(x, y, z):
        values = [(a * x + b * y + c * z + d, strict) for (a, b, c, d), strict in sequence]
        return tuple(value > 0 if strict else value >= 0 for value, strict in values)

    seen = []
    count = check_all_cases(lambda **point: seen.append(outcomes(**point)), dict.fromkeys("xyz", UNIT))
    assert count == len(set(seen))
    grid = [Surd(Fraction(step, 2)) for step in range(-2, 3)]
    assert {outcomes(*point) for point in product(grid, repeat=3)} <= set(seen)


def test_a_true_claim_passes_with_no_room_to_spare():
    assert check_all_cases(lambda x, y: require(abs(x + y) <= abs(x) + abs(y), "triangle"), SQUARE) > 1


def test_a_claim_that_fails_at_a_single_point_is_caught_there():
    with pytest.raises(ProofError, match=r"not true that it holds: take x = 0\.707106781187, y = -0\.25"):
        check_all_cases(lambda x, y: require(x != 1 / SQRT2 or y != exact(-0.25), "it holds"), SQUARE)


@pytest.mark.parametrize("code", [lambda x, y: x * y, lambda x, y: math.exp(x)])
def test_code_that_is_not_linear_is_refused(code):
    with pytest.raises(ProofError):
        check_all_cases(code, SQUARE)
