"""One Optuna trial: plan it from its parameters and the study's archive, run it, and record it."""

import hashlib
import math
import numbers
import threading
import warnings
from collections.abc import Sequence
from typing import Any

from optuna import Study, Trial
from optuna.distributions import BaseDistribution, FloatDistribution, IntDistribution

from adversary.engine.events import SearchWarning
from adversary.engine.keeping.history import history_of, plain_rows, write_result
from adversary.engine.keeping.study import Subject, adopt
from adversary.engine.method.first import first_instance
from adversary.engine.method.limits import MAX_LAG, MAX_REQUESTS
from adversary.engine.method.tasks import RESTART, Settings, TrialResult, TrialTask
from adversary.engine.options import size_limit
from adversary.engine.running import worker
from adversary.engine.running.stopping import check_count
from adversary.engine.sampler import next_size
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_algorithm
from solvers.errors import InputError
from solvers.instance import Instance, Rows
from solvers.problem import Problem

SEARCH_SPACE: dict[str, BaseDistribution] = {
    # The niche of the first parent. `ArchiveSampler` draws the size first, and a lag to go with it.
    "parent_size": IntDistribution(1, MAX_REQUESTS),
    "parent_lag": IntDistribution(RESTART, MAX_LAG),
    "walk_length": IntDistribution(20, 600, log=True),
    "temperature": FloatDistribution(3e-4, 1e-1, log=True),
    "polishes": IntDistribution(1, 4),
}
# Optuna passes on whatever is enqueued. This much is safe to run.
_ALLOWED = {
    "parent_size": (1, MAX_REQUESTS),
    "parent_lag": (RESTART, MAX_LAG),
    "walk_length": (1, 10**6),
    "temperature": (1e-12, 1),
    "polishes": (0, 100),
}
# The user attribute of an enqueued trial that lists instances to start from.
STARTS_KEY = "adversary:starts"
SHORT_TRIALS = 5
MAX_EFFORT = 16.0
# One process can plan and store the shortest trials for about this many workers.
_WORKERS_AT_LEAST_EFFORT = 3
DISAGREEMENT = (
    "The compiled algorithm and the exact one differ on an instance. The ratios shown stand, "
    "but the search may be attacking another algorithm than the one you wrote."
)

_SEEDS = 2**32  # what NumPy, numba and Optuna all accept
_STRIDE = 0x9E3779B1  # odd, so the trials of one search pass through all seeds before any repeats
_compiling = threading.Lock()


def trial_seed(seed: object, number: int) -> int:
    """Trials' numbers are unique in a study, so neither a resumed nor a second search repeats a trial."""
    offset = int.from_bytes(hashlib.sha256(str(seed).encode()).digest()[:4])
    return (offset + number * _STRIDE) % _SEEDS


def trial_effort(number: int, workers: int) -> float:
    """A search needs many candidates, not many trials, and Optuna's bookkeeping is by the trial."""
    for_study, for_workers = math.sqrt(number / SHORT_TRIALS), min(number, workers) / _WORKERS_AT_LEAST_EFFORT
    return min(max(1.0, for_study, for_workers), MAX_EFFORT)


class ParameterError(ValueError):
    """An enqueued trial has a parameter that cannot be run."""


class TrialObjective:
    """For `study.optimize`: mutates the study's instances, polishes, certifies, and returns the exact ratio.

    The study must maximise. Without `seed`, a trial's seed comes from what the sampler suggests.
    Without `max_requests`, instances grow while that pays.
    Every trial starts from `first` too, which is needed only if `where` admits very little.
    `choices` are single fields of a `problem`, such as `objective=`.
    """

    def __init__(
        self,
        algorithm: AlgorithmLike | None = "reroute",
        parameters: Values | None = None,
        *,
        max_requests: int | None = None,
        seed: int | None = None,
        problem: Problem | None = None,
        first: Instance = (),
        **choices: Any,
    ) -> None:
        check_count("--max-requests", max_requests, MAX_REQUESTS)
        self.algorithm, self.seed = resolve_algorithm(algorithm, parameters, choices, problem), seed
        self.max_requests = size = size_limit(self.algorithm, max_requests)
        self._is_size_set = max_requests is not None
        if size > (limit := self.algorithm.size_limit or size):
            raise InputError(f"--max-requests: {self.algorithm.name} takes at most {limit} requests")
        self._space = SEARCH_SPACE | {"parent_size": IntDistribution(1, size)}
        self._first = self.checked_start(first or first_instance(self.algorithm, size))
        self._is_compiled = False

    def __call__(self, trial: Trial) -> float:
        adopt(trial.study, Subject.of(self.algorithm))
        with _compiling:
            if not self._is_compiled and (remark := worker.warm_up(self.algorithm)):
                warnings.warn(remark, SearchWarning, stacklevel=2)
            self._is_compiled = True
        try:
            task = self.plan(trial)
        except ParameterError as error:
            trial.set_user_attr("failure", str(error))
            warnings.warn(f"Trial {trial.number} failed: {error}.", SearchWarning, stacklevel=2)
            return math.nan  # which Optuna takes for a failure
        if (result := worker.perform(task)).disagreements:
            warnings.warn(DISAGREEMENT, SearchWarning, stacklevel=2)
        for remark in worker.new_remarks():
            warnings.warn(remark, SearchWarning, stacklevel=2)
        return self.record(trial, task, result)

    def plan(self, trial: Trial, workers: int = 1, max_seconds: float | None = None) -> TrialTask:
        values = {name: _suggest(trial, name, space) for name, space in self._space.items()}
        seed, settings = (
            trial_seed(values if self.seed is None else self.seed, trial.number),
            Settings(**values),
        )
        elites, size = history_of(trial.study, trial.number).elites(self.max_requests), self.max_requests
        if settings.parent_lag != RESTART:
            lag, aim = settings.parent_lag, settings.parent_size
            nearest = min(
                elites, key=lambda find: (abs(find.lag - lag), abs(len(find.rows) - aim)), default=None
            )
            kin = [find for find in elites if nearest and find.lag == nearest.lag]
            if nearest is not None:
                settings = settings._replace(parent_lag=nearest.lag, parent_size=len(nearest.rows))
            if not self._is_size_set:
                size = min(size, next_size(kin, trial.number))
        starts, effort = (*self._starts(trial), self._first), trial_effort(trial.number, workers)
        return TrialTask(
            self.algorithm,
            seed,
            size,
            settings,
            tuple(elites),
            starts,
            effort,
            max_seconds,
            self._is_size_set,
        )

    def record(self, trial: Trial, task: TrialTask, result: TrialResult) -> float:
        write_result(trial, task.seed, result)
        return float(result.ratio)

    def checked_start(self, instance: Instance) -> Rows:
        if len(instance) > self.max_requests:
            raise InputError(
                f"a start has {len(instance)} requests, more than --max-requests {self.max_requests} "
                f"(which may be up to {MAX_REQUESTS})"
            )
        try:
            rows = plain_rows(instance)
        except OverflowError:
            raise InputError("a start has a number beyond 1e308, which a search cannot work with") from None
        if any(float(request.weight) == 0 for request in instance):
            raise InputError("a start has a weight below 1e-308, which a search cannot work with")
        return rows

    def _starts(self, trial: Trial) -> list[Rows]:
        """The search that enqueued them may have allowed more requests."""
        instances = map(self.algorithm.problem.instance, trial.user_attrs.get(STARTS_KEY, ()))
        return [self.checked_start(instance) for instance in instances if len(instance) <= self.max_requests]


Objective = TrialObjective  # its public name, after Optuna's word for what `optimize` calls


def enqueue_starts(study: Study, starts: Sequence[Rows]) -> None:
    """One trial scores them all, and keeps as parents those that lead a niche."""
    if starts:
        study.enqueue_trial({}, user_attrs={STARTS_KEY: list(starts)})


def _suggest(trial: Trial, name: str, space: BaseDistribution) -> Any:
    assert isinstance(space, IntDistribution | FloatDistribution)
    suggest: Any = trial.suggest_int if isinstance(space, IntDistribution) else trial.suggest_float
    try:
        value = suggest(name, space.low, space.high, log=space.log)
    except InputError:  # from the sampler, about the study
        raise
    except (ValueError, TypeError, OverflowError) as error:
        raise ParameterError(f"its parameter {name} cannot be used ({error})") from None
    low, high = _ALLOWED[name]
    if not (isinstance(value, numbers.Real) and low <= float(value) <= high):
        raise ParameterError(f"its parameter {name} must be from {low} to {high}, but is {value!r:.60}")
    return value
