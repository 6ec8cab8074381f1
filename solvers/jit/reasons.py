"""Says why code does not compile: at which line, in its author's words, and what to write instead."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, TypeAlias

from solvers.simulation.blame import is_users, place
from solvers.simulation.lowering import Function

_KEEP_SIMPLE = "keep to numbers, tuples, lists, loops and your own functions and classes"
_USE_LOOPS = "is not available in compiled code; write it with loops over lists"
# What numba reports, and what that means. The first that matches holds.
_MEANINGS = {
    r"STORE_GLOBAL": "it changes a global variable; keep the value in a local variable",
    r"IMPORT_NAME": "it imports inside a function; move the import to the top",
    r"LOAD_BUILD_CLASS": "it defines a class inside a function; move the class out",
    r"op_LOAD_CLOSURE": "an inner function calls itself, or uses a variable that is set below it; "
    "write a loop, or move the function down",
    r"format spec": "it formats a number outside print(); pass the number to print() or server.note()",
    r"(?i)\byield\b|generator": "it uses a generator function; return a list instead",
    r"(?i)exception (matching|object)|context manager": "it uses `try` or `with`; test with `if` instead",
    r"UNPACK_EX|LIST_TO_TUPLE|DICT_MERGE": "it unpacks with a star; use an index or a slice",
    r"Untyped global name '(\w+)'.*<class '(dict|set|list)'>": "{0} is a global {1}; "
    "use a tuple, or one constant per entry",
    r"reflected (list|set)": "it uses a global {0}; use a tuple, or make the {0} inside the algorithm",
    r"Untyped global name '(\w+)'": "{0} " + _USE_LOOPS,
    r"Unknown attribute '(\w+)' of type Module\(<module '([\w.]+)'": "{1}.{0} " + _USE_LOOPS,
    r"Unknown attribute '(\w+)' of type (?:float|int)": "numbers are plain floats here, without .{0}; "
    "use arithmetic instead",
    r"Unknown attribute '(\w+)'": ".{0} is not available in compiled code; " + _KEEP_SIMPLE,
    r"Cannot unify .* for '([A-Za-z]\w*?)(?:__\d+)*[.']": "{0} holds different kinds of things; "
    "use one variable for each kind",
    r"Cannot unify|Can't unify": "it mixes different kinds of things; give every branch the same kind",
    r"variable '\$.*unknown operation": "numba loses the value of a `:=` here; assign on a line of its own",
    r"list\(undefined\)": "it is unclear what an empty list will hold; append to it where it is made",
    r"Cannot capture|make_function": "it stores a lambda or an inner function; call it, or pass it as key=",
    r"Function\(<(?:built-in function|function|class) '?([\w.]+)": "`{0}` does not compile for such values; "
    + _KEEP_SIMPLE,
}

# The place, if it is in the user's code, and the meaning.
Explanation: TypeAlias = tuple[str | None, str]
_explanations: ContextVar[list[Explanation]] = ContextVar("explanations")


class NotCompilableError(Exception):
    """The message says why, and what to write instead."""

    def __init__(self, message: str, loc: Any = None) -> None:
        super().__init__(message)
        self.reason, self.loc = message, loc


@contextmanager
def collecting() -> Iterator[list[Explanation]]:
    """Of what fails to compile meanwhile. numba tries several ways, so the last one counts."""
    token = _explanations.set([])
    try:
        yield _explanations.get()
    finally:
        _explanations.reset(token)


@contextmanager
def explaining(function: Function) -> Iterator[None]:
    """Explain a failure here, where it begins. On its way out, numba buries it under those of the callers."""
    explanations = _explanations.get([])
    before = len(explanations)
    try:
        yield
    except Exception as error:
        where, meaning = explanations[-1] if len(explanations) > before else (None, _meaning(error))
        explanations.append((where or _place(error, function), meaning))
        raise


def _place(error: Exception, function: Function) -> str | None:
    code, loc = function.__code__, getattr(error, "loc", None)
    if not is_users(function.__globals__["__name__"]):
        return None
    if found := re.search(r"Raised from (.*) \((\d+)", str(error)):
        return place(code.replace(co_filename=found[1]), int(found[2]))
    return place(code.replace(co_filename=loc.filename), loc.line) if loc and loc.line else place(code)


def _meaning(error: Exception) -> str:
    if isinstance(error, NotCompilableError):
        return error.reason
    report = re.sub(r"\x1b\[[0-9;]*m", "", str(error)).partition('\nFile "')[0]
    for pattern, meaning in _MEANINGS.items():
        if found := re.search(pattern, report):
            return meaning.format(*found.groups())
    return f"this is more of Python than compiles; {_KEEP_SIMPLE}"
