"""Where results and messages go."""

import math
import re
import sys
import textwrap
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from typing import Any, TextIO

from rich.console import Console
from rich.text import Text

from adversary.files.json_text import json_text

_SECONDS_BETWEEN_LINES = 5


class _Console(Console):
    def on_broken_pipe(self) -> None:
        # Left to itself rich exits with 1, which here means that a claim is false.
        raise BrokenPipeError


def _console(stream: TextIO) -> Console:
    return _Console(stderr=stream is sys.stderr, markup=False, highlight=False, emoji=False)


def results_console() -> Console:
    """Standard output. Markup is off, so that users' text stays text."""
    return _console(sys.stdout)


def messages_console() -> Console:
    """Standard error, for progress and notices."""
    return _console(sys.stderr)


def say(console: Console, text: str, style: str | None = None, *, wrap: bool = True) -> None:
    """In a terminal, break long lines between words. Turn `wrap` off for what is to be copied."""
    if wrap and console.is_terminal:
        text = "\n".join(_wrapped(line, console.width) for line in text.split("\n"))
    console.print(text, style=style, markup=False, highlight=False, soft_wrap=True)


def _wrapped(line: str, width: int) -> str:
    if len(line) <= width:
        return line
    columns = re.match(r".*  ", line[: width // 2])  # the rest hangs below the last column
    indent = " " * (columns.end() if columns else 0)
    return textwrap.fill(
        line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False
    )


def notice(text: str) -> None:
    say(messages_console(), text)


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
