"""Says what an algorithm did wrong, and at which line of the user's code."""

import sys
import traceback
from types import FrameType

from solvers.errors import RuleError
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.headway import time_advances
from solvers.simulation.mechanics import MAX_STEPS, WAITS_FOR_EVER, StalledError, State
from solvers.simulation.server import Log, LongNumberError
from solvers.simulation.watchdog import SETTING, Stuck, thinking_seconds

_LIBRARIES = sys.stdlib_module_names | {"cloudpickle", "llvmlite", "numba", "numpy", "scipy"}
_PROJECT = frozenset({"adversary", "solvers"})


def complaint(error: BaseException, algorithm: Algorithm, state: State, log: Log) -> str:
    where = user_line(error) or algorithm.defined_at or algorithm.name
    return f"{where}: the algorithm {_offence(error, state, log)}"


def _offence(error: BaseException, state: State, log: Log) -> str:
    if state.unserved_count == 0 and isinstance(error, StalledError | LongNumberError):
        return "goes on after the last request is served: it must loop `while server.running():`"
    if isinstance(error, RuleError):
        return str(error)
    if isinstance(error, Stuck):
        return (
            f"never lets time advance: it computed for {thinking_seconds():g} s without calling the server "
            f"(set {SETTING} to allow more)"
        )
    if not isinstance(error, StalledError):
        return f"raised {describe(error)}"
    left = state.requests[state.unserved[0]]
    victim = f"never serves the request at {left.position:.6g}, released at {left.release:.6g}"
    if state.steps >= WAITS_FOR_EVER:
        return f"{victim}: it waits for a release that never comes"
    if state.steps <= MAX_STEPS:
        return f"{victim}: its clock has run far past the instance's end"
    progress = f"after {MAX_STEPS:,} calls to the server, the limit, the time is {state.time:.6g}"
    if not time_advances(state, log):
        return f"never lets time advance: {progress}"
    return f"{victim}: {progress}"


def in_library(module_name: str | None) -> bool:
    package = (module_name or "").partition(".")[0]
    if package in _PROJECT or package == "__main__":
        return False
    return package in _LIBRARIES or "site-packages" in (
        getattr(sys.modules.get(package), "__file__", "") or ""
    )


def is_users(module_name: str | None) -> bool:
    return not in_library(module_name) and (module_name or "").partition(".")[0] not in _PROJECT


def is_users_frame(frame: FrameType) -> bool:
    # Methods that `dataclass` writes belong to the user's module, but to no file.
    return is_users(frame.f_globals.get("__name__")) and frame.f_code.co_filename != "<string>"


def place(frame: FrameType, line: int | None) -> str:
    return f"{frame.f_code.co_filename}, line {line or frame.f_code.co_firstlineno}"


def user_line(error: BaseException) -> str | None:
    """The innermost place in a user's code that the error passed through."""
    frames = [
        (frame, line) for frame, line in traceback.walk_tb(error.__traceback__) if is_users_frame(frame)
    ]
    return place(*frames[-1]) if frames else None


def describe(error: BaseException) -> str:
    """The error's type and message in one short line."""
    message = " ".join(str(error).split())
    return f"{type(error).__name__}: {message[:200]}" if message else type(error).__name__
