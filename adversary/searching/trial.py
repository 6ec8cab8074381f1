"""One trial: a burst of mutations, a polish, and an exact certificate."""

import math
import time
from collections.abc import Iterator

from adversary.searching.burst import Burst, in_best_order
from adversary.searching.tasks import Find, Rows, TrialResult, TrialTask
from solvers.compiled.algorithm import compile_algorithm
from solvers.evaluation import evaluate
from solvers.instance import make_instance
from solvers.online.algorithm import Algorithm
from solvers.online.simulation import simulate

# A burst of a slow algorithm ends after this long, in a search that is limited by time.
MAX_BURST_SECONDS = 0.5
# A find is worth storing if it closes this share of the gap between its niche and the best ratio.
NEWSWORTHY_SHARE = 0.003


def prepare(algorithm: Algorithm) -> str | None:
    """Compile all that a trial needs. Returns why the algorithm runs in plain Python, if it does."""
    Burst(TrialTask(algorithm, 0, {}, (Find(((1.0, 2.0, 1.0), (-1.0, 3.0, 1.0)), 0.0, 0),), 2))
    return compile_algorithm(algorithm).interpreted_because


def run_trial(task: TrialTask) -> TrialResult:
    burst = Burst(task)
    started = time.monotonic()
    deadline = None if task.max_seconds is None else started + min(task.max_seconds, MAX_BURST_SECONDS)
    burst.run(1.0, deadline)
    finds = [find for find in _newsworthy(burst.improved(), task) if _holds_exactly(find, task.algorithm)]
    rows = in_best_order(_own_instance(finds, burst, task))
    evaluation = evaluate(make_instance(rows), task.algorithm, hint=range(len(rows)))
    seconds = time.monotonic() - started
    return TrialResult(rows, evaluation.ratio, evaluation.certified, tuple(finds), burst.candidates, seconds)


def _newsworthy(improved: list[Find], task: TrialTask) -> Iterator[Find]:
    best = max((parent.ratio for parent in task.parents), default=0.0)
    held = {(parent.lag, len(parent.rows)): parent.ratio for parent in task.parents}
    for find in improved:
        before = held.get((find.lag, len(find.rows)), 0.0)
        if find.ratio - before > NEWSWORTHY_SHARE * (best - before):
            yield find


def _holds_exactly(find: Find, algorithm: Algorithm) -> bool:
    """A find that owes its ratio to rounding would block its niche for good."""
    completions = simulate(make_instance(find.rows), algorithm).completions
    time = here = online = offline = 0.0
    for (position, release, weight), completion in zip(find.rows, completions, strict=True):
        time, here = max(time + abs(position - here), release), position
        offline += weight * time
        online += weight * float(completion)
    return math.isclose(online, find.ratio * offline, rel_tol=1e-10)


def _own_instance(finds: list[Find], burst: Burst, task: TrialTask) -> Rows:
    """The best of the trial's finds and the parent that it was aimed at."""
    niche = (task.settings["parent_lag"], task.settings["parent_size"])
    aimed_at = [parent for parent in task.parents if (parent.lag, len(parent.rows)) == niche]
    return max(finds + aimed_at or burst.elites(), key=lambda find: find.ratio).rows
