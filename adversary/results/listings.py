"""What there is to choose from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime

from solvers.problem import Problem


@dataclass(frozen=True)
class AlgorithmInfo:
    name: str
    summary: str
    parameters: Mapping[str, str]  # spelled exactly, as input accepts them
    upper_bound: float | None  # the published one, for these parameters
    citation: str | None
    max_requests: int  # a search's default
    problem: Problem
    led_home: bool = False  # it does not come home by itself, so the simulator drives it there


@dataclass(frozen=True)
class StudySummary:
    name: str
    algorithm: str | None = None
    parameters: Mapping[str, str] = field(default_factory=dict)
    trials: int = 0  # finished
    running: int = 0
    failed: int = 0
    ratio: float | None = None  # the best, as it was certified when its trial finished
    last_trial: datetime | None = None
    certified: bool = True  # False if the algorithm rounded numbers in the best trial
    problem: Problem | str | None = None  # the one that is posed; if the study cannot be read, the `error`
    error: str | None = None  # why the study cannot be read
    command: str | None = None  # whose study it is: search, tune or prove


@dataclass(frozen=True)
class StudyListing:
    storage: str  # without any password
    studies: tuple[StudySummary, ...]  # oldest first
    other_studies: int  # how many belong to other programs
