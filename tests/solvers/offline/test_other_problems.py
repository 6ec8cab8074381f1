import itertools
from fractions import Fraction
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers import planning
from solvers.errors import InputError
from solvers.exact import SQRT2
from solvers.objectives import OBJECTIVES
from solvers.offline import rides
from solvers.offline.optimum import Budget, solve_offline
from solvers.problem import Problem
from tests.support.naive_rides import Taxi, optimum
from tests.support.offline import luring_chain
from tests.support.strategies import instances_of, random_instance

PROBLEMS = [Problem(*choices) for choices in itertools.product(OBJECTIVES, [None, 1, 2, "inf"])]


def assert_is_real(instance, problem, solution):
    """A server that drives the route, and loads when the solution says, completes all as it says."""
    taxi = Taxi(instance, problem)
    stops = list(dict.fromkeys(solution.schedule)) if problem.rides else []
    for time, position in solution.route:
        taxi.move(position, time)
        assert taxi.time == time
        while stops and solution.pickups[stops[0]] == time:
            taxi.load(stops.pop(0))
    assert tuple(taxi.completions[index] for index in range(len(instance))) == solution.completions
    assert problem.cost(instance, solution.completions, len(instance), taxi.end) == solution.cost


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
@settings(max_examples=25)
@given(data=st.data())
def test_no_order_is_better(problem, data):
    instance = data.draw(instances_of(problem, 5 if problem.seats < 2 else 3))
    stops = [*range(len(instance))] * problem.stops_per_request
    solution = solve_offline(instance, problem=problem, hint=data.draw(st.none() | st.permutations(stops)))
    assert solution.cost == solution.lower_bound == optimum(instance, problem)
    assert solution.optimal and solution.checked_exactly
    assert_is_real(instance, problem, solution)


@pytest.mark.parametrize("problem", [problem for problem in PROBLEMS if problem.rides], ids=str)
def test_bounds_cut_off_no_optimum(problem, monkeypatch):
    instances = [random_instance(problem, 6, seed) for seed in range(4)]
    monkeypatch.setattr("solvers.planning._EASY_STEPS", 0)
    pruned = [solve_offline(instance, problem=problem).cost for instance in instances]
    monkeypatch.setattr("solvers.planning._FEW_RIDES", 6)
    assert pruned == [solve_offline(instance, problem=problem).cost for instance in instances]


@pytest.mark.parametrize("problem", [each for each in PROBLEMS if not each.weighted], ids=str)
@settings(max_examples=40)
@given(data=st.data())
def test_bounds_change_no_shortest_schedule(problem, data):
    instance = data.draw(instances_of(problem, 5))
    loaded = data.draw(st.integers(0, min(problem.seats, len(instance)))) if problem.rides else len(instance)
    start = planning.start_label(len(instance), loaded, data.draw(st.integers(-2, 2)), 5)
    rules = planning.Rules(problem.seats, problem.closed, 0, False, 0, 1, 10**6, 10**6)

    def schedule(few_rides):
        with patch.multiple(planning, _FEW_RIDES=few_rides, _EASY_STEPS=0):
            return planning.planner(problem.minimised.charge)(instance, rules, start, 0).labels

    assert schedule(0) == schedule(5)


@pytest.mark.parametrize("objective", ["makespan", "closed-makespan"])
def test_visits_cost_as_much_as_rides_of_length_zero(objective):
    visits, carried = Problem(objective), Problem(objective, 1)
    for seed in range(10):
        instance = random_instance(visits, 14, seed)
        solution = solve_offline(carried.instance(instance), problem=carried)
        assert solve_offline(instance, problem=visits).cost == solution.cost


def test_floats_agree_with_exact_arithmetic(monkeypatch):
    problem = Problem("makespan", 2)
    instances = [random_instance(problem, 7, seed) for seed in range(5)]
    expected = [solve_offline(instance, problem=problem).cost for instance in instances]
    monkeypatch.setattr(rides, "UNCOMPILED_RIDES", 0)
    monkeypatch.setattr(rides, "_EXACT_STEPS", 0)
    solutions = [solve_offline(instance, problem=problem) for instance in instances]
    assert [solution.cost for solution in solutions] == expected
    assert all(solution.optimal and not solution.checked_exactly for solution in solutions)


@pytest.mark.parametrize("width", [0, Fraction(1, 10**7), Fraction(-1, 10**7)])
def test_a_long_chain_of_tiny_rides_is_solved_exactly(width):
    problem = Problem("makespan", 1)
    rows = [*luring_chain(38, Fraction("2.0526"), width), (1, 1.1, 1, 2), (-1, 2.5, 1, -1.5)]
    solution = solve_offline(problem.instance(rows), problem=problem)
    assert solution.optimal and solution.checked_exactly
    assert float(solution.cost) == pytest.approx(5.6)


@pytest.mark.parametrize("problem", [Problem("makespan"), Problem("makespan", 1)], ids=str)
def test_irrational_numbers(problem):
    instance = problem.instance([(SQRT2, 0, 1), (-1, 2, 1)])
    assert solve_offline(instance, problem=problem).cost == 1 + 2 * SQRT2


@pytest.mark.parametrize("problem", [Problem("closed-makespan"), Problem("closed-makespan", 2)], ids=str)
def test_past_its_budget_it_gives_a_bracket(problem):
    instance = random_instance(problem, 10, seed=1)
    cut = solve_offline(instance, problem=problem, budget=Budget(megabytes=1e-6))
    assert not cut.optimal
    assert cut.lower_bound <= solve_offline(instance, problem=problem).cost <= cut.cost
    assert_is_real(instance, problem, cut)


def test_a_hint_names_each_ride_twice():
    problem = Problem(capacity=1)
    with pytest.raises(InputError, match="from 0 to 0 twice"):
        solve_offline(problem.instance([(1, 0, 1, 2)]), problem=problem, hint=[0])
