import math

import pytest

from solvers.algorithms.catalogue import BUILT_IN
from solvers.errors import AlgorithmError
from solvers.jit.algorithm import compile_algorithm
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import simulate

CLOSED = Problem("closed-makespan")
TAXI = Problem("makespan", 1)


def run(drive, rows, problem=None):
    algorithm = Algorithm("mine", drive).with_problem(problem)
    return simulate(algorithm.problem.instance(rows), algorithm)


def test_a_slow_server_meets_a_request_that_a_fast_one_would_miss():
    def slow(server):
        server.go(2, speed=0.5)

    assert run(slow, [(1, 1.5, 1), (2, 0, 1)]).completions == (2, 4)


def test_a_release_interrupts_a_slow_leg_where_the_server_then_is():
    def slow(server):
        assert server.go_until_release(4, speed=0.25)
        assert (server.time, server.position) == (2, 0.5)
        server.go(-1)

    assert run(slow, [(-1, 2, 1)]).cost == 3.5


def test_a_ride_is_delivered_in_passing_and_loaded_only_on_request():
    def taxi(server):
        near, far = server.pending()
        server.go(2)
        server.load(far)
        assert (server.pending(), server.on_board(), server.free_seats) == ([near], [far], 0)
        server.go(1)
        server.load(near)

    result = run(taxi, [(1, 0, 1, 1), (2, 0, 1, 1.5)], TAXI)
    assert (result.pickups, result.completions) == ((3, 2), (3, 2.5))


@pytest.mark.parametrize(
    ("drive", "complaint"),
    [
        (lambda server: server.load(server.pending()[-1]), "not at its position"),
        (lambda server: [server.load(ride) for ride in server.pending()], "no seat is free"),
        (lambda server: [server.load(ride) for ride in server.pending()[:1] * 2], "not pending"),
        (lambda server: server.load(0), "needs one of the rides"),
        (lambda server: server.go(1, speed=2), "speed"),
        (lambda server: server.go(1, speed=0), "speed"),
        (lambda server: server.wait_until_release(math.inf), "a release that never comes"),
        (lambda server: [server.wait_until(math.inf), server.go(1)], "never serves"),
        (lambda server: server.go(math.nan), "not a finite number"),
    ],
)
def test_a_broken_rule_is_named(drive, complaint):
    with pytest.raises(AlgorithmError, match=complaint):
        run(drive, [(0, 0, 1, -1), (0, 0, 1, 0), (3, 0, 1, 4)], TAXI)


def test_a_closed_run_does_not_reveal_that_all_is_served():
    def out_and_beyond(server):
        server.go(1)
        assert server.running()
        server.go(-5)
        assert not server.running()

    assert run(out_and_beyond, [(1, 0, 1)], CLOSED).cost == 2


def test_an_algorithm_that_returns_away_from_the_origin_drives_home():
    result = run(lambda server: server.go(3), [(1, 0, 1)], CLOSED)
    assert (result.cost, result.route[-1]) == (6, (6, 0))


def test_a_server_that_waits_for_a_release_heads_home_meanwhile():
    result = simulate(CLOSED.instance([(1, 0, 1), (2, 3, 1)]), BUILT_IN["reopt"].with_problem(CLOSED))
    assert result.route == ((0, 0), (1, 1), (2, 0), (3, 0), (5, 2), (7, 0))


def test_one_wait_is_respected_and_the_second_leads_home():
    def dawdle(server):
        server.go(1)
        while server.running():
            server.wait_until(server.time + 5)

    assert run(dawdle, [(1, 0, 1)], CLOSED).cost == 7


def test_a_server_that_stays_away_is_told_so():
    def flee(server):
        while server.running():
            server.go(2 * server.position + 1)

    with pytest.raises(AlgorithmError, match="never returns to the origin"):
        run(flee, [(1, 0, 1)], CLOSED)


def keeps_its_first_list(server):
    kept = server.pending()
    server.go(-1)
    for _ in range(1500):
        server.pending()
    server.go(kept[0].position - 1)
    server.wait_until_release(math.inf)
    server.go_until_release(math.inf)
    server.go(math.inf)


def test_compiled_code_keeps_its_lists_and_knows_infinity():
    rows = [(-1, 0, 1), (1, 0, 1), (3, 4, 1), (4, 5, 1)]
    compiled = compile_algorithm(Algorithm("mine", keeps_its_first_list))
    assert compiled.completions(rows) == list(run(keeps_its_first_list, rows).completions) == [1, 7, 9, 10]
