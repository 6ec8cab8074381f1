"""Writes studies as a search does, but with made-up trials."""

from contextlib import contextmanager

import optuna

from adversary.engine.keeping.history import write_result
from adversary.engine.keeping.location import locate
from adversary.engine.keeping.runs import RunLog
from adversary.engine.keeping.storage import Database
from adversary.engine.keeping.study import Subject, claim
from adversary.engine.method.tasks import Find, TrialResult
from solvers.algorithms.reroute import REROUTE
from solvers.exact import exact


@contextmanager
def writing(storage, name="s", algorithm=REROUTE, command="adversary search", **options):
    """Yields the database, the study and a run."""
    with Database(storage, **options) as database:
        with database.exclusively():
            study = claim(database.make_writable(), name, Subject.of(algorithm))
        yield database, study, RunLog(study, database.storage, command)


def finish(run, ratio, size=1, certified=True, trial=None, rows=None, candidates=1000, **fields):
    """The ratio is made up: nothing checks it when it is stored."""
    trial, made_up = trial or run.ask(), tuple((index + 0.1, 0.0, ratio) for index in range(size))
    finds = () if rows else (Find(made_up, ratio, size),)
    trial.suggest_float("heat", 0, 1)
    write_result(
        trial,
        trial.number,
        TrialResult(rows or made_up, exact(ratio), certified, finds, candidates, 0.25, **fields),
    )
    return run.tell(trial, float(ratio))


def make_study(storage, ratios=(3.5, 4.5), name="s", algorithm=REROUTE):
    with writing(storage, name, algorithm) as (_, _, run):
        for ratio in ratios:
            finish(run, ratio)
    return storage


@contextmanager
def optuna_storage(storage):
    opened = optuna.storages.RDBStorage(locate(storage).url.render_as_string(hide_password=False))
    try:
        yield opened
    finally:
        opened.remove_session()
        opened.engine.dispose()


def optuna_trials(storage, name="s"):
    """The trials as Optuna itself reads them."""
    with optuna_storage(storage) as opened:
        return optuna.load_study(study_name=name, storage=opened).trials


def states(storage, name="s"):
    return [trial.state.name for trial in optuna_trials(storage, name)]
