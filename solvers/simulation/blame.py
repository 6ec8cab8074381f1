"""Says what an algorithm did wrong, and at which line of the user's code."""

import difflib
import re
import sys
import traceback
from types import CodeType, FrameType

from solvers.errors import RuleError
from solvers.instance import REQUEST_TYPES
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.headway import time_advances
from solvers.simulation.mechanics import MAX_STEPS, WAITS_FOR_EVER, StalledError, State
from solvers.simulation.server import NO_PREDICTIONS, Log, LongNumberError, Server
from solvers.simulation.watchdog import SETTING, Stuck, thinking_seconds

_LIBRARIES = sys.stdlib_module_names | {"cloudpickle", "llvmlite", "numba", "numpy", "scipy"}
# Words that people try, by the word in the name that they are after.
_SYNONYMS = {
    "go": "move drive travel goto moveto walk visit serve head return",
    "wait": "sleep idle stay pause stop",
    "pending": "requests open unserved waiting outstanding queue todo jobs",
    "running": "done finished active alive over",
    "position": "x p pos location loc point where place source origin",
    "time": "now clock t",
    "release": "time t r a arrival ready",
    "weight": "w priority",
    "destination": "target to dropoff",
    "coin": "random flip toss choice",
    "note": "log print explain",
}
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
    if isinstance(error, AttributeError) and (advice := _about_attribute(error)):
        return advice
    if not isinstance(error, StalledError):
        return f"raised {describe(error)}"
    left = state.requests[state.unserved[0]]
    victim = f"never serves the request at {left.position:.6g}, released at {left.release:.6g}"
    if sum(tuple(request) == tuple(left) for request in state.requests) > 1:
        victim += " (it has a twin: their numbers, and a schedule's copies of them, are one in a set)"
    if state.steps >= WAITS_FOR_EVER:
        return f"{victim}: it waits for a release that never comes"
    if state.steps <= MAX_STEPS:
        return f"{victim}: its clock has run far past the instance's end"
    progress = f"after {MAX_STEPS:,} calls to the server, the limit, the time is {state.time:.6g}"
    if not time_advances(state, log):
        return f"never lets time advance: {progress}"
    return f"{victim}: {progress}"


def _about_attribute(error: AttributeError) -> str | None:
    if found := re.match(r"property '(\w+)' of '\w*Server' object has no setter", str(error)):
        return f"sets server.{found[1]}, which is read-only: use server.go() and server.wait_until()"
    if isinstance(error.obj, REQUEST_TYPES) and error.name == "predicted":
        return NO_PREDICTIONS
    if isinstance(error.obj, Server):
        owner, members = "the server", [name for name in dir(Server) if not name.startswith("_")]
    elif isinstance(error.obj, REQUEST_TYPES):
        owner, members = "a request", list(error.obj._fields)
    else:
        return None
    wanted = error.name or ""
    members.sort(key=lambda member: -_likeness(wanted, member))
    return f"asks {owner} for `{wanted}`, but it has only these, the likeliest first: {', '.join(members)}"


def _likeness(wanted: str, member: str) -> float:
    words = re.sub(r"(?<=[a-z])(?=[A-Z])", "_", wanted).lower().split("_")
    meant = {ours for ours, others in _SYNONYMS.items() if {*words} & {*others.split()}}
    own = set(member.split("_"))
    shared = len(own & {*words}) + 0.9 * len(own & meant - {*words})
    return shared - len(own) / 2 + difflib.SequenceMatcher(None, wanted, member).ratio() / 2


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
    return is_users(frame.f_globals.get("__name__")) and not is_written_by_dataclass(frame.f_code)


def place(code: CodeType, line: int | None = None) -> str:
    """A cell of a notebook, or a command, has no file that its author would know."""
    has_file = not re.search(r"^<.*>$|\bipykernel_\d+\b", code.co_filename)
    name = code.co_qualname.partition(".<locals>.<")[0].rpartition("<locals>.")[2]
    return f"{code.co_filename if has_file else f'in {name}'}, line {line or code.co_firstlineno}"


def user_line(error: BaseException) -> str | None:
    """The innermost place in a user's code that the error passed through."""
    places = [
        place(frame.f_code, line)
        for frame, line in traceback.walk_tb(error.__traceback__)
        if is_users_frame(frame)
    ]
    return places[-1] if places else None


def is_written_by_dataclass(code: CodeType) -> bool:
    return code.co_qualname.startswith("__create_fn__")


def describe(error: BaseException) -> str:
    """The error's type and message in one short line."""
    message = " ".join(str(error).split())
    return f"{type(error).__name__}: {message[:200]}" if message else type(error).__name__
