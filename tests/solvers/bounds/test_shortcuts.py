"""A proof's server takes shortcuts. On the ties that they no longer cut off, the simulator must agree."""

import functools
import operator
import random
from dataclasses import replace

import pytest

from solvers.algorithms.catalogue import BUILT_IN
from solvers.bounds.exhaustive.plans import Memory
from solvers.bounds.exhaustive.runs import Runs, Scope
from solvers.simulation.run import simulate
from solvers.symbolic import vectors
from solvers.symbolic.cases import Case


def meddler(server):
    """Changes the lists that it gets, looks around in mid-schedule, and uses a schedule that is stale."""
    while server.running():
        if not server.pending():
            server.wait_for_release()
            continue
        server.shortest_schedule().stops.clear()
        schedule = server.shortest_schedule()
        if server.position < 0:
            server.wait_until(server.time + server.optimum())
        for stop in schedule.stops:
            server.go(stop.position)
            if stop.loads:
                server.load(stop.ride)
            elif stop.position > 0:
                server.wait_until(2 * server.time)


def posed(name, **choices):
    return BUILT_IN[name].with_problem(**choices)


SCOPES = {
    "ignore": Scope(posed("ignore"), 3, 30),
    "ignore, two seats": Scope(posed("ignore", capacity=2, objective="latency", unit_weights=True), 3, 30),
    "lazy": Scope(posed("lazy"), 2, 20),
    "lazy, visits": Scope(posed("lazy", capacity=None), 4, 40),
    "replan": Scope(posed("replan", capacity=2, objective="makespan"), 2, 20),
    "smartstart, fair": Scope(posed("smartstart", fair=True), 2, 20),
    "meddler": Scope(replace(posed("ignore"), drive=meddler), 2, 20),
    "farfirst": Scope(posed("farfirst"), 3, 30),
}


def point_on_a_face(case, chance):
    """The sum of as few of its rays as keep it in the case."""
    points = []
    for cone in case.cones:
        rays = chance.sample(list(zip(cone.rays, cone.walls, strict=True)), len(cone.rays))
        for count in range(chance.randint(1, 4), len(rays) + 5):
            if not functools.reduce(operator.and_, [walls for _, walls in rays[:count]], cone.open_walls):
                break
        points.append(vectors.total(*[ray.vector for ray, _ in rays[:count]]))
    return case.space.point(points)


def some_cases(runs, chance, count):
    """As a proof goes through them, but it drops most of those that wait, and so gets around."""
    while count > 0:
        waiting = []
        waiting.append(Case(runs.space, chance.choice(runs.space.regions()), 1, waiting))
        memory = Memory(waiting)
        while waiting and count > 0:
            case = memory.next_case()
            if (case.share == 1 or chance.random() < 2 / (len(waiting) + 2)) and runs.costs(case, memory):
                count -= 1
                yield case


def check(scope, count):
    runs, chance = Runs(scope), random.Random(1)
    for case in some_cases(runs, chance, count):
        point, state = point_on_a_face(case, chance), runs._last
        instance = runs.instance(point)
        run = simulate(instance, scope.algorithm)
        times = [time.at(point) for time in state.completions]
        assert sorted(zip(instance, times, strict=True)) == sorted(
            zip(instance, run.completions, strict=True)
        )
        [(_, cost)] = runs._costs_of(case, state)
        assert cost.at(point) == run.cost


@pytest.mark.parametrize("name", SCOPES)
def test_the_simulator_agrees_on_the_faces_of_cases(name):
    check(SCOPES[name], 80)


def test_an_exact_prediction_is_no_unknown_of_its_own():
    exact, inexact = (Runs(Scope(posed("nearfirst", predictions=each), 2, 20)) for each in (0, 0.2))
    assert all(request.predicted is request.position for request in exact.requests)
    assert len(inexact.space.unknowns) == len(exact.space.unknowns) + 2
