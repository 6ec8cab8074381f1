"""Loads a user's restriction or objective, and blames its own line for whatever goes wrong in it."""

import functools
import inspect
import math
import numbers
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from adversary.plugins.callables import PickledCallable
from adversary.plugins.files import read_plugin
from adversary.plugins.user_algorithm import CodeSource
from solvers.errors import FunctionError, InputError
from solvers.exact import Surd
from solvers.objectives.users import check_charge
from solvers.problem import Problem
from solvers.simulation.blame import describe, user_line
from solvers.simulation.output import printing
from solvers.simulation.watchdog import SETTING, Stuck, watching
from solvers.symbolic.cases import NonlinearError
from solvers.user_function import UserFunction

# By the choice that names it: what the function is called in a message, and how it is called.
_ROLES = {"where": ("restriction", "requests"), "objective": ("objective", "cost, request, time")}
_TEST_ROWS = ((1, 0, 1, 2), (-2.5, 2, 3, -1), (0.5, 7, 0.25, 4))


@dataclass(frozen=True)
class _Guarded:
    """It pickles with its source, so a worker needs no file."""

    source: CodeSource
    choice: str

    @property
    def unguarded(self) -> Callable[..., Any]:
        """What is compiled in its place."""
        return _load(self.source, self.choice)

    def __call__(self, *arguments: Any) -> Any:
        function, role = self.unguarded, _ROLES[self.choice][0]
        try:
            with printing(), watching():
                result = function(*arguments)
                if self.choice == "where" and result is not None and not inspect.isgenerator(result):
                    return bool(result)
        except NonlinearError as error:
            error.args = (str(error).replace(": the algorithm ", f": the {role} ", 1),)
            raise
        except (Exception, SystemExit, Stuck) as error:
            fault = f"does not end (set {SETTING} to allow more time)"
            fault = fault if isinstance(error, Stuck) else f"raised {describe(error)}"
            raise FunctionError(f"{user_line(error) or self.source.name}: the {role} {fault}") from None
        is_number = isinstance(result, (numbers.Real, Surd, type(arguments[0]), type(arguments[-1])))
        if (
            self.choice == "where"
            or not is_number
            or (isinstance(result, float) and not math.isfinite(result))
        ):
            wanted = "True or False" if self.choice == "where" else "a finite number"
            raise FunctionError(f"{self.source.name}: the {role} must return {wanted}, not {result!r:.60}")
        return 0 * arguments[-1] + result


@functools.lru_cache(maxsize=16)
def _load(source: CodeSource, choice: str) -> Callable[..., Any]:
    role, arguments = _ROLES[choice]
    try:
        with printing():
            function: Callable[..., Any] = source.load()
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        raise InputError(f"{user_line(error) or source.name}: loading it raised {describe(error)}") from None
    try:
        inspect.signature(function).bind(*arguments.split(","))
    except (TypeError, ValueError):
        raise InputError(f"{source.name}: as the {role} it must be a function of ({arguments})") from None
    return function


def loaded(choice: str, value: Any) -> Any:
    """A choice that the user has made, with its code if it names a function."""
    code = value.code if isinstance(value, UserFunction) else value
    if choice not in _ROLES or isinstance(code, _Guarded):
        return value
    source: CodeSource
    if callable(code):
        source = PickledCallable.of(code)
    elif isinstance(value, str) and ".py" in value:
        path, _, attribute = value.rpartition(":")
        if not path.endswith(".py"):
            raise InputError(f"--{choice}: name the function in the file too, as in {value}:NAME")
        source = read_plugin(path, attribute)
    else:
        return value
    _load(source, choice)
    return UserFunction(source.name, source.fingerprint, _Guarded(source, choice))


def ready_to_run(problem: Problem) -> Problem:
    """Refuses a function that only a file or a study has named, and an objective that fails its tests."""
    for choice, function in problem.functions.items():
        if function.code is None:
            name = function.name if ".py:" in function.name else "FILE.py:NAME"
            raise InputError(
                f"the {_ROLES[choice][0]} {function.name!r} is not built in, and code runs only if you "
                f"name it: add --{choice} {name}"
            )
        problem = replace(problem, **{choice: loaded(choice, function)})
    if "objective" in problem.functions:
        check_charge(problem.minimised, problem.requests(map(problem.fitted, _TEST_ROWS)))
    return problem
