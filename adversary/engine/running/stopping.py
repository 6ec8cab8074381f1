"""When a search ends: at its first limit, or on a signal."""

import math
import os
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal, TypeAlias

from solvers.errors import AlgorithmError, InputError
from solvers.exact import Surd

DEFAULT_SECONDS = 60.0
# Each local worker takes some 200 MB, so a slip of the finger could bring the machine down.
MAX_JOBS = 1024
# This near a proved upper bound, nothing is left to find.
BOUND_GAP = Fraction(1, 10**5)

Reason: TypeAlias = Literal[
    "time", "trials", "target", "bound", "infinite", "settled", "callback", "interrupt"
]


@dataclass(frozen=True)
class Limits:
    """What one run adds to a study."""

    seconds: float | None = None
    trials: int | None = None
    target: Surd | None = None
    bound: Surd | None = None

    def __post_init__(self) -> None:
        if self.seconds is not None and not 0 < self.seconds < math.inf:
            raise InputError(f"--time must be a positive number of seconds, but is {self.seconds}")
        check_count("--trials", self.trials)
        if self.target is not None and self.target <= 0:
            raise InputError(f"--target must be a positive ratio, but is {self.target:g}")

    def seconds_left(self, elapsed: float) -> float | None:
        return None if self.seconds is None else max(0.0, self.seconds - elapsed)

    def burst_seconds(self, elapsed: float) -> float | None:
        """The cap on a trial's time. Counted trials get none, so that they can be repeated."""
        if self.trials is not None:
            return None
        return math.inf if self.seconds is None else self.seconds_left(elapsed)

    def reached(self, value: float | None) -> Reason | None:
        """Whether the study's best value ends the run."""
        if value is not None and self.target is not None and value >= float(self.target):
            return "target"
        if value is not None and self.bound is not None and value >= float(self.bound - BOUND_GAP):
            return "bound"
        return "infinite" if value == math.inf else None


def check_count(flag: str, value: int | None, most: float = math.inf) -> None:
    if value is not None and not (isinstance(value, int) and 1 <= value <= most):
        allowed = "of at least 1" if most == math.inf else f"from 1 to {most}"
        raise InputError(f"{flag} must be a whole number {allowed}, but is {value}")


def check_jobs(jobs: int | None) -> None:
    if jobs is not None and not (isinstance(jobs, int) and 0 < abs(jobs) <= MAX_JOBS):
        raise InputError(
            f"--jobs must be a whole number from 1 to {MAX_JOBS}, or -1 for all cores, not {jobs}"
        )


@contextmanager
def naming_memory_limit() -> Iterator[None]:
    """Under `ulimit -v`, memory runs out in disguise: a library does not load, or a worker dies."""
    try:
        yield
    except Exception as error:
        limit = _address_space()
        symptoms = ("failed to map", "start new thread", "allocate memory", "worker died", "Error: ")
        text = f"{type(error).__name__} {error}"
        disguised = limit and not isinstance(error, AlgorithmError) and any(part in text for part in symptoms)
        if not disguised and "MemoryError" not in text:
            raise
        advice = (
            f"ulimit -v allows a process {limit // 10**6} MB; raise that" if limit else "try fewer --jobs"
        )
        raise InputError(f"memory ran out ({str(error) or 'MemoryError'}): {advice}") from error


def _address_space() -> int | None:
    if os.name == "nt":
        return None
    import resource

    limit = resource.getrlimit(resource.RLIMIT_AS)[0]
    return None if limit == resource.RLIM_INFINITY else limit


class Interruption:
    """Turns Ctrl-C and SIGTERM into a flag, so that they cannot strike between a result and its storing."""

    def __init__(self) -> None:
        self.requested = False

    @contextmanager
    def deferred(self) -> Iterator[None]:
        if threading.current_thread() is not threading.main_thread():
            yield
            return
        previous = {number: signal.signal(number, self._handle) for number in (signal.SIGINT, signal.SIGTERM)}
        try:
            yield
        finally:
            for number, handler in previous.items():
                signal.signal(number, signal.SIG_DFL if handler is None else handler)

    def _handle(self, *_: object) -> None:
        self.requested = True
