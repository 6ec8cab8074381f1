"""The pool's joblib backends. They implement `joblib.ParallelBackendBase`, and use nothing else of joblib."""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError
from contextlib import suppress
from typing import IO, Any, cast

import cloudpickle
from joblib import ParallelBackendBase

from adversary.engine.running.worker import attach_to_parent

# The workers fill the cores already.
_ONE_THREAD = {f"{library}_NUM_THREADS": "1" for library in ("OMP", "OPENBLAS", "MKL", "NUMBA")}
# Unlike `multiprocessing`, this does not run the user's script again.
_WORKER = f"import sys; sys.path[:] = sys.argv[2:]; from {__name__} import serve; serve(int(sys.argv[1]))"
# Comes before each reply, because Python may print something as it starts.
_REPLY = b"adversary replies\n"


class Processes(ParallelBackendBase):  # type: ignore[misc]
    """Starts a process for each task that finds none idle, and keeps it for later tasks.

    joblib's own backends start all workers at once, and if one dies lose all, with their compiled code.
    """

    def __init__(self) -> None:
        super().__init__(nesting_level=0)
        self._idle: list[subprocess.Popen[bytes]] = []
        self._busy: list[subprocess.Popen[bytes]] = []
        self._lock, self._cancelled = threading.Lock(), False

    def effective_n_jobs(self, n_jobs: int) -> int:
        return n_jobs

    def submit(self, func: Callable[[], Any], callback: Any = None) -> Any:
        task = cloudpickle.dumps(func)
        with self._lock:
            if self._cancelled:
                raise CancelledError
            while self._idle and self._idle[-1].poll() is not None:
                _end(self._idle.pop())
            self._busy.append(process := self._idle.pop() if self._idle else _start())
        with suppress(OSError):  # Its death shows when the reply is read.
            _send(cast(IO[bytes], process.stdin), task)
        return process, callback

    def retrieve_result(self, out: Any, timeout: float | None = None) -> Any:
        process, callback = out
        try:
            while (line := process.stdout.readline()) and not line.endswith(_REPLY):
                pass
            reply = pickle.load(process.stdout)
        except (EOFError, pickle.UnpicklingError):
            _end(process)
            raise BrokenExecutor from None
        finally:
            with self._lock:
                self._busy.remove(process)
                self._idle.append(process)
        callback(reply)
        if isinstance(result := pickle.loads(reply), Exception):
            raise result
        return result

    def cancel(self) -> None:
        with self._lock:
            self._cancelled = True
            for process in (*self._idle, *self._busy):
                process.kill()

    def terminate(self) -> None:
        while self._cancelled and self._idle:
            _end(self._idle.pop())


def _start() -> "subprocess.Popen[bytes]":
    if os.name != "nt":
        # A worker inherits this thread's block, so Ctrl-C cannot make it print a traceback as it starts.
        signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    command = [sys.executable, "-c", _WORKER, str(os.getpid()), *map(str, sys.path)]
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | _ONE_THREAD
    )


def _end(process: "subprocess.Popen[bytes]") -> None:
    with suppress(OSError), process:  # Leaving closes its pipes and waits for it.
        process.kill()


def _send(pipe: IO[bytes], message: bytes) -> None:
    """Pickled once more, so that a message that cannot be loaded is still read to its end."""
    pickle.dump(message, pipe)
    pipe.flush()


def serve(parent_id: int) -> None:
    """A worker's whole life. A user's code that reads or prints cannot reach the pipes to the parent."""
    tasks, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    attach_to_parent(parent_id)
    with suppress(EOFError, OSError, pickle.UnpicklingError):  # The parent has gone.
        while task := pickle.load(tasks):
            try:
                reply = cloudpickle.dumps(pickle.loads(task)())
            except Exception as error:
                reply = cloudpickle.dumps(error)
            replies.write(_REPLY)
            _send(replies, reply)
    os._exit(1)


class Cluster(ParallelBackendBase):  # type: ignore[misc]
    """Hands tasks to a Dask scheduler, which takes as many as it is given and holds them for its workers.

    joblib's own Dask backend refuses a cluster that is empty for now, and passes over one with one thread.
    """

    supports_retrieve_callback = True

    def __init__(self, client: Any) -> None:
        super().__init__(nesting_level=0)
        self._client, self._futures = client, set[Any]()

    def effective_n_jobs(self, n_jobs: int) -> int:
        return n_jobs

    def submit(self, func: Callable[[], Any], callback: Any = None) -> Any:
        self._futures.add(future := self._client.submit(func, pure=False))
        future.add_done_callback(callback)
        return future

    def retrieve_result_callback(self, out: Any) -> Any:
        self._futures.discard(out)
        return out.result()

    def abort_everything(self, ensure_ready: bool = True) -> None:
        while self._futures:
            self._futures.pop().release()


class Cancellable(ParallelBackendBase):  # type: ignore[misc]
    """Another backend, whose tasks any thread can make fail. `Parallel` then stops their workers."""

    supports_retrieve_callback = True
    _FORWARDED = "configure", "start_call", "stop_call", "terminate", "abort_everything", "retrieval_context"

    def __init__(self, backend: Any) -> None:
        super().__init__(nesting_level=backend.nesting_level)
        for name in self._FORWARDED:
            setattr(self, name, getattr(backend, name))
        self._backend, self._callbacks, self._cancelled = backend, set[Any](), False

    def effective_n_jobs(self, n_jobs: int) -> int:
        return int(self._backend.effective_n_jobs(n_jobs))

    def submit(self, func: Callable[[], Any], callback: Any = None) -> Any:
        def done(out: Any) -> None:
            self._callbacks.discard(callback)
            callback(out)

        self._callbacks.add(callback)
        return done(None) if self._cancelled else self._backend.submit(func, done)

    def retrieve_result_callback(self, out: Any) -> Any:
        if self._cancelled:
            raise CancelledError
        return self._backend.retrieve_result_callback(out)

    def cancel(self) -> None:
        self._cancelled = True
        for callback in list(self._callbacks):
            callback(None)
