"""Searches in this process, with a study in memory and no pool."""

from dataclasses import replace

import optuna

from adversary.engine.method.tactics import Tactics
from adversary.engine.method.trial import run_trial
from adversary.engine.objective import Objective, enqueue_starts
from adversary.engine.sampler import ArchiveSampler


def trials(algorithm, count, seed=0, max_requests=None, starts=(), run=run_trial, **tactics):
    study = optuna.create_study(direction="maximize", sampler=ArchiveSampler(seed))
    objective = Objective(algorithm, max_requests=max_requests, seed=seed)
    enqueue_starts(study, starts)
    for _ in range(count):
        trial = study.ask()
        task = replace(objective.plan(trial), tactics=Tactics(**tactics))
        result = run(task)
        study.tell(trial, objective.record(trial, task, result))
        yield result


def best_trial(algorithm, count, **options):
    return max(trials(algorithm, count, **options), key=lambda result: result.ratio)
