"""What goes to a worker for one trial, and what comes back."""

from dataclasses import dataclass, field
from typing import NamedTuple

from adversary.engine.method.tactics import TACTICS, Tactics
from solvers.exact import Surd
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm

# As a trial's `parent_lag`: it starts from nothing, with at most `parent_size` requests.
RESTART = -1


class Find(NamedTuple):
    """An instance worth keeping as a parent. Its rows are in the best offline order known."""

    rows: Rows
    ratio: float  # in floats, so for ranking only
    lag: int  # how far the algorithm trails the optimum, and in what way: see `lag_of`


class Settings(NamedTuple):
    """A trial's Optuna parameters."""

    # The niche that it is aimed at.
    parent_size: int = 0
    parent_lag: int = 0
    walk_length: int = 200  # typical steps in a descent's walk
    temperature: float = 0.005  # its typical heat at first
    polishes: int = 2  # how much work goes into hops


@dataclass(frozen=True)
class TrialTask:
    algorithm: Algorithm
    seed: int
    max_requests: int
    settings: Settings = field(default_factory=Settings)
    parents: tuple[Find, ...] = ()
    # Instances that have no ratio or schedule yet. The last is small enough to be run exactly.
    starts: tuple[Rows, ...] = ()
    # How many times the least trial's work to do.
    effort: float = 1.0
    # Cuts the trial short, at the price of repeatability.
    max_seconds: float | None = None
    # Whether the user has asked for `max_requests`, and so will wait longer for a slow algorithm.
    is_size_set: bool = True
    tactics: Tactics = TACTICS


@dataclass(frozen=True)
class TrialResult:
    rows: Rows  # the trial's instance
    ratio: Surd  # of those rows, recomputed exactly: the trial's value
    certified: bool  # False if the algorithm's arithmetic is not exact
    finds: tuple[Find, ...]  # what improves on the parents; the archive is rebuilt from these
    candidates: int
    seconds: float
    # Instances on which the compiled algorithm and the exact one differ, although no decision is close.
    disagreements: int = 0
    # Whether it was a restart that ran to its end, and so is a second opinion on the study's best ratio.
    is_independent: bool = False
    # The most requests that the algorithm's speed allows, where that held the trial back.
    affordable: int | None = None
