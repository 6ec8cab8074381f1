"""Runs the compiled walks of one trial, and holds their archive."""

import functools
import math
import random
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from adversary.engine.annealing import moves, walk
from adversary.engine.annealing.records import CANDIDATE, ELITE, SEARCH
from adversary.engine.annealing.scoring import pricing
from adversary.engine.limits import LEAST_WEIGHT, MAX_LAG, MAX_SPAN
from adversary.engine.tasks import Find, TrialTask
from solvers.errors import TooLargeError
from solvers.expectation import expected_run
from solvers.instance import Rows, make_instance
from solvers.jit.algorithm import compile_algorithm
from solvers.jit.averaging import THOROUGH, THOROUGH_ERROR, Sampling, averaged
from solvers.jit.cache import first_alone
from solvers.jit.floats import as_records
from solvers.jit.kernels import kernel
from solvers.offline.optimum import Budget, solve_offline
from solvers.problem import Problem
from solvers.simulation.mechanics import MAX_STEPS, WAITS_FOR_EVER
from solvers.simulation.run import Run

# Annealing is measured in work, not in time, so that a seed repeats it. This much takes about 0.15 s.
WORK = 80_000_000
PLAIN_PYTHON_SLOWDOWN = 200
# In that much work it looks at the clock, and at Ctrl-C, this many times.
SLICES = 200
# A budget in memory, unlike one in time, ends the same way on every run.
SMALL_BUDGET = Budget(math.inf, megabytes=2)
# Far above a rounding error, and far below the margins that moves keep from an edge.
_SHAKE = 1e-13
# For a random algorithm, walks go by these rough means in turn, each with the work divided by so much.
_SCOUTS = {Sampling(6): 6, Sampling(16): 16, Sampling(8, 1e-4): 160}

# Algorithms that have been seen to run out of steps through no fault of theirs. Seeing it takes seconds.
_known_to_poll: set[str] = set()


@functools.lru_cache(maxsize=1024)
def best_stops(rows: Rows, problem: Problem) -> tuple[int, ...]:
    return solve_offline(make_instance(rows), problem=problem, budget=SMALL_BUDGET).schedule


def stops_of(rows: Rows, problem: Problem) -> Sequence[int]:
    """A find's schedule. Its rows tell the order of pickups, which is all unless rides can share a trip."""
    if problem.seats > 1:
        return best_stops(rows, problem)
    return [index for index in range(len(rows)) for _ in range(problem.stops_per_request)]


@functools.cache
def compile_walk() -> Callable[[Any, Any, Any, int], bool]:
    """It serves all algorithms and problems."""
    advance = kernel(walk.advance, allocates=False)
    with first_alone("walk"):
        advance(np.zeros(1, SEARCH), np.zeros(2, CANDIDATE), np.zeros((1, 1), ELITE), 0)
    return advance


class Annealer:
    def __init__(
        self,
        task: TrialTask,
        move_list: Sequence[moves.Move] = moves.MOVES,
        least_weight: float = LEAST_WEIGHT,
        max_span: float = MAX_SPAN,
        sampling: Sampling = THOROUGH,
    ) -> None:
        self._algorithm, self._problem = task.algorithm, task.algorithm.problem
        self._code = compile_algorithm(task.algorithm)
        self._task, self._chance = task, random.Random(task.seed)
        self._scout = functools.partial(
            Annealer, move_list=move_list, least_weight=least_weight, max_span=max_span
        )
        seed = self._chance.getrandbits(64)
        if task.algorithm.random:
            self._code = averaged(self._code, sampling, offset=self._chance.uniform(0.02, 0.98))
        self.error = THOROUGH_ERROR if task.algorithm.random else 1e-10  # of a cost, as a share of it
        self._advance = compile_walk()
        self._work = WORK // PLAIN_PYTHON_SLOWDOWN if self._code.interpreted_because else WORK
        self._elites = np.zeros((MAX_LAG + 1, task.max_requests + 1), ELITE)
        self._candidates, state = np.zeros(2, CANDIDATE), self._code.new_state()
        self._candidates[list(state.dtype.names)] = state
        self._searches = np.zeros(1, SEARCH)
        self._search = search = self._searches[0]
        search["random"] = seed
        search["play"], search["chances"] = self._code.address, moves.chances(move_list, self._problem)
        search["price_online"], search["price_offline"] = (each.address for each in pricing(self._problem))
        search["least_weight"] = least_weight if self._problem.weighted else 1.0
        search["size_limit"], search["max_span"] = task.max_requests, max_span
        # Where only the last completion counts, any other request can be delayed for free.
        search["max_lag"] = MAX_LAG if self._problem.charge(1, 1, 1) > 1 else 1
        search["seats"], search["half_line"] = self._problem.seats, self._problem.half_line
        for name in task.settings.keys() & set(SEARCH.names or ()):
            search[name] = task.settings[name]

        for parent in task.parents:
            if parent.ratio:
                self.offer(parent.rows, stops_of(parent.rows, self._problem))
        self._elites["improved"] = 0
        for parent in task.parents:
            if not parent.ratio:
                self.offer(parent.rows, best_stops(parent.rows, self._problem))

    @property
    def candidates(self) -> int:
        return int(self._search["candidates"])

    def offer(self, rows: Rows, stops: Sequence[int], stage: int = walk.GIVEN) -> float:
        """Score the rows against that schedule, and keep them if they lead their niche. Returns the ratio."""
        proposal, pickups = self._proposal(), dict[int, int]()
        for step, index in enumerate(stops):
            stay = len(pickups) - 1 - pickups[index] + step / len(stops) if index in pickups else 0.0
            proposal["stays"][pickups.setdefault(index, len(pickups))] = stay
        self._play([rows[index] for index in pickups], stage)
        return float(self._search["ratio"])

    def online_cost(self, rows: Sequence[Sequence[float]]) -> float:
        """NaN if the algorithm fails."""
        proposal = self._proposal()
        proposal["online_cost"] = math.nan
        self._play(rows, walk.PROBE)
        return float(proposal["online_cost"])

    def is_steady(self, rows: Rows) -> bool:
        """Whether the online cost survives a shake either way, and so rests on no rounding error."""
        table, cost = np.array(rows), self.online_cost(rows)
        # Equal numbers get equal shakes, since a tie between two of them is exact.
        shake = _SHAKE * np.cos(np.abs(table).view(np.int64) % 1009)
        shaken = (self.online_cost((table * (1 + way * shake)).tolist()) for way in (1, -1))
        return all(math.isclose(other, cost, rel_tol=self.error) for other in shaken)

    def agrees(self, rows: Rows, run: Run) -> bool:
        """Whether the online cost is that of the exact run."""
        low, high = float(run.cost), float(run.cost_at_most)
        return low * (1 - self.error) <= self.online_cost(rows) <= high * (1 + self.error)

    def run(self, share: float, seconds: float) -> None:
        """Do a share of WORK, or as much of it as the time allows."""
        if not self._algorithm.random:
            self._walk(share, seconds)
            return
        # Walks exploit their sample of draws. So each scout has another, and its finds are scored anew.
        for sampling, runs in _SCOUTS.items():
            task = replace(self._task, seed=self._chance.getrandbits(64), parents=tuple(self.elites()))
            scout = self._scout(task, sampling=sampling)
            scout._work //= runs
            scout._walk(share, seconds / len(_SCOUTS))
            self._search["candidates"] += scout.candidates
            for find in scout.improved():
                self.offer(find.rows, stops_of(find.rows, self._problem))

    def _walk(self, share: float, seconds: float) -> None:
        self._search["stage"], self._search["steps_left"] = walk.PARENT, 0
        goal, deadline = self._search["work"] + int(share * self._work), time.monotonic() + seconds
        while self._search["work"] < goal:
            self._try(self._work // SLICES)
            if time.monotonic() > deadline:
                break

    def improved(self) -> list[Find]:
        """The elites that this annealer has made, best first."""
        return self._finds(np.argwhere((self._elites["count"] > 0) & (self._elites["improved"] > 0)))

    def elites(self) -> list[Find]:
        """All elites, best first."""
        return self._finds(np.argwhere((self._elites["count"] > 0) & (self._elites["ratio"] > 0)))

    def take_challengers(self) -> list[Rows]:
        """Variations on the best instance that are nearly as bad."""
        challengers = [self._rows(elite) for elite in self._elites[:, 0] if elite["count"]]
        self._search["challengers"] = self._elites[:, 0]["count"] = 0
        return challengers

    @property
    def best_ratio(self) -> float:
        return float(self._search["best_ratio"])

    def _proposal(self) -> np.void:
        proposal: np.void = self._candidates[1 - self._search["current"]]
        return proposal

    def _play(self, rows: Sequence[Sequence[float]], stage: int) -> None:
        proposal = self._proposal()
        proposal["count"], proposal["requests"][: len(rows)] = len(rows), as_records(rows)
        self._search["stage"], self._search["ratio"] = stage, 0.0
        self._try(1)

    def _try(self, work: int) -> None:
        if self._advance(self._searches, self._candidates, self._elites, work):
            return
        self._search["work"] += self._work // SLICES
        failed = self._proposal()
        if self._algorithm.fingerprint in _known_to_poll and MAX_STEPS < failed["steps"] < WAITS_FOR_EVER:
            return
        try:
            # The exact run raises the error with the user's line. If it does not, rounding was to blame.
            expected_run(make_instance(self._rows(failed)), self._algorithm)
        except TooLargeError:
            _known_to_poll.add(self._algorithm.fingerprint)

    def _finds(self, niches: Iterable[tuple[int, int]]) -> list[Find]:
        finds = [
            Find(self._rows(self._elites[lag, size]), float(self._elites[lag, size]["ratio"]), int(lag))
            for lag, size in niches
        ]
        return sorted(finds, key=lambda find: -find.ratio)

    def _rows(self, candidate: np.void) -> Rows:
        return tuple(candidate["requests"][list(self._problem.fields)][: candidate["count"]].tolist())
