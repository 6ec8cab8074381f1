"""A sweep: the trials of a tuning on a grid, none pruned, and each kept in the study of its setting."""

import itertools
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

import optuna
from optuna import Study, Trial
from optuna.pruners import NopPruner
from optuna.samplers import RandomSampler

from adversary.engine.keeping.history import decoding, history_of, result_attributes
from adversary.engine.keeping.runs import RunLog
from adversary.engine.keeping.study import (
    SUBJECT_KEY,
    Subject,
    check_usable,
    claim,
    default_name,
    load,
    name_stem,
)
from adversary.engine.method.limits import MAX_REQUESTS
from adversary.engine.method.tasks import TrialResult
from adversary.engine.objective import trial_effort
from adversary.engine.running.loop import Loop, Task, study_gone
from adversary.engine.running.stopping import Limits
from adversary.engine.tuning.attack import Attack
from adversary.engine.tuning.family import Setting
from adversary.engine.tuning.history import SettingRecord
from adversary.engine.tuning.work import Attacks
from solvers.errors import InputError
from solvers.simulation.algorithm import Algorithm


@dataclass
class Sweeping(Attacks):
    """The options' limits are what each setting gets."""

    grid: Sequence[Setting] = ()
    _studies: dict[Setting, tuple[Study, RunLog]] = field(default_factory=dict)

    def sweep(self, only_read: bool) -> bool:
        """False if interrupted. Every finished trial is stored either way."""
        limits, count = self.options.limits, len(self.grid)
        with self.open(self.options.storage) as database:
            for setting in dict.fromkeys([*self.grid, *database.attempt(self._stored_errors)]):
                database.attempt(partial(self._read, setting))
            if only_read:
                return True
            with database.exclusively():
                database.make_writable()
            # Up and down, so that instances travel both ways.
            self._order = itertools.cycle([*self.grid, *reversed(self.grid)])
            study = optuna.create_study(sampler=RandomSampler(), pruner=NopPruner())
            total = Limits(limits.seconds and count * limits.seconds, limits.trials and count * limits.trials)
            return self.run(study, RunLog(study, None, ""), total)[0] != "interrupt"

    def outcome(self, setting: Setting) -> SettingRecord:
        """What is known of a setting. A failure or an instance at one error is one at every larger error."""
        own = self.history.records[setting]
        if not self.family.varies_error:
            return own
        allowed = [own, *(each for each in self.history.records.values() if each.setting < setting)]
        failure = next((each.failure for each in allowed if each.failure), None)
        worst = own.worst and max((each.worst for each in allowed if each.worst), key=lambda each: each.ratio)
        return SettingRecord(setting, worst, failure)

    def _stored_errors(self) -> list[Setting]:
        """If the error varies, those of the storage's studies: other grids may have left instances there."""
        storage, errors = self.database.storage, []
        for study in storage.get_all_studies() if storage and self.family.varies_error else ():
            if study.study_name.startswith(name_stem(self.algorithm)) and SUBJECT_KEY in study.user_attrs:
                with suppress(InputError), decoding(study.study_name):  # not ours to report
                    errors.append(Subject.from_json(study.user_attrs[SUBJECT_KEY]).problem.predictions)
        return [(error,) for error in errors if error is not None]

    def _read(self, setting: Setting) -> None:
        algorithm, record = self.family.at(setting), self.history.record(setting)
        subject, study = Subject.of(algorithm), load(self.database.storage, default_name(algorithm))
        if (
            study is not None
            and (held := check_usable(study, subject, edited=True))
            and held.is_same(subject)
        ):
            for trial in history_of(study).records.values():
                if len(trial.rows) <= (self.options.max_requests or MAX_REQUESTS):
                    record.add(trial)

    def enqueue(self, loop: Loop) -> None:
        self.enqueue_setting(loop.study, next(self._order))

    def plan(self, trial: Trial, max_seconds: float | None) -> Task:
        share = self.options.limits.seconds
        return super().plan(trial, max_seconds and share and min(max_seconds, share))

    def effort(self, setting: Setting) -> float:
        return trial_effort(self.history.record(setting).trials, self.pool.jobs)

    def store(self, trial: Trial, attack: Attack, result: TrialResult) -> None:
        if attack.setting not in self._studies:
            self._studies[attack.setting] = self._claim(self.family.at(attack.setting))
        study, run = self._studies[attack.setting]
        if run.is_evicted():
            raise study_gone(study.study_name)
        attributes = result_attributes(attack.task.seed, result)
        study.add_trial(optuna.create_trial(value=float(result.ratio), user_attrs=attributes))
        super().store(trial, attack, result)

    def _claim(self, algorithm: Algorithm) -> tuple[Study, RunLog]:
        with self.database.exclusively():
            storage = self.database.storage or self.database.make_writable()
            study = claim(storage, default_name(algorithm), Subject.of(algorithm))
        (run := RunLog(study, storage, self.options.command("sweep", None, self.database))).record(ended=True)
        return study, run

    def best(self) -> float | None:
        """However short the time, every setting gets a trial."""
        records = [self.history.records[setting] for setting in self.grid]
        return min(r.ratio for r in records) if all(r.worst or r.failure for r in records) else None
