"""Transactions that wait out a lock, a full disk or a restart, and fail with one clear line."""

import functools
import sqlite3
import time
from collections.abc import Callable
from typing import Any, Self, TypeVar

from sqlalchemy import Connection, CursorResult, text
from sqlalchemy.exc import DBAPIError, OperationalError

from adversary.engine.store.engines import make_engine
from adversary.engine.store.location import Location
from solvers.errors import InputError

T = TypeVar("T")

OUTAGE_SECONDS = 600.0
FULL_DISK_SECONDS = 5.0
_PAUSE_SECONDS = 0.25


class StorageError(InputError):
    """The storage cannot be read or written."""


# A search repeats a handful of statements, and parsing them costs as much as running them.
sql = functools.lru_cache(maxsize=64)(text)


def run(connection: Connection, statement: str, **values: Any) -> "CursorResult[*tuple[Any, ...]]":
    return connection.execute(sql(statement), values)


class Database:
    """`waiting` hears why a transaction is tried again; `cancelled` can end the wait."""

    def __init__(
        self,
        location: Location,
        waiting: Callable[[str], None] = lambda _: None,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> None:
        self.location = location
        self.is_sqlite = location.path is not None
        self._engine = make_engine(location)
        self._waiting, self._cancelled = waiting, cancelled
        self._was_reached = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._engine.dispose()

    def read(self, work: Callable[[Connection], T]) -> T:
        return self.attempt(work, "BEGIN")

    def write(self, work: Callable[[Connection], T]) -> T:
        """`work` must be harmless if done twice: a lost connection can hide a commit."""
        # A SQLite reader that turns into a writer fails at once instead of waiting for its turn.
        return self.attempt(work, "BEGIN IMMEDIATE")

    def attempt(self, work: Callable[[Connection], T], sqlite_begin: str | None = None) -> T:
        started, failures = time.monotonic(), 0
        while True:
            try:
                with self._engine.begin() as connection:
                    self._was_reached = True
                    if self.is_sqlite and sqlite_begin:
                        connection.exec_driver_sql(sqlite_begin)
                    return work(connection)
            except DBAPIError as error:
                failures += 1
                patience, trouble = self._diagnose(error)
                if time.monotonic() - started >= patience or (failures > 1 and self._cancelled()):
                    raise StorageError(trouble) from None
                if failures == 3:
                    self._waiting(f"{trouble}. Trying again for up to {patience:.0f} s.")
                time.sleep(_PAUSE_SECONDS)

    def _diagnose(self, error: DBAPIError) -> tuple[float, str]:
        """For how many seconds it is worth trying again, and what to tell the user."""
        cause = self.location.scrub(str(error.orig))
        if not self.is_sqlite:
            if not self._was_reached:
                return 0, f"cannot connect to {self.location}: {cause}"
            passing = isinstance(error, OperationalError) or error.connection_invalidated
            return OUTAGE_SECONDS if passing else 0, f"cannot use {self.location}: {cause}"
        match getattr(error.orig, "sqlite_errorcode", 0) & 0xFF:
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_PROTOCOL:
                return OUTAGE_SECONDS, f"another program is writing to {self.location}"
            case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
                return FULL_DISK_SECONDS, f"cannot write to {self.location}: {cause} (is the disk full?)"
            case sqlite3.SQLITE_NOTADB:
                return 0, f"{self.location} is not a file of studies: it is no SQLite database"
            case sqlite3.SQLITE_CORRUPT:
                return 0, f"{self.location} is corrupt: {cause}"
        return 0, f"cannot use {self.location}: {cause}"
