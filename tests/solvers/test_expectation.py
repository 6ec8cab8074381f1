import math
import random
import statistics

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversary.plugins.resolve import resolve_algorithm
from solvers import Problem, expectation
from solvers.algorithms.catalogue import BUILT_IN
from solvers.errors import AlgorithmError, TooLargeError
from solvers.evaluation import evaluate
from solvers.exact import ALPHA, Surd, exact
from solvers.expectation import expected_run
from solvers.instance import make_instance
from solvers.jit.algorithm import compile_algorithm
from solvers.jit.averaging import averaged
from solvers.simulation.run import simulate
from tests.support.naive_online import GROWTH, naive_completions
from tests.support.strategies import grid_instances

RANDOM = [name for name, algorithm in BUILT_IN.items() if algorithm.random]
ONE_REQUEST = make_instance([(1, 0, 1)])
distances = st.integers(100, 10**6).map(lambda hundredths: hundredths / 100)


def agrees(value, on_paper):
    return float(value) == pytest.approx(on_paper, rel=1e-12)


@given(distances)
def test_mimic_serves_a_request_in_the_first_phase_that_reaches_it(x):
    # That phase starts at a log-uniform time between x and 3x.
    run = expected_run(make_instance([(1, 0, 1), (x, 0, 2)]), BUILT_IN["random-mimic"])
    assert agrees(run.cost, (1 + 2 * x) * (1 + 2 / math.log(3)))
    assert 0 < run.cost_at_most - run.cost < 1e-22 * run.cost and run.exact


@given(distances)
def test_reroute_serves_a_request_from_the_origin_in_the_first_phase_that_reaches_it(x):
    run = expected_run(make_instance([(0, 1, 1), (-x, 0, 1)]), BUILT_IN["random-reroute"])
    assert agrees(run.completions[1], x * (1 + math.sqrt(2) / math.log(ALPHA)))


@given(distances)
def test_zigzag_meets_the_cow_paths_integral(x):
    # An endless geometric series of turns gives 1 + (1 + r)/ln r. It waits 1, and omits the turns below 1.
    r = 3.59112
    run = expected_run(make_instance([(1, 0, 1), (x, 0, 1)]), BUILT_IN["random-zigzag"])
    assert agrees(run.completions[1], x * (1 + (1 + r) / math.log(r)) + 1 - 2 / math.log(r))


def test_the_cow_paths_ratio_does_not_bound_zigzag_once_requests_have_releases():
    run = expected_run(make_instance([(1, 0, 1), (0, 1.001, 1)]), BUILT_IN["random-zigzag"])
    assert agrees(run.completions[1], 1 + 2 * 2.59112 / math.log(3.59112))
    assert run.completions[1] / 1.001 > 5 and BUILT_IN["random-zigzag"].published_bound is None


def test_the_enclosure_holds_the_true_value():
    from decimal import Decimal, localcontext

    with localcontext(prec=60):
        true = exact(1 + 2 / Decimal(3).ln())
    result = evaluate(ONE_REQUEST, BUILT_IN["random-mimic"])
    assert (
        result.ratio < true < result.ratio_at_most < BUILT_IN["random-mimic"].published_bound < true + 1e-13
    )


@pytest.mark.parametrize("name", RANDOM)
@settings(max_examples=6)
@given(instance=grid_instances(max_size=3))
def test_agrees_with_a_monte_carlo_run_of_the_naive_twin(name, instance):
    chance, growth, costs = random.Random(1), float(GROWTH[name.removeprefix("random-")]), []
    for _ in range(100):
        draw, coin = exact(round(growth ** chance.random(), 6)), chance.random() < 0.5
        completions = naive_completions(instance, BUILT_IN[name], draw, coin)
        costs.append(float(sum(r.weight * time for r, time in zip(instance, completions, strict=True))))
    error = statistics.stdev(costs) / math.sqrt(len(costs))
    mean = float(expected_run(instance, BUILT_IN[name]).cost)
    assert mean == pytest.approx(statistics.mean(costs), abs=4 * error + 1e-9)


@pytest.mark.parametrize("name", RANDOM)
@settings(max_examples=15)
@given(instance=grid_instances(max_size=4))
def test_each_piece_is_the_naive_twins_run(name, instance):
    pieces = expected_run(instance, BUILT_IN[name]).pieces
    assert agrees(sum(piece.probability for piece in pieces), 1)
    for piece in pieces:
        (start, end), (first, last) = piece.places, piece.costs
        draw = piece.distribution.value(start + (end - start) / 1009)
        completions = naive_completions(instance, BUILT_IN[name], draw, any(piece.coins))
        cost = sum(request.weight * time for request, time in zip(instance, completions, strict=True))
        assert cost == first + (last - first) / 1009


@pytest.mark.parametrize("name", ["random-zigzag", "random-reroute"])
@settings(max_examples=25)
@given(instance=grid_instances(max_size=5))
def test_the_mean_on_floats_is_the_expectation(name, instance):
    cost = averaged(compile_algorithm(BUILT_IN[name])).play(instance)["online_cost"]
    assert cost == pytest.approx(float(expected_run(instance, BUILT_IN[name]).cost), rel=1e-8)


def dawdler(server):
    """Waits 1 more after each True, up to a False. Its second coin depends on its draw."""
    delay = server.uniform(0, 2)
    if server.coin():
        delay += 1
        if delay > 2.5 and server.coin():
            delay += 1
    server.wait_until(delay)
    while server.running():
        server.follow(server.shortest_schedule())
        server.wait_for_release()


@pytest.mark.parametrize("capacity", [None, 1])
@pytest.mark.parametrize("objective", ["latency", "makespan", "closed-makespan"])
def test_coins_and_a_uniform_draw_give_an_exact_mean_under_every_problem(objective, capacity):
    problem = Problem(objective, capacity)
    run = expected_run(problem.instance([(1, 0, 1)]), resolve_algorithm(dawdler, problem=problem))
    delay = 1 + Surd(1) / 2 + Surd(1) / 16
    assert run.cost == run.cost_at_most == delay + 1 + problem.closed and run.exact
    assert [16 * piece.probability for piece in run.pieces] == [8, 6, 1, 1]


def squarer(server):
    server.wait_until(server.uniform(0, 3) ** 2)
    server.go(1)


def needs_floats(server):
    server.wait_until(np.square(np.sqrt(server.uniform(0, 6))))
    server.go(1)


@pytest.mark.parametrize("drive", [squarer, needs_floats])
def test_a_cost_that_is_not_linear_is_estimated_and_not_certified(drive, monkeypatch):
    monkeypatch.setattr(expectation, "ESTIMATE_DRAWS", 40)
    result = evaluate(ONE_REQUEST, resolve_algorithm(drive))
    assert 3.8 < result.ratio < 4 < result.ratio_at_most < 4.2
    assert not result.certified and result.expectation.estimated_because


def test_too_many_pieces_give_an_estimate(monkeypatch):
    monkeypatch.setattr(expectation, "MAX_PIECES", 1)
    run = expected_run(make_instance([(1, 0, 1), (5, 0, 1)]), BUILT_IN["random-mimic"])
    assert "more than 1 pieces" in run.estimated_because
    assert run.cost < 6 * (1 + 2 / math.log(3)) < run.cost_at_most and not run.exact


def fails_rarely(server):
    server.go(1 if server.uniform(0, 1) < 0.999 else -1)


@pytest.mark.parametrize(
    ("drive", "complaint"),
    [
        (fails_rarely, r"unserved.*it had drawn 0\.9995"),
        (lambda server: [server.coin() for _ in range(7)], "more than 6 coins"),
        (lambda server: server.uniform(0, 1) + server.log_uniform(1, 2), "second continuous draw"),
        (lambda server: server.log_uniform(0, 1), "not above 0"),
        (lambda server: server.uniform(2, 1), "low end is above"),
        (lambda server: getattr(server, "nioc"[::-1])(), "spell the call"),
        (lambda server: (server.wait_until(random.random()), server.go(1)), r"Draw only with server\.coin"),
    ],
)
def test_faults_are_named(drive, complaint):
    with pytest.raises(AlgorithmError, match=complaint):
        expected_run(ONE_REQUEST, resolve_algorithm(drive))


def test_an_algorithm_is_random_if_its_code_draws_from_the_server():
    class Rarely:
        def drive(self, s):
            self.taxi = s
            self.taxi.go(self.target())

        def target(self):
            return 1 + (self.taxi.time > 5 and self.taxi.coin())

    def seeded(server):
        generator = random.Random(0)
        server.go(generator.uniform(1, 2))

    assert resolve_algorithm(Rarely).random and not resolve_algorithm(seeded).random
    assert expected_run(ONE_REQUEST, resolve_algorithm(Rarely)).cost == 1
    assert expected_run(ONE_REQUEST, BUILT_IN["mimic"]) == simulate(ONE_REQUEST, BUILT_IN["mimic"])


def test_a_large_instance_is_refused():
    with pytest.raises(TooLargeError, match="up to 100 requests"):
        expected_run(make_instance([(1, 0, 1)] * 101), BUILT_IN["random-reroute"])
