"""Writes studies through the store alone, with no search."""

from contextlib import contextmanager

import optuna
from optuna.distributions import CategoricalDistribution, FloatDistribution

from adversary.engine.store.catalog import Subject
from adversary.engine.store.claiming import claim_study
from adversary.engine.store.database import Database
from adversary.engine.store.ledger import Ledger
from adversary.engine.store.location import locate
from adversary.engine.store.schema import make_writable
from adversary.engine.tasks import Find, TrialResult, TrialTask
from solvers.algorithms.reroute import REROUTE
from solvers.exact import exact

SPACE = {"heat": FloatDistribution(0, 1), "move": CategoricalDistribution(["add", "drop"])}


@contextmanager
def writing(storage, name="s", algorithm=REROUTE, space=SPACE, **options):
    """Yields the database, the study and a ledger."""
    with Database(locate(storage), **options) as database:
        make_writable(database)
        study = database.write(lambda connection: claim_study(connection, name, Subject.of(algorithm)))
        yield database, study, Ledger(database, study, space)


def finish(ledger, ticket, ratio, size=1, certified=True):
    """The ratio is made up: the store does not check it."""
    rows = tuple((index + 0.1, 0.0, ratio) for index in range(size))
    task = TrialTask(REROUTE, ticket.number, {"heat": 0.25, "move": "drop"}, (), 24)
    result = TrialResult(rows, exact(ratio), certified, (Find(rows, ratio, size),), 1000, 0.25)
    ledger.finish(ticket, task, result)
    return result


def make_study(storage, ratios=(3.5, 4.5), name="s", algorithm=REROUTE):
    with writing(storage, name, algorithm) as (_, _, ledger):
        for ratio in ratios:
            finish(ledger, ledger.begin(), ratio)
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
