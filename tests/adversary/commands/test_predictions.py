"""What an algorithm with predictions sees, and how files, searches and diagrams keep them."""

import json
import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

import adversary
from adversary.plugins.resolve import resolve_algorithm
from adversary.views.pictures.scene import build_scene
from solvers.algorithms.catalogue import BUILT_IN
from solvers.bounds.known import lower_bound, upper_bounds
from solvers.errors import InputError
from solvers.jit.algorithm import compile_algorithm
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.run import simulate
from tests.support.pictured import FRAME
from tests.support.searches import best_trial

ANY = Problem("closed-makespan", predictions=math.inf)
TABLE = "position,predicted,release\n0.55,0.4,1\n-0.25,-0.4,0.3\n0.2,0.25,0.1\n"
PLACES = st.integers(-4, 4)
ROWS = st.lists(st.tuples(PLACES, st.integers(0, 9), st.integers(1, 2), PLACES), min_size=1, max_size=5)
STEPS = st.tuples(
    st.sampled_from(["go", "go_until_release", "wait_until", "wait_until_release"]), st.integers(-6, 9)
)


def seen_by_a_spy(instance, steps, until):
    """All that the server shows up to that time, to an algorithm that takes these steps first."""
    seen = []

    def spy(server):
        def look():
            shown = [server.predictions(), server.expected(), server.pending(), server.released()]
            if server.time <= until:
                seen.append((server.time, server.position, server.running(), server.optimum(), *shown))

        for name, number in steps:
            look()
            result = getattr(server, name)(number)
            seen.extend([result] * (server.time <= until))
        while server.running():
            look()
            if pending := server.pending():
                server.go_until_release(pending[0].position)
            else:
                server.wait_for_release()

    simulate(instance, Algorithm("spy", spy, problem=ANY, comes_home=True))
    return seen


@given(ROWS, st.lists(STEPS, max_size=5), st.integers(0, 8), st.data())
def test_no_algorithm_learns_a_position_a_release_or_a_weight_early(rows, steps, until, data):
    later = st.tuples(PLACES, st.integers(until + 1, 12), st.integers(1, 2))
    others = [(*data.draw(later), row[3]) if row[1] > until else row for row in rows]
    assume(others != rows)
    shuffled = data.draw(st.permutations(others))
    seen = seen_by_a_spy(ANY.instance(rows), steps, until)
    assert seen and seen == seen_by_a_spy(ANY.instance(shuffled), steps, until)


def test_a_release_tells_which_prediction_was_its_own():
    instance = ANY.instance([(1, 0, 1, 3), (2, 5, 1, -1)])
    first, *_, last = seen_by_a_spy(instance, [], 99)
    assert first[4:7] == ([-1, 3], [-1], [instance[0]]) and first[6][0].predicted == 3
    assert last[4:6] == ([-1, 3], [])


@pytest.mark.parametrize("name", ["reroute", "interval", "mimic", "reopt", "replan", "smartstart", "abort"])
@given(ROWS)
def test_predictions_change_nothing_for_an_algorithm_that_never_asks(name, rows):
    plain = BUILT_IN[name].with_problem(objective="closed-makespan", capacity="none")
    told = plain.with_problem(predictions="inf")
    routes = [
        simulate(each.problem.instance(row[:size] for row in rows), each).route
        for each, size in ((plain, 3), (told, 4))
    ]
    assert routes[0] == routes[1]


class Remembering:
    def __init__(self):
        self.last = []

    def drive(self, server):
        while server.running():
            self.last = server.pending()
            ahead = [request.predicted for request in self.last] + server.expected()
            target = self.last[0].position if self.last else ahead[-1] if ahead else 0
            if not server.go_until_release(target) and not self.last:
                server.wait_for_release()


def with_numpy(server):
    while server.running():
        places = np.array([request.position for request in server.pending()] + server.expected() + [0.0])
        if not server.go_until_release(places[np.argmax(np.isfinite(places))]) and not server.pending():
            server.wait_for_release()


def test_a_users_algorithm_is_compiled_with_its_predictions():
    algorithm = resolve_algorithm(Remembering, problem=ANY)
    code, rows = compile_algorithm(algorithm), [(1, 2, 1, 3), (-2, 6, 1, -1), (1, 2, 1, -4)]
    assert code.interpreted_because is None
    assert code.completions(rows) == [*simulate(ANY.instance(rows), algorithm).completions]


def test_code_that_needs_floats_gets_its_predictions_as_floats():
    result = adversary.evaluate([(1, 4, 1, Fraction(1, 3))], with_numpy, problem=ANY)
    assert result.completions == (pytest.approx(4 + 2 / 3),) and not result.certified


@pytest.mark.parametrize(
    "ask", [lambda server: server.expected(), lambda server: server.pending()[0].predicted]
)
def test_an_algorithm_that_asks_for_predictions_in_vain_is_told_the_flag(ask):
    with pytest.raises(
        InputError, match=r"line \d+: the algorithm asks for predictions.*add --predictions ERROR"
    ):
        adversary.evaluate([(1, 0, 1)], ask)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--algorithm farfirst", "the predictions have the error 0.1875, but --predictions allows 0"),
        ("--algorithm farfirst --predictions none", "farfirst needs predictions: add --predictions ERROR"),
        ("--algorithm ignore --predictions 1", "predictions are for visits"),
        ("--predictions -1", "predictions must be an error from 0 on"),
        ("--algorithm reopt", "the column 'predicted' plays no part without --predictions ERROR"),
    ],
)
def test_what_does_not_fit_is_said(cli, flags, message):
    Path("told.csv").write_text(TABLE)
    assert message in cli("evaluate", "told.csv", *flags.split()).err


@pytest.mark.parametrize("output", ["case.json", "case.csv"])
def test_an_export_keeps_the_predictions_and_their_error(cli, output):
    Path("told.csv").write_text(TABLE)
    flags = ("--algorithm", "nearfirst", "--predictions", "1/5")
    result = cli("evaluate", "told.csv", *flags, "--output", output, "--json").json
    assert (result["error"], result["online_cost"], result["problem"]["predictions"]) == (0.1875, 1.95, 0.2)
    assert cli("evaluate", output, "--json").json["requests"] == result["requests"]
    assert cli("verify", output).status == 0
    claim = Path(output if output.endswith(".json") else f"{output}.claim")
    claim.write_text(json.dumps(json.loads(claim.read_text()) | {"error": 0.1}))
    assert "error is claimed to be 0.1" in cli("verify", output).out


def test_rows_and_results_carry_predictions_and_never_pass_them_for_destinations():
    result = adversary.evaluate([(1, 0, 1, 2)], "farfirst", predictions="inf")
    assert result.error == adversary.evaluate(result.requests, "farfirst", predictions=1).error == 1
    assert adversary.evaluate(result, "ignore", predictions="none", capacity=1).requests == ((1, 0, 1, 1),)
    assert adversary.evaluate([(0, 0, 1, 2)], "farfirst", predictions="inf").error == math.inf
    with pytest.raises(InputError, match="has a destination"):
        adversary.evaluate([{"position": 1, "destination": 2}], "farfirst", predictions="inf")


def test_the_search_and_simplifying_keep_within_the_error():
    algorithm = resolve_algorithm("nearfirst", choices={"predictions": 0.2})
    best = best_trial(algorithm, 2, max_requests=4)
    assert (
        1 + Fraction(24, 26) - 1e-6 < best.ratio <= upper_bounds(algorithm)[0].value == 1 + Fraction(24, 26)
    )
    simple = adversary.simplify(best.rows, algorithm, loss=0.01)
    assert 0.15 < simple.evaluations[0].error <= Fraction(1, 5) and simple.ratio > best.ratio - 0.01


def test_only_bounds_for_algorithms_that_know_the_locations_are_shown():
    lower = [
        lower_bound(BUILT_IN[name].with_problem(predictions=1))
        for name in ("farfirst", "nearfirst", "reroute")
    ]
    assert [bound and bound.value for bound in lower] == [1.5, 1.44, None]


def test_the_diagram_shows_each_prediction_and_how_far_it_was_off():
    result = adversary.evaluate([(1, 2, 1, 3), (-1, 1, 1, -1)], "farfirst", predictions=1)
    layers = {layer.name: layer[1] for layer in build_scene(result.exact, FRAME).layers}
    assert [point for point, _ in layers["prediction"]] == [(0, 3), (0, -1)]
    assert layers["miss"] == [[(2, 3), (2, 1)]]
