"""One trial: a burst of mutations, a polish, and an exact certificate."""

import random
import time
from collections.abc import Iterator

from adversary.searching.burst import Burst, in_best_order
from adversary.searching.soundness import is_sound
from adversary.searching.tasks import Find, Rows, TrialResult, TrialTask
from solvers.compiled.algorithm import compile_algorithm
from solvers.evaluation import evaluate
from solvers.instance import make_instance
from solvers.online.algorithm import Algorithm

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
    burst.run(0.6, deadline)
    if "polish" not in task.switched_off:
        _polish_some(burst, task)
    burst.run(0.4, deadline)
    finds = [find for find in _newsworthy(burst.improved(), task) if is_sound(find, task.algorithm)]
    rows = in_best_order(_own_instance(finds, burst, task))
    evaluation = evaluate(make_instance(rows), task.algorithm, hint=range(len(rows)))
    seconds = time.monotonic() - started
    return TrialResult(rows, evaluation.ratio, evaluation.certified, tuple(finds), burst.candidates, seconds)


def _polish_some(burst: Burst, task: TrialTask) -> None:
    from adversary.searching.polish.polishing import polish  # SciPy is slow to import

    improved = burst.improved()
    chance = random.Random(task.seed)
    others = chance.sample(improved[1:], min(len(improved[1:]), int(task.settings["polishes"]) - 1))
    for rows in [_own_instance(improved, burst, task), *(find.rows for find in others)]:
        polish(rows, burst, task.algorithm)


def _newsworthy(improved: list[Find], task: TrialTask) -> Iterator[Find]:
    best = max((parent.ratio for parent in task.parents), default=0.0)
    held = {(parent.lag, len(parent.rows)): parent.ratio for parent in task.parents}
    for find in improved:
        before = held.get((find.lag, len(find.rows)), 0.0)
        if find.ratio - before > NEWSWORTHY_SHARE * (best - before):
            yield find


def _own_instance(finds: list[Find], burst: Burst, task: TrialTask) -> Rows:
    """The best of the trial's finds and the parent that it was aimed at."""
    niche = (task.settings["parent_lag"], task.settings["parent_size"])
    aimed_at = [parent for parent in task.parents if (parent.lag, len(parent.rows)) == niche]
    return max(finds + aimed_at or burst.elites(), key=lambda find: find.ratio).rows
