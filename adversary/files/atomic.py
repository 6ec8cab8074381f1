"""Writes a file so that a reader, or a crash, finds either the old contents or all of the new."""

import hashlib
import os
import secrets
import shutil
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import TypeAlias

from solvers.errors import InputError

PathLike: TypeAlias = str | os.PathLike[str]

SQLITE_MARK = b"SQLite format 3\0"


def check_destination(path: PathLike) -> None:
    """Refuse a place that cannot or must not be written, so that no work is done in vain."""
    try:
        obstacle = _obstacle(Path(os.path.realpath(path)))
    except OSError as error:
        obstacle = error.strerror
    if obstacle:
        raise InputError(f"cannot write {path}: {obstacle}")


def _obstacle(target: Path) -> str | None:
    if not target.parent.is_dir():
        return f"there is no folder {target.parent}"
    if not os.access(target.parent, os.W_OK):
        return "its folder is read-only"
    if not target.exists():
        return None
    if not target.is_file():
        return "it is a folder" if target.is_dir() else "it is not a regular file"
    if not os.access(target, os.W_OK):
        return "it is read-only"
    with target.open("rb") as file:
        is_database = file.read(len(SQLITE_MARK)) == SQLITE_MARK
    return "it is a database, and may hold studies" if is_database else None


def write_atomically(path: PathLike, data: bytes) -> None:
    check_destination(path)
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = target.with_name(f".adversary-{secrets.token_hex(8)}.tmp")
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from None
    finally:
        with suppress(OSError):
            draft.unlink()


def save_somewhere(stem: str, text: str, *, digits: int = 8) -> Path:
    """Write STEM-HASH.json to the current folder, or else to the temporary one.

    The hash is of the text, so that no earlier find is overwritten.
    """
    data = text.encode()
    path = Path(f"{stem}-{hashlib.sha256(data).hexdigest()[:digits]}.json")
    try:
        write_atomically(path, data)
    except InputError as refusal:
        try:
            write_atomically(path := tempfile.gettempdir() / path, data)
        except OSError:  # there is no temporary folder either
            raise refusal from None
    return path
