"""Runs tasks through `joblib.Parallel`, and gives a future for each. It does not know what they compute."""

import logging
import multiprocessing
import os
import queue
import signal
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, InvalidStateError
from contextlib import ExitStack, suppress
from multiprocessing import resource_tracker
from typing import Any, TypeVar

import joblib
from joblib.externals.loky import ProcessPoolExecutor
from joblib.parallel import LokyBackend, MultiprocessingBackend, ParallelBackendBase, SequentialBackend

from adversary.engine.events import Listener, Notice
from adversary.engine.worker import attach_to_parent, new_remarks
from adversary.files.words import counted
from solvers.errors import InputError

T = TypeVar("T")

CONNECT_SECONDS = 5
_RECOUNT_SECONDS = 2.0
_CLOSE_SECONDS = 1.0
# The workers fill the cores already.
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}


class _OneProcess(ParallelBackendBase):  # type: ignore[misc]
    """A joblib backend with one loky worker.

    joblib's own runs a single job in this process, where nothing can stop it, and loses all its workers
    with their compiled code when one dies.
    """

    def __init__(self) -> None:
        super().__init__(nesting_level=0)
        self._executor: Any = None
        self._lock, self._killed = threading.Lock(), False

    def effective_n_jobs(self, n_jobs: int) -> int:
        return 2  # With 1, `Parallel` would not call the backend.

    def submit(self, func: Callable[[], Any], callback: Any = None) -> Any:
        with self._lock:
            if self._killed:
                raise BrokenExecutor
            try:
                future = self._submit(func)
            except BrokenExecutor:  # It died while it had nothing to do.
                self._executor = None
                future = self._submit(func)
        future.add_done_callback(callback)
        return future

    def _submit(self, func: Callable[[], Any]) -> Any:
        self._executor = self._executor or ProcessPoolExecutor(
            1, initializer=attach_to_parent, initargs=(os.getpid(),), env=_ONE_THREAD
        )
        if os.name != "nt":
            # A worker inherits this thread's block, so Ctrl-C cannot make it print a traceback as it starts.
            resource_tracker.ensure_running()  # Left to the worker's start, this would lift the block.
            signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        return self._executor.submit(func)

    def retrieve_result(self, out: Any, timeout: float | None = None) -> Any:
        return out.result()

    def kill(self) -> None:
        with self._lock:
            self._killed = True
            if self._executor is not None:
                self._executor.shutdown(kill_workers=True)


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
    """A thread that keeps one `Parallel` supplied, so that the caller never waits for it."""

    def __init__(self, backend: Any, jobs: int, remarks: list[str]) -> None:
        self.jobs, self._remarks = jobs, remarks
        self.futures: set[Future[Any]] = set()  # that count against the pool's slots
        self._backend, self._closed = backend, False
        self._waiting: queue.SimpleQueue[tuple[Future[Any], Callable[[], Any]]] = queue.SimpleQueue()
        self._sent: dict[int, Future[Any]] = {}
        self._wake = threading.Event()
        has_children = isinstance(backend, LokyBackend | MultiprocessingBackend)
        self._parallel = joblib.Parallel(
            jobs,
            backend,
            return_as="generator_unordered" if backend.supports_return_generator else "list",
            batch_size=1,
            **({"initializer": attach_to_parent, "initargs": (os.getpid(),)} if has_children else {}),
        )
        self._workers = ExitStack()
        self._workers.enter_context(self._parallel)
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def submit(self, task: Callable[[], T]) -> Future[T]:
        future: Future[T] = Future()
        self._waiting.put((future, task))
        self._wake.set()
        return future

    def close(self) -> None:
        self._closed = True
        self._parallel.timeout = 0  # which makes it cancel what it waits for
        if isinstance(self._backend, _OneProcess):
            self._backend.kill()
        self._wake.set()
        self._thread.join(_CLOSE_SECONDS)

    def _serve(self) -> None:
        with self._workers:
            while not self._closed:
                self._wake.clear()
                if self._waiting.empty() and not self._closed:
                    self._wake.wait()
                    continue
                try:
                    self._run_waiting()
                except Exception as error:
                    while self._sent:
                        _settle(self._sent.popitem()[1], None, error)
                    if not self._closed:
                        self._workers.close()
                        self._workers.enter_context(self._parallel)

    def _run_waiting(self) -> None:
        """One call lasts for as long as tasks come in time. It never runs more at once than it began with."""
        jobs, ready = self.jobs, self._waiting.qsize()
        calls: Iterator[Any]
        if 1 < jobs <= ready and self._parallel.return_generator:
            self._parallel.pre_dispatch = jobs
            calls = iter(lambda: self._next_call() if self.jobs == jobs else None, None)
        else:
            self._parallel.pre_dispatch = "all"
            calls = iter([self._next_call() for _ in range(min(ready, max(jobs, 1)))])
        for key, value, error, remarks in self._parallel(calls):
            self._remarks.extend(remarks)
            _settle(self._sent.pop(key), value, error)

    def _next_call(self) -> Any:
        if self._closed or self._waiting.empty():
            return None
        future, task = self._waiting.get()
        self._sent[id(future)] = future
        return joblib.delayed(_attempt)(id(future), task)


class Pool:
    """The backend of `joblib.parallel_config`, or else a process for each job."""

    def __init__(self, jobs: int | None = None, most: int | None = None) -> None:
        """`most` is how many tasks there will be."""
        with joblib.parallel_config() as config:
            backend = config["backend"] if isinstance(config["backend"], ParallelBackendBase) else None
        if backend is None and multiprocessing.current_process().daemon:
            backend = SequentialBackend(nesting_level=0)  # Such a process may have no children.
        self._backend, self._asked = backend, jobs or joblib.parallel.get_active_backend()[1] or -1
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
            return _Lane(_OneProcess(), 1, self.remarks)
        return _Lane(self._backend, self.jobs or 1, self.remarks)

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
                lane.close()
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
        with joblib.parallel_config("dask", client=client, wait_for_workers_timeout=0) as config:
            # Told the truth, `Parallel` would refuse an empty cluster, and pass over one with one thread.
            config["backend"].effective_n_jobs = lambda n_jobs: max(2, self._threads or 0)
            super().__init__(jobs or -1)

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
