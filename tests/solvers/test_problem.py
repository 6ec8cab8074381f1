import itertools
import json
import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from solvers.algorithms.catalogue import BUILT_IN
from solvers.duel import duel_instance
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.exact import ALPHA
from solvers.fields import Range
from solvers.instance import Request
from solvers.objectives import OBJECTIVES
from solvers.problem import Problem


@pytest.mark.parametrize("problem", [Problem(), Problem("makespan", math.inf, True), Problem(capacity=2)])
def test_survives_json(problem):
    assert Problem.from_json(json.loads(json.dumps(problem.to_json(), allow_nan=False))) == problem


@pytest.mark.parametrize(
    "choices",
    [{"objective": "flow"}, {"half_line": 1}, {"servers": 2}, []]
    + [{"capacity": capacity} for capacity in (0, -1, 1.5, True, "two", math.nan, [1])],
)
def test_refuses_a_bad_choice(choices):
    with pytest.raises(InputError):
        Problem.from_json(choices)


@pytest.mark.parametrize(
    ("problem", "row", "cause"),
    [
        (Problem(), (1, 0, 1, 2), "request 1: has a destination"),
        (Problem(half_line=True), (-1, 0, 1), "position must not be negative"),
        (Problem(capacity=1, half_line=True), (1, 0, 1, -1), "destination must not be negative"),
        (Problem(unit_weights=True), (1, 0, 2), "weight must be 1"),
    ],
)
def test_refuses_an_instance_of_another_problem(problem, row, cause):
    with pytest.raises(InputError, match=cause):
        problem.instance([row])


def test_an_overloaded_schedule_has_no_finite_cost():
    rides = Problem(capacity=1).instance([(1, 0, 1, 3), (2, 0, 2, 4)])
    costs = [Problem(capacity=seats).schedule_cost(rides, [0, 1, 0, 1], [0, 0]) for seats in (1, 2)]
    assert costs == [math.inf, 3 + 2 * 4]


def test_a_lower_bound_carries_over_only_to_problems_that_hold_its_instances():
    problems = [Problem("closed-makespan", *rest) for rest in ([1], [1, True], ["inf"], [])]
    assert [round(problem.lower_bound.value, 2) for problem in problems] == [1.75, 1.71, 1.64, 1.64]
    assert Problem(half_line=True).lower_bound is None


def test_the_duel_applies_only_where_its_argument_holds():
    replan = BUILT_IN["replan"].with_problem(objective="latency")
    assert evaluate(duel_instance(replan), replan).ratio > ALPHA - 1e-5
    for choices in ({"objective": "makespan"}, {"half_line": True}, {"unit_weights": True}):
        with pytest.raises(InputError, match="does not apply"):
            duel_instance(replan.with_problem(**choices))


small = st.integers(-3, 3)
ranges = st.builds(Range, st.none() | small, st.none() | small, st.booleans())


@given(ranges, ranges, small)
def test_two_ranges_together_admit_what_both_do(one, other, value):
    assert (one & other).admits(value) == (one.admits(value) and other.admits(value))


@given(row=st.tuples(small, st.integers(0, 3), st.integers(1, 3), small))
def test_a_fitted_row_belongs_to_the_problem_and_keeps_what_it_may(row):
    for choices in itertools.product(OBJECTIVES, (None, 1), (False, True), (False, True)):
        problem = Problem(*choices)
        (request,) = problem.instance([problem.fitted(row)])
        assert request.position == (abs(row[0]) if problem.half_line else row[0])
        assert request.weight == (row[2] if problem.weighted else 1)


@pytest.mark.parametrize("objective", OBJECTIVES.values(), ids=OBJECTIVES)
def test_an_objective_has_the_traits_that_it_declares(objective):
    def charge(cost, weight, time, scale=1):
        return objective.charge(cost, Request(0, scale, weight), scale * time)

    assert objective.adds_up == (charge(charge(0, 2, 3), 5, 7) == charge(0, 2, 3) + charge(0, 5, 7))
    assert objective.weighted == (charge(0, 2, 3) != charge(0, 1, 3))
    assert charge(0, 2, 7, scale=10) * charge(0, 2, 3) == charge(0, 2, 7) * charge(0, 2, 3, scale=10)


def test_a_restriction_shows_in_the_words_and_the_fields():
    problem = Problem(capacity=2, half_line=True, unit_weights=True)
    assert problem.name == "latency-capacity-2-half-line-unit-weights"
    assert problem.description.startswith("Rides with capacity 2 on the half-line, all of weight 1; ")
    assert [each.range for each in problem.request_fields] == [Range(0), Range(0), Range(1, 1), Range(0)]
    assert problem.free_fields == ("position", "release", "destination")
    assert replace(problem, objective="makespan") == Problem("makespan", 2, half_line=True)
