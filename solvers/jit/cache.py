"""Keeps what is slow to make and can be made again."""

import functools
import hashlib
import os
import sys
import threading
import time
import uuid
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import platformdirs

# The holder of a lock touches its file all the time. If that stops for so long, the holder is suspended.
SILENCE_SECONDS = 3.0
# Many times what compiling takes.
LOCK_SECONDS = 120.0
_PAUSE_SECONDS = 0.1


def cache_root() -> Path:
    return Path(os.environ.get("ADVERSARY_CACHE") or platformdirs.user_cache_path("adversary"))


def digest(*keys: object) -> str:
    return hashlib.sha256(ascii((keys, sys.version)).encode()).hexdigest()[:32]


@functools.cache
def solvers_digest() -> str:
    """Of all code in this package, on which compiled algorithms and proofs rest. Equal on every system."""
    root = Path(__file__).parents[1]
    texts = {path.relative_to(root).as_posix(): path.read_text("utf-8") for path in root.rglob("*.py")}
    return hashlib.sha256(ascii(sorted(texts.items())).encode()).hexdigest()[:16]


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
    """The first process to come does the work alone. The others wait, and then load it side by side.

    If the first is suspended or stuck, they go on without it. Then the work is only done twice.
    """
    with ExitStack() as held:
        with suppress(OSError, ModuleNotFoundError):
            import fcntl

            cache_root().mkdir(parents=True, exist_ok=True)
            lock = held.enter_context((cache_root() / f"lock-{digest(name)}").open("ab+")).fileno()
            if _took(lock, fcntl.LOCK_EX):
                held.enter_context(_showing_life(lock))
            else:
                deadline, touched, heard = time.monotonic() + LOCK_SECONDS, 0, time.monotonic()
                while not _took(lock, fcntl.LOCK_SH) and time.monotonic() < min(
                    deadline, heard + SILENCE_SECONDS
                ):
                    time.sleep(_PAUSE_SECONDS)
                    if touched != (touched := os.fstat(lock).st_mtime_ns):
                        heard = time.monotonic()
        yield


def _took(lock: int, mode: int) -> bool:
    import fcntl

    try:
        fcntl.flock(lock, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        return False
    return True


@contextmanager
def _showing_life(lock: int) -> Iterator[None]:
    done = threading.Event()

    def touch() -> None:
        with suppress(OSError):
            while not done.wait(_PAUSE_SECONDS):
                os.utime(lock)

    (thread := threading.Thread(target=touch, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        thread.join()
