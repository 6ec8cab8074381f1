"""Connects to SQLite and PostgreSQL with the settings that a shared, long-lived study needs."""

import os
import sqlite3
from pathlib import Path

from sqlalchemy import Engine, QueuePool, create_engine

from adversary.engine.store.location import Location
from solvers.errors import InputError

# Short, because Ctrl-C cannot break SQLite's wait. A transaction that times out is tried again.
_LOCK_WAIT_SECONDS = 1.0
# Without these, libpq waits for minutes on a server that has gone silent.
_POSTGRES_OPTIONS = {"connect_timeout": 5, "keepalives_idle": 30, "tcp_user_timeout": 30_000}


def postgres_options(location: Location) -> dict[str, int]:
    return {name: value for name, value in _POSTGRES_OPTIONS.items() if name not in location.url.query}


def make_engine(location: Location) -> Engine:
    """An engine that creates no file and changes none by connecting."""
    if (path := location.path) is not None:
        return create_engine("sqlite://", creator=lambda: _connect_sqlite(path), poolclass=QueuePool)
    try:
        return create_engine(location.url, connect_args=postgres_options(location))
    except ImportError:
        raise InputError(
            "PostgreSQL needs the postgres extra. Install it with: pip install 'psycopg[binary]'"
        ) from None


def _connect_sqlite(path: Path) -> sqlite3.Connection:
    path = path.resolve()
    # Reading a WAL database makes files beside it. Where none can be made and none is, nobody writes.
    frozen = not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    uri = f"{path.as_uri()}?{'immutable=1' if frozen else 'mode=rw'}"
    connection = sqlite3.connect(uri, uri=True, timeout=_LOCK_WAIT_SECONDS, isolation_level=None)
    try:
        # In WAL mode this survives any kill, and spares each trial a wait for the disk.
        connection.execute("PRAGMA synchronous = NORMAL")
    except sqlite3.Error:
        connection.close()
        raise
    return connection
