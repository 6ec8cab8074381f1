"""Stops users' code that computes for ever without calling the server."""

import ctypes
import os
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from solvers.errors import InputError
from solvers.simulation.mechanics import State

SETTING = "ADVERSARY_THINKING_SECONDS"
_TICK = 0.1


class Stuck(BaseException):
    """Not an Exception, so that the user's own handlers let it through."""


@dataclass
class _Watch:
    state: State | None
    limit: float
    steps: int = -1
    idle: float = 0.0


_watches: dict[int, _Watch] = {}  # by thread
_lock = threading.Lock()
_patrols: dict[int, threading.Thread] = {}  # by process, since a fork leaves threads behind


def thinking_seconds() -> float:
    try:
        seconds = float(os.environ.get(SETTING) or 10)
    except ValueError:
        seconds = 0
    if not seconds > 0:
        raise InputError(f"{SETTING} must be a positive number, but is {os.environ[SETTING]!r}")
    return seconds


@contextmanager
def watching(state: State | None = None) -> Iterator[None]:
    """Raise Stuck in this thread when the run has taken no step for too long, or other code has not ended."""
    thread, watch = threading.get_ident(), _Watch(state, thinking_seconds())
    if thread in _watches:  # a run has asked for the optimum, and that for a user's objective
        yield
        return
    with _lock:
        if os.getpid() not in _patrols:
            _patrols[os.getpid()] = threading.Thread(target=_patrol, name="watchdog", daemon=True)
            _patrols[os.getpid()].start()
        _watches[thread] = watch
    try:
        yield
    finally:
        del _watches[thread]
        with _lock:  # a patrol that is about to raise does so here, and not in the caller's later code
            pass


def _patrol() -> None:
    # Counting ticks instead of reading a clock forgives a process that was suspended.
    while True:
        time.sleep(_TICK)
        with _lock:
            for thread, watch in _watches.copy().items():
                steps = watch.state.steps if watch.state else 0
                watch.idle, watch.steps = watch.idle + _TICK if watch.steps == steps else 0.0, steps
                if watch.idle > watch.limit:
                    watch.idle = 0.9 * watch.limit  # soon again, should a bare `except` swallow it
                    ctypes.pythonapi.PyThreadState_SetAsyncExc(
                        ctypes.c_ulong(thread), ctypes.py_object(Stuck)
                    )
