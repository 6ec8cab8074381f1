"""Lists the studies in a storage."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from sqlalchemy import Connection

from adversary.engine.store.catalog import StoredStudy, all_studies
from adversary.engine.store.database import Database, StorageError
from adversary.engine.store.location import Storage, locate
from adversary.engine.store.queries import best_is_certified, tally
from adversary.engine.store.reading import open_existing
from adversary.engine.store.schema import has_tables


@dataclass(frozen=True)
class StudySummary:
    name: str
    algorithm: str | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    trials: int = 0  # finished
    running: int = 0
    failed: int = 0
    ratio: float | None = None  # the best, as it was certified when its trial finished
    last_trial: datetime | None = None
    certified: bool = True  # False if the algorithm rounded numbers in the best trial
    problem: str | None = None  # why the study cannot be read


@dataclass(frozen=True)
class StudyListing:
    storage: str  # without any password
    studies: tuple[StudySummary, ...]  # oldest first
    other_studies: int  # how many belong to other programs


def studies(storage: Storage = None) -> StudyListing:
    """A named file must exist. Before the first search the default one counts as empty."""
    location = locate(storage, to_read=True)
    must_exist = storage is not None and location.path is not None
    with open_existing(storage) if must_exist else Database(location) as database:
        if not has_tables(database):
            return StudyListing(str(location), (), 0)
        return database.read(lambda connection: _list(connection, str(location)))


def _list(connection: Connection, storage: str) -> StudyListing:
    stored = all_studies(connection).values()
    ours = tuple(_summarise(connection, study) for study in stored if study.is_ours)
    return StudyListing(storage, ours, len(stored) - len(ours))


def _summarise(connection: Connection, study: StoredStudy) -> StudySummary:
    try:
        subject, counts = study.subject(), tally(connection, study)
    except StorageError as error:
        return StudySummary(study.name, problem=str(error))
    return StudySummary(
        study.name,
        subject.algorithm,
        subject.parameters,
        trials=counts.finished,
        running=counts.running,
        failed=counts.failed,
        ratio=counts.best_ratio,
        last_trial=counts.last_finished,
        certified=best_is_certified(connection, study),
    )
