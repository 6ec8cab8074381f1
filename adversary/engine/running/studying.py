"""Opens or creates the study of a search, and runs the loop on it."""

from concurrent.futures import Future
from dataclasses import dataclass

from adversary.engine.planner import SEARCH_SPACE, Planner
from adversary.engine.running.events import Listener, Notice, Progress
from adversary.engine.running.loop import Loop
from adversary.engine.running.order import Order
from adversary.engine.running.pool import Pool
from adversary.engine.running.stopping import Interruption, Reason
from adversary.engine.running.trials import Trials
from adversary.engine.store import schema
from adversary.engine.store.catalog import Subject, all_studies, check_name, default_name
from adversary.engine.store.claiming import claim_study, is_outdated, shelved_name
from adversary.engine.store.database import Database
from adversary.engine.store.ledger import Ledger
from adversary.engine.store.location import locate
from adversary.engine.store.queries import best_of_each_size
from adversary.engine.store.standings import Standings
from solvers.instance import Instance, Rows, make_instance


@dataclass(frozen=True)
class Outcome:
    study: str
    storage: str  # without any password
    rows: Rows  # the best instance within the size asked for
    stopped_by: Reason
    progress: Progress


def add_to_study(
    order: Order, jobs: int | None, pool: Pool, warm_up: Future[str | None], listener: Listener
) -> Outcome:
    name = default_name(order.algorithm) if order.study is None else check_name(order.study)
    location, interruption = locate(order.storage), Interruption()
    with Database(location, lambda text: listener(Notice(text)), lambda: interruption.requested) as database:
        # Whatever can be refused comes before the first write.
        starts = (*order.starts, *_inherited_starts(database, name, order, listener))
        planner = Planner(order.algorithm, order.size_limit, starts)
        schema.make_writable(database)
        study = database.write(lambda connection: claim_study(connection, name, Subject.of(order.algorithm)))
        standings = Standings(database, study, planner.add, order.max_requests)
        standings.catch_up()
        ledger = Ledger(database, study, SEARCH_SPACE)
        trials = Trials(pool, planner, ledger, standings, order.seed, listener)
        loop = Loop(pool, trials, ledger, standings, order.limits, interruption, listener)
        with interruption.deferred():
            ledger.record_command(order.command(name, str(location), jobs))
            ledger.tend()
            state = f"Resuming after {standings.trials:,} trials:" if standings.trials else "Starting"
            listener(Notice(f"{state} study {name} in {location}"))
            reason = loop.run(order.algorithm, warm_up)
            progress = loop.progress()
            rows = standings.best_rows()
    if rows is None:
        raise KeyboardInterrupt
    listener(progress)
    return Outcome(name, str(location), rows, reason, progress)


def _inherited_starts(database: Database, name: str, order: Order, listener: Listener) -> list[Instance]:
    """Checks the storage and the study. After an edit of the algorithm, gives the old best instances."""
    if not schema.has_tables(database):
        return []
    study = database.read(all_studies).get(name)
    outdated = study is not None and is_outdated(study, Subject.of(order.algorithm))
    schema.check_intact(database)
    if study is None or not outdated:
        return []
    listener(
        Notice(
            f"{order.algorithm.name} has changed since its last search, so those ratios no longer hold. "
            f"They are kept as study {shelved_name(name, study.subject())}, "
            "and its best instances are tried again."
        )
    )
    records = database.read(lambda connection: best_of_each_size(connection, study))
    return [make_instance(record.rows) for record in records if len(record.rows) <= order.size_limit]
