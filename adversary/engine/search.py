"""One run of a search: its study, and `TrialObjective`'s trials on the pool."""

import json
import time
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field, replace
from functools import partial

from optuna import Study, Trial
from optuna.trial import FrozenTrial

from adversary.engine.events import Listener, Notice, Progress
from adversary.engine.keeping.history import (
    History,
    TrialRecord,
    history_of,
    plain_rows,
    ranked_instances,
    records_by_size,
)
from adversary.engine.keeping.runs import RunLog
from adversary.engine.keeping.storage import Database
from adversary.engine.keeping.study import (
    Subject,
    adopt,
    check_name,
    check_one_storage,
    check_usable,
    claim,
    default_name,
    load,
    shelved_name,
)
from adversary.engine.keeping.verdict import Verdict, judge
from adversary.engine.method.tasks import TrialResult
from adversary.engine.objective import DISAGREEMENT, TrialObjective, enqueue_starts
from adversary.engine.options import SearchOptions
from adversary.engine.running import worker
from adversary.engine.running.loop import Loop, Work
from adversary.engine.running.pool import Pool
from adversary.engine.running.stopping import Reason
from adversary.engine.sampler import ArchiveSampler
from solvers.errors import InputError
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm

# How often to look for the trials of other searches.
SYNC_SECONDS = 3.0


@dataclass(frozen=True)
class Outcome:
    study: str
    storage: str  # without any password
    best: TrialRecord  # within the size asked for, as are the next two
    rows_by_size: list[Rows]
    verdict: Verdict
    disagreements: int
    stopped_by: Reason
    progress: Progress


def run_search(
    options: SearchOptions, pool: Pool, warm_up: Future[str | None], listener: Listener
) -> Outcome:
    """Raises KeyboardInterrupt if interrupted before the study has an instance."""
    check_one_storage(options.study, options.storage)
    objective = TrialObjective(
        options.algorithm, max_requests=options.max_requests, seed=options.seed, first=options.first
    )
    starts = [objective.checked_start(instance) for instance in options.starts]
    work = _Search(objective, pool, options.max_requests, listener)
    with work.open(options.study if isinstance(options.study, Study) else options.storage) as database:
        study, inherited = _open_study(options, database, listener)
        work.history = history = database.attempt(lambda: history_of(study))
        name = study.study_name
        command = options.command("search", name, database, pool.jobs)
        loop = Loop(work, study, RunLog(study, database.storage, command), options.limits, options.callbacks)
        own_sampler, study.sampler = study.sampler, options.sampler or study.sampler
        try:
            with work.interruption.deferred():
                database.attempt(lambda: enqueue_starts(study, [*starts, *inherited]))
                work.announce(name, len(history.records))
                reason = loop.until_stopped(warm_up)
        finally:
            study.sampler = own_sampler
        progress = loop.progress()
    if (best := history.best(options.max_requests)) is None:
        if reason == "interrupt":
            raise KeyboardInterrupt
        raise InputError("a callback stopped the search before any trial had finished")
    trials, largest = list(history.records.values()), len(best.rows)
    by_size = [rows for rows in records_by_size(ranked_instances(trials)) if len(rows) < largest]
    verdict, disagreements = judge(trials, options.size_limit), sum(trial.disagreements for trial in trials)
    return Outcome(name, database.name, best, [*by_size, best.rows], verdict, disagreements, reason, progress)


def _open_study(options: SearchOptions, database: Database, listener: Listener) -> tuple[Study, list[Rows]]:
    """The study, and after an edit of the algorithm the best instances of the old one."""
    subject, given = Subject.of(options.algorithm), options.study
    if isinstance(given, Study):
        database.attempt(lambda: adopt(given, subject))
        return given, []
    name = default_name(options.algorithm) if given is None else check_name(given)
    # Whatever can be refused comes before the first write.
    old, inherited = database.attempt(lambda: _inspect(load(database.storage, name), options, listener))
    with database.exclusively():
        storage = database.make_writable()
        claimed = database.attempt(lambda: claim(storage, name, subject))
    study = old or claimed  # The old one has its trials loaded.
    study.sampler = ArchiveSampler(options.seed)
    return study, inherited


def _inspect(
    study: Study | None, options: SearchOptions, listener: Listener
) -> tuple[Study | None, list[Rows]]:
    """The study if it can be resumed, and else what it leaves to its successor."""
    if study is None:
        return None, []
    subject = Subject.of(options.algorithm)
    held, bests = check_usable(study, subject, edited=True), history_of(study).best_by_size
    if held is None or held.is_same(subject):
        return study, []
    listener(
        Notice(
            f"{subject.algorithm} has changed since its last search, so those ratios no longer hold. "
            f"They are kept as study {shelved_name(study.study_name, held)}, "
            "and its best instances are tried again."
        )
    )
    return None, [bests[size].rows for size in sorted(bests) if size <= options.size_limit]


class SearchWork(Work):
    """Work whose trials run the compiled search."""

    algorithm: Algorithm
    _candidates = _disagreements = 0  # of this run

    def warm_up(self) -> Future[str | None]:
        return self.pool.warm_up(*worker.warm_ups(self.algorithm))

    def count(self, result: TrialResult) -> None:
        self._candidates += int(result.candidates)
        if result.disagreements and not self._disagreements:
            self.listener(Notice(DISAGREEMENT, is_warning=True))
        self._disagreements += result.disagreements

    def describe(self, progress: Progress) -> Progress:
        return replace(progress, candidates=self._candidates)


@dataclass
class _Search(SearchWork):
    objective: TrialObjective
    pool: Pool
    max_requests: int | None  # of the instances that count as the best
    listener: Listener
    history: History = field(init=False)
    _next_sync: float = 0.0

    def __post_init__(self) -> None:
        self.algorithm = self.objective.algorithm

    def plan(self, trial: Trial, max_seconds: float | None) -> Callable[[], TrialResult]:
        if time.monotonic() < self._next_sync:
            self.history.read_for = trial.number  # It is told of our own trials.
        else:
            self._next_sync = time.monotonic() + SYNC_SECONDS
        return partial(worker.perform, self.objective.plan(trial, self.pool.jobs, max_seconds))

    def record(self, trial: Trial, task: "partial[TrialResult]", result: TrialResult) -> float:
        return self.objective.record(trial, task.args[0], result)

    def told(self, trial: FrozenTrial, result: TrialResult) -> None:
        self.history.add([trial])
        self.count(result)

    def lost(self, result: TrialResult) -> None:
        if float(result.ratio) > (self.best() or 0):
            rows = json.dumps(plain_rows(result.rows))
            self.listener(Notice(f"Could not store a new best, {result.ratio:.9f}. Its requests: {rows}"))

    def best(self) -> float | None:
        record = self.history.best(self.max_requests)
        return record.ratio if record else None

    def describe(self, progress: Progress) -> Progress:
        return replace(super().describe(progress), trials=len(self.history.records))
