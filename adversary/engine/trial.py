"""One trial: a burst of mutations, a polish, and an exact certificate."""

import math
import random
import time
from collections.abc import Iterable, Iterator

from adversary.engine.burst import Burst, in_best_order
from adversary.engine.soundness import is_sound
from adversary.engine.tasks import Find, TrialResult, TrialTask
from solvers.errors import TooLargeError
from solvers.evaluation import Evaluation, evaluate
from solvers.instance import Rows, make_instance
from solvers.jit.algorithm import compile_algorithm
from solvers.offline.budget import Budget
from solvers.simulation.algorithm import Algorithm

# A burst of a slow algorithm ends after this long, unless its trial must be repeatable.
MAX_BURST_SECONDS = 0.5
SHARE_BEFORE_POLISH = 0.6
# A find is worth storing if it closes this share of the gap between its niche and the best ratio.
NEWSWORTHY_SHARE = 0.003
# Above this size the optimum can take seconds, so a trial may settle for the best order that it finds.
ALWAYS_SOLVED_REQUESTS = 32
CERTIFICATE_ATTEMPTS = 3


def prepare(algorithm: Algorithm) -> str | None:
    """Compile all that a trial needs. Returns why the algorithm runs in plain Python, if it does."""
    Burst(TrialTask(algorithm, 0, {}, (Find(((1.0, 2.0, 1.0), (-1.0, 3.0, 1.0)), 0.0, 0),), 2))
    return compile_algorithm(algorithm).interpreted_because


def run_trial(task: TrialTask) -> TrialResult:
    started = time.monotonic()
    burst = Burst(task)
    seconds = math.inf if task.max_seconds is None else min(task.max_seconds, task.effort * MAX_BURST_SECONDS)
    burst.run(SHARE_BEFORE_POLISH, SHARE_BEFORE_POLISH * seconds)
    if "polish" not in task.switched_off:
        _polish_some(burst, task)
    burst.run(1 - SHARE_BEFORE_POLISH, (1 - SHARE_BEFORE_POLISH) * seconds)
    burst.offer(next(_contenders(burst.improved(), burst, task)))  # its best order may raise its ratio

    finds = [find for find in _newsworthy(burst.improved(), task) if is_sound(find, task.algorithm)]
    rows, evaluation = _first_certificate(_contenders(finds, burst, task), task.algorithm)
    # A find above the trial's own instance is one that could not be run exactly.
    kept = tuple(find for find in finds if find.ratio <= float(evaluation.ratio) * (1 + 1e-9))
    elapsed = time.monotonic() - started
    return TrialResult(rows, evaluation.ratio, evaluation.certified, kept, burst.candidates, elapsed)


def _polish_some(burst: Burst, task: TrialTask) -> None:
    from adversary.engine.polish.polishing import polish  # SciPy is slow to import

    improved = burst.improved()
    others = improved[1:]
    others = random.Random(task.seed).sample(others, min(len(others), int(task.settings["polishes"]) - 1))
    for rows in [next(_contenders(improved, burst, task)), *(find.rows for find in others)]:
        polish(rows, burst, task.algorithm)


def _newsworthy(improved: list[Find], task: TrialTask) -> Iterator[Find]:
    best = max((parent.ratio for parent in task.parents), default=0.0)
    held = {(parent.lag, len(parent.rows)): parent.ratio for parent in task.parents}
    for find in improved:
        before = held.get((find.lag, len(find.rows)), 0.0)
        if find.ratio - before > NEWSWORTHY_SHARE * (best - before):
            yield find


def _contenders(finds: list[Find], burst: Burst, task: TrialTask) -> Iterator[Rows]:
    """For the trial's own instance: the best of its finds and the parent that it was aimed at, and so on."""
    niche = (task.settings["parent_lag"], task.settings["parent_size"])
    aimed_at = [parent for parent in task.parents if (parent.lag, len(parent.rows)) == niche]
    ranked = sorted(finds + aimed_at or burst.elites(), key=lambda find: -find.ratio)
    # The last parent is the duel's instance, which has been run exactly before.
    return (in_best_order(find.rows) for find in (*ranked[:CERTIFICATE_ATTEMPTS], *task.parents[-1:]))


def _first_certificate(contenders: Iterable[Rows], algorithm: Algorithm) -> tuple[Rows, Evaluation]:
    refusal = TooLargeError(f"{algorithm.name} takes too many steps on every instance tried")
    for rows in contenders:
        # A budget in memory, unlike one in time, ends the same way on every run.
        budget = Budget(math.inf) if len(rows) <= ALWAYS_SOLVED_REQUESTS else Budget(math.inf, megabytes=2)
        try:
            return rows, evaluate(make_instance(rows), algorithm, hint=range(len(rows)), budget=budget)
        except TooLargeError as error:
            refusal = error
    raise refusal
