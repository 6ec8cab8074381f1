"""The loop's work in a tuning or a sweep: each trial attacks one setting."""

import random
from contextlib import closing
from dataclasses import dataclass, field, replace

import optuna
from optuna import Study, Trial
from optuna.distributions import IntDistribution
from optuna.samplers import RandomSampler
from optuna.trial import FrozenTrial

from adversary.engine.events import Listener, Progress
from adversary.engine.keeping.history import plain_rows, write_result
from adversary.engine.keeping.runs import RunLog
from adversary.engine.method.tasks import Settings, TrialResult, TrialTask
from adversary.engine.objective import SEARCH_SPACE, trial_seed
from adversary.engine.options import SearchOptions
from adversary.engine.running.loop import Loop, Task
from adversary.engine.running.pool import open_pool
from adversary.engine.running.stopping import Limits, Reason, naming_memory_limit
from adversary.engine.search import SearchWork
from adversary.engine.tuning.attack import Attack
from adversary.engine.tuning.family import Family, Setting
from adversary.engine.tuning.history import SETTING_KEY, TuningHistory, setting_of
from adversary.engine.tuning.sampler import distribution
from adversary.files.spelling import spell
from solvers.errors import AlgorithmError, InputError

# A trial's first step, which fits the lent instances, as a share of a search's first trial.
FITTING_EFFORT = 0.25
# The share of second steps that start from nothing.
_RESTART_SHARE = 0.4
# Marks a trial that restarts although its setting is beaten.
SCOUT_KEY = "adversary:scout"


@dataclass
class Attacks(SearchWork):
    """A trial fits the lent instances, asks the study's pruner, and then searches on.

    A subclass enqueues the settings that it wants, and leaves the others to the study's sampler.
    """

    family: Family
    options: SearchOptions
    listener: Listener
    errors: list[InputError] = field(default_factory=list)  # of the settings that failed in this run
    under_way: dict[int, Setting] = field(default_factory=dict)  # by the trial's number

    def __post_init__(self) -> None:
        self.algorithm, self.history = self.family.algorithm, TuningHistory(self.family.ranges)

    def effort(self, setting: Setting) -> float:
        """Of a trial's second step."""
        raise NotImplementedError

    def run(self, study: Study, run: RunLog, limits: Limits) -> tuple[Reason, Progress]:
        options, self._stored_trials = self.options, self.history.trials
        callbacks = [lambda _, trial: self.under_way.pop(trial.number, None), *options.callbacks]
        self.pool = open_pool(options.jobs, options.scheduler, limits.trials, self.listener)
        with naming_memory_limit(), closing(self.pool), self.interruption.deferred():
            loop = Loop(self, study, run, limits, callbacks)
            return loop.until_stopped(self.warm_up()), loop.progress()

    def enqueue_setting(self, study: Study, setting: Setting, is_scout: bool = False) -> None:
        attributes = {SETTING_KEY: list(map(spell, setting))} | ({SCOUT_KEY: True} if is_scout else {})
        study.enqueue_trial(self.family.plain(setting), attributes)

    def plan(self, trial: Trial, max_seconds: float | None) -> Task:
        values = [
            trial.suggest_int(name, space.low, space.high)
            if isinstance(space, IntDistribution)
            else trial.suggest_float(name, space.low, space.high)
            for name, space in zip(self.family.names, map(distribution, self.family.ranges), strict=True)
        ]
        if SETTING_KEY not in trial.user_attrs:
            trial.set_user_attr(SETTING_KEY, list(map(spell, self.family.rounded(values))))
        self.under_way[trial.number] = setting = setting_of(trial.user_attrs)
        # A sweep's trials are numbered anew in each run.
        seed = trial_seed((self.options.seed, self._stored_trials), trial.number)
        draw, blank = RandomSampler(seed).sample_independent, optuna.create_trial(value=0)
        settings = {name: draw(trial.study, blank, name, space) for name, space in SEARCH_SPACE.items()}
        algorithm, size = self.family.algorithm, self.family.max_requests
        task = TrialTask(
            algorithm, seed, size, Settings(**settings), effort=FITTING_EFFORT, max_seconds=max_seconds
        )
        return Attack(self.family, setting, task, self.history.lend(setting, size))

    def record(self, trial: Trial, attack: Attack, result: TrialResult | InputError) -> float | Task | None:
        if isinstance(result, InputError):
            trial.set_user_attr("failure", str(result))
            if isinstance(result, AlgorithmError):
                trial.set_user_attr("instance", plain_rows(result.rows))
            return None
        task = attack.task
        trial.report(float(result.ratio), step=int(attack.earlier is not None))
        is_scout = trial.user_attrs.get(SCOUT_KEY, False)
        is_pruned = trial.should_prune() and not (is_scout and attack.earlier is None)
        seconds = None if task.max_seconds is None else task.max_seconds - result.seconds
        if not is_pruned and attack.earlier is None and (seconds is None or seconds > 0):
            chance = random.Random(f"{task.seed}/second")
            effort, restarts = self.effort(attack.setting), is_scout or chance.random() < _RESTART_SHARE
            task = replace(task, seed=chance.getrandbits(32), effort=effort, max_seconds=seconds)
            return replace(attack, task=task, earlier=result, restarts=restarts)
        self.store(trial, attack, result)
        return None if is_pruned else float(result.ratio)

    def store(self, trial: Trial, attack: Attack, result: TrialResult) -> None:
        write_result(trial, attack.task.seed, result)

    def told(self, trial: FrozenTrial, result: TrialResult | InputError) -> None:
        self.history.add([trial])
        if isinstance(result, InputError):
            self.errors.append(result)
        else:
            self.count(result)

    def best(self) -> float | None:
        winner = self.history.winner()
        return winner.ratio if winner else None

    def describe(self, progress: Progress) -> Progress:
        winner = self.history.winner()
        return replace(
            super().describe(progress),
            trials=self.history.trials,
            best_ratio=winner.ratio if winner else None,
            leader=self.family.text(winner.setting) if winner else "",
        )
