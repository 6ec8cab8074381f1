"""Ask, run on the pool, tell: until a limit is reached. What a trial computes is up to `Work`."""

import time
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple, TypeAlias

from optuna import Study, Trial
from optuna.exceptions import UpdateFinishedTrialError
from optuna.trial import FrozenTrial, TrialState

from adversary.engine.events import Listener, Notice, Progress
from adversary.engine.keeping.runs import RunLog
from adversary.engine.keeping.storage import Database, Storage, StorageError
from adversary.engine.running.pool import Pool
from adversary.engine.running.stopping import Interruption, Limits, Reason
from solvers.errors import AlgorithmError, InputError

Callback: TypeAlias = Callable[[Study, FrozenTrial], object]
Task: TypeAlias = Callable[[], Any]

# Many times a trial's usual length, with room for a new worker to compile.
TRIAL_TIMEOUT_SECONDS = 180.0
WARM_UP_SECONDS = 600.0
_TEND_SECONDS = 30.0
_TICK_SECONDS = 0.1
# When the time is up, trials are cutting themselves short and need a moment to report.
_GRACE_SECONDS = 2.0
_ATTEMPTS = 3


class Work(ABC):
    """A search, a tuning, a sweep or a proof."""

    pool: Pool
    listener: Listener
    noun = "search"  # in messages
    patience = 1  # a trial may take this many times TRIAL_TIMEOUT_SECONDS

    def open(self, storage: Storage | Study) -> Database:
        """A wait for it is announced, and ends with an interruption."""
        self.interruption = Interruption()
        self.database = Database(
            storage,
            waiting=lambda text: self.listener(Notice(text)),
            cancelled=lambda: self.interruption.requested,
        )
        return self.database

    def announce(self, study: str, done: int, unit: str = "trials") -> None:
        state = f"Resuming after {done:,} {unit}:" if done else "Starting"
        self.listener(Notice(f"{state} study {study} in {self.database.name}", is_status=True))

    @abstractmethod
    def warm_up(self) -> Future[str | None]:
        """Get the workers ready, before the clock starts. Gives a remark for the user, if it has one."""

    def has_trial(self) -> bool:
        """False while there is nothing to do until a trial under way has ended."""
        return True

    def enqueue(self, loop: "Loop") -> None:
        """Called before each trial is asked for, for work that does not leave all to the sampler."""
        return

    @abstractmethod
    def plan(self, trial: Trial, max_seconds: float | None) -> Task:
        """What a worker is to run."""

    @abstractmethod
    def record(self, trial: Trial, task: Any, result: Any) -> float | Task | None:
        """Set the trial's attributes, and give its value. A task is its next step, and None prunes it."""

    @abstractmethod
    def told(self, trial: FrozenTrial, result: Any) -> None:
        """The trial is complete or pruned, and stored."""

    def lost(self, result: Any) -> None:
        """The result could not be stored."""
        return

    @abstractmethod
    def best(self) -> float | None:
        """The study's best value so far."""

    def is_done(self) -> bool:
        """Whether the work ends the run before any limit does."""
        return False

    @abstractmethod
    def describe(self, progress: Progress) -> Progress:
        """Add what the loop does not know. Called several times a second."""


class _Pending(NamedTuple):
    trial: Trial
    task: Task
    sent: float
    seconds: float  # that it may take


@dataclass
class Loop:
    work: Work  # which has been opened
    study: Study
    run: RunLog
    limits: Limits
    callbacks: Sequence[Callback] = ()
    finished: int = 0  # trials of this run
    started: float | None = None  # when the workers were ready
    _pending: dict[Future[Any], _Pending] = field(default_factory=dict)
    _failures_in_a_row: int = 0
    _remarks_made: set[str] = field(default_factory=set)
    stop_called: bool = False

    def __post_init__(self) -> None:
        self.database, self.pool, self.listener = self.work.database, self.work.pool, self.work.listener
        self.interruption = self.work.interruption

    def until_stopped(self, warm_up: Future[str | None]) -> Reason:
        try:
            self.database.attempt(self.run.record)
            with self._hearing_stop():
                self._await_workers(warm_up)
                self.started = time.monotonic()
                reason = self._feed_workers()
                self._store_finished()
                return reason
        except KeyboardInterrupt:  # Not all of them come as a signal.
            return "interrupt"
        except Exception as error:
            if not isinstance(error, StorageError):  # A study that is gone shows as errors of many kinds.
                self._check_study()
            raise
        finally:
            self._give_up()

    def elapsed(self) -> float:
        return 0.0 if self.started is None else time.monotonic() - self.started

    def progress(self) -> Progress:
        seconds, compiling = self.elapsed(), self.started is None
        left = self.limits.seconds_left(seconds)
        return self.work.describe(Progress(compiling, seconds, left, self.finished, 0, 0, self.work.best()))

    def _check_study(self) -> None:
        if self.database.attempt(self.run.is_evicted):
            raise study_gone(self.study.study_name) from None

    @contextmanager
    def _hearing_stop(self) -> Iterator[None]:
        """Optuna's own `stop` refuses to work outside `optimize`."""
        vars(self.study)["stop"] = _Stop(self)
        try:
            yield
        finally:
            vars(self.study).pop("stop", None)

    def _await_workers(self, warm_up: Future[str | None]) -> None:
        attempts, waited = 1, 0.0
        while not self._reason_to_stop():
            # Counting ticks forgives a process that was suspended. An empty cluster is waited for.
            if self.pool.slots() and (waited := waited + _TICK_SECONDS) > WARM_UP_SECONDS:
                raise InputError(
                    f"loading and compiling the algorithm did not end within {WARM_UP_SECONDS:g} s"
                )
            if not warm_up.done():
                self.listener(self.progress())
            if not wait([warm_up], _TICK_SECONDS).done or self.interruption.requested:
                continue
            if (error := warm_up.exception()) is None:
                self._remark(warm_up.result())
                return
            if isinstance(error, InputError):
                raise error
            if attempts == _ATTEMPTS:
                raise InputError(f"the search could not start, because {_describe(error)}") from error
            attempts, warm_up = attempts + 1, self.work.warm_up()

    def _remark(self, text: str | None) -> None:
        """Once, although each worker may have the same to say."""
        if text and text not in self._remarks_made:
            self._remarks_made.add(text)
            self.listener(Notice(text, is_warning=True))

    def _feed_workers(self) -> Reason:
        next_tending = 0.0
        while True:
            if time.monotonic() >= next_tending:
                self.database.attempt(self.run.fail_abandoned)
                next_tending = time.monotonic() + _TEND_SECONDS
            if reason := self._reason_to_stop():
                return reason
            while self._wants_trial():
                self._launch()
            self.listener(self.progress())
            self._collect()

    def _wants_trial(self) -> bool:
        under_way = len(self._pending)
        if self.interruption.requested or under_way >= self.pool.slots() or not self.work.has_trial():
            return False
        if self.limits.trials is not None and self.finished + under_way >= self.limits.trials:
            return False
        # However short the time, a run ends with a value.
        return self._overtime() < 0 or (self.work.best() is None and not under_way)

    def _reason_to_stop(self) -> Reason | None:
        if self.interruption.requested:
            return "interrupt"
        if reason := self.limits.reached(best := self.work.best()):
            return reason
        if self.stop_called:
            return "callback"
        if self.work.is_done():
            return "settled"
        if self.limits.trials is not None and self.finished >= self.limits.trials:
            return "trials"
        time_is_up = self._overtime() >= (_GRACE_SECONDS if self._pending else 0)
        return "time" if time_is_up and best is not None else None

    def _overtime(self) -> float:
        return self.elapsed() - (self.limits.seconds or float("inf"))

    def _launch(self) -> None:
        seconds = self.limits.burst_seconds(self.elapsed())
        with suppress(UpdateFinishedTrialError):  # Someone has failed the trial already.
            self.database.attempt(lambda: self.work.enqueue(self))
            trial = self.database.attempt(self.run.ask)
            try:
                task = self.database.attempt(lambda: self.work.plan(trial, seconds))
            except StorageError:
                raise
            except (ValueError, TypeError) as error:  # in what someone enqueued
                self._fail(trial, _describe(error))
                return
            self._submit(trial, task)

    def _submit(self, trial: Trial, task: Task) -> None:
        seconds = self.work.patience * TRIAL_TIMEOUT_SECONDS
        self._pending[self.pool.submit(task)] = _Pending(trial, task, time.monotonic(), seconds)

    def _collect(self) -> None:
        """Wait a moment for a trial to end, and tell the study of all that have."""
        if not self._pending:
            time.sleep(_TICK_SECONDS)
        wait(self._pending, _TICK_SECONDS, FIRST_COMPLETED)
        self._store_finished()
        for future, pending in list(self._pending.items()):
            if future.done() and (error := future.exception()) is not None:
                del self._pending[future]
                if isinstance(error, AlgorithmError):
                    self._tell_failed(pending.trial, str(error))
                    raise error
                self._fail(pending.trial, _describe(error))
            elif not future.done() and time.monotonic() > pending.sent + pending.seconds:
                del self._pending[future]
                self.pool.abandon(future)
                self._fail(pending.trial, f"it did not end within {pending.seconds:g} s")

    def _store_finished(self) -> None:
        finished = [future for future in self._pending if future.done() and not future.exception()]
        while self.pool.remarks:
            self._remark(self.pool.remarks.pop(0))
        for future in finished:
            self._store(self._pending.pop(future), future.result())

    def _store(self, pending: _Pending, result: Any) -> None:
        def tell() -> FrozenTrial | Task:
            value: float | Task | None = 0.0  # Not told: what someone has finished meanwhile stays as it is.
            with suppress(UpdateFinishedTrialError):
                value = self.work.record(pending.trial, pending.task, result)
            return value if callable(value) else self.run.tell(pending.trial, value)

        try:
            self._check_study()  # SQLite gives the ids of deleted trials to new ones.
            told = self.database.attempt(tell)
        except StorageError as error:
            self.work.lost(result)
            raise StorageError(f"{error}; the trials stored so far are safe") from None
        if not isinstance(told, FrozenTrial):
            self._submit(pending.trial, told)
            return
        if told.state != TrialState.FAIL:
            self.finished, self._failures_in_a_row = self.finished + 1, 0
            self.work.told(told, result)
        self._call_back(told)

    def _fail(self, trial: Trial, reason: str) -> None:
        told = self._tell_failed(trial, reason)
        self._failures_in_a_row += 1
        # A cluster that has lost all its workers may get new ones.
        if 0 < _ATTEMPTS * self.pool.slots() <= self._failures_in_a_row:
            raise InputError(f"{self._failures_in_a_row} trials failed in a row; the last because {reason}")
        self.listener(Notice(f"Trial {trial.number} failed: {reason}. The {self.work.noun} goes on."))
        self._call_back(told)

    def _tell_failed(self, trial: Trial, reason: str) -> FrozenTrial:
        return self.database.attempt(lambda: self.run.fail(trial, reason))

    def _call_back(self, trial: FrozenTrial) -> None:
        for callback in self.callbacks:
            callback(self.study, trial)

    def _give_up(self) -> None:
        """Mark what is still under way as failed. If that cannot be done at once, the next search does it."""
        self.interruption.requested = True
        with suppress(InputError, KeyError), self._hearing_stop():
            self._check_study()
            self.database.attempt(lambda: self.run.end(f"the {self.work.noun} stopped first"))


class _Stop:
    """Stands in for a study's `stop`. A pickled or copied study gets Optuna's own back."""

    def __init__(self, loop: Loop) -> None:
        self._loop = loop

    def __call__(self) -> None:
        self._loop.stop_called = True

    def __reduce__(self) -> tuple[Any, ...]:
        return partial, (type(self._loop.study).stop, self._loop.study)


def study_gone(name: str) -> StorageError:
    return StorageError(
        f"study {name!r} was deleted meanwhile, or renamed by a search that found its algorithm's file edited"
    )


def _describe(error: BaseException) -> str:
    if isinstance(error, BrokenExecutor):
        return "its worker died"
    return f"{type(error).__name__}: {error}".partition("\n")[0]
