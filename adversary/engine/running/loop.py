"""Keeps the workers busy until a limit is reached."""

import time
from concurrent.futures import Future, wait
from dataclasses import dataclass

from adversary.engine.running.events import Listener, Notice, Progress
from adversary.engine.running.pool import Pool
from adversary.engine.running.stopping import Interruption, Limits, Reason
from adversary.engine.running.trials import Trials, describe_failure
from adversary.engine.store.ledger import Ledger
from adversary.engine.store.standings import Standings
from solvers.errors import InputError
from solvers.simulation.algorithm import Algorithm

SYNC_SECONDS = 3.0
_TICK_SECONDS = 0.1
# When the time is up, trials are cutting themselves short and need a moment to report.
_GRACE_SECONDS = 2.0
_WARM_UP_ATTEMPTS = 3


@dataclass
class Loop:
    pool: Pool
    trials: Trials
    ledger: Ledger
    standings: Standings
    limits: Limits
    interruption: Interruption
    listener: Listener
    _started: float | None = None

    def run(self, algorithm: Algorithm, warm_up: Future[str | None]) -> Reason:
        try:
            self._await_workers(algorithm, warm_up)
            self._started = time.monotonic()
            reason = self._feed_workers()
            self.trials.store_finished()
            return reason
        finally:
            self.trials.give_up()

    def progress(self) -> Progress:
        elapsed, totals = self._elapsed(), self.trials.totals
        return Progress(
            compiling=self._started is None,
            seconds=elapsed,
            seconds_left=self.limits.seconds_left(elapsed),
            new_trials=totals.finished,
            candidates=totals.candidates,
            trials=self.standings.trials,
            best_ratio=self.standings.best_ratio,
        )

    def _await_workers(self, algorithm: Algorithm, warm_up: Future[str | None]) -> None:
        attempts = 1
        while not self._reason_to_stop():
            self.pool.slots()  # notices a cluster that is empty or gone
            self.listener(self.progress())
            if not wait([warm_up], _TICK_SECONDS).done or self.interruption.requested:
                continue
            if (error := warm_up.exception()) is None:
                if remark := warm_up.result():
                    self.listener(Notice(f"The algorithm runs in plain Python, far slower: {remark}."))
                return
            if isinstance(error, InputError):
                raise error
            if attempts == _WARM_UP_ATTEMPTS:
                raise InputError(f"the search could not start, because {describe_failure(error)}") from error
            attempts, warm_up = attempts + 1, self.pool.warm_up(algorithm)

    def _feed_workers(self) -> Reason:
        next_sync = time.monotonic() + SYNC_SECONDS
        while not (reason := self._reason_to_stop()):
            while self._wants_trial():
                self.trials.launch(self.limits.burst_seconds(self._elapsed()))
            if time.monotonic() >= next_sync:
                self.ledger.tend()
                self.standings.catch_up()
                next_sync = time.monotonic() + SYNC_SECONDS
            self.listener(self.progress())
            self.trials.collect(_TICK_SECONDS)
        return reason

    def _wants_trial(self) -> bool:
        under_way = len(self.trials)
        if self.interruption.requested or under_way >= self.pool.slots():
            return False
        if self.limits.trials is not None and self.trials.totals.finished + under_way >= self.limits.trials:
            return False
        # However short the time, a search ends with an instance.
        return self._overtime() < 0 or (self.standings.best_ratio is None and not under_way)

    def _reason_to_stop(self) -> Reason | None:
        if self.interruption.requested:
            return "interrupt"
        if self.limits.is_target(self.standings.best_ratio):
            return "target"
        if self.limits.trials is not None and self.trials.totals.finished >= self.limits.trials:
            return "trials"
        time_is_up = self._overtime() >= (_GRACE_SECONDS if len(self.trials) else 0)
        return "time" if time_is_up and self.standings.best_ratio is not None else None

    def _elapsed(self) -> float:
        return 0.0 if self._started is None else time.monotonic() - self._started

    def _overtime(self) -> float:
        return self._elapsed() - (self.limits.seconds or float("inf"))
