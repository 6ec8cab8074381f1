"""Redirects what a user's code prints, in one thread only.

`contextlib.redirect_stdout` acts on all threads, and two that use it at once may never get the stream back.
"""

import io
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TextIO

_target: ContextVar[TextIO | None] = ContextVar("output", default=None)
_lock = threading.Lock()
_redirections: set[object] = set()


class _Switch:
    """Stands in for a standard stream while any thread is redirected."""

    def __init__(self, stream: Any) -> None:
        self.usual = stream

    def __getattr__(self, name: str) -> Any:
        return getattr(_target.get() or self.usual, name)


# They are never freed: `print` on another thread may be using one, and holds no reference to it.
_SWITCHES = {"stdout": _Switch(sys.stdout), "stderr": _Switch(sys.stderr)}


@contextmanager
def printing(heard: bool = False) -> Iterator[None]:
    """Both streams go to standard error if they are to be `heard`, and else nowhere."""
    errors = sys.stderr.usual if isinstance(sys.stderr, _Switch) else sys.stderr
    token, key = _target.set(errors if heard else io.StringIO()), object()
    try:
        with _lock:
            for name, switch in () if _redirections else _SWITCHES.items():
                if getattr(sys, name) is not switch:
                    switch.usual = getattr(sys, name)
                    setattr(sys, name, switch)
            _redirections.add(key)
        yield
    finally:
        _target.reset(token)
        with _lock:
            _redirections.discard(key)
            for name, switch in () if _redirections else _SWITCHES.items():
                if getattr(sys, name) is switch:
                    setattr(sys, name, switch.usual)
