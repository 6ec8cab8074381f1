"""A proof on the loop: each trial is a slice, and the study holds the latest checkpoint."""

import math
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from optuna import Study, Trial
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial

from adversary.engine.checkpoint import checkpoint, default_name, restore
from adversary.engine.events import Listener, Progress
from adversary.engine.keeping.history import decoding
from adversary.engine.keeping.runs import RunLog
from adversary.engine.keeping.storage import IN_MEMORY, Storage, StorageError
from adversary.engine.keeping.study import PROOF_KEY, check_name, create, open_marked
from adversary.engine.options import algorithm_options, spell_command
from adversary.engine.proving import Proof, explore_in_worker
from adversary.engine.running.loop import Loop, Task, Work
from adversary.engine.running.pool import Pool
from adversary.engine.running.stopping import Limits, Reason
from solvers.bounds.exhaustive.exploring import Explored
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.jit.cache import solvers_digest

# The search has to be compiled first, which only a proof that is far from its end can afford.
_SEARCH_AFTER_SECONDS, _SEARCH_NEEDS_SECONDS = 20.0, 60.0
# With many workers, a checkpoint after each slice would leave no time to feed them.
_CHECKPOINT_SECONDS = 4.0
_MOST_PATIENCE = 64


@dataclass
class Proving(Work):
    """`proof` stays valid however `run` ends."""

    proof: Proof
    started: float
    deadline: float  # like `started`, by `time.monotonic`
    search: Callable[[], Evaluation | None]
    pool: Pool
    listener: Listener
    name: str | None = None  # of the study and its storage, if the proof is kept
    place: str | None = None
    _under_way: dict[int, list[int]] = field(default_factory=dict)  # regions' keys, by the trial's number
    _has_searched: bool = False
    _next_checkpoint: float = 0.0
    noun = "proof"

    def run(self, name: str | None, storage: Storage) -> Reason:
        """With neither a name nor a storage, nothing is kept."""
        scope = self.proof.scope
        is_kept = name is not None or storage is not None
        name = check_name(name) if name is not None else default_name(scope) if is_kept else "proof"
        flags = [("--max-requests", scope.count), ("--decisions", scope.decisions), ("--study", name)]
        command = spell_command(["adversary", "prove"], [*algorithm_options(scope.algorithm), *flags])
        with self.open(storage if is_kept else IN_MEMORY) as database:
            study = self._open_study(name) if is_kept else create(database.make_writable(), name)
            if self.proof.finished:
                return "settled"
            left = max(self.deadline - time.monotonic(), math.ulp(1))
            limits, run = Limits(None if left == math.inf else left), RunLog(study, database.storage, command)
            self._loop = Loop(self, study, run, limits, [self._ended])
            with self.interruption.deferred():
                try:
                    reason = self._loop.until_stopped(self.warm_up())
                except InputError:  # such as a lost scheduler
                    with suppress(StorageError):
                        self._keep()
                    raise
                self._keep()
                return reason

    def _open_study(self, name: str) -> Study:
        empty = PROOF_KEY, checkpoint(self.proof)
        study, stored = open_marked(self.database, name, StudyDirection.MAXIMIZE, empty, self._stored)
        self.proof, self.name, self.place = stored or self.proof, name, self.database.name
        self.announce(name, self.proof.cases, "cases")
        return study

    def _stored(self, study: Study) -> Proof | None:
        if (held := study.user_attrs.get(PROOF_KEY)) is not None:
            with decoding(study.study_name):
                return restore(self.proof.scope, held, study.study_name)
        if study.user_attrs or study.trials or len(study.directions) > 1:
            raise InputError(f"study {study.study_name!r} is no proof; choose another --study")
        return None

    def _keep(self) -> None:
        """One write holds the whole state, so a kill, or a second proof on the study, cannot tear it."""
        loop = self._loop
        if self.name is not None and not loop.database.attempt(loop.run.is_evicted):
            value = checkpoint(self.proof)
            loop.database.attempt(lambda: loop.study.set_user_attr(PROOF_KEY, value))
            self._next_checkpoint = time.monotonic() + _CHECKPOINT_SECONDS

    def warm_up(self) -> Future[str | None]:
        """Nothing is compiled."""
        ready: Future[str | None] = Future()
        ready.set_result(None)
        return ready

    def _free_regions(self) -> list[int]:
        taken = {key for keys in self._under_way.values() for key in keys}
        return [key for key in self.proof.regions if key not in taken]

    def has_trial(self) -> bool:
        return bool(self._free_regions())

    def enqueue(self, loop: Loop) -> None:
        proof, now = self.proof, time.monotonic()
        is_due = self.started + _SEARCH_AFTER_SECONDS < now < self.deadline - _SEARCH_NEEDS_SECONDS
        is_due = is_due and (now - self.started) * (1 - proof.share) >= _SEARCH_AFTER_SECONDS * proof.share
        if is_due and proof.current == proof.scope and not (self._has_searched or proof.found):
            self._has_searched = True
            if (found := self.search()) is not None:
                proof.start_from(found)

    def plan(self, trial: Trial, max_seconds: float | None) -> Task:
        proof, slots = self.proof, max(1, self.pool.slots())
        self._under_way[trial.number] = keys = self._free_regions()[::slots]  # large and small ones alike
        regions, seconds = [proof.regions[key] for key in keys], proof.slice_seconds(self.deadline)
        return partial(explore_in_worker, proof.current, regions, proof.worst, seconds, solvers_digest())

    def record(self, trial: Trial, task: Task, result: Explored | Exception) -> float:
        if isinstance(result, Exception):
            raise result
        return float(result.worst.ratio)

    def told(self, trial: FrozenTrial, result: Explored) -> None:
        self.proof.absorb(self._under_way.pop(trial.number), result)
        if time.monotonic() >= self._next_checkpoint:
            self._keep()

    def _ended(self, study: Study, trial: FrozenTrial) -> None:
        """A failed trial's regions are free again. One case may be slow, so the next try gets longer."""
        if self._under_way.pop(trial.number, None):
            self.patience = min(2 * self.patience, _MOST_PATIENCE)

    def best(self) -> float:
        return float(self.proof.worst.ratio)

    def is_done(self) -> bool:
        return self.proof.finished

    def describe(self, progress: Progress) -> Progress:
        proof = self.proof
        return replace(
            progress,
            seconds=time.monotonic() - self.started,
            trials=progress.new_trials,
            requests=proof.current.count,
            share=proof.share,
            cases=proof.cases,
            ratio=proof.worst.ratio,
        )
