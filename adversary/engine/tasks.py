"""What goes to a worker for one trial, and what comes back."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from solvers.exact import Surd
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm

# As a trial's `parent_lag`: it starts from nothing, with at most `parent_size` requests.
RESTART = -1
# A ratio that has not grown by this factor for a while belongs to a family that is fully grown.
CLEAR_RISE = 1.002


class Find(NamedTuple):
    """An instance worth keeping as a parent. Its rows are in the best offline order known."""

    rows: Rows
    ratio: float  # in floats, so for ranking only
    lag: int  # how far the algorithm trails the optimum, and in what way: see `lag_of`


@dataclass(frozen=True)
class TrialTask:
    algorithm: Algorithm
    seed: int
    settings: Mapping[str, float | int | str]  # the trial's Optuna parameters
    parents: tuple[Find, ...]
    max_requests: int
    # How many times the least trial's work to do.
    effort: float = 1.0
    # Cuts the annealing short, at the price of repeatability.
    max_seconds: float | None = None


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
