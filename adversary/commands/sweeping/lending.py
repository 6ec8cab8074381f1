"""The best instances in a value's study: what it lends its neighbours, and what the sweep reports."""

from adversary.engine.history import TrialRecord, history_of
from adversary.engine.storage import Database, Storage
from adversary.engine.study import Subject, check_usable, default_name, load
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm

# One trial scores them all.
MOST_LENT = 5


def stored_records(algorithm: Algorithm, storage: Storage, max_requests: int | None) -> list[TrialRecord]:
    """The study's best trial of each size, the smallest first. Reading creates nothing."""
    with Database(storage) as database:
        if (study := database.attempt(lambda: load(database.storage, default_name(algorithm)))) is None:
            return []
        database.attempt(lambda: check_usable(study, Subject.of(algorithm)))
        bests = database.attempt(lambda: history_of(study)).best_by_size
    return [bests[size] for size in sorted(bests) if size <= (max_requests or size)]


def worth_lending(records: list[TrialRecord]) -> list[Rows]:
    """The best, and others spread over the sizes: a family that loses at one β may win at the next."""
    if not records:
        return []
    best = max(records, key=lambda record: record.ratio)
    others = [record for record in records if record is not best]
    stride = max(1, -(-len(others) // (MOST_LENT - 1)))
    return [record.rows for record in (best, *others[::-stride])]
