"""The lock of a journal file: Optuna's lock file, with the name of its holder inside."""

import errno
import json
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from adversary.engine.keeping.runs import Owner

# After this long Optuna, too, takes a lock from its holder.
STALE_SECONDS = 30.0
_CANCEL_SECONDS = 1.0
_LONGEST_PAUSE = 0.1


class JournalLock:
    """A dead holder loses it at once, and one that stalls after STALE_SECONDS. That one goes on unharmed.

    Optuna's own cannot tell the two apart, and raises an error in the holder that comes back.
    """

    def __init__(self, journal: Path, cancelled: Callable[[], bool] = lambda: False) -> None:
        self._journal, self._cancelled = journal.resolve(), cancelled
        self._path, self._name = Path(f"{self._journal}.lock"), json.dumps(Owner.here()).encode()
        self._ours: tuple[int, int] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return JournalLock, (self._journal,)

    def acquire(self) -> bool:
        held, since, pause = None, time.monotonic(), 0.001
        while not self._create():
            if held != (held := self._identity()):
                since = time.monotonic()
            waited = time.monotonic() - since
            if waited > STALE_SECONDS or self._holder_is_dead():
                self._remove(held)
            elif waited > _CANCEL_SECONDS and self._cancelled():
                raise TimeoutError(errno.ETIMEDOUT, "another program is writing to it")
            time.sleep(pause := min(2 * pause, _LONGEST_PAUSE))
        return True

    def release(self) -> None:
        self._remove(self._ours)

    def _create(self) -> bool:
        try:
            file = self._path.open("xb", buffering=0)
        except FileExistsError:
            return False
        with suppress(OSError), file:  # On a full disk it locks without a name.
            file.write(self._name)
        self._ours = self._identity()
        return True

    def _identity(self) -> tuple[int, int] | None:
        """Tells one holder's file from the next one's."""
        try:
            status = os.lstat(self._path)
        except FileNotFoundError:
            return None
        return status.st_ino, status.st_mtime_ns

    def _holder_is_dead(self) -> bool:
        with suppress(OSError, ValueError, TypeError):  # Optuna's locks are empty, or links to the journal.
            if not self._path.is_symlink():
                return Owner(*json.loads(self._path.read_bytes())).is_alive() is False
        return False

    def _remove(self, identity: tuple[int, int] | None) -> None:
        if identity is not None and identity == self._identity():
            self._path.unlink(missing_ok=True)
