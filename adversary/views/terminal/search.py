"""What `search` prints."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

from adversary.plugins.resolve import resolve_algorithm
from adversary.views.terminal.output import messages_console, working
from adversary.views.terminal.progress import SearchDisplay
from adversary.views.terminal.view import View
from solvers.evaluation import Evaluation

if TYPE_CHECKING:
    from adversary.commands.search import SearchResult


class Search(View):
    result: SearchResult

    @contextmanager
    def listener(self, keywords: dict[str, Any]) -> Iterator[SearchDisplay]:
        with working():
            # The display needs the algorithm's bounds, and a user's file must load only once.
            algorithm = resolve_algorithm(keywords.get("algorithm"), keywords.pop("parameters"))
            keywords["algorithm"] = algorithm
            with SearchDisplay(messages_console(), algorithm) as display:
                yield display

    def notices(self) -> Sequence[str]:
        return ()  # the display has shown them

    def evaluations(self) -> Sequence[Evaluation]:
        return [self.result.evaluation]
