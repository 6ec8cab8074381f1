"""What the terminal's view of any command does, unless it says otherwise."""

from argparse import Namespace
from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from typing import Any

from adversary.views.terminal.output import notice, print_json, results_console, say, working


class View:
    """A subclass defines `json` and `text`. `result` is there once the command's function has returned."""

    result: Any

    def __init__(self, arguments: Namespace) -> None:
        self.arguments, self.console = arguments, results_console()

    def listener(self, keywords: dict[str, Any]) -> AbstractContextManager[Any]:
        """Open during the call with these keywords. It gives the function's `progress`."""
        return working()

    def notices(self) -> Sequence[str]:
        return getattr(self.result, "notices", ())

    def show(self) -> None:
        if self.arguments.json:
            print_json(self.json())
        else:
            self.text()
        for text in self.last_words():
            notice(text)

    def json(self) -> Mapping[str, Any]:
        raise NotImplementedError

    def text(self) -> None:
        raise NotImplementedError

    def last_words(self) -> list[str]:
        output = getattr(self.arguments, "output", None)
        return [f"Wrote {output}"] if output else []

    def say(self, text: str = "", style: str | None = None) -> None:
        say(self.console, text, style)
