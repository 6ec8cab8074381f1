"""The best instances in a value's study: what it lends its neighbours, and what the sweep reports."""

from adversary.engine.store.catalog import Subject, all_studies, default_name
from adversary.engine.store.database import Database
from adversary.engine.store.location import Storage, locate
from adversary.engine.store.queries import TrialRecord, best_of_each_size
from adversary.engine.store.schema import has_tables
from solvers.errors import InputError
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm

# Every trial scores all of its starts anew.
MOST_LENT = 5


def stored_records(algorithm: Algorithm, storage: Storage, max_requests: int | None) -> list[TrialRecord]:
    """The study's best trial of each size, the smallest first. Reading creates nothing."""
    with Database(locate(storage)) as database:
        study = database.read(all_studies).get(default_name(algorithm)) if has_tables(database) else None
        if study is None:
            return []
        if study.subject() != Subject.of(algorithm):
            raise InputError(f"study {study.name!r} holds {study.subject()}; choose another --storage")
        records = database.read(lambda connection: best_of_each_size(connection, study))
    return [record for record in records if max_requests is None or len(record.rows) <= max_requests]


def worth_lending(records: list[TrialRecord]) -> list[Rows]:
    """The best, and others spread over the sizes: a family that loses at one β may win at the next."""
    if not records:
        return []
    best = max(records, key=lambda record: record.ratio)
    others = [record for record in records if record is not best]
    stride = max(1, -(-len(others) // (MOST_LENT - 1)))
    return [record.rows for record in (best, *others[::-stride])]
