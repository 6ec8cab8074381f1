import json
import random
from fractions import Fraction
from itertools import pairwise, permutations
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.algorithms import prize_collecting
from solvers.algorithms.catalogue import BUILT_IN
from solvers.errors import InputError, TooLargeError
from solvers.exact import ALPHA, SQRT2
from solvers.expectation import expected_run
from solvers.instance import make_instance
from solvers.problem import DEFAULT_PROBLEM
from solvers.simulation.run import simulate
from tests.support.naive_online import naive_completions
from tests.support.strategies import (
    any_instances_of,
    grid_instances,
    instances,
    instances_of,
    random_instance,
)

CASES = json.loads((Path(__file__).parents[2] / "data" / "online_cases.json").read_text())
each_algorithm = pytest.mark.parametrize("algorithm", BUILT_IN.values(), ids=BUILT_IN)


@pytest.mark.parametrize("case", CASES, ids=lambda case: f"{case['algorithm']}: {case['name']}")
def test_known_cases(case):
    algorithm = BUILT_IN[case["algorithm"]]
    if "beta" in case:
        algorithm = algorithm.with_parameters(beta=case["beta"])
    run = simulate(
        make_instance((r["position"], r["release"], r["weight"]) for r in case["requests"]), algorithm
    )
    assert list(map(float, run.completions)) == pytest.approx(case["completions"], rel=1e-9)
    assert float(run.cost) == pytest.approx(case["online_cost"], rel=1e-9)
    assert run.exact


# The twins for the other problems are in test_planning_algorithms.py.
@pytest.mark.parametrize("name", [name for name in BUILT_IN if BUILT_IN[name].problem == DEFAULT_PROBLEM])
@given(instance=instances(max_size=5))
def test_agrees_with_the_naive_reference(name, instance):
    algorithm = BUILT_IN[name]
    assert simulate(instance, algorithm).completions == naive_completions(instance, algorithm)


@given(instances(max_size=10), st.sampled_from([2 / ALPHA, 15 - 10 * SQRT2, Fraction(9, 10), 1]))
def test_reroute_agrees_with_the_naive_reference_for_other_betas(instance, beta):
    algorithm = BUILT_IN["reroute"].with_parameters(beta=beta)
    assert simulate(instance, algorithm).completions == naive_completions(instance, algorithm)


@given(grid_instances(max_size=10))
def test_interval_agrees_with_the_naive_reference_on_crowded_lines(instance):
    assert simulate(instance, BUILT_IN["interval"]).completions == naive_completions(
        instance, BUILT_IN["interval"]
    )


@each_algorithm
@settings(max_examples=30)
@given(data=st.data(), scale=st.sampled_from([Fraction(1, 1000), 7, ALPHA]))
def test_scaling_the_instance_scales_the_completions(algorithm, data, scale):
    instance = data.draw(instances_of(algorithm.problem, 6))
    scaled = algorithm.problem.instance(
        (scale * p, scale * a, 5 * w, *(scale * x for x in destination)) for p, a, w, *destination in instance
    )
    expected = [scale * time for time in simulate(instance, algorithm).completions]
    # The order of the rows plays no part, except that equal rides may swap.
    completions = reversed(simulate(scaled[::-1], algorithm).completions)
    assert sorted(zip(scaled, completions, strict=True)) == sorted(zip(scaled, expected, strict=True))


def _position_at(route, time):
    for (t0, x0), (t1, x1) in pairwise(route):
        if t0 <= time <= t1 and t0 < t1:
            return x0 + (x1 - x0) * (time - t0) / (t1 - t0)
    return route[0].position


@each_algorithm
@settings(max_examples=60)
@given(data=st.data())
def test_a_request_changes_nothing_before_its_release(algorithm, data):
    if algorithm.problem.predictions is not None:
        pytest.skip("a prediction announces its request; test_predictions.py has the rule for that")
    instance, extra = (data.draw(instances_of(algorithm.problem, size)) for size in (5, 1))
    before, after = simulate(instance, algorithm), simulate(instance + extra, algorithm)
    until = min(extra[0].release, before.end)
    for time in [until, *(time for time, _ in before.route + after.route if time <= until)]:
        assert _position_at(before.route, time) == _position_at(after.route, time)


@each_algorithm
@settings(max_examples=30)
@given(data=st.data())
def test_the_server_keeps_to_unit_speed(algorithm, data):
    instance = data.draw(any_instances_of(algorithm.problem))
    run = simulate(instance, algorithm)
    assert all(abs(x1 - x0) <= t1 - t0 for (t0, x0), (t1, x1) in pairwise(run.route))
    for request, time in zip(instance, run.completions, strict=True):
        assert time >= request.release
        assert _position_at(run.route, time) == request.destination


def _cost_in_order(order):
    time = position = cost = 0
    for request in order:
        time, position = max(time + abs(request.position - position), request.release), request.position
        cost += request.weight * time
    return cost


@pytest.mark.parametrize("name", [name for name in BUILT_IN if BUILT_IN[name].published_bound])
@settings(max_examples=30)
@given(instance=instances(max_size=4))
def test_stays_within_its_published_bound(name, instance):
    optimum = min(map(_cost_in_order, permutations(instance)))
    assert expected_run(instance, BUILT_IN[name]).cost <= BUILT_IN[name].published_bound * optimum


@pytest.mark.parametrize(
    ("name", "position", "least"), [("zigzag", 4**10 + Fraction(1, 10**6), 8.999), ("mimic", 1.00001, 3.999)]
)
def test_the_published_bound_is_approached(name, position, least):
    run = simulate(make_instance([(1, 0, 1), (position, 0, 1)]), BUILT_IN[name])
    assert least < run.completions[1] / position < BUILT_IN[name].published_bound


def _random_instance(size):
    draw = random.Random(size).randint
    return make_instance((draw(-100, 100), draw(0, 200), draw(1, 9)) for _ in range(size))


@each_algorithm
def test_serves_many_requests(algorithm):
    instance = _random_instance(20)
    if algorithm.problem != DEFAULT_PROBLEM:
        # The others plan so often that 20 crowded rides take them seconds.
        instance = random_instance(algorithm.problem, 20 if algorithm.name in ("ignore", "replan") else 14, 1)
    assert all(
        c >= r.release for r, c in zip(instance, simulate(instance, algorithm).completions, strict=True)
    )


@pytest.mark.parametrize("name", ["mimic", "reopt"])
def test_refuses_more_requests_than_it_can_plan_for(name):
    limit = BUILT_IN[name].size_limit
    with pytest.raises(TooLargeError, match=f"{name} handles up to {limit} requests"):
        simulate(_random_instance(limit + 1), BUILT_IN[name])


def test_mimic_refuses_a_plan_past_its_budget(monkeypatch):
    monkeypatch.setattr(prize_collecting, "MAX_LABELS", 10)
    with pytest.raises(TooLargeError, match="too hard for mimic"):
        simulate(_random_instance(20), BUILT_IN["mimic"])


def test_refuses_too_many_phases():
    with pytest.raises(TooLargeError, match="limit for 2 requests is 1,000"):
        simulate(make_instance([(1, 0, 1), (10**400, 0, 1)]), BUILT_IN["reroute"])


@pytest.mark.parametrize("beta", [0.8284, 1.0001, float("nan")])
def test_beta_out_of_range_is_refused(beta):
    with pytest.raises(InputError, match="beta"):
        BUILT_IN["reroute"].with_parameters(beta=beta)
