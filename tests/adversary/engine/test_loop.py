"""The loop with real trials and a real study. They run in this process, where a test can make them fail."""

from concurrent.futures import BrokenExecutor, Future
from dataclasses import replace
from functools import partial

import joblib
import optuna
import pytest

from adversary import studies, sweep, tune
from adversary.engine.events import Notice
from adversary.engine.keeping.study import read_study
from adversary.engine.options import SearchOptions
from adversary.engine.running import worker
from adversary.engine.running.stopping import Limits
from adversary.engine.search import run_search
from solvers.algorithms.reroute import REROUTE
from solvers.errors import AlgorithmError, InputError
from solvers.evaluation import evaluate
from solvers.exact import exact
from solvers.instance import make_instance
from tests.support.stored import make_study, optuna_storage, optuna_trials, states

HANG = object()


class InlinePool:
    """`mishaps` says what happens in the first trials: an error, HANG, a function to call, or None."""

    jobs, remarks = 1, ()

    def __init__(self, mishaps=(), **changes):
        self.mishaps, self.changes, self.tasks = list(mishaps), changes, []

    def slots(self):
        return 1

    def submit(self, call):
        self.tasks.append(task := call.args[0])
        mishap, future = self.mishaps.pop(0) if self.mishaps else None, Future()
        if isinstance(mishap, BaseException):
            future.set_exception(mishap)
        elif mishap is not HANG:
            future.set_result(replace(worker.perform(replace(task, max_seconds=0.02)), **self.changes))
            mishap and mishap()
        return future

    def abandon(self, future):
        future.cancel()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "s.db"


def run(storage, limits, pool=None, events=None, algorithm=REROUTE, study="s", **options):
    options = SearchOptions(algorithm, limits, seed=1, study=study, storage=storage, **options)
    (ready := Future()).set_result(None)
    return run_search(options, pool or InlinePool(), ready, ([] if events is None else events).append)


def test_a_resumed_search_goes_on_from_the_best_and_repeats_no_trial(path):
    first, second = InlinePool(), InlinePool()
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
    assert len(run(path, Limits(trials=3)).best.rows) > 1
    assert len(run(path, Limits(trials=1), max_requests=1).best.rows) == 1


def test_another_beta_is_refused_with_what_the_study_holds(path):
    run(path, Limits(trials=1))
    before = path.read_bytes()
    with pytest.raises(InputError, match=r"holds reroute with beta = 3/5\+1/5\*sqrt\(2\), not .* 9/10"):
        run(path, Limits(trials=1), algorithm=REROUTE.with_parameters(beta=0.9))
    assert path.read_bytes() == before


def test_a_dead_or_stuck_worker_costs_one_trial(path, monkeypatch):
    monkeypatch.setattr("adversary.engine.running.loop.TRIAL_TIMEOUT_SECONDS", 0)
    events = []
    run(path, Limits(trials=2), InlinePool([BrokenExecutor(), None, HANG]), events)
    assert states(path) == ["FAIL", "COMPLETE", "FAIL", "COMPLETE"]
    assert Notice("Trial 0 failed: its worker died. The search goes on.") in events


def test_a_search_whose_trials_all_fail_ends(path):
    with pytest.raises(InputError, match="3 trials failed in a row; the last because MemoryError"):
        run(path, Limits(trials=1), InlinePool([MemoryError()] * 10))


def test_a_failing_algorithm_stops_the_search_and_leaves_the_study_usable(path):
    with pytest.raises(AlgorithmError):
        run(path, Limits(trials=5), InlinePool([None, AlgorithmError("line 3: oops", [(1, 0, 1)])]))
    assert optuna_trials(path)[1].user_attrs["failure"] == "line 3: oops"
    assert run(path, Limits(trials=1)).progress.trials == 2


def test_enqueued_trials_run_first_and_starts_are_enqueued(path):
    with optuna_storage(path) as storage:
        study = optuna.create_study(study_name="s", storage=storage, direction="maximize")
        study.enqueue_trial({"walk_length": 77}, user_attrs={"mine": 1})
    start, pool = ((1.0, 0.0, 1.0), (-2.0, 3.0, 0.5)), InlinePool()
    run(path, Limits(trials=2), pool, starts=(make_instance(start),))
    assert (pool.tasks[0].settings.walk_length, optuna_trials(path)[0].user_attrs["mine"]) == (77, 1)
    assert [start in task.starts for task in pool.tasks] == [False, True]
    assert states(path) == ["COMPLETE"] * 2


def test_what_is_wrongly_enqueued_fails_alone():
    study = optuna.create_study(direction="maximize")
    study.enqueue_trial({"walk_length": "long"})
    run(None, Limits(trials=1), study=study)
    assert [trial.state.name for trial in study.trials] == ["FAIL", "COMPLETE"]


def test_a_trial_that_someone_told_failed_stays_so():
    study = optuna.create_study(direction="maximize")
    pool = InlinePool([lambda: study.tell(0, state=optuna.trial.TrialState.FAIL)])
    assert run(None, Limits(trials=1), pool, study=study).best.number == 1
    assert [trial.state.name for trial in study.trials] == ["FAIL", "COMPLETE"]


@pytest.mark.parametrize("kind", [optuna.samplers.RandomSampler, optuna.samplers.TPESampler])
def test_another_sampler_is_asked_and_a_callback_can_stop(kind):
    storage, seen = optuna.storages.InMemoryStorage(), []

    def callback(study, trial):
        seen.append((type(study.sampler), trial.state.name))
        if trial.number == 1:
            study.stop()

    outcome = run(storage, Limits(trials=9), sampler=kind(seed=3), callbacks=[callback])
    assert (outcome.stopped_by, seen) == ("callback", [(kind, "COMPLETE")] * 2)
    assert len(read_study(storage=storage).trials) == 2


def test_a_keyboard_interrupt_that_is_no_signal_keeps_the_work(path):
    def press_stop():
        raise KeyboardInterrupt

    outcome = run(path, Limits(trials=9), InlinePool([None, press_stop]))
    assert (outcome.stopped_by, states(path)) == ("interrupt", ["COMPLETE", "FAIL"])


def test_a_study_that_is_deleted_meanwhile_ends_the_search(path):
    def delete(*_):
        with optuna_storage(path) as storage:
            optuna.delete_study(study_name="s", storage=storage)

    with pytest.raises(InputError, match="was deleted"):
        run(path, Limits(trials=2), callbacks=[delete])


def test_disagreements_are_stored_and_told_once(path):
    events = []
    assert run(path, Limits(trials=2), InlinePool(disagreements=3), events).disagreements == 6
    assert sum(isinstance(event, Notice) and event.is_warning for event in events) == 1


@pytest.mark.parametrize("name", ["s.db", "s.journal"])
@pytest.mark.parametrize("in_a_trial", [True, False])
def test_a_search_on_an_edited_file_ends_the_first_and_shares_nothing_with_it(tmp_path, name, in_a_trial):
    path = tmp_path / name
    first, second = (replace(REROUTE, fingerprint=letter * 16) for letter in "ab")

    class Pool(InlinePool):
        def submit(self, call):
            return super().submit(partial(call.func, replace(call.args[0], algorithm=REROUTE)))

    def edit(*_):
        make_study(path, [3.0], algorithm=second)

    pool, callbacks = (Pool([None, edit]), []) if in_a_trial else (Pool(), [edit])
    with pytest.raises(InputError, match=r"^study 's' was .* renamed by a search that found .* edited"):
        run(path, Limits(trials=3), pool, algorithm=first, callbacks=callbacks)
    listed = {each.name: (each.trials, each.running, each.failed) for each in studies(path).studies}
    assert listed == {"s@aaaaaaaa": (1, 0, in_a_trial), "s": (1, 0, 0)}


@pytest.mark.parametrize("name", ["s.db", "s.journal", None])
def test_a_callback_can_dump_the_study_and_the_copy_is_a_plain_one(tmp_path, name):
    def dump(study, _):
        joblib.dump(study, tmp_path / "study.pkl")

    outcome = run(tmp_path / name if name else ":memory:", Limits(trials=1), callbacks=[dump])
    copy = joblib.load(tmp_path / "study.pkl")
    assert copy.best_value == outcome.best.ratio
    copy.optimize(lambda _: 1.0, n_trials=3, callbacks=[lambda study, _: study.stop()])
    assert len(copy.trials) == 2


def test_a_callback_can_dump_a_tuning(tmp_path):
    def dump(study, _):
        joblib.dump(study, tmp_path / "study.pkl")

    with joblib.parallel_config("sequential"):
        tune(vary={"beta": (0.85, 1)}, trials=1, max_requests=2, storage=":memory:", callbacks=[dump])
    assert joblib.load(tmp_path / "study.pkl").best_value > 2


def test_a_sweep_ends_when_its_study_is_gone(path):
    def delete(_):
        with optuna_storage(path) as storage:
            for name in optuna.get_all_study_names(storage):
                optuna.delete_study(study_name=name, storage=storage)

    with joblib.parallel_config("sequential"), pytest.raises(InputError, match="was deleted"):
        sweep(
            [0.9], trials=9, max_requests=2, storage=path, progress=lambda event: path.exists() and delete(0)
        )


def test_workers_that_never_get_ready_end_the_search(path, monkeypatch):
    monkeypatch.setattr("adversary.engine.running.loop.WARM_UP_SECONDS", 0.1)
    options = SearchOptions(REROUTE, Limits(trials=1), seed=1, storage=path)
    with pytest.raises(InputError, match="compiling the algorithm did not end within"):
        run_search(options, InlinePool(), Future(), lambda _: None)
