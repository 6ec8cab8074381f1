import itertools
import math
import operator
from dataclasses import replace

import pytest

from adversary.engine.method.annealing.annealer import Annealer
from adversary.engine.method.annealing.moves import MOVES
from adversary.engine.method.limits import LEAST_WEIGHT, MAX_SPAN
from adversary.engine.method.tasks import RESTART, Find, Settings, TrialTask
from adversary.engine.method.trial import is_sound, run_trial
from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms.reroute import REROUTE
from solvers.errors import AlgorithmError
from solvers.evaluation import evaluate
from solvers.exact import ALPHA
from solvers.instance import make_instance
from solvers.jit.algorithm import compile_algorithm
from tests.support.searches import best_trial, trials

PLATEAU = ((1.0, 0.0, 1e-9), (1.0000001, 0.0, 1.0), (-0.3656853, 2.0, 1e-9))


def test_a_trials_value_is_exact_and_its_finds_keep_to_the_limits():
    for result in trials(REROUTE, 2, max_requests=9):
        assert result.ratio == evaluate(make_instance(result.rows), REROUTE).ratio
        assert result.finds
        for find in result.finds:
            assert evaluate(make_instance(find.rows), REROUTE).ratio >= find.ratio - 1e-9
            times = [max(abs(position), release) for position, release, _ in find.rows if position or release]
            assert len(find.rows) <= 9
            assert max(times) <= MAX_SPAN * min(times)
            assert all(LEAST_WEIGHT <= weight <= 1 for _, _, weight in find.rows)


def test_a_seed_repeats_a_trial_and_another_does_not():
    first, again, other = (best_trial(REROUTE, 2, seed=seed, max_requests=8) for seed in (1, 1, 2))
    assert replace(first, seconds=0) == replace(again, seconds=0)
    assert first.finds != other.finds


@pytest.mark.parametrize("choices", [{"capacity": 2, "half_line": True}, {"capacity": "inf"}])
def test_finds_are_instances_of_the_problem_and_no_better_than_they_claim(choices):
    algorithm = resolve_algorithm("replan", None, choices)
    finds = best_trial(algorithm, 1, max_requests=4).finds
    assert max(find.ratio for find in finds) > 1.99
    for find in finds:
        assert evaluate(algorithm.problem.instance(find.rows), algorithm).ratio >= find.ratio - 1e-9


def test_a_start_is_a_parent():
    def only_the_parents(task):
        return run_trial(replace(task, settings=task.settings._replace(polishes=0), effort=1e-9))

    assert best_trial(REROUTE, 1, max_requests=3, run=only_the_parents).ratio < 5
    assert best_trial(REROUTE, 1, max_requests=3, starts=[PLATEAU], run=only_the_parents).ratio > 5.14558


def test_a_restart_has_a_value_of_its_own_and_stores_nothing_that_the_parents_beat():
    def restart(parents):
        settings = Settings(parent_size=2, parent_lag=RESTART)
        return run_trial(TrialTask(REROUTE, 2, 8, settings, tuple(parents), starts=(PLATEAU[:1],)))

    first = restart([Find(PLATEAU, 5.14558, 3)])
    assert len(first.rows) == 2 and 4.414 < first.ratio < 4.415
    assert first.finds and first.is_independent
    assert not restart([Find(PLATEAU[:1], 5.0, lag) for lag in (62, 63)]).finds


def test_the_annealer_makes_only_the_moves_in_its_list():
    def sizes(moves):
        annealer = Annealer(TrialTask(REROUTE, 0, 12), moves)
        annealer.descend(0.2)
        return max(len(find.rows) for find in annealer.elites())

    # A random instance has at most five requests.
    assert sizes([move for move in MOVES if move.change.__name__ in ("nudge", "prune")]) <= 5 < sizes(MOVES)


def rounds_when_compiled(server):
    """Floats lose the small summand, and exact numbers do not."""
    reach = server.wait_for_first_phase()
    while server.running():
        server.go(reach)
        reach = (-2 if reach + 1e-30 * reach != reach else -3) * reach


def test_a_run_that_differs_compiled_is_counted_and_the_exact_ratio_stands():
    algorithm = resolve_algorithm(rounds_when_compiled)
    result = best_trial(algorithm, 1, max_requests=2)
    assert result.disagreements == 1
    assert result.ratio == evaluate(make_instance(result.rows), algorithm).ratio
    assert best_trial(REROUTE, 1, max_requests=3).disagreements == 0


def test_a_find_that_rests_on_rounding_is_unsound():
    def claimed(rows):
        completions = compile_algorithm(REROUTE).completions(rows)
        return Find(rows, completions[1] / rows[1][1], 0)

    # Releases at a phase's start as floats have it, and just after: the exact start may lie on either side.
    starts = itertools.accumulate([float(ALPHA)] * 12, operator.mul)
    finds = [claimed(((0.0, 1.0, 1e-30), (1.0, start, 1.0))) for start in starts]
    finds += [claimed(((0.0, 1.0, 1e-30), (1.0, math.nextafter(f.rows[1][1], math.inf), 1.0))) for f in finds]
    truths = [math.isclose(evaluate(make_instance(find.rows), REROUTE).ratio, find.ratio) for find in finds]
    assert set(truths) == {True, False}
    annealer = Annealer(TrialTask(REROUTE, 0, 2))
    assert [is_sound(find.rows, annealer, REROUTE) for find in finds] == truths


def fails_on_five(server):
    reach = server.wait_for_first_phase()
    while server.running():
        if len(server.pending()) == 5:
            raise ValueError("five")
        server.go(reach)
        reach = -2 * reach


def test_an_algorithms_failure_comes_with_its_instance():
    with pytest.raises(AlgorithmError, match="five") as failure:
        best_trial(resolve_algorithm(fails_on_five), 2)
    assert len(failure.value.rows) >= 5


def polls(server):
    while server.running():
        pending = server.pending()
        if len(pending):
            server.go(pending[0].position)
        else:
            server.wait_until(server.time + 1)


def test_instances_too_long_for_a_polling_algorithm_are_passed_over():
    assert best_trial(resolve_algorithm(polls), 1, max_requests=4).ratio > 10
