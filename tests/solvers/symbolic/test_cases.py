"""Splitting on unknowns, against brute force."""

import contextlib
import copy
import math
import operator
from fractions import Fraction
from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.exact import SQRT2, Surd, exact
from solvers.fields import Range
from solvers.symbolic.cases import NonlinearError, Space

UNIT = Range(-1, 1)
RELATIONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]
# Small coefficients make walls meet in corners, repeat, and flatten the set.
coefficients = st.sampled_from([0, 0, 1, -1, 2, -2, SQRT2, 1 - SQRT2])
questions = st.lists(st.tuples(st.tuples(*[coefficients] * 4), st.sampled_from(RELATIONS)), max_size=4)


def asking(sequence):
    return lambda x, y, z: tuple(holds(a * x + b * y, c * z + d) for (a, b, c, d), holds in sequence)


def corners_by_brute_force(closed_walls):
    """Where any three walls meet, if that is on the right side of all walls."""
    box = [[*(side * np.eye(3)[axis]), 1] for axis in range(3) for side in (1, -1)]
    walls = np.array([*box, *closed_walls], dtype=float)
    triples = (np.array(triple) for triple in combinations(walls, 3))
    points = (np.linalg.solve(t[:, :3], -t[:, 3]) for t in triples if abs(np.linalg.det(t[:, :3])) > 1e-9)
    return {tuple(point.round(7)) for point in points if min(walls @ [*point, 1]) > -1e-9}


@settings(max_examples=25)
@given(st.lists(st.tuples(*[coefficients] * 4), max_size=4))
def test_a_case_has_exactly_its_corners(functions):
    def code(x, y, z):
        return [a * x + b * y + c * z + d > 0 for a, b, c, d in functions]

    for case, answers in Space(dict.fromkeys("xyz", UNIT)).cases(code):
        walls = [[a if yes else -a for a in f] for f, yes in zip(functions, answers, strict=True)]
        corners = [tuple(np.array([*point.values()], dtype=float).round(7)) for point in case.corners()]
        assert sorted(corners) == sorted(corners_by_brute_force(walls))


@settings(max_examples=60)
@given(questions, st.sampled_from([UNIT, Range(), Range(0, excludes_low=True), Range(high=0)]))
def test_the_cases_have_the_outcomes_of_the_points(sequence, bounds):
    code, seen = asking(sequence), set()
    for case, outcome in Space(dict.fromkeys("xyz", bounds)).cases(code):
        assert code(**case.centre()) == outcome
        assert not bounds.excludes_low or min(case.centre().values()) > 0
        seen.add(outcome)
    grid = [Surd(Fraction(step, 2)) for step in range(-2, 3)]
    inside = [x for x in grid if (x > 0 or not bounds.excludes_low) and (x <= 0 or bounds.high != 0)]
    assert {code(*point) for point in product(inside, repeat=3)} <= seen


@pytest.mark.parametrize(
    "code",
    [
        lambda x, y: abs(x - y) + max(x, 0.1) - min(y, x, SQRT2 / 2) / 3,
        lambda x, y: sorted([x, y, 0 * x])[1] + (1 if y else 2) + [y, x].index(x),
        lambda x, y: min(math.inf + x, y * math.floor(x - x + 2.5), copy.deepcopy(x)) + x.sign(),
    ],
)
def test_a_result_is_the_function_throughout_its_case(code):
    for case, result in Space({"x": UNIT, "y": UNIT}).cases(code):
        centre = case.centre()
        for corner in case.corners():
            point = {name: (centre[name] + 99 * corner[name]) / 100 for name in centre}
            assert result.at(point) == code(**point)


def test_a_single_point_is_a_case():
    cases = Space({"x": UNIT, "y": UNIT}).cases(lambda x, y: x == 1 / SQRT2 and y == -0.25)
    assert [case.corners() for case, hit in cases if hit] == [[{"x": 1 / SQRT2, "y": exact(-0.25)}]]


@pytest.mark.parametrize(
    "offence",
    [
        lambda x, w: x * x,
        lambda x, w: 1 / x,
        lambda x, w: x < w,
        lambda x, w: math.exp(x),
        lambda x, w: math.floor(x),
        lambda x, w: x % 1,
        lambda x, w: SQRT2**x,
        lambda x, w: x in {0, 1},
        lambda x, w: f"{x:.2f}",
        lambda x, w: exact(x),
        lambda x, w: x.rational,
        lambda x, w: np.array([x], dtype=float),
    ],
)
def test_what_is_not_linear_is_refused_with_its_line_even_if_caught(offence):
    def code(x, w):
        with contextlib.suppress(BaseException):
            offence(x, w)

    with pytest.raises(NonlinearError, match=rf"test_cases.py, line {offence.__code__.co_firstlineno}: "):
        list(Space({"x": UNIT}, {"w": UNIT}).cases(code))
