"""When a search ends: at its first limit, or on a signal."""

import math
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Literal, TypeAlias

from solvers.errors import InputError
from solvers.exact import Surd

DEFAULT_SECONDS = 60.0

Reason: TypeAlias = Literal["time", "trials", "target", "interrupt"]


@dataclass(frozen=True)
class Limits:
    """What one run adds to a study."""

    seconds: float | None = None
    trials: int | None = None
    target: Surd | None = None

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

    def is_target(self, ratio: float | None) -> bool:
        return self.target is not None and ratio is not None and ratio >= float(self.target)


def check_count(flag: str, value: int | None, most: float = math.inf) -> None:
    if value is not None and not (isinstance(value, int) and 1 <= value <= most):
        allowed = "of at least 1" if most == math.inf else f"from 1 to {most}"
        raise InputError(f"{flag} must be a whole number {allowed}, but is {value}")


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
