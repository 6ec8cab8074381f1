"""The search with one part switched off or exchanged, in this process and with no storage."""

import math
import time
from dataclasses import replace
from typing import TypeAlias

import optuna

from adversary.engine.planner import SEARCH_SPACE, Planner
from adversary.engine.tasks import TrialResult, TrialTask
from adversary.engine.trial import prepare, run_trial
from solvers.algorithms.reroute import REROUTE

# (seconds, best exact ratio so far)
Trace: TypeAlias = list[tuple[float, float]]

WHOLE = "This search"
LEARNING = "with TPE choosing niche and settings"
VARIANTS = {
    WHOLE: "",
    "without niches by lag": "niches",
    "without the LP polish": "polish",
    "without phase moves": "phases",
    "without splicing": "splice",
    LEARNING: "",
}


class Learner:
    """Lets TPE choose, rewarded by how far a trial lifts the niches; its value would favour the plateau."""

    def __init__(self, seed: int) -> None:
        optuna.logging.set_verbosity(optuna.logging.WARNING)
        sampler = optuna.samplers.TPESampler(seed=seed, n_startup_trials=4)
        self._study = optuna.create_study(direction="maximize", sampler=sampler)

    def run(self, task: TrialTask) -> TrialResult:
        trial = self._study.ask(dict(SEARCH_SPACE))
        aim = (trial.params["parent_lag"], trial.params["parent_size"])
        parent = min(task.parents, key=lambda find: math.dist((find.lag, len(find.rows)), aim))
        niche = {"parent_lag": parent.lag, "parent_size": len(parent.rows)}
        result = run_trial(replace(task, settings=trial.params | niche))
        gains = (find.ratio - _best_before(task, find.lag, len(find.rows)) for find in result.finds)
        self._study.tell(trial, sum(gains))
        return result


def _best_before(task: TrialTask, lag: int, size: int) -> float:
    return max((old.ratio for old in task.parents if old.lag == lag and len(old.rows) <= size), default=1.0)


def run_variant(name: str, seed: int, seconds: float, target: float) -> Trace:
    prepare(REROUTE)
    run_trial(Planner(REROUTE, 2).plan(0, max_seconds=0))  # imports the polish
    planner = Planner(REROUTE, REROUTE.max_requests, switched_off=frozenset(VARIANTS[name].split()))
    run = Learner(seed).run if name == LEARNING else run_trial
    trace: Trace = []
    elapsed, best, started = 0.0, 0.0, time.perf_counter()
    while elapsed < seconds and best < target:
        result = run(planner.plan(10_000 * seed + len(trace)))
        planner.add(result.finds)
        elapsed, best = time.perf_counter() - started, max(best, float(result.ratio))
        trace.append((elapsed, best))
    return trace
