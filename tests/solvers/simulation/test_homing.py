"""Waits stand still, and where the simulator drives instead, it does so alike in every kind of run."""

import itertools
from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversary.engine.method.polish.tape import Tape
from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms.catalogue import BUILT_IN
from solvers.errors import AlgorithmError
from solvers.expectation import expected_run
from solvers.instance import as_request
from solvers.jit.algorithm import compile_algorithm
from solvers.objectives import OBJECTIVES
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.inexact import FloatRunner, attempt
from solvers.simulation.run import led_home, simulate
from tests.support.homing import by_rounds, stays_out, waits_twice
from tests.support.strategies import instances_of

CLOSED = Problem("closed-makespan")
PROBLEMS = [Problem(*choices) for choices in itertools.product(OBJECTIVES, (None, 1, "inf"), (False, True))]
quarters = st.integers(0, 16).map(lambda count: Fraction(count, 4))
shares = st.integers(0, 4).map(lambda count: Fraction(count, 4))
# (a leg or a wait, whether a release ends it, its target or length, its speed, where it is cut)
steps = st.tuples(st.booleans(), st.booleans(), quarters, st.sampled_from([1, Fraction(1, 2)]), shares)


def scripted(script, cuts, comes_home):
    """Each round serves what is pending, and then follows the script: all of it, or only its waits."""

    def drive(server):
        for number in itertools.count():
            if not server.running():
                return
            if server.pending():
                server.follow(server.shortest_schedule()._replace(stops=serving_stops(server)))
            for is_leg, watches, amount, speed, share in script:
                if is_leg and number < 2:
                    move = server.go_until_release if watches else server.go
                    middle = server.position + share * (amount - server.position)
                    if not (cuts and move(middle, speed)):
                        move(amount, speed)
                elif not is_leg:
                    wait, end = (
                        server.wait_until_release if watches else server.wait_until,
                        server.time + amount,
                    )
                    if not (cuts and wait(server.time + share * amount)):
                        wait(end)
            server.wait_until(server.time + 1)
            if comes_home:
                server.go(0)

    return Algorithm("scripted", drive, comes_home=comes_home)


def serving_stops(server):
    return [stop for stop in server.shortest_schedule().stops if stop.ride.weight]


@pytest.mark.parametrize("problem", PROBLEMS, ids=str)
@settings(max_examples=20)
@given(data=st.data(), script=st.lists(steps, min_size=1, max_size=4), comes_home=st.booleans())
def test_splitting_a_wait_or_a_leg_changes_nothing(problem, data, script, comes_home):
    instance = data.draw(instances_of(problem, max_size=3))
    whole, cut = (
        simulate(instance, scripted(script, cuts, comes_home).with_problem(problem)) for cuts in (False, True)
    )
    assert (cut.completions, cut.pickups, cut.cost) == (whole.completions, whole.pickups, whole.cost)


def test_only_algorithms_that_stay_away_are_led_home():
    posed = {name: found.with_problem(objective=CLOSED.objective) for name, found in BUILT_IN.items()}
    assert {name for name, algorithm in posed.items() if led_home(algorithm)} == {
        "interval",
        "random-interval",
    }
    assert not led_home(BUILT_IN["interval"])


def test_the_help_depends_on_the_parameters_and_on_no_instance():
    for retreat, led, cost in ((0, True, 5), (1, False, 11)):
        algorithm = resolve_algorithm(by_rounds, {"retreat": retreat}, problem=CLOSED)
        assert led_home(algorithm) == led
        assert simulate(CLOSED.instance([(1, 0, 1)]), algorithm).cost == cost
        assert simulate(CLOSED.instance([(0, 0, 1)]), algorithm).helps == ({"waits"} if led else set())


def test_an_algorithm_that_stays_away_only_rarely_is_told_what_to_write():
    def rarely(server):
        while server.running():
            for request in server.pending():
                server.go(request.position)
            if server.position != 77:
                server.go(0)
            server.wait_until(2 * server.time + 1)

    with pytest.raises(AlgorithmError, match=r"never returns to the origin.*server\.go\(0\)"):
        simulate(CLOSED.instance([(77, 0, 1)]), resolve_algorithm(rarely, problem=CLOSED))


@pytest.mark.parametrize("drive", [waits_twice, stays_out])
@settings(max_examples=15)
@given(instance=instances_of(CLOSED))
def test_exact_float_traced_and_symbolic_runs_agree(drive, instance):
    algorithm = resolve_algorithm(drive, problem=CLOSED)
    exact, tape = simulate(instance, algorithm), Tape(0)
    traced = attempt(algorithm, [as_request(map(tape.number, each)) for each in instance], tape.number)
    symbolic = expected_run(instance, replace(algorithm, random=True))
    assert FloatRunner(algorithm).run(instance).state.end == traced.state.end.value == exact.cost
    assert (symbolic.cost, symbolic.helps, symbolic.exact) == (exact.cost, exact.helps, True)


@settings(max_examples=30)
@given(instance=instances_of(CLOSED), retreat=st.integers(0, 1))
def test_compiled_runs_get_the_same_help(instance, retreat):
    algorithm = resolve_algorithm(by_rounds, {"retreat": retreat}, problem=CLOSED)
    code = compile_algorithm(algorithm)
    assert code.interpreted_because is None
    assert code.play(instance)["end"] == simulate(instance, algorithm).cost


def test_help_that_only_some_draws_get_is_named():
    def sometimes(server):
        server.go(1)
        if not server.coin():
            server.go(0)

    run = expected_run(CLOSED.instance([(1, 0, 1)]), resolve_algorithm(sometimes, problem=CLOSED))
    assert (run.typical.helps, run.helps) == (set(), {"return"})
