"""Where results and messages go."""

import io
import math
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO

from rich.console import Console
from rich.text import Text

from adversary.formats.json_text import json_text

_SECONDS_BETWEEN_LINES = 5


class _Console(Console):
    def on_broken_pipe(self) -> None:
        # Left to itself rich exits with 1, which here means that a claim is false.
        raise BrokenPipeError


def _console(stream: TextIO) -> Console:
    if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
        stream.reconfigure(errors="backslashreplace")  # not every encoding has α and √
    return _Console(stderr=stream is sys.stderr, markup=False, highlight=False, emoji=False)


def results_console() -> Console:
    """Standard output. Markup is off, so that users' text stays text."""
    return _console(sys.stdout)


def messages_console() -> Console:
    """Standard error, for progress and notices."""
    return _console(sys.stderr)


def notice(text: str) -> None:
    messages_console().print(text, soft_wrap=True)


def print_json(result: Mapping[str, Any]) -> None:
    print(json_text(result))


@contextmanager
def working() -> Iterator[Callable[[object], None]]:
    """Gives a callback that shows progress, and keeps what a user's algorithm prints out of the results."""
    console, last_line = messages_console(), -math.inf
    status = console.status("")

    def show(progress: object) -> None:
        nonlocal last_line
        if console.is_terminal:
            status.update(Text(str(progress)))
            status.start()
        elif time.monotonic() >= last_line + _SECONDS_BETWEEN_LINES:
            last_line = time.monotonic()
            notice(str(progress))

    with redirect_stdout(sys.stderr):
        try:
            yield show
        finally:
            status.stop()
