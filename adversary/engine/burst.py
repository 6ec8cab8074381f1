"""Runs the compiled walks of one trial, and holds their archive."""

import random
import time
from collections.abc import Iterable

import numpy as np

from adversary.engine.annealing import walk
from adversary.engine.annealing.records import BURST, ELITE
from adversary.engine.limits import LEAST_WEIGHT, MAX_LAG, MAX_SPAN
from adversary.engine.tasks import Find, TrialTask
from solvers.errors import TooLargeError
from solvers.instance import Rows, make_instance
from solvers.jit.algorithm import compile_algorithm
from solvers.jit.floats import as_records
from solvers.jit.kernels import kernel
from solvers.offline.floats import best_order
from solvers.simulation.mechanics import MAX_STEPS, WAITS_FOR_EVER
from solvers.simulation.run import simulate

# A burst is measured in work, not in time, so that a seed repeats it. This much takes about 0.15 s.
WORK = 80_000_000
PLAIN_PYTHON_SLOWDOWN = 200
# A burst looks at the clock, and at Ctrl-C, this many times.
SLICES = 200

# Algorithms that have been seen to run out of steps through no fault of theirs. Seeing it takes seconds.
_known_to_poll: set[str] = set()


def in_best_order(rows: Rows) -> Rows:
    _, order = best_order(np.array(rows), np.arange(len(rows)))
    return tuple(rows[index] for index in order)


class Burst:
    def __init__(
        self, task: TrialTask, least_weight: float = LEAST_WEIGHT, max_span: float = MAX_SPAN
    ) -> None:
        self._algorithm = task.algorithm
        self._code = compile_algorithm(task.algorithm)
        self._advance = kernel(walk.advance, allocates=False)
        self._work = int(
            task.effort * WORK / (PLAIN_PYTHON_SLOWDOWN if self._code.interpreted_because else 1)
        )
        self._states = np.concatenate([self._code.new_state(), self._code.new_state()])
        self._elites = np.zeros((MAX_LAG + 1, task.max_requests + 1), ELITE)
        self._bursts = np.zeros(1, BURST)
        self._record = self._bursts[0]
        self._record["least_weight"], self._record["max_span"] = least_weight, max_span
        self._configure(task)
        for parent in task.parents:
            if parent.ratio:
                self.offer(parent.rows)
        self._elites["improved"] = 0
        for parent in task.parents:
            if not parent.ratio:
                self.offer(in_best_order(parent.rows))

    def _configure(self, task: TrialTask) -> None:
        record = self._record
        record["random"] = random.Random(task.seed).getrandbits(64)
        record["address"], record["max_requests"] = self._code.address, task.max_requests
        for name in task.settings.keys() & set(BURST.names or ()):
            record[name] = task.settings[name]
        for part in ("niches", "phases", "splice"):
            record[f"use_{part}"] = part not in task.switched_off

    @property
    def candidates(self) -> int:
        return int(self._record["candidates"])

    def offer(self, rows: Rows, stage: int = walk.GIVEN) -> float:
        """Score the rows in their order, and keep them if they lead their niche. Returns their ratio."""
        proposal = self._states[1 - self._record["current"]]
        proposal["count"] = len(rows)
        proposal["requests"][: len(rows)] = as_records(rows)
        self._record["stage"], self._record["ratio"] = stage, 0.0
        self._try(1)
        return float(self._record["ratio"])

    def run(self, share: float, seconds: float) -> None:
        """Do a share of a burst's work, or as much of it as the time allows."""
        self._record["stage"], self._record["steps_left"] = walk.PARENT, 0
        goal, deadline = self._record["work"] + share * self._work, time.monotonic() + seconds
        while self._record["work"] < goal:
            self._try(self._work // SLICES)
            if time.monotonic() > deadline:
                break

    def _try(self, work: int) -> None:
        if self._advance(self._bursts, self._states, self._elites, work):
            return
        self._record["work"] += self._work // SLICES
        failed = self._states[1 - self._record["current"]]
        if self._algorithm.fingerprint in _known_to_poll and MAX_STEPS < failed["steps"] < WAITS_FOR_EVER:
            return
        try:
            # The exact run raises the error with the user's line. If it does not, rounding was to blame.
            simulate(make_instance(_rows(failed)), self._algorithm)
        except TooLargeError:
            _known_to_poll.add(self._algorithm.fingerprint)

    def improved(self) -> list[Find]:
        """The elites that this burst has made, best first."""
        return self._finds(np.argwhere((self._elites["count"] > 0) & (self._elites["improved"] > 0)))

    def elites(self) -> list[Find]:
        """All elites, best first."""
        return self._finds(np.argwhere(self._elites["count"] > 0))

    def _finds(self, niches: Iterable[tuple[int, int]]) -> list[Find]:
        finds = [
            Find(_rows(self._elites[lag, size]), float(self._elites[lag, size]["ratio"]), int(lag))
            for lag, size in niches
        ]
        return sorted(finds, key=lambda find: -find.ratio)


def _rows(candidate: np.void) -> Rows:
    return tuple(row[:3] for row in candidate["requests"][: candidate["count"]].tolist())
