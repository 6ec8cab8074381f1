"""Turns what `--storage` says into a database's address, and back without its password."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path

import platformdirs
from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from solvers.errors import InputError

DEFAULT_FILE = Path("studies", "adversary.db")
_SECRET_OPTIONS = ("password", "sslpassword")
# A mistyped URL must not become the name of a file: it may hold a password.
_MEANT_AS_URL = re.compile(r"^(postgres\w*|sqlite)(\+\w+)?:|:/?/.*@|://|password=", re.IGNORECASE)
_URL_FORM = "postgresql://USER@HOST:PORT/DATABASE, with any @ in a password written as %40"


@dataclass(frozen=True)
class Location:
    """A SQLite or journal file, which has a `path`, or a PostgreSQL database."""

    url: URL = field(repr=False)
    path: Path | None = None

    def __str__(self) -> str:
        """A spelling that `--storage` accepts, without any password."""
        if self.path is not None:
            return str(self.path)
        url = self.url.difference_update_query(_SECRET_OPTIONS)
        return str(URL.create("postgresql", url.username, None, url.host, url.port, url.database, url.query))

    def scrub(self, message: str) -> str:
        """A driver's message as one line, without the password."""
        options = (value for key in _SECRET_OPTIONS for value in self.url.normalized_query.get(key, ()))
        for secret in filter(None, (self.url.password, *options)):
            message = message.replace(secret, "***")
        return message.strip().partition("\n")[0]


def locate(storage: str | os.PathLike[str] | None, *, to_read: bool = False) -> Location:
    if storage is None:
        return _file(_default_file(to_read))
    spelling = os.fspath(storage)
    if not spelling.strip():
        raise InputError("--storage is empty: give a file's path or a postgresql:// URL")
    if not _MEANT_AS_URL.search(spelling):
        return _file(Path(spelling).expanduser())
    url = _parse_url(spelling)
    if url.get_backend_name() in ("postgresql", "postgres"):
        return Location(url.set(drivername="postgresql+psycopg"))
    if url.get_backend_name() != "sqlite":
        raise InputError(f"--storage supports SQLite and PostgreSQL, but not {url.get_backend_name()}")
    if url.host or url.database in (None, "", ":memory:"):
        raise InputError("--storage names no file: write its path, or sqlite:///PATH")
    return _file(Path(str(url.database)))


def _parse_url(spelling: str) -> URL:
    malformed = InputError(f"--storage is not a URL of the form {_URL_FORM}")
    # With a second @, the rest of the password would be shown as the host's name.
    if spelling.count("@") > 1:
        raise malformed
    try:
        return make_url(spelling)
    except (ArgumentError, ValueError):
        raise malformed from None


def _file(path: Path) -> Location:
    return Location(URL.create("sqlite", database=str(path)), path)


def _default_file(to_read: bool) -> Path:
    """Under the current folder, unless that is read-only and holds no newer work to read."""
    folder = DEFAULT_FILE.parent if DEFAULT_FILE.parent.is_dir() else Path()
    if os.access(folder, os.W_OK):
        return DEFAULT_FILE
    own = platformdirs.user_data_path("adversary") / DEFAULT_FILE.name
    if to_read and DEFAULT_FILE.is_file():
        return max(filter(Path.is_file, (DEFAULT_FILE, own)), key=lambda path: path.stat().st_mtime)
    return own
