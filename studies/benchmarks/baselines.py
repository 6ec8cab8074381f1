"""General optimisers, for the search's benchmarks to compare with.

Each runs on one core, and scores a candidate with the search's own compiled algorithm and offline
optimum. A candidate is a point of the unit cube, with three coordinates for each request.
"""

import itertools
import math
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import cmaes  # type: ignore[import-untyped]
import numpy as np
import optuna
from numpy.typing import NDArray
from scipy import optimize

from solvers.algorithms.reroute import REROUTE
from solvers.evaluation import evaluate
from solvers.exact import ALPHA
from solvers.instance import Rows, make_instance
from solvers.jit.algorithm import DONE, compile_algorithm
from solvers.jit.intrinsics import call_address
from solvers.jit.kernels import kernel
from solvers.simulation.algorithm import Algorithm
from studies.benchmarks.float_optimum import best_order
from studies.benchmarks.timed import Timing

Floats: TypeAlias = NDArray[np.float64]

WEIGHT_DECADES = 9


class Improvement(NamedTuple):
    seconds: float
    ratio: float
    rows: Rows


class _StopError(Exception):
    """The time is up, or the target is reached."""


def _online_cost(point: Floats, reach: float, rows: Floats, states: Any, address: int) -> float:
    """Decodes the point into `rows`, and plays them. Times are linear near 0 and logarithmic far out."""
    state = states[0]
    state.count = len(rows)
    for index in range(len(rows)):
        place, moment, lightness = point[3 * index : 3 * index + 3]
        request = state.requests[index]
        rows[index, 0] = request.position = math.sinh((2 * place - 1) * reach)
        rows[index, 1] = request.release = math.sinh(moment * reach)
        rows[index, 2] = request.weight = 10.0 ** (-WEIGHT_DECADES * lightness)
    if call_address(address, state) != DONE:
        return 0.0
    cost = 0.0
    for index in range(len(rows)):
        cost += rows[index, 2] * state.completions[index]
    return cost


class Objective:
    """The negated ratio of a point. It keeps the count and the trace, and raises when the run is over."""

    def __init__(self, algorithm: Algorithm, requests: int, seconds: float, target: float) -> None:
        self.dimension = 3 * requests
        self.candidates = 0
        self._algorithm, self._seconds, self._target = algorithm, seconds, target
        self._compiled = compile_algorithm(algorithm)
        self._states, self._rows = self._compiled.new_state(), np.empty((requests, 3))
        # Room for a chain in which all but four requests have a phase each, and at least for the plateau.
        self._reach = math.asinh(float(ALPHA) ** max(2, requests - 4))
        self._play = kernel(_online_cost)
        self.improvements = [Improvement(0.0, 0.0, ())]
        self._ratio(np.random.default_rng(0).random(self.dimension))  # compiles
        self._start = time.perf_counter()

    def __call__(self, point: Floats) -> float:
        ratio = self._ratio(point)
        self.candidates += 1
        elapsed = time.perf_counter() - self._start
        if ratio > self.improvements[-1].ratio:
            self.improvements.append(
                Improvement(elapsed, ratio, tuple((p, a, w) for p, a, w in self._rows.tolist()))
            )
        if elapsed >= self._seconds or ratio >= self._target:
            raise _StopError
        return -ratio

    def result(self) -> Timing:
        seconds = time.perf_counter() - self._start
        # The ratios are recomputed exactly, after the clock has stopped.
        steps = self.improvements[1:]
        ratios = (float(evaluate(make_instance(step.rows), self._algorithm).ratio) for step in steps)
        return Timing(
            [(step.seconds, ratio) for step, ratio in zip(steps, ratios, strict=True)],
            self.candidates / seconds,
        )

    def _ratio(self, point: Floats) -> float:
        online = self._play(point, self._reach, self._rows, self._states, self._compiled.address)
        offline, _ = best_order(self._rows)
        return online / offline if offline else 1.0


@dataclass(frozen=True)
class Baseline:
    """`baseline(requests, seed, seconds)` runs one optimiser, which restarts for as long as there is time."""

    name: str
    optimise: Callable[[Objective, Iterator[int]], None]

    def __call__(
        self,
        requests: int,
        seed: int,
        seconds: float,
        *,
        target: float = math.inf,
        algorithm: Algorithm = REROUTE,
    ) -> Timing:
        objective = Objective(algorithm, requests, seconds, target)
        chance = np.random.default_rng(seed)
        with suppress(_StopError):
            self.optimise(objective, (int(chance.integers(2**31)) for _ in itertools.count()))
        return objective.result()


def _differential_evolution(objective: Objective, seeds: Iterator[int]) -> None:
    # A small population and much crossover suit coordinates that must move together. The default tolerance
    # would stop it at about two digits, and its gradient polish is of no use on a function that jumps.
    settings = {"popsize": 5, "recombination": 0.9, "tol": 1e-6, "maxiter": 10**9, "polish": False}
    for seed in seeds:
        optimize.differential_evolution(objective, [(0, 1)] * objective.dimension, rng=seed, **settings)


def _optuna_tpe(objective: Objective, seeds: Iterator[int]) -> None:
    optuna.logging.set_verbosity(optuna.logging.WARNING)
    study = optuna.create_study(sampler=optuna.samplers.TPESampler(seed=next(seeds)))
    space = {
        f"x{index}": optuna.distributions.FloatDistribution(0, 1) for index in range(objective.dimension)
    }
    while True:
        trial = study.ask(dict(space))
        study.tell(trial, objective(np.array([trial.params[name] for name in space])))


def _cma_es(objective: Objective, seeds: Iterator[int]) -> None:
    """IPOP: each restart has a random mean and twice the population."""
    population = None
    for seed in seeds:
        mean = np.random.default_rng(seed).random(objective.dimension)
        strategy = cmaes.CMA(mean, 0.25, seed=seed, population_size=population)
        while not strategy.should_stop():
            points = [strategy.ask() for _ in range(strategy.population_size)]
            strategy.tell([(point, objective(_folded(point))) for point in points])
        population = 2 * strategy.population_size


def _folded(point: Floats) -> Floats:
    """Reflected into the cube. The library's own bounds resample, which is slow in many dimensions."""
    return np.abs((point + 1) % 2 - 1)


differential_evolution = Baseline("SciPy differential evolution", _differential_evolution)
optuna_tpe = Baseline("Optuna TPE, one candidate a trial", _optuna_tpe)
cma_es = Baseline("CMA-ES with restarts", _cma_es)
BASELINES = (differential_evolution, optuna_tpe, cma_es)
