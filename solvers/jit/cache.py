"""Keeps what is slow to make and can be made again."""

import hashlib
import os
import sys
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import platformdirs


def cache_root() -> Path:
    return Path(os.environ.get("ADVERSARY_CACHE") or platformdirs.user_cache_path("adversary"))


def digest(*keys: object) -> str:
    return hashlib.sha256(ascii((keys, sys.version)).encode()).hexdigest()[:32]


def read(name: str) -> bytes:
    """Empty if the entry is missing or damaged."""
    try:
        stored = (cache_root() / name).read_bytes()
    except OSError:
        return b""
    checksum, data = stored[:32], stored[32:]
    return data if hashlib.sha256(data).digest() == checksum else b""


def write(name: str, data: bytes) -> None:
    """Whole or not at all. A cache that is full or read-only is done without."""
    draft = cache_root() / f"{name}.{uuid.uuid4().hex}"
    with suppress(OSError):
        try:
            draft.parent.mkdir(parents=True, exist_ok=True)
            draft.write_bytes(hashlib.sha256(data).digest() + data)
            draft.replace(draft.with_name(name))
        finally:
            draft.unlink(missing_ok=True)


@contextmanager
def first_alone(name: str) -> Iterator[None]:
    """The first process to come does the work alone. The others wait, and then load it side by side."""
    with ExitStack() as held:
        with suppress(OSError, ModuleNotFoundError):  # Without the lock, work is only done twice.
            import fcntl

            cache_root().mkdir(parents=True, exist_ok=True)
            lock = held.enter_context((cache_root() / f"lock-{digest(name)}").open("ab+"))
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                fcntl.flock(lock, fcntl.LOCK_SH)
        yield
