"""Runs tasks through `joblib.Parallel`, and gives a future for each. It does not know what they compute."""

import logging
import multiprocessing
import os
import queue
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, InvalidStateError
from contextlib import suppress
from itertools import islice
from typing import Any, TypeVar

import joblib

from adversary.engine.events import Listener, Notice
from adversary.engine.running.backends import Cancellable, Cluster, Processes
from adversary.engine.running.worker import attach_to_parent, new_remarks
from adversary.files.words import counted
from solvers.errors import InputError

T = TypeVar("T")

CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 2.0
_CLOSE_SECONDS, _HAND_OVER_SECONDS = 1.0, 20.0
# Of `parallel_config`, which other threads do not see.
_OPTIONS = "verbose", "temp_folder", "max_nbytes", "mmap_mode"


def _attempt(key: int, task: Callable[[], Any]) -> tuple[int, Any, Exception | None, list[str]]:
    """An error that reached `Parallel` would cancel the other tasks."""
    try:
        return key, task(), None, new_remarks()
    except Exception as error:
        return key, None, error, new_remarks()


def _settle(future: Future[T], value: T, error: Exception | None) -> None:
    with suppress(InvalidStateError):  # It was given up before.
        future.set_result(value) if error is None else future.set_exception(error)


class _Lane:
    """A thread that keeps a `Parallel` supplied, so that the caller never waits for it."""

    def __init__(self, backend: Any, jobs: int, options: dict[str, Any], remarks: list[str]) -> None:
        self.jobs, self._options, self._remarks = jobs, options, remarks
        self.futures: set[Future[Any]] = set()  # that count against the pool's slots
        self._streams, self._closed = backend.supports_return_generator, False
        # With one job `Parallel` passes over its backend. Ours get room for two, of which one stays unused.
        self._least_jobs = 2 if isinstance(backend, Processes | Cluster) else 1
        self._backend = Cancellable(backend) if backend.supports_retrieve_callback else backend
        self._waiting: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]]] = queue.SimpleQueue()
        self._sent: dict[int, Future[Any]] = {}
        self._wake, self._started = threading.Event(), threading.Event()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()
        self._started.wait()  # A backend that forks must do so before the caller takes any lock.

    def submit(self, task: Callable[[], T]) -> Future[T]:
        future: Future[T] = Future()
        self._waiting.put((future, task))
        self._wake.set()
        return future

    def close(self) -> None:
        self._closed = True
        if isinstance(self._backend, Processes | Cancellable):
            self._backend.cancel()
        self._wake.set()
        self._thread.join(_CLOSE_SECONDS)

    def hand_over(self) -> None:
        """Close, and wait until the backend is free. A slow end would stop the next lane's workers too."""
        self.close()
        self._thread.join(_HAND_OVER_SECONDS if isinstance(self._backend, Cancellable) else 0)

    def _serve(self) -> None:
        """A `Parallel` lasts until it fails or the number of jobs changes."""
        while not self._closed:
            jobs = self.jobs
            try:
                with joblib.Parallel(
                    max(jobs, self._least_jobs),
                    self._backend,
                    return_as="generator_unordered" if self._streams else "list",
                    batch_size=1,
                    pre_dispatch="n_jobs",
                    initializer=attach_to_parent,
                    initargs=(os.getpid(),),
                    **self._options,
                ) as parallel:
                    self._started.set()
                    while self._await_task() and self.jobs == jobs:
                        for key, value, error, remarks in parallel(self._calls(jobs)):
                            self._remarks.extend(remarks)
                            _settle(self._sent.pop(key), value, error)
            except Exception as error:
                self._started.set()
                if not self._sent and self._await_task():  # It could not even start.
                    self._next_call()
                while self._sent:
                    _settle(self._sent.popitem()[1], None, error)
        if isinstance(self._backend, Processes):
            self._backend.terminate()

    def _await_task(self) -> bool:
        """False once the lane is closed."""
        while self._waiting.empty() and not self._closed:
            self._wake.wait()
            self._wake.clear()
        return not self._closed

    def _calls(self, jobs: int) -> Iterable[Any]:
        """For as long as tasks come in time. `Parallel` never runs more at once than it began with."""
        if self._streams and 1 < jobs <= self._waiting.qsize():
            return iter(lambda: self._next_call() if self.jobs == jobs else None, None)
        return list(islice(iter(self._next_call, None), max(jobs, 1)))

    def _next_call(self) -> Any:
        if self._closed or self._waiting.empty():
            return None
        future, task = self._waiting.get()
        self._sent[id(future)] = future
        return joblib.delayed(_attempt)(id(future), task)


class Pool:
    """The backend of `joblib.parallel_config`, or else a process for each job."""

    def __init__(self, jobs: int | None = None, most: int | None = None, backend: Any = None) -> None:
        """`most` is how many tasks there will be."""
        with joblib.parallel_config() as config:
            if backend is None and isinstance(config["backend"], joblib.ParallelBackendBase):
                backend = config["backend"]
            self._options = {name: config[name] for name in _OPTIONS}
            configured_jobs = config["n_jobs"] if isinstance(config["n_jobs"], int) else None
        if backend is None and multiprocessing.current_process().daemon:  # It is itself some pool's worker.
            with joblib.parallel_config("sequential") as config:
                backend = config["backend"]
        self._backend, self._asked = backend, jobs or configured_jobs or -1
        self.remarks: list[str] = []  # for the user, from the workers
        self.jobs = self._count_jobs()
        self._next_count = time.monotonic() + _RECOUNT_SECONDS
        self._lanes = [self._new_lane() for _ in range(1 if backend else min(self.jobs, most or self.jobs))]

    def _count_jobs(self) -> int:
        if self._backend is None:
            return self._asked if self._asked > 0 else max(1, int(joblib.cpu_count()) + 1 + self._asked)
        jobs = int(self._backend.effective_n_jobs(self._asked))
        return min(jobs, self._asked) if self._asked > 0 else jobs

    def _new_lane(self) -> _Lane:
        if self._backend is None:
            return _Lane(Processes(), 1, self._options, self.remarks)
        return _Lane(self._backend, self.jobs or 1, self._options, self.remarks)

    def slots(self) -> int:
        """How many tasks should be under way. A cluster's workers come and go."""
        if self._backend is None:
            return len(self._lanes)
        if time.monotonic() >= self._next_count:
            self._lanes[0].jobs = self.jobs = self._count_jobs()
            self._next_count = time.monotonic() + _RECOUNT_SECONDS
        # `Parallel` takes its tasks a round at a time, so a second round must be ready.
        return 2 * self.jobs if self.jobs > 1 else self.jobs

    def submit(self, task: Callable[[], T]) -> Future[T]:
        for lane in self._lanes:
            lane.futures = {future for future in lane.futures if not future.done()}
        lane = min(self._lanes, key=lambda lane: len(lane.futures))
        lane.futures.add(future := lane.submit(task))
        return future

    def warm_up(self, first: Callable[[], T], others: Callable[[], object]) -> Future[T]:
        """One worker runs `first`. Those of the rest that can be addressed run `others`."""
        future = self._lanes[0].submit(first)
        for lane in self._lanes[1:]:
            lane.submit(others)
        return future

    def abandon(self, future: Future[Any]) -> None:
        """Replace the worker of a task that does not end. Tasks that share its `Parallel` fail."""
        for index, lane in enumerate(self._lanes):
            if future in lane.futures:
                lane.hand_over()
                self._lanes[index] = self._new_lane()
                for other in lane.futures:
                    _settle(other, None, TimeoutError("another trial held up the workers"))

    def close(self) -> None:
        """End at once, without waiting for tasks."""
        for lane in self._lanes:
            lane.close()


class _DaskPool(Pool):
    """Says how many workers the cluster has, and ends the search if its scheduler goes."""

    def __init__(self, jobs: int | None, client: Any, address: str, listener: Listener) -> None:
        self._client, self._address, self._listener = client, address, listener
        self._threads: int | None = None
        super().__init__(jobs or -1, backend=Cluster(client))

    def slots(self) -> int:
        if self._client.status != "running":
            self._next_count = 0
        return super().slots()

    def _count_jobs(self) -> int:
        try:
            if self._client.status != "running":
                raise OSError
            threads: int = sum(self._client.nthreads().values())
        except OSError:
            raise InputError(
                f"lost the Dask scheduler at {self._address}; the finished trials are saved"
            ) from None
        if threads != self._threads:
            news = counted(threads, "worker thread") if threads else "no worker; waiting"
            self._listener(Notice(f"The Dask cluster at {self._address} has {news}.", is_status=True))
        self._threads = threads
        return min(threads, self._asked) if self._asked > 0 else threads

    def close(self) -> None:
        super().close()
        with suppress(OSError):
            self._client.close(timeout=CONNECT_SECONDS)


def open_pool(jobs: int | None, scheduler: str | None, most: int | None, listener: Listener) -> Pool:
    return (
        Pool(jobs, most) if scheduler is None else _DaskPool(jobs, _connect(scheduler), scheduler, listener)
    )


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ModuleNotFoundError:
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
