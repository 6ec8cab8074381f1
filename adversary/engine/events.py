"""What a running search, tuning, sweep or proof tells its caller."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from solvers.exact import Surd


@dataclass(frozen=True)
class Notice:
    """Something that the user should read once."""

    text: str
    is_warning: bool = False  # from Python, `search` issues it as a warning too
    is_status: bool = False  # of no interest once the search has ended


class SearchWarning(RuntimeWarning):
    """The search works, but not as well as it could."""


@dataclass(frozen=True)
class Progress:
    """The state of a run. The clock starts when the first worker has its compiled code."""

    compiling: bool
    seconds: float
    seconds_left: float | None
    new_trials: int  # of this run
    candidates: int  # of this run
    trials: int  # in the whole study
    best_ratio: float | None
    leader: str = ""  # among several settings of the parameters, the one with that ratio
    # The rest is a proof's alone.
    requests: int = 0  # the size of the instances that it is going through
    share: float = 0.0  # a rough one, of the work on that size
    cases: int = 0  # in all runs
    ratio: Surd | None = None  # `best_ratio`, exactly

    @property
    def candidates_per_second(self) -> float:
        return self.candidates / self.seconds if self.seconds else 0.0


Listener: TypeAlias = Callable[[Notice | Progress], None]


def keeping_notices(show: Listener, notices: list[str]) -> Listener:
    """Also lists the notices that a result should hold, and issues the warnings."""

    def listener(event: Notice | Progress) -> None:
        show(event)
        if isinstance(event, Notice) and not event.is_status:
            notices.append(event.text)
            if event.is_warning:
                warnings.warn(event.text, SearchWarning, stacklevel=2)

    return listener
