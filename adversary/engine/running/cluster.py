"""Workers on a Dask cluster, through joblib's backend."""

import logging
import time
from collections.abc import Callable
from concurrent.futures import Future
from contextlib import suppress
from typing import Any

import joblib
from joblib.parallel import BatchedCalls, get_active_backend

from adversary.engine.running import worker
from adversary.engine.running.events import Listener, Notice
from adversary.engine.tasks import TrialResult, TrialTask
from solvers.errors import InputError
from solvers.simulation.algorithm import Algorithm

CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 2.0
# A second trial waits at each worker, which would else idle for a round trip to the scheduler.
_TRIALS_PER_THREAD = 2


class DaskPool:
    """Uses the workers that there are from moment to moment. Dask moves a lost worker's trials to another.

    It calls the backend without `Parallel`, which would run trials in this process when the cluster
    has one thread, and drop all trials under way when one fails.
    """

    def __init__(self, address: str, jobs: int | None, listener: Listener) -> None:
        self._address, self._jobs, self._listener = address, jobs, listener
        self._client = _connect(address)
        with joblib.parallel_config(backend="dask", client=self._client, wait_for_workers_timeout=0):
            self._backend, _ = get_active_backend()
        self._backend.start_call()
        self._threads: int | None = None
        self._next_count = 0.0

    def slots(self) -> int:
        if time.monotonic() >= self._next_count or self._client.status != "running":
            threads = self._count_threads()
            if threads != self._threads:
                news = f"{threads} worker thread{'s' * (threads != 1)}" if threads else "no worker; waiting"
                self._listener(Notice(f"The Dask cluster at {self._address} has {news}."))
            self._threads, self._next_count = threads, time.monotonic() + _RECOUNT_SECONDS
        slots = _TRIALS_PER_THREAD * (self._threads or 0)
        return min(slots, self._jobs or slots)

    def _count_threads(self) -> int:
        if self._client.status == "running":
            with suppress(OSError):
                return int(self._backend.effective_n_jobs(-1))
        raise InputError(f"lost the Dask scheduler at {self._address}; the finished trials are saved")

    def warm_up(self, algorithm: Algorithm) -> Future[str | None]:
        return self._call(worker.warm_up, algorithm)

    def submit(self, task: TrialTask) -> Future[TrialResult]:
        return self._call(worker.perform, task)

    def _call(self, function: Callable[..., Any], argument: Any) -> Future[Any]:
        outcome: Future[Any] = Future()

        def unpack(batch: Future[Any]) -> None:
            try:
                outcome.set_result(self._backend.retrieve_result_callback(batch.result())[0])
            except Exception as error:
                outcome.set_exception(error)

        calls = BatchedCalls([joblib.delayed(function)(argument)], (self._backend, -1))
        self._backend.submit(calls, callback=lambda _: None).add_done_callback(unpack)
        return outcome

    def abandon(self, future: Future[TrialResult]) -> None:
        """Dask cannot stop a task that has begun. Its result is ignored if it ever comes."""

    def close(self) -> None:
        self._backend.stop_call()
        self._backend.abort_everything()
        with suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise InputError(
            "--scheduler needs the dask extra. Install it with: pip install distributed"
        ) from None
    if "@" in address or not address.strip():
        raise InputError("--scheduler takes an address such as tcp://HOST:8786, with no user or password")
    # Dask logs a traceback for each trouble that we report in one line.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        return Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise InputError(f"no Dask scheduler answered at {address} within {CONNECT_SECONDS} s") from None
    except (ValueError, TypeError, RuntimeError) as error:
        raise InputError(f"--scheduler {address}: {error}") from None
