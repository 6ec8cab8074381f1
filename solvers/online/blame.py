"""Finds the line of a user's code that an error belongs to."""

import sys
import traceback
from types import FrameType

_LIBRARIES = sys.stdlib_module_names | {"cloudpickle", "llvmlite", "numba", "numpy", "scipy"}
_PROJECT = frozenset({"adversary", "solvers"})


def in_library(module_name: str | None) -> bool:
    package = (module_name or "").partition(".")[0]
    if package in _PROJECT:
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
