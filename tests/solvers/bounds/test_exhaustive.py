"""The supremum over all small instances, against instances that are evaluated one at a time."""

import functools
import math
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.algorithms.catalogue import BUILT_IN
from solvers.bounds.exhaustive.exploring import all_regions, approaching, explore
from solvers.bounds.exhaustive.plans import schedules
from solvers.bounds.exhaustive.ratios import Worst
from solvers.bounds.exhaustive.runs import Runs, Scope
from solvers.evaluation import evaluate
from solvers.exact import Surd
from solvers.problem import Problem

SCOPES = {
    "reroute": Scope(BUILT_IN["reroute"], 2, 4),
    "zigzag": Scope(BUILT_IN["zigzag"].with_problem(objective="closed-makespan"), 2, 4),
    "reopt": Scope(BUILT_IN["reopt"].with_problem(unit_weights=True), 2, 20),
    "mrin": Scope(BUILT_IN["mrin"].with_problem(objective="makespan"), 3, 20),
    "replan": Scope(BUILT_IN["replan"].with_problem(half_line=True, capacity=2), 2, 20),
    "lazy": Scope(BUILT_IN["lazy"], 1, 20),
}
# A coarse grid is full of ties, and the nudges lie on either side of them.
numbers = st.builds(
    lambda halves, nudge: Fraction(halves, 2) + Fraction(nudge, 10**9),
    st.integers(-4, 4),
    st.sampled_from([0, 0, 1, -1]),
)


@functools.cache
def worst_of(name):
    explored = explore(SCOPES[name], all_regions(SCOPES[name]), Worst(Surd(1)))
    assert not explored.left
    return explored.worst


@pytest.mark.parametrize("name", SCOPES)
@settings(max_examples=40)
@given(data=st.data())
def test_no_instance_passes_the_supremum(name, data):
    scope = SCOPES[name]
    problem = scope.algorithm.problem
    place = numbers.map(abs) if problem.half_line else numbers
    weight = st.sampled_from([1, 2, 10**6] if problem.weighted else [1])
    row = st.tuples(place, numbers.map(abs), weight, *[place] * problem.rides)
    instance = problem.instance(data.draw(st.lists(row, min_size=scope.count, max_size=scope.count)))
    ratio = evaluate(instance, scope.algorithm).ratio
    assert ratio <= worst_of(name).ratio or not scope.allows(instance)


@pytest.mark.parametrize("name", SCOPES)
def test_instances_approach_the_supremum(name):
    scope, worst = SCOPES[name], worst_of(name)
    instance = list(approaching(scope, worst))[5]
    assert scope.allows(instance)
    assert worst.ratio - 1e-9 < evaluate(instance, scope.algorithm).ratio <= worst.ratio


def test_slices_add_up_to_the_whole():
    scope, worst, slices = (
        Scope(BUILT_IN["mrin"].with_problem(objective="makespan"), 2, 20),
        Worst(Surd(1)),
        0,
    )
    left = all_regions(scope)
    whole = explore(scope, left, worst)
    while left:
        explored = explore(scope, left, worst, seconds=0)
        worst, left, slices = explored.worst, explored.left, slices + 1
    assert worst.ratio == whole.worst.ratio
    assert slices >= whole.cases > 1


def test_equal_rides_may_trade_places():
    runs = Runs(Scope(BUILT_IN["ignore"], 3, 30))
    instance = runs.scope.algorithm.problem.instance([(-2, 1, 1, 0), (-2, 1, 1, 0), (1, 1, 1, 1)])
    case, _ = next(each for each in runs.space.cases(lambda **_: runs.requests == list(instance)) if each[1])
    [(_, cost)] = runs.costs(case)
    runs.compare_with_simulator(case)
    assert cost.at(case.centre()) == evaluate(instance, runs.scope.algorithm).run.cost


@pytest.mark.parametrize(("capacity", "count"), [(None, 6), (1, 6), (2, 54), (math.inf, 90)])
def test_all_schedules_of_three_requests_are_tried(capacity, count):
    assert len(set(schedules(Problem(capacity=capacity), 3))) == count
