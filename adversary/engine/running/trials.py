"""The trials under way: each is begun in the study, sent to a worker, and stored when it ends."""

import json
import time
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import suppress
from dataclasses import dataclass
from typing import NamedTuple

from adversary.engine.planner import Planner
from adversary.engine.running.events import Listener, Notice
from adversary.engine.running.pool import Pool
from adversary.engine.running.seeds import trial_seed
from adversary.engine.store.database import StorageError
from adversary.engine.store.encoding import plain_rows
from adversary.engine.store.ledger import Ledger, Ticket
from adversary.engine.store.standings import Standings
from adversary.engine.tasks import TrialResult, TrialTask
from solvers.errors import AlgorithmError, InputError

# Hundreds of times a trial's usual length, with room for a new worker to compile.
TRIAL_TIMEOUT_SECONDS = 180.0
_FAILED_ROUNDS = 3


class _Pending(NamedTuple):
    ticket: Ticket
    task: TrialTask
    deadline: float


@dataclass
class Totals:
    """Of this run."""

    finished: int = 0
    candidates: int = 0


def describe_failure(error: BaseException) -> str:
    if isinstance(error, BrokenExecutor):
        return "its worker died"
    return f"{type(error).__name__}: {error}".partition("\n")[0]


class Trials:
    def __init__(
        self,
        pool: Pool,
        planner: Planner,
        ledger: Ledger,
        standings: Standings,
        seed: int,
        listener: Listener,
    ) -> None:
        self._pool, self._planner, self._ledger, self._standings = pool, planner, ledger, standings
        self._seed, self._listener = seed, listener
        self._pending: dict[Future[TrialResult], _Pending] = {}
        self._failures_in_a_row = 0
        self.totals = Totals()

    def __len__(self) -> int:
        return len(self._pending)

    def launch(self, max_seconds: float | None) -> None:
        ticket = self._ledger.begin()
        task = self._planner.plan(trial_seed(self._seed, ticket.number), max_seconds)
        deadline = time.monotonic() + TRIAL_TIMEOUT_SECONDS
        self._pending[self._pool.submit(task)] = _Pending(ticket, task, deadline)

    def collect(self, timeout: float) -> None:
        """Wait for a trial to end, and store all that have."""
        if not self._pending:
            time.sleep(timeout)
        wait(self._pending, timeout, FIRST_COMPLETED)
        self.store_finished()
        for future, pending in list(self._pending.items()):
            if future.done() and (error := future.exception()) is not None:
                if isinstance(error, AlgorithmError):
                    self._ledger.fail(self._pending.pop(future).ticket, str(error))
                    raise error
                self._fail(future, describe_failure(error))
            elif not future.done() and time.monotonic() > pending.deadline:
                self._pool.abandon(future)
                self._fail(future, f"it did not end within {TRIAL_TIMEOUT_SECONDS:g} s")

    def store_finished(self) -> None:
        for future in [future for future in self._pending if future.done() and not future.exception()]:
            self._store(self._pending.pop(future), future.result())

    def give_up(self) -> None:
        """Mark what is still under way as failed. If that cannot be done now, the next run does it."""
        with suppress(StorageError):
            while self._pending:
                self._ledger.fail(self._pending.popitem()[1].ticket, "the search stopped first")

    def _store(self, pending: _Pending, result: TrialResult) -> None:
        try:
            self._ledger.finish(pending.ticket, pending.task, result)
        except StorageError as error:
            if float(result.ratio) > (self._standings.best_ratio or 0):
                rows = json.dumps(plain_rows(result.rows))
                self._listener(
                    Notice(f"Could not store a new best, {result.ratio:.9f}. Its requests: {rows}")
                )
            raise StorageError(f"{error}; the trials stored so far are safe") from None
        self._standings.add_own(pending.ticket.id, result)
        self.totals.finished += 1
        self.totals.candidates += int(result.candidates)
        self._failures_in_a_row = 0

    def _fail(self, future: Future[TrialResult], reason: str) -> None:
        ticket = self._pending.pop(future).ticket
        self._ledger.fail(ticket, reason)
        self._failures_in_a_row += 1
        # A cluster that has lost all its workers may get new ones.
        if 0 < _FAILED_ROUNDS * self._pool.slots() <= self._failures_in_a_row:
            raise InputError(f"{self._failures_in_a_row} trials failed in a row; the last because {reason}")
        self._listener(Notice(f"Trial {ticket.number} failed: {reason}. The search goes on."))
