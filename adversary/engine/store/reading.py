"""Reads a study without changing anything, while searches may be adding to it."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass

from sqlalchemy import Connection

from adversary.engine.store import queries
from adversary.engine.store.catalog import StoredStudy, all_studies
from adversary.engine.store.database import Database
from adversary.engine.store.location import Location, Storage, locate
from adversary.engine.store.queries import TrialRecord
from adversary.engine.store.schema import has_tables
from solvers.errors import InputError

__all__ = ["StudyContents", "TrialRecord", "open_existing", "read_study"]

_NAMES_SHOWN = 8


@dataclass(frozen=True)
class StudyContents:
    name: str
    storage: str  # without any password
    algorithm: str
    parameters: Mapping[str, str]  # exact, such as "3/5+1/5*sqrt(2)"
    fingerprint: str
    trials: tuple[TrialRecord, ...]  # the finished ones, by number
    commands: tuple[str, ...]  # the searches that made the study, oldest first
    notices: tuple[str, ...] = ()  # which study was taken, if none was named and there are several


@contextmanager
def open_existing(storage: Storage) -> Iterator[Database]:
    location = locate(storage, to_read=True)
    with Database(location) as database:
        if not has_tables(database):
            missing = location.path is not None and not location.path.exists()
            state = "does not exist" if missing else "holds no studies"
            raise InputError(f"{location} {state}; run a search first, or name another --storage")
        yield database


def read_study(study: str | None = None, storage: Storage = None) -> StudyContents:
    """The study of this name, or else the one in which a trial finished last."""
    with open_existing(storage) as database:
        return database.read(lambda connection: _read(connection, study, database.location))


def _read(connection: Connection, name: str | None, location: Location) -> StudyContents:
    study, notices = _choose(connection, name, location)
    subject = study.subject()
    return StudyContents(
        study.name,
        str(location),
        subject.algorithm,
        subject.parameters,
        subject.fingerprint,
        tuple(queries.finished_trials(connection, study)),
        tuple(queries.commands(connection, study)),
        notices,
    )


def _choose(
    connection: Connection, name: str | None, location: Location
) -> tuple[StoredStudy, tuple[str, ...]]:
    studies = all_studies(connection)
    if name in studies:
        return studies[name], ()
    ours = [study for study in studies.values() if study.is_ours]
    if not ours:
        raise InputError(f"{location} holds no study of adversary; run a search first")
    if name is not None:
        names = ", ".join(repr(study.name) for study in ours[:_NAMES_SHOWN])
        more = ", …" if len(ours) > _NAMES_SHOWN else ""
        raise InputError(f"{location} has no study {name!r} (it has {names}{more})")
    if len(ours) == 1:
        return ours[0], ()
    latest = max(ours, key=lambda study: _last_activity(connection, study))
    return latest, (f"Using {latest.name!r}, the latest of {len(ours)} studies; --study picks another.",)


def _last_activity(connection: Connection, study: StoredStudy) -> float:
    last = queries.tally(connection, study).last_finished
    return last.timestamp() if last else 0
