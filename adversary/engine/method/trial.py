"""One trial: rounds of descents and hops, and then an exact certificate for the best instance."""

import math
import random
import time
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from adversary.engine.method.affording import affordable_size
from adversary.engine.method.annealing.annealer import ROUND, SMALL_BUDGET, Annealer, compile_walk, stops_of
from adversary.engine.method.annealing.moves import MOVES, Move
from adversary.engine.method.annealing.scoring import judges
from adversary.engine.method.annealing.walk import POLISHED
from adversary.engine.method.archive import Archive
from adversary.engine.method.polish.climbing import polish
from adversary.engine.method.tasks import RESTART, Find, TrialResult, TrialTask
from solvers.errors import TooLargeError
from solvers.evaluation import Evaluation, evaluate
from solvers.expectation import expected_run
from solvers.instance import Rows
from solvers.jit.algorithm import compile_algorithm
from solvers.jit.averaging import averaged
from solvers.jit.cache import first_alone
from solvers.offline.budget import Budget
from solvers.simulation.algorithm import Algorithm

# Above this size the optimum can take seconds, so a trial may settle for the best schedule that it finds.
ALWAYS_SOLVED_REQUESTS = 32
CERTIFICATE_ATTEMPTS = 3


def prepare(algorithm: Algorithm, annealer_first: bool = False) -> str | None:
    """Compile all that a trial needs. Returns why the algorithm runs in plain Python, if it does."""
    if annealer_first:
        compile_walk()
    problem = algorithm.problem
    rows = tuple(tuple(map(float, problem.fitted((place, 2.0, 1.0, place)))) for place in (1.0, 2.5))
    with first_alone(algorithm.fingerprint or algorithm.name):
        remark = compile_algorithm(algorithm).interpreted_because
        judges(problem)
        if algorithm.random:
            averaged(compile_algorithm(algorithm))
        else:
            polish(rows, [0, 0, 1, 1] if problem.rides else [0, 1], algorithm, lambda _: 1.0)
    compile_walk()
    return remark


def run_trial(task: TrialTask, moves: Sequence[Move] = MOVES) -> TrialResult:
    started, restarts = time.monotonic(), task.settings.parent_lag == RESTART
    wanted = min(task.settings.parent_size, task.max_requests) if restarts else task.max_requests
    affordable = affordable_size(task, wanted)
    # The user's own instances are scored, however long that takes.
    size = max([affordable, *map(len, task.starts)])
    own = replace(task, max_requests=size, parents=() if restarts else task.parents)
    rounds = _Rounds(own, moves, started + (math.inf if task.max_seconds is None else task.max_seconds))
    if restarts:
        rounds.restart()
    else:
        rounds.go_on()

    annealer = rounds.annealer
    finds = [
        find for find in _progress(annealer.improved(), task) if is_sound(find.rows, annealer, task.algorithm)
    ]
    contenders = _contenders(annealer.elites() if restarts else finds, annealer, own)
    rows, evaluation = _first_certificate(contenders, task.algorithm)
    agree = annealer.agrees(rows, evaluation.run) or not annealer.is_steady(rows)
    ratio, margin = float(evaluation.ratio_of(evaluation.run.cost_at_most)), 1 + 10 * annealer.error
    # A find above the trial's own instance is one that could not be run exactly.
    kept = [find for find in finds if find.ratio <= ratio * margin]
    if agree and kept and kept[0].rows == rows and ratio > kept[0].ratio * margin:
        annealer.offer(rows, evaluation.offline.schedule)  # the optimum has a better schedule
        kept += annealer.improved()[:1]
    return TrialResult(
        rows,
        evaluation.ratio,
        evaluation.certified,
        tuple(kept),
        annealer.candidates,
        time.monotonic() - started,
        disagreements=int(not agree),
        is_independent=restarts and len(task.starts) <= 1 and not rounds.is_late(),
        affordable=affordable if affordable < wanted else None,
    )


class _Rounds:
    """The search within a trial. A round is descents, the polish of the best that is new, and then hops."""

    def __init__(self, task: TrialTask, moves: Sequence[Move], deadline: float) -> None:
        self._task, self._tactics, self._deadline = task, task.tactics, deadline
        self._chance = random.Random(task.seed)
        self.annealer = Annealer(task, moves)
        # The polish follows one run, which says little about a random algorithm's mean.
        self._polishes = not task.algorithm.random and task.settings.polishes > 0
        self._polishing = 0.0  # its work so far, in rounds

    def is_late(self) -> bool:
        return time.monotonic() >= self._deadline

    def go_on(self) -> None:
        count = max(1, round(self._task.effort))
        for _ in range(count):
            self._round(self._task.effort / count)

    def restart(self) -> None:
        """It runs while its ratio rises. Only a fully grown family can take niches from older ones."""
        tactics, annealer, level, quiet = self._tactics, self.annealer, 0.0, 0
        if self._polishes and self._task.max_requests <= tactics.scratch_room:
            self._scratch(tactics.scratch_rounds * max(1.0, self._task.effort / 3))
            level = annealer.best_ratio
        patience = max(1, int(self._task.effort / 2))
        for _ in range(tactics.restart_rounds + patience):
            self._round(1.0)
            quiet += 1
            if annealer.best_ratio > level * (1 + tactics.clear_rise):
                level, quiet = annealer.best_ratio, 0
            size = next((len(best.rows) for best in annealer.elites()), 0)
            if quiet >= patience + size // tactics.patient_size or self.is_late():
                return

    def _scratch(self, work: float) -> None:
        goal, best = self._work() + work, 0.0
        while self._work() < goal and not self.is_late():
            if (end := self.annealer.hop(None, self._deadline)) and not self.is_late():
                best = max(best, ratio := self.annealer.offer(*end, POLISHED))
                if ratio >= best * (1 - self._tactics.scratch_loss):
                    self._polish(*self.annealer.pruned(*end))

    def _round(self, work: float) -> None:
        task, annealer, deadline = self._task, self.annealer, self._deadline
        if task.max_seconds is not None:
            deadline = min(deadline, time.monotonic() + work * self._tactics.round_seconds)
        annealer.descend(work, deadline)
        if not self._polishes or self.is_late():
            return
        goal = self._work() + work * task.settings.polishes * self._tactics.hop_work
        if rows := next(_contenders(annealer.improved(), annealer, task), None):
            self._polish(*annealer.pruned(rows, stops_of(rows, task.algorithm.problem)))
        while self._work() < goal and not self.is_late() and (elites := annealer.elites()):
            parent = (
                elites[0] if self._chance.random() < self._tactics.mostly else self._chance.choice(elites)
            )
            if (end := annealer.hop(parent.rows, self._deadline)) and not self.is_late():
                self._polish(*end, parent.ratio)
        if not self.is_late() and (new := annealer.improved()):
            annealer.pruned(new[0].rows, stops_of(new[0].rows, task.algorithm.problem))

    def _polish(self, rows: Rows, stops: Sequence[int], goal: float = 0.0) -> None:
        algorithm = self._task.algorithm

        def score(proposal: Rows) -> float:
            if self.is_late():
                raise TimeoutError
            return self.annealer.offer(proposal, stops, POLISHED)

        with suppress(TimeoutError):
            most = self._tactics.polish_rounds * self._task.effort * ROUND
            self._polishing += polish(rows, stops, algorithm, score, goal, self._tactics, most) / ROUND

    def _work(self) -> float:
        return self.annealer.rounds + self._polishing


def _progress(improved: list[Find], task: TrialTask) -> Iterator[Find]:
    """What is worth storing, beside the study's elites. The trial may not have had room for all of those."""
    best = max((parent.ratio for parent in task.parents), default=0.0)
    held = {(parent.lag, len(parent.rows)): parent.ratio for parent in task.parents}
    archive = Archive()
    archive.add([*task.parents, *improved])
    survivors = set(archive.elites())
    for find in improved:
        before = held.get((find.lag, len(find.rows)), 0.0)
        if find in survivors and find.ratio - before > task.tactics.least_progress * (best - before):
            yield find


def is_sound(rows: Rows, annealer: Annealer, algorithm: Algorithm) -> bool:
    """What owes its ratio to rounding would block its niche for good."""
    problem = algorithm.problem
    if problem.conditions and not problem.admits(problem.requests(rows)):
        return False
    if annealer.is_steady(rows):
        return True
    try:
        run = expected_run(problem.requests(rows), algorithm)
    except TooLargeError:
        return False
    return annealer.agrees(rows, run)


def _contenders(finds: list[Find], annealer: Annealer, task: TrialTask) -> Iterator[Rows]:
    """For the trial's own instance: the best of its finds and the parent that it was aimed at, and so on."""
    niche = (task.settings.parent_lag, task.settings.parent_size)
    aimed_at = [parent for parent in task.parents if (parent.lag, len(parent.rows)) == niche]
    aimed_at = [parent for parent in aimed_at if len(parent.rows) <= task.max_requests]
    ranked = sorted(finds + aimed_at or annealer.elites(), key=lambda find: -find.ratio)
    return iter([*(find.rows for find in ranked[:CERTIFICATE_ATTEMPTS]), *task.starts[-1:]])


def _first_certificate(contenders: Iterable[Rows], algorithm: Algorithm) -> tuple[Rows, Evaluation]:
    refusal = TooLargeError(f"{algorithm.name} takes too many steps on every instance tried")
    problem = algorithm.problem
    most = problem.minimised.max_requests or ALWAYS_SOLVED_REQUESTS
    for rows in contenders:
        if not problem.admits(instance := problem.requests(rows)):
            continue
        budget = Budget(math.inf) if len(rows) <= most else SMALL_BUDGET
        try:
            return rows, evaluate(instance, algorithm, hint=stops_of(rows, problem), budget=budget)
        except TooLargeError as error:
            refusal = error
    raise refusal
