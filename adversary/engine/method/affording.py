"""How many requests a user's algorithm can be searched on. Code that tries all orders takes ages for 12.

Speed is measured in lines of Python, not in seconds, so that a seed repeats a search.
"""

import random
import sys
from itertools import pairwise
from types import FrameType
from typing import Any

from adversary.engine.method.limits import MAX_REQUESTS
from adversary.engine.method.tasks import TrialTask
from solvers import planning
from solvers.jit.algorithm import compile_algorithm
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.inexact import attempt

# The sizes that are tried, upward. Two requests are always allowed.
_LADDER = (2, 3, 4, 5, 6, 7, 8, 9, 10, 12, 16, 20, 24, 32, 48, MAX_REQUESTS)

_known: dict[tuple[object, ...], bool] = {}


class _Overrun(BaseException):
    """Not an Exception, so that the user's own handlers let it through."""


def affordable_size(task: TrialTask, wanted: int) -> int:
    """At most `wanted`."""
    algorithm, tactics = task.algorithm, task.tactics
    if not algorithm.is_users:  # A built-in algorithm is slow only in planning, which has its own limit.
        return wanted
    is_compiled = not compile_algorithm(algorithm).interpreted_because
    lines = tactics.run_lines * (tactics.compiled_speedup if is_compiled or task.is_size_set else 1)
    for fitting, size in pairwise(_LADDER):
        if fitting >= wanted:
            break
        key = (algorithm.fingerprint, algorithm.problem, size, lines, is_compiled)
        if key not in _known:
            _known[key] = _overruns(algorithm, size, lines, is_compiled)
        if _known[key]:
            return fitting
    return wanted


def _overruns(algorithm: Algorithm, size: int, lines: int, is_compiled: bool) -> bool:
    """Whether a run takes more lines, if all requests are pending at once."""
    problem, chance, count = algorithm.problem, random.Random(0), 0
    rows = [problem.fitted((chance.uniform(-1, 1), 0.0, 1.0, chance.uniform(-1, 1))) for _ in range(size)]
    is_planning = False

    def count_line(frame: FrameType, event: str, argument: object) -> Any:
        nonlocal count, is_planning
        count += 1
        # The compiled planner gives up on a hard plan by itself, so this run says nothing about the size.
        is_planning = is_compiled and frame.f_code.co_filename == planning.__file__
        if count > lines or is_planning:
            raise _Overrun
        return count_line

    requests, drive = [problem.request_type._make(map(float, row)) for row in rows], algorithm.fresh_drive()

    def traced(*arguments: Any) -> None:
        tracer = sys.gettrace()
        sys.settrace(count_line)
        try:
            drive(*arguments)
        finally:
            sys.settrace(tracer)

    try:
        error = attempt(algorithm, requests, float, traced, algorithm.rounded_parameters.values()).error
    except _Overrun:
        return not is_planning
    return isinstance(error, MemoryError | OverflowError)
