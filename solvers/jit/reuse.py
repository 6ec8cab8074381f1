"""Spares code that could remember earlier runs from being loaded anew for each, as long as it does not."""

from collections.abc import Callable
from typing import TypeVar

from solvers.simulation.lowering import Function

Outcome = TypeVar("Outcome")

# Loading takes as long as several runs, so after the first few only one run in this many is checked.
_FIRST_CHECKS = 32
_CHECK_EVERY = 64


class ReusedDrive:
    """Now and then a used copy must match a fresh one. After one mismatch, every run gets a fresh copy.

    This only guides a search: exact runs always load the code anew.
    """

    def __init__(self, load: Callable[[], Function]) -> None:
        self._load, self._used = load, load()
        self._runs = 0
        self._remembers = False

    def run(self, play: Callable[[Function], Outcome]) -> Outcome:
        if self._remembers:
            return play(self._load())
        self._runs += 1
        on_used = play(self._used)
        if self._runs > _FIRST_CHECKS and self._runs % _CHECK_EVERY:
            return on_used
        self._used = self._load()
        on_fresh = play(self._used)
        self._remembers = on_fresh != on_used
        return on_fresh
