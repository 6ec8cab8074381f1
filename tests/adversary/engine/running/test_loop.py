"""The loop with real trials and a real study. Its workers are threads, which a test can make fail."""

from concurrent.futures import BrokenExecutor, Future, ThreadPoolExecutor
from contextlib import closing
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary.engine.running import worker
from adversary.engine.running.events import Notice
from adversary.engine.running.order import Order
from adversary.engine.running.seeds import trial_seed
from adversary.engine.running.stopping import Limits
from adversary.engine.running.studying import add_to_study
from adversary.engine.store.reading import read_study
from solvers.algorithms.reroute import REROUTE
from solvers.errors import AlgorithmError, InputError
from solvers.evaluation import evaluate
from solvers.exact import exact
from solvers.instance import make_instance
from tests.support.stored import optuna_trials, states

HANG = object()


class ThreadPool:
    """`mishaps` says what happens to the first trials: an error, HANG, or None for nothing."""

    def __init__(self, mishaps=()):
        self.mishaps, self.tasks, self.threads = list(mishaps), [], ThreadPoolExecutor(1)

    def slots(self):
        return 1

    def warm_up(self, algorithm):
        return self.threads.submit(worker.warm_up, algorithm)

    def submit(self, task):
        self.tasks.append(task)
        mishap, future = self.mishaps.pop(0) if self.mishaps else None, Future()
        if mishap is None:
            future.set_result(worker.perform(replace(task, max_seconds=0.02)))
        elif mishap is not HANG:
            future.set_exception(mishap)
        return future

    def abandon(self, future):
        future.cancel()

    def close(self):
        self.threads.shutdown()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "s.db"


def run(path, limits, pool=None, events=None, algorithm=REROUTE, **options):
    order = Order(algorithm, limits, seed=1, study="s", storage=str(path), **options)
    with closing(pool or ThreadPool()) as pool:
        return add_to_study(
            order, 1, pool, pool.warm_up(algorithm), ([] if events is None else events).append
        )


def test_a_resumed_search_goes_on_from_the_best_and_repeats_no_trial(path):
    first, second = ThreadPool(), ThreadPool()
    before = run(path, Limits(trials=3), first).progress
    after = run(path, Limits(trials=2), second).progress
    assert (after.trials, after.new_trials) == (5, 2)
    assert len({task.seed for task in first.tasks + second.tasks}) == 5
    assert max(parent.ratio for parent in second.tasks[0].parents) >= before.best_ratio - 1e-5
    contents = read_study("s", path)
    assert [command.split("--trials ")[1] for command in contents.commands] == [
        "3 --jobs 1 --seed 1",
        "2 --jobs 1 --seed 1",
    ]
    for trial in contents.trials:
        assert trial.ratio == float(evaluate(make_instance(trial.rows), REROUTE).ratio)


def test_a_target_that_the_study_has_reached_adds_no_trial(path):
    assert run(path, Limits(target=exact(2))).stopped_by == "target"
    again = run(path, Limits(target=exact(2)))
    assert (again.stopped_by, again.progress.new_trials) == ("target", 0)


def test_however_short_the_time_there_is_a_result(path):
    outcome = run(path, Limits(seconds=1e-9))
    assert (outcome.stopped_by, outcome.progress.trials) == ("time", 1)


def test_a_smaller_size_reports_the_best_within_it(path):
    assert len(run(path, Limits(trials=3)).rows) > 1
    assert len(run(path, Limits(trials=1), max_requests=1).rows) == 1


def test_another_beta_is_refused_with_what_the_study_holds(path):
    run(path, Limits(trials=1))
    before = path.read_bytes()
    with pytest.raises(InputError, match=r"holds reroute with beta = 3/5\+1/5\*sqrt\(2\), not .* 9/10"):
        run(path, Limits(trials=1), algorithm=REROUTE.with_parameters(beta=0.9))
    assert path.read_bytes() == before


def test_a_dead_or_stuck_worker_costs_one_trial(path, monkeypatch):
    monkeypatch.setattr("adversary.engine.running.trials.TRIAL_TIMEOUT_SECONDS", 0)
    events = []
    run(path, Limits(trials=2), ThreadPool([BrokenExecutor(), None, HANG]), events)
    assert states(path) == ["FAIL", "COMPLETE", "FAIL", "COMPLETE"]
    assert Notice("Trial 0 failed: its worker died. The search goes on.") in events


def test_a_search_whose_trials_all_fail_ends(path):
    with pytest.raises(InputError, match="3 trials failed in a row; the last because MemoryError"):
        run(path, Limits(trials=1), ThreadPool([MemoryError()] * 10))


def test_a_failing_algorithm_stops_the_search_and_leaves_the_study_usable(path):
    with pytest.raises(AlgorithmError):
        run(path, Limits(trials=5), ThreadPool([None, AlgorithmError("line 3: oops", [(1, 0, 1)])]))
    assert optuna_trials(path)[1].user_attrs["failure"] == "line 3: oops"
    assert run(path, Limits(trials=1)).progress.trials == 2


@given(st.integers(), st.sets(st.integers(0, 2**32 - 1)))
def test_no_two_trials_share_a_seed(seed, numbers):
    seeds = {trial_seed(seed, number) for number in numbers}
    assert len(seeds) == len(numbers)
    assert all(0 <= value < 2**32 for value in seeds)
