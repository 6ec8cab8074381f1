"""One trial: anneal, polish, certify."""

import math
import random
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from adversary.engine.annealing.annealer import SMALL_BUDGET, Annealer, compile_walk, stops_of
from adversary.engine.annealing.moves import MOVES, Move
from adversary.engine.annealing.scoring import pricing
from adversary.engine.annealing.walk import POLISHED
from adversary.engine.archive import Archive
from adversary.engine.limits import LEAST_WEIGHT
from adversary.engine.polish.climbing import polish
from adversary.engine.tasks import CLEAR_RISE, RESTART, Find, TrialResult, TrialTask
from solvers.errors import TooLargeError
from solvers.evaluation import Evaluation, evaluate
from solvers.expectation import expected_run
from solvers.instance import Rows, make_instance
from solvers.jit.algorithm import compile_algorithm
from solvers.jit.averaging import averaged
from solvers.jit.cache import first_alone
from solvers.offline.budget import Budget
from solvers.simulation.algorithm import Algorithm

# A slow algorithm's annealing ends after this long for each unit of effort, unless it must be repeatable.
MAX_SECONDS = 0.5
SHARE_BEFORE_POLISH = 0.8
CHALLENGER_SHARE = 0.65
# Without weights a polish is only two programs, so a trial affords so many times more.
POLISHES_WITHOUT_WEIGHTS = 3
# A find is worth storing if it closes this share of the gap between its niche and the best ratio.
LEAST_PROGRESS = 0.003
# Above this size the optimum can take seconds, so a trial may settle for the best schedule that it finds.
ALWAYS_SOLVED_REQUESTS = 32
CERTIFICATE_ATTEMPTS = 3
MAX_RESTART_ROUNDS = 16
# The easiest plateaus need extreme weights, so this share of the restarts has none below the other number.
MILD_SHARE, MILD_WEIGHT = 0.4, 0.05
# Larger instances rise less often, so a restart waits a round longer for each so many requests.
REQUESTS_FOR_A_QUIET_ROUND = 8


def prepare(algorithm: Algorithm, annealer_first: bool = False) -> str | None:
    """Compile all that a trial needs. Returns why the algorithm runs in plain Python, if it does."""
    if annealer_first:
        compile_walk()
    problem = algorithm.problem
    rows = tuple((position, 2.0, 1.0, position)[: len(problem.fields)] for position in (1.0, 2.5))
    with first_alone(algorithm.fingerprint or algorithm.name):
        remark = compile_algorithm(algorithm).interpreted_because
        pricing(problem)
        if algorithm.random:
            averaged(compile_algorithm(algorithm))
        else:
            polish(rows, [0, 0, 1, 1] if problem.rides else [0, 1], algorithm, lambda _: 1.0)
    compile_walk()
    return remark


def run_trial(task: TrialTask, moves: Sequence[Move] = MOVES) -> TrialResult:
    restarts = task.settings["parent_lag"] == RESTART
    started, rounds, chance = time.monotonic(), max(1, round(task.effort)), random.Random(task.seed)
    annealer = _restart(task, moves, chance) if restarts else Annealer(task, moves)
    work = task.effort / rounds
    for _ in _while_rising(annealer, rounds) if restarts else range(rounds):
        seconds = math.inf
        if task.max_seconds is not None:
            seconds = min(started + task.max_seconds - time.monotonic(), work * MAX_SECONDS)
        annealer.run(SHARE_BEFORE_POLISH * work, SHARE_BEFORE_POLISH * seconds)
        if not task.algorithm.random:  # the polish follows one run, which says little about a mean
            _polish_some(annealer, task, chance)
        annealer.run((1 - SHARE_BEFORE_POLISH) * work, (1 - SHARE_BEFORE_POLISH) * seconds)
        if seconds <= 0:
            break

    finds = [
        find for find in _progress(annealer.improved(), task) if is_sound(find.rows, annealer, task.algorithm)
    ]
    contenders = _contenders(annealer.elites() if restarts else finds, annealer, task)
    rows, evaluation = _first_certificate(contenders, task.algorithm)
    agree = annealer.agrees(rows, evaluation.run) or not annealer.is_steady(rows)
    ratio, margin = float(evaluation.ratio_of(evaluation.run.cost_at_most)), 1 + 10 * annealer.error
    # A find above the trial's own instance is one that could not be run exactly.
    kept = [find for find in finds if find.ratio <= ratio * margin]
    if agree and kept and kept[0].rows == rows and ratio > kept[0].ratio * margin:
        annealer.offer(rows, evaluation.offline.schedule)  # the optimum has a better schedule
        kept += annealer.improved()[:1]
    elapsed = time.monotonic() - started
    return TrialResult(
        rows,
        evaluation.ratio,
        evaluation.certified,
        tuple(kept),
        annealer.candidates,
        elapsed,
        int(not agree),
    )


def _restart(task: TrialTask, moves: Sequence[Move], chance: random.Random) -> Annealer:
    starts = tuple(parent for parent in task.parents if not parent.ratio)
    size = max(int(task.settings["parent_size"]), *(len(start.rows) for start in starts))
    settings = {**task.settings, "parent_lag": 0, "parent_size": size}
    least_weight = MILD_WEIGHT if chance.random() < MILD_SHARE else LEAST_WEIGHT
    return Annealer(replace(task, parents=starts, max_requests=size, settings=settings), moves, least_weight)


def _while_rising(annealer: Annealer, patience: int) -> Iterator[None]:
    """The rounds of a restart. Only a family that is fully grown can take niches from the older ones."""
    level, quiet = 0.0, 0
    for _ in range(MAX_RESTART_ROUNDS + patience):
        yield
        quiet += 1
        if annealer.best_ratio > level * CLEAR_RISE:
            level, quiet = annealer.best_ratio, 0
        size = next((len(best.rows) for best in annealer.elites()), 0)
        if quiet >= patience + size // REQUESTS_FOR_A_QUIET_ROUND:
            return


def _polish_some(annealer: Annealer, task: TrialTask, chance: random.Random) -> None:
    """The best that is new, and then challengers of the best of all, or others that are new."""
    improved, count = annealer.improved(), int(task.settings["polishes"])
    count *= 1 if task.algorithm.problem.weighted else POLISHES_WITHOUT_WEIGHTS
    if count:
        _polish(next(_contenders(improved, annealer, task)), annealer, task.algorithm)
    others, challengers = [find.rows for find in improved[1:]], annealer.take_challengers()
    for _ in range(count - 1):
        if challengers and chance.random() < CHALLENGER_SHARE:
            rows = challengers.pop(chance.randrange(len(challengers)))
            _polish(rows, annealer, task.algorithm, annealer.best_ratio)
        elif others:
            _polish(others.pop(chance.randrange(len(others))), annealer, task.algorithm)


def _polish(rows: Rows, annealer: Annealer, algorithm: Algorithm, goal: float = 0.0) -> None:
    stops = stops_of(rows, algorithm.problem)
    polish(rows, stops, algorithm, lambda proposal: annealer.offer(proposal, stops, POLISHED), goal)


def _progress(improved: list[Find], task: TrialTask) -> Iterator[Find]:
    best = max((parent.ratio for parent in task.parents), default=0.0)
    held = {(parent.lag, len(parent.rows)): parent.ratio for parent in task.parents}
    if task.settings["parent_lag"] == RESTART:  # Its finds have not met the parents yet.
        archive = Archive(task.max_requests)
        archive.add([*task.parents, *improved])
        survivors = set(archive.elites())
        improved = [find for find in improved if find in survivors]
    for find in improved:
        before = held.get((find.lag, len(find.rows)), 0.0)
        if find.ratio - before > LEAST_PROGRESS * (best - before):
            yield find


def is_sound(rows: Rows, annealer: Annealer, algorithm: Algorithm) -> bool:
    """What owes its ratio to rounding would block its niche for good."""
    if annealer.is_steady(rows):
        return True
    try:
        run = expected_run(make_instance(rows), algorithm)
    except TooLargeError:
        return False
    return annealer.agrees(rows, run)


def _contenders(finds: list[Find], annealer: Annealer, task: TrialTask) -> Iterator[Rows]:
    """For the trial's own instance: the best of its finds and the parent that it was aimed at, and so on."""
    niche = (task.settings["parent_lag"], task.settings["parent_size"])
    aimed_at = [parent for parent in task.parents if (parent.lag, len(parent.rows)) == niche]
    ranked = sorted(finds + aimed_at or annealer.elites(), key=lambda find: -find.ratio)
    # The last parent is a start, which is small enough to be run exactly.
    return (find.rows for find in (*ranked[:CERTIFICATE_ATTEMPTS], *task.parents[-1:]))


def _first_certificate(contenders: Iterable[Rows], algorithm: Algorithm) -> tuple[Rows, Evaluation]:
    refusal = TooLargeError(f"{algorithm.name} takes too many steps on every instance tried")
    for rows in contenders:
        budget = Budget(math.inf) if len(rows) <= ALWAYS_SOLVED_REQUESTS else SMALL_BUDGET
        try:
            hint = stops_of(rows, algorithm.problem)
            return rows, evaluate(make_instance(rows), algorithm, hint=hint, budget=budget)
        except TooLargeError as error:
            refusal = error
    raise refusal
