"""Opens an Optuna storage without harming what is not one, and waits out a lock, a full disk or a restart."""

import functools
import json
import os
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path
from typing import Any, Self, TypeAlias, TypeVar

import optuna
import sqlalchemy
from optuna.exceptions import StorageInternalError
from optuna.storages import BaseStorage, InMemoryStorage, JournalStorage, RDBStorage
from optuna.storages.journal import JournalFileBackend
from sqlalchemy.exc import DBAPIError, OperationalError

from adversary.engine.keeping.journal import JournalLock
from adversary.engine.keeping.location import Location, locate
from solvers.errors import InputError

T = TypeVar("T")
Storage: TypeAlias = str | os.PathLike[str] | BaseStorage | None

IN_MEMORY = ":memory:"
JOURNAL_SUFFIXES = (".journal", ".log", ".jsonl")
OUTAGE_SECONDS = 600.0
FULL_DISK_SECONDS = 5.0
# For another search to make its tables and its study.
TURN_SECONDS = 60.0
_PAUSE_SECONDS = 0.25
# Short, because Ctrl-C cannot break SQLite's wait. What times out is tried again.
_LOCK_WAIT_SECONDS = 1.0
# Without these, libpq waits for minutes on a server that has gone silent.
_POSTGRES_OPTIONS = {"connect_timeout": 5, "keepalives_idle": 30, "tcp_user_timeout": 30_000}
_ADVISORY_LOCK = 0x61647672  # an arbitrary key


class StorageError(InputError):
    """The storage cannot be read or written."""


class Database:
    """`storage` is Optuna's, or None while there is none. Entering changes nothing; `make_writable` does.

    `waiting` hears why something is tried again; `cancelled` can end the wait.
    """

    def __init__(
        self,
        storage: "Storage | optuna.Study",
        *,
        to_read: bool = False,
        waiting: Callable[[str], None] = lambda _: None,
        cancelled: Callable[[], bool] = lambda: False,
    ) -> None:
        self.storage: BaseStorage | None = None
        self.location: Location | None = None  # None for what the caller has opened
        if isinstance(storage, optuna.Study):
            self.name = "the study's own storage"  # which Optuna does not give away
        elif isinstance(storage, BaseStorage):
            self.storage, self.name = storage, type(storage).__name__
        elif storage == IN_MEMORY:
            self.storage, self.name = InMemoryStorage(), IN_MEMORY
        elif storage is None or isinstance(storage, str | os.PathLike):
            self.location = locate(storage, to_read=to_read)
            self.name = str(self.location)  # without any password
        else:
            raise InputError(f"a storage is a path, a URL or an Optuna storage, not {type(storage).__name__}")
        self._waiting, self._cancelled = waiting, cancelled
        self._was_reached, self._is_journal = self.location is None, False
        self._exits = ExitStack()

    def __enter__(self) -> Self:
        # Optuna logs what we say in our own words.
        self._exits.callback(optuna.logging.set_verbosity, optuna.logging.get_verbosity())
        optuna.logging.set_verbosity(optuna.logging.ERROR)
        with ExitStack() as on_error:
            on_error.push(self)
            if (location := self.location) is not None:
                self.storage = self.attempt(lambda: self._open(location))
            on_error.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._exits.close()

    def missing(self) -> InputError:
        path = self.location.path if self.location else None
        state = "does not exist" if path and not path.exists() else "holds no studies"
        return InputError(f"{self.name} {state}; run a search first, or name another --storage")

    def _open(self, location: Location) -> BaseStorage | None:
        if (path := location.path) is not None:
            if path.exists() and not path.is_file():
                raise StorageError(
                    f"{path} is not a file: --storage takes a path such as {path / 'search.db'}"
                )
            self._is_journal = _is_journal(path)
            if not path.exists():
                return None
            if self._is_journal:
                lock: Any = JournalLock(path, self._cancelled)  # Optuna's base class is not public.
                return JournalStorage(JournalFileBackend(str(path.resolve()), lock))
        with self._connection(location) as connection:
            return self._open_tables(location, create=False) if self._has_tables(connection) else None

    def _has_tables(self, connection: sqlalchemy.Connection) -> bool:
        """False too while Optuna is making them, or if it was killed at that."""
        inspector = sqlalchemy.inspect(connection)
        tables = inspector.get_table_names()
        if "studies" in tables and any(c["name"] == "study_name" for c in inspector.get_columns("studies")):
            from alembic.migration import MigrationContext

            return MigrationContext.configure(connection).get_current_revision() is not None
        if "studies" in tables or (tables and connection.dialect.name == "sqlite"):
            raise StorageError(f"{self.name} is not a file of studies: it is another program's database")
        return False

    def _open_tables(self, location: Location, create: bool) -> RDBStorage:
        storage = RDBStorage(*_engine_arguments(location), True, skip_table_creation=not create)
        self._exits.callback(storage.engine.dispose)
        self._exits.callback(storage.remove_session)
        if create or (version := storage.get_current_version()) == storage.get_head_version():
            return storage
        if version not in storage.get_all_versions():
            raise StorageError(f"{self.name} has a newer Optuna schema ({version}); upgrade optuna")
        raise StorageError(
            f"{self.name} has an older Optuna schema ({version}). Choose another --storage, "
            "or back it up and run: optuna storage upgrade --storage URL"
        )

    @contextmanager
    def _connection(self, location: Location) -> Iterator[sqlalchemy.Connection]:
        url, options = _engine_arguments(location)
        try:
            engine = sqlalchemy.create_engine(url, **options | {"poolclass": sqlalchemy.NullPool})
        except ModuleNotFoundError:
            raise InputError(
                "PostgreSQL needs the postgres extra. Install it with: pip install 'psycopg[binary]'"
            ) from None
        with engine.connect() as connection:
            self._was_reached = True
            yield connection

    @contextmanager
    def exclusively(self) -> Iterator[None]:
        """Searches that start together take turns at making tables and studies. A kill frees the lock."""
        with ExitStack() as held:
            if (location := self.location) is not None and location.path is None:
                connection = self.attempt(lambda: held.enter_context(self._connection(location)))
                self.attempt(lambda: _lock_database(connection))
            elif location is not None and location.path is not None:
                _touch(location.path)
                with suppress(OSError):
                    # On the folder, because closing the file would drop SQLite's own locks on it.
                    held.callback(os.close, folder := os.open(location.path.resolve().parent, os.O_RDONLY))
                    self.attempt(lambda: _lock_folder(folder))
            yield

    def make_writable(self) -> BaseStorage:
        """Create what is missing. Call it `exclusively`."""
        if (location := self.location) is not None:
            if (path := location.path) is not None:
                self.attempt(lambda: _drop_torn_line(path) if self._is_journal else _prepare_sqlite(path))
            self.storage = self.storage or self.attempt(
                lambda: self._open(location) or self._open_tables(location, create=True)
            )
        assert self.storage is not None
        return self.storage

    def attempt(self, work: Callable[[], T]) -> T:
        """`work` must be harmless if done twice. Raises StorageError when it is not worth another try."""
        started, failures = time.monotonic(), 0
        while True:
            try:
                return work()
            except (StorageInternalError, DBAPIError, sqlite3.Error, OSError, json.JSONDecodeError) as error:
                failures += 1
                patience, trouble = self._diagnose(error)
                if time.monotonic() - started >= patience or (failures > 1 and self._cancelled()):
                    raise StorageError(trouble) from None
                if failures == 3:
                    self._waiting(f"{trouble}. Trying again for up to {patience:.0f} s.")
                time.sleep(_PAUSE_SECONDS)

    def _diagnose(self, error: BaseException) -> tuple[float, str]:
        """For how many seconds it is worth trying again, and what to tell the user."""
        if isinstance(error, StorageInternalError):
            error = error.__cause__ or error
        if isinstance(error, json.JSONDecodeError):
            return 0, f"{self.name} is corrupt: it holds a malformed value ({error})"
        if isinstance(error, BlockingIOError):
            return (
                TURN_SECONDS,
                f"another search is setting up a study in or beside {self.name} (is it suspended?)",
            )
        if isinstance(error, OSError):
            return 0, f"cannot use {self.name}: {error.strerror}"
        origin = getattr(error, "orig", error)
        cause = self.location.scrub(str(origin)) if self.location else str(origin).partition("\n")[0]
        if not isinstance(origin, sqlite3.Error):
            if not self._was_reached:
                return 0, f"cannot connect to {self.name}: {cause}"
            passing = isinstance(error, OperationalError) or getattr(error, "connection_invalidated", False)
            return OUTAGE_SECONDS if passing else 0, f"cannot use {self.name}: {cause}"
        match getattr(origin, "sqlite_errorcode", 0) & 0xFF:
            case sqlite3.SQLITE_BUSY | sqlite3.SQLITE_PROTOCOL:
                return OUTAGE_SECONDS, f"another program is writing to {self.name}"
            case sqlite3.SQLITE_FULL | sqlite3.SQLITE_IOERR:
                return FULL_DISK_SECONDS, f"cannot write to {self.name}: {cause} (is the disk full?)"
            case sqlite3.SQLITE_CORRUPT:
                return 0, f"{self.name} is corrupt: {cause}"
        return 0, f"cannot use {self.name}: {cause}"


def _lock_database(connection: sqlalchemy.Connection) -> None:
    if not connection.scalar(sqlalchemy.select(sqlalchemy.func.pg_try_advisory_lock(_ADVISORY_LOCK))):
        raise BlockingIOError


def _lock_folder(folder: int) -> None:
    try:
        import fcntl

        fcntl.flock(folder, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        raise
    except (OSError, ModuleNotFoundError):  # Not all systems have such locks.
        pass


def _engine_arguments(location: Location) -> tuple[str, dict[str, Any]]:
    if location.path is not None:
        creator = functools.partial(_connect_sqlite, location.path.resolve())
        return "sqlite://", {"creator": creator, "poolclass": sqlalchemy.QueuePool}
    options = {name: value for name, value in _POSTGRES_OPTIONS.items() if name not in location.url.query}
    return location.url.render_as_string(hide_password=False), {"connect_args": options}


def _connect_sqlite(path: Path) -> sqlite3.Connection:
    """Creates no file, and changes none."""
    path = path.resolve()
    # Reading a WAL database makes files beside it. Where none can be made and none is, nobody writes.
    frozen = not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    uri = f"{path.as_uri()}?{'immutable=1' if frozen else 'mode=rw'}"
    with ExitStack() as on_error:
        connection = sqlite3.connect(uri, uri=True, timeout=_LOCK_WAIT_SECONDS, check_same_thread=False)
        on_error.callback(connection.close)
        # In WAL mode this survives any kill, and spares each trial a wait for the disk.
        connection.execute("PRAGMA synchronous = NORMAL")
        on_error.pop_all()
    return connection


def _prepare_sqlite(path: Path) -> None:
    with closing(_connect_sqlite(path)) as connection:
        # Writing to a damaged file would make it worse.
        if (verdict := connection.execute("PRAGMA quick_check(1)").fetchone()[0]) != "ok":
            raise StorageError(f"{path} is corrupt: {verdict.splitlines()[-1]}")
        connection.execute("PRAGMA journal_mode = WAL")  # so that readers and the writer do not wait


def _is_journal(path: Path) -> bool:
    """A new file's suffix tells, and an old one's content."""
    if not path.exists() or not (size := path.stat().st_size):
        return path.suffix.lower() in JOURNAL_SUFFIXES
    try:
        if size > 1:  # SQLite takes a file of one byte for an empty database.
            _connect_sqlite(path).close()
            return False
    except sqlite3.DatabaseError as error:
        if error.sqlite_errorcode != sqlite3.SQLITE_NOTADB:
            raise
    with path.open("rb") as file:
        if file.read(10) != b'{"op_code"':
            raise StorageError(f"{path} is not a file of studies: it is no SQLite database and no journal")
    return True


def _drop_torn_line(path: Path) -> None:
    """A full disk may leave half a line. Optuna reads past it only while nothing follows."""
    (lock := JournalLock(path)).acquire()
    try:
        if not (content := path.read_bytes()).endswith(b"\n"):
            os.truncate(path, content.rfind(b"\n") + 1)
    finally:
        lock.release()


def _touch(path: Path) -> None:
    try:
        if not path.exists():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.touch()
    except OSError as error:
        raise StorageError(f"cannot create {path}: {error.strerror}; choose another --storage") from None
    if not os.access(path, os.W_OK) or not os.access(path.resolve().parent, os.W_OK):
        raise StorageError(f"{path} or its folder is read-only; copy it, or choose another --storage")
