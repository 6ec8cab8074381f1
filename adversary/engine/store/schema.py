"""Checks that a storage has Optuna's tables in the version that our SQL is written for, or makes them.

Optuna makes the tables, and can read all that we write. Its own `ask` and `tell` load every trial of
a study and take several transactions, which a long search cannot afford.
"""

import os
import re
from pathlib import Path

from sqlalchemy import Connection, inspect

from adversary.engine.store.database import Database, StorageError, run
from adversary.engine.store.engines import postgres_options
from adversary.engine.store.location import Location
from adversary.engine.store.template import creation_statements

OPTUNA_REVISION = "v3.2.0.a"
_CREATION_LOCK = 0x61647672  # an arbitrary key for PostgreSQL's advisory locks


def has_tables(database: Database) -> bool:
    """False if the storage is missing or empty. Raises StorageError if it is unusable. Changes nothing."""
    path = database.location.path
    try:
        if path is not None and not path.exists():
            return False
        if path is not None and not path.is_file():
            raise StorageError(f"{path} is not a file: --storage takes a path such as {path / 'search.db'}")
        # SQLite takes a file of one byte for an empty database.
        if path is not None and path.stat().st_size == 1:
            raise StorageError(f"{path} is not a file of studies: it is no SQLite database")
    except OSError as error:
        raise StorageError(f"cannot read {path}: {error.strerror}") from None
    return database.read(lambda connection: _inspect(connection, database.location))


def _inspect(connection: Connection, location: Location) -> bool:
    tables = set(inspect(connection).get_table_names())
    if not {"studies", "trials", "version_info"} <= tables:
        if tables and location.path is not None:
            raise StorageError(f"{location} is not a file of studies: it is another program's database")
        return False
    stamped = "alembic_version" in tables
    revision = run(connection, "SELECT version_num FROM alembic_version").scalar() if stamped else None
    if revision == OPTUNA_REVISION:
        return True
    if revision is None and location.path is None and not run(connection, "SELECT 1 FROM studies").first():
        return False  # Optuna is making the tables, or was killed at it.
    if _version(revision or "") < _version(OPTUNA_REVISION):
        raise StorageError(
            f"{location} has an older Optuna schema ({revision or 'unversioned'}). Choose another --storage, "
            "or back it up and run: optuna storage upgrade --storage URL"
        )
    raise StorageError(f"{location} has a newer Optuna schema ({revision}) than this adversary can use")


def _version(revision: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", revision)]


def check_intact(database: Database) -> None:
    """Writing to a damaged file would make it worse."""
    if database.is_sqlite:
        verdict = database.read(lambda connection: run(connection, "PRAGMA quick_check(1)").scalar_one())
        if verdict != "ok":
            raise StorageError(f"{database.location} is corrupt: {verdict.splitlines()[-1]}")


def make_writable(database: Database) -> None:
    """Create what is missing. Many processes may do so at once, and any may be killed at it."""
    location = database.location
    if location.path is None:
        database.write(lambda connection: _create_in_postgres(connection, location))
        return
    _touch(location.path)
    # In WAL mode readers and the writer do not block each other.
    database.attempt(lambda connection: run(connection, "PRAGMA journal_mode = WAL").all())
    database.write(lambda connection: _create_in_sqlite(connection, location))


def _touch(path: Path) -> None:
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
    except OSError as error:
        raise StorageError(f"cannot create {path}: {error.strerror}; choose another --storage") from None
    if not os.access(path, os.W_OK) or not os.access(path.resolve().parent, os.W_OK):
        raise StorageError(f"{path} or its folder is read-only; copy it, or choose another --storage")


def _create_in_sqlite(connection: Connection, location: Location) -> None:
    if _inspect(connection, location):
        return
    # Optuna itself would commit table by table. This is one transaction.
    for statement in creation_statements():
        connection.exec_driver_sql(statement)


def _create_in_postgres(connection: Connection, location: Location) -> None:
    run(connection, "SELECT pg_advisory_xact_lock(:key)", key=_CREATION_LOCK)
    if _inspect(connection, location):
        return
    from optuna.storages import RDBStorage

    url = location.url.render_as_string(hide_password=False)
    RDBStorage(url, {"connect_args": postgres_options(location)}).engine.dispose()
