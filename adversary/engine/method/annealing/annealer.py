"""Runs the compiled walks of one trial, and holds their archive."""

import functools
import math
import random
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import astuple, replace
from typing import Any

import numpy as np

from adversary.engine.method.annealing import moves, walk
from adversary.engine.method.annealing.records import CANDIDATE, ELITE, SEARCH
from adversary.engine.method.annealing.scoring import judges
from adversary.engine.method.archive import GAIN_FOR_A_REQUEST
from adversary.engine.method.limits import GREATEST_OWN_WEIGHT, LEAST_WEIGHT, MAX_LAG, MAX_SPAN, NO_LEGS
from adversary.engine.method.tasks import Find, TrialTask
from solvers.errors import TooLargeError
from solvers.expectation import expected_run
from solvers.instance import Rows
from solvers.jit.algorithm import compile_algorithm
from solvers.jit.averaging import THOROUGH, THOROUGH_ERROR, Sampling, averaged
from solvers.jit.cache import first_alone
from solvers.jit.floats import as_records
from solvers.jit.kernels import kernel
from solvers.offline.optimum import Budget, solve_offline
from solvers.problem import Problem
from solvers.simulation.mechanics import MAX_STEPS, WAITS_FOR_EVER
from solvers.simulation.run import Run

# Annealing is measured in work, not in time, so that a seed repeats it. One round is about 0.15 s.
ROUND = 80_000_000
PLAIN_PYTHON_SLOWDOWN = 600
# Looking into a run that has failed takes about this much.
_WORK_OF_A_FAILURE = ROUND // 200
# A budget in memory, unlike one in time, ends the same way on every run.
SMALL_BUDGET = Budget(math.inf, megabytes=2)
# Far above a rounding error, and far below the margins that moves keep from an edge.
_SHAKE = 1e-13
# A random instance fills a bounded line, up to this length.
_WIDEST_DRAW = 1e6
# For a random algorithm, walks go by these rough means in turn, each with the work divided by so much.
_SCOUTS = {Sampling(6): 6, Sampling(16): 16, Sampling(8, 1e-4): 160}

# Algorithms that have been seen to run out of steps through no fault of theirs. Seeing it takes seconds.
_known_to_poll: set[str] = set()


@functools.lru_cache(maxsize=1024)
def best_stops(rows: Rows, problem: Problem) -> tuple[int, ...]:
    instance = problem.requests(rows)
    if not problem.admits(instance):  # floats may admit what exact numbers do not
        return tuple(sorted([*range(len(rows))] * problem.stops_per_request))
    return solve_offline(instance, problem=problem, budget=SMALL_BUDGET).schedule


def stops_of(rows: Rows, problem: Problem) -> Sequence[int]:
    """A find's schedule. Its rows tell the order of pickups, which is all unless rides can share a trip."""
    if problem.seats > 1:
        return best_stops(rows, problem)
    return [index for index in range(len(rows)) for _ in range(problem.stops_per_request)]


@functools.cache
def compile_walk() -> Callable[[Any, Any, Any], None]:
    """It serves all algorithms and problems."""
    advance, idle = kernel(walk.advance, allocates=False), np.zeros(1, SEARCH)
    idle["job"] = walk.POLISHED  # of no requests, so nothing is played
    with first_alone("walk"):
        advance(idle, np.zeros(3, CANDIDATE), np.zeros((1, 1), ELITE))
    return advance


class Annealer:
    """Deadlines are times of `time.monotonic`."""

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
        self._judges = judges(self._problem)
        is_slow = self._code.interpreted_because or self._judges.interpreted_because
        self._round = ROUND // PLAIN_PYTHON_SLOWDOWN if is_slow else ROUND
        self._elites = np.zeros((MAX_LAG + 1, task.max_requests + 1), ELITE)
        self._candidates, state = np.zeros(3, CANDIDATE), self._code.new_state()
        self._candidates[list(state.dtype.names)] = state
        self._searches = np.zeros(1, SEARCH)
        self._search = search = self._searches[0]
        search["random"], search["tactics"] = seed, astuple(task.tactics)
        search["play"], search["chances"] = self._code.address, moves.chances(move_list, self._problem)
        for name, function in self._judges._asdict().items():
            search[name] = function.address if function else 0
        search["price_online"] *= not task.algorithm.random
        search["least_weight"] = least_weight if self._problem.weighted else 1.0
        search["most_weight"] = GREATEST_OWN_WEIGHT if self._problem.functions else 1.0
        search["size_limit"], search["max_span"] = task.max_requests, max_span
        search["counts_legs"] = not self._problem.minimised.adds_up
        search["top_lag"] = NO_LEGS * search["counts_legs"]
        search["seats"], search["scales"] = self._problem.seats, self._problem.scales
        search["prediction_error"] = float(self._problem.predictions or 0)
        places, times = (self._problem.field(name) for name in ("position", "release"))
        search["least_place"], search["most_place"] = ends = places.float_ends
        search["least_time"], search["most_time"] = times.float_ends
        extent = max((abs(end) for end in ends if math.isfinite(end)), default=0.0)
        search["whole_places"], search["unit"] = places.whole, min(extent, _WIDEST_DRAW) / 5 or 1.0
        search["walk_length"], search["temperature"] = task.settings.walk_length, task.settings.temperature
        search["parent_lag"] = min(task.settings.parent_lag, MAX_LAG)

        for parent in task.parents:
            self.offer(parent.rows, stops_of(parent.rows, self._problem))
        self._elites["improved"] = 0
        for rows in task.starts:
            self.offer(rows, best_stops(rows, self._problem))

    @property
    def candidates(self) -> int:
        return int(self._search["candidates"])

    @property
    def rounds(self) -> float:
        """The work done so far."""
        return int(self._search["work"]) / self._round

    @property
    def best_ratio(self) -> float:
        return float(self._search["best_ratio"])

    def offer(self, rows: Rows, stops: Sequence[int], job: int = walk.GIVEN) -> float:
        """Score the rows against that schedule, and keep them if they lead their niche. Returns the ratio."""
        if len(rows) > self._task.max_requests:
            return 0.0
        proposal = self._write(rows, stops)
        self._do(job)
        return float(proposal["ratio"])

    def online_cost(self, rows: Sequence[Sequence[float]]) -> float:
        """NaN if the algorithm fails."""
        proposal = self._write(rows, range(len(rows)))
        self._do(walk.PROBE)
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

    def descend(self, rounds: float, deadline: float = math.inf) -> None:
        """Do so much work, or as much of it as the time allows."""
        if not self._algorithm.random:
            self._descend(rounds, deadline)
            return
        # Walks exploit their sample of draws. So each scout has another, and its finds are scored anew.
        for sampling, runs in _SCOUTS.items():
            seed = self._chance.getrandbits(64)
            task = replace(self._task, seed=seed, parents=tuple(self.elites()), starts=())
            scout = self._scout(task, sampling=sampling)
            scout._descend(rounds / runs, deadline)
            self._search["candidates"] += scout.candidates
            for find in scout.improved():
                self.offer(find.rows, stops_of(find.rows, self._problem))

    def hop(self, rows: Rows | None, deadline: float = math.inf) -> tuple[Rows, Sequence[int]] | None:
        """Where one walk ends, with its schedule.

        It begins with a leap from these rows, or else at a random instance, and then keeps to mild weights.
        """
        least_weight = self._search["least_weight"]
        self._candidates["ratio"] = 0.0
        if rows is None:
            self._search["least_weight"] = max(least_weight, self._task.tactics.mild_weight)
        else:
            self._write(rows, stops_of(rows, self._problem))
        with self._halting_at(deadline):
            self._do(walk.SCRATCH if rows is None else walk.HOP)
        self._search["least_weight"] = least_weight
        current = self._candidates[self._search["current"]]
        if not current["ratio"]:
            if self._search["admits"]:  # it may refuse every time, and that must not be free
                self._search["work"] += _WORK_OF_A_FAILURE * self._round // ROUND
            return None
        rows = self._rows(current)
        return rows, current["stops"][: 2 * len(rows)].tolist() if self._problem.rides else range(len(rows))

    def pruned(self, rows: Rows, stops: Sequence[int]) -> tuple[Rows, Sequence[int]]:
        """Without the requests that add nothing to the ratio."""
        least = self.offer(rows, stops, walk.POLISHED) * (1 - GAIN_FOR_A_REQUEST / 2)
        for index in reversed(range(len(rows))):
            fewer = (
                rows[:index] + rows[index + 1 :],
                [stop - (stop > index) for stop in stops if stop != index],
            )
            if fewer[0] and self.offer(*fewer, walk.POLISHED) >= least:
                rows, stops = fewer
        return rows, stops

    def improved(self) -> list[Find]:
        """The elites that this annealer has made, best first."""
        return self._finds(np.argwhere((self._elites["count"] > 0) & (self._elites["improved"] > 0)))

    def elites(self) -> list[Find]:
        """All elites, best first."""
        return self._finds(np.argwhere((self._elites["count"] > 0) & (self._elites["ratio"] > 0)))

    def _descend(self, rounds: float, deadline: float) -> None:
        goal = self._search["work"] + int(rounds * self._round)
        with self._halting_at(deadline):
            while self._search["work"] < goal and time.monotonic() < deadline:
                self._do(walk.DESCEND, goal)

    @contextmanager
    def _halting_at(self, deadline: float) -> Iterator[None]:
        """Compiled code cannot read the clock, so another thread tells it."""
        alarm = threading.Timer(deadline - time.monotonic(), self._search.__setitem__, ("halted", True))
        alarm.daemon = True
        if alarm.interval < threading.TIMEOUT_MAX:
            alarm.start()
        try:
            yield
        finally:
            alarm.cancel()

    def _write(self, rows: Sequence[Sequence[float]], stops: Sequence[int]) -> np.void:
        """Into the proposal, in the order of the pickups."""
        proposal, pickups = self._proposal(), dict[int, int]()
        records = as_records([rows[index] for index in dict.fromkeys(stops)], self._problem.fields)
        for step, index in enumerate(stops):
            stay = len(pickups) - 1 - pickups[index] + step / len(stops) if index in pickups else 0.0
            proposal["stays"][pickups.setdefault(index, len(pickups))] = stay
        proposal["count"], proposal["requests"][: len(rows)] = len(rows), records
        proposal["ratio"], proposal["online_cost"] = 0.0, math.nan
        return proposal

    def _proposal(self) -> np.void:
        proposal: np.void = self._candidates[1 - self._search["current"]]
        return proposal

    def _do(self, job: int, goal: int = 2**62) -> None:
        search = self._search
        search["job"], search["goal"], search["halted"], search["failed"] = job, goal, False, False
        self._advance(self._searches, self._candidates, self._elites)
        if not search["failed"]:
            return
        search["work"] += _WORK_OF_A_FAILURE * self._round // ROUND
        failed = self._proposal()
        if self._algorithm.fingerprint in _known_to_poll and MAX_STEPS < failed["steps"] < WAITS_FOR_EVER:
            return
        try:
            # Exact numbers raise the error with the user's line. If they do not, rounding was to blame.
            if self._problem.admits(instance := self._problem.requests(self._rows(failed))):
                expected_run(instance, self._algorithm)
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
