"""Worker processes on this machine."""

import os
import signal
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager
from multiprocessing import resource_tracker
from typing import Any

from joblib.externals.loky import ProcessPoolExecutor

from adversary.engine.running import worker
from adversary.engine.tasks import TrialResult, TrialTask
from solvers.simulation.algorithm import Algorithm

# The workers fill the cores already.
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


class _Lane:
    """One of joblib's executors for each worker, because an executor fails as a whole when a worker dies."""

    def __init__(self) -> None:
        self._executor: Any = None
        self.trial: Future[TrialResult] | None = None

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        try:
            return self._submit(function, *arguments)
        except BrokenExecutor:
            self.kill()
            return self._submit(function, *arguments)

    def _submit(self, function: Callable[..., Any], *arguments: Any) -> Future[Any]:
        if self._executor is None:
            self._executor = ProcessPoolExecutor(
                1, initializer=worker.attach_to_parent, initargs=(os.getpid(),), env=_ONE_THREAD
            )
        with _interrupts_blocked():
            future: Future[Any] = self._executor.submit(function, *arguments)
        return future

    def kill(self) -> None:
        if self._executor is not None:
            self._executor.shutdown(kill_workers=True)
        self._executor = self.trial = None


@contextmanager
def _interrupts_blocked() -> Iterator[None]:
    """A worker inherits the block, so Ctrl-C cannot make it print a traceback while it starts."""
    if os.name == "nt":
        yield
        return
    resource_tracker.ensure_running()  # If the worker's start had to do this, it would lift the block.
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


class LocalPool:
    def __init__(self, jobs: int) -> None:
        self._lanes = [_Lane() for _ in range(jobs)]

    def slots(self) -> int:
        return len(self._lanes)

    def warm_up(self, algorithm: Algorithm) -> Future[str | None]:
        first, *others = self._lanes
        compiled = first.submit(worker.warm_up, algorithm)
        for lane in others:
            lane.submit(worker.warm_up_if_cached, algorithm)
        return compiled

    def submit(self, task: TrialTask) -> Future[TrialResult]:
        lane = next(lane for lane in self._lanes if lane.trial is None or lane.trial.done())
        lane.trial = lane.submit(worker.perform, task)
        return lane.trial

    def abandon(self, future: Future[TrialResult]) -> None:
        for lane in self._lanes:
            if lane.trial is future:
                lane.kill()

    def close(self) -> None:
        for lane in self._lanes:
            lane.kill()
