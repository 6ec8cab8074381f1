"""How long and how large a solve may get, and what it tells of its progress."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from solvers.errors import InputError
from solvers.exact import Number


@dataclass(frozen=True)
class Budget:
    """Past either limit a solve returns a bracket around the optimum."""

    seconds: float = 60.0
    megabytes: float = 1500.0

    def __post_init__(self) -> None:
        for name, value in (("time", self.seconds), ("memory", self.megabytes)):
            if not value > 0:
                raise InputError(f"the {name} budget must be positive, but is {value}")


DEFAULT_BUDGET = Budget()


@dataclass(frozen=True)
class SolverProgress:
    """A long solve is `done` steps of `total` into a stage. Later steps tend to take longer."""

    stage: str
    done: int
    total: int
    seconds: float

    def __str__(self) -> str:
        done = f"{self.done} of " if self.done else ""
        return f"offline optimum: {self.stage}, {done}{self.total} requests, {self.seconds:.0f} s"


ProgressCallback: TypeAlias = Callable[[SolverProgress], object]

REPORT_SECONDS = 0.5


@dataclass(frozen=True)
class Incumbent:
    """The best stops that the budget led to. Unless they are optimal, `bound` is a proved lower bound."""

    order: list[int]
    bound: Number = 0
    optimal: bool = False
    checked_exactly: bool = False


class Meter:
    """Watches one solve's budget, and passes on its progress twice a second."""

    def __init__(self, budget: Budget, progress: ProgressCallback | None = None) -> None:
        self.bytes = budget.megabytes * 1e6
        self._seconds = budget.seconds
        self._progress = progress
        self._start = time.monotonic()
        self._next_report = REPORT_SECONDS

    def seconds_left(self) -> float:
        return self._seconds - (time.monotonic() - self._start)

    def in_time(self, stage: str, done: int, total: int) -> bool:
        elapsed = time.monotonic() - self._start
        if self._progress is not None and elapsed >= self._next_report:
            self._next_report = elapsed + REPORT_SECONDS
            self._progress(SolverProgress(stage, done, total, elapsed))
        return elapsed < self._seconds
