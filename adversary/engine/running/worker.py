"""What runs in a worker process. The parent imports this too, so the heavy imports wait until called."""

import gc
import os
import signal
import threading
import time
from collections.abc import Callable
from functools import partial

import psutil

from adversary.engine.method.tasks import TrialResult, TrialTask
from solvers.jit.news import new_causes
from solvers.simulation.algorithm import Algorithm

_WATCH_SECONDS = 0.2
# At Python's own threshold, looking for garbage takes a quarter of the time to load the libraries.
GARBAGE_THRESHOLD = 200_000
_PLAIN_PYTHON = "The algorithm runs in plain Python, far slower: {}."


def attach_to_parent(parent_id: int) -> None:
    """Leave Ctrl-C and standard output to the parent, and end when it does, however it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    os.dup2(2, 1)
    gc.set_threshold(GARBAGE_THRESHOLD)
    threading.Thread(target=_exit_after, args=(parent_id,), daemon=True).start()


def _exit_after(parent_id: int) -> None:
    # Elsewhere an orphan gets a new parent; on Windows it keeps the old one's id.
    while psutil.pid_exists(parent_id) if os.name == "nt" else os.getppid() == parent_id:
        time.sleep(_WATCH_SECONDS)
    os._exit(1)


def warm_ups(algorithm: Algorithm) -> tuple[Callable[[], str | None], Callable[[], object]]:
    """For the first worker, and for the others. They begin at different ends, and so share the compiling."""
    return partial(warm_up, algorithm), partial(warm_up, algorithm, annealer_first=True)


def warm_up(algorithm: Algorithm, annealer_first: bool = False) -> str | None:
    """Compile, and give the sentence to show if that cannot be done."""
    from adversary.engine.method.annealing.scoring import judges
    from adversary.engine.method.trial import prepare

    cause, remark = prepare(algorithm, annealer_first), judges(algorithm.problem).interpreted_because
    return " ".join(filter(None, [cause and _PLAIN_PYTHON.format(cause), remark])) or None


def new_remarks() -> list[str]:
    """The sentences to show about what has happened in this process since the last call."""
    return [_PLAIN_PYTHON.format(cause) for cause in new_causes()]


def perform(task: TrialTask) -> TrialResult:
    from adversary.engine.method.trial import run_trial

    return run_trial(task)
