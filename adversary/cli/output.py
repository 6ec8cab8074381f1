"""Where results and messages go."""

import json
from collections.abc import Mapping
from typing import Any

from rich.console import Console


def results_console() -> Console:
    """Standard output. Markup is off, so that users' text stays text."""
    return Console(markup=False, highlight=False, emoji=False)


def messages_console() -> Console:
    """Standard error, for progress and notices."""
    return Console(stderr=True, markup=False, highlight=False, emoji=False)


def notice(text: str) -> None:
    messages_console().print(text, soft_wrap=True)


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))
