"""Finds the algorithm that a user, a file or a study names."""

import difflib
import shlex
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from adversary.files.numbers import parse_number
from adversary.plugins.callables import PickledCallable
from adversary.plugins.files import read_plugin
from adversary.plugins.problem_functions import loaded, ready_to_run
from adversary.plugins.user_algorithm import user_algorithm
from solvers.algorithms.catalogue import BUILT_IN
from solvers.algorithms.reroute import REROUTE
from solvers.errors import InputError
from solvers.exact import Exactable
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.algorithm import Algorithm

AlgorithmLike: TypeAlias = str | Algorithm | Callable[..., Any]
Values: TypeAlias = Mapping[str, "Exactable | str"]
# Fields of Problem, by name. None is a choice that the user has not made.
Choices: TypeAlias = Mapping[str, Any]

SWITCHES = {"true": 1, "false": 0}


def resolve_algorithm(
    algorithm: AlgorithmLike | None = None,
    parameters: Values | None = None,
    choices: Choices | None = None,
    problem: Problem | None = None,
) -> Algorithm:
    """A built-in algorithm's name, `FILE.py:NAME`, a function or a class as an Algorithm. None is Reroute.

    It is posed on `problem`, or else on its own, with the fields changed that `choices` give.
    """
    values = {name: _number(name, value) for name, value in (parameters or {}).items()}
    found = _find(algorithm)
    # A recorded function is the algorithm's own one if their texts are the same, and that one is loaded.
    base = found.problem if problem is None or problem == found.problem else problem
    posed = posed_problem(base, choices or {})
    if posed != found.problem or posed.functions:
        found = found.with_problem(posed)
    return found.with_parameters(**values) if values else found


def posed_problem(problem: Problem, choices: Choices) -> Problem:
    """With the user's choices, and the code that they name."""
    chosen = {name: loaded(name, choice) for name, choice in choices.items() if choice is not None}
    return ready_to_run(problem.changed(**chosen))


def resolve_recorded(
    name: str | None,
    parameters: Values | None = None,
    fingerprint: str | None = None,
    named_by_user: AlgorithmLike | None = None,
    overrides: Values | None = None,
    choices: Choices | None = None,
    problem: Problem | None = None,
) -> Algorithm:
    """The algorithm to run on a file or study that records one. Only `named_by_user` can make code load.

    The user's choices win over the recorded `problem`, and the user's algorithm over the recorded one. It
    gets the recorded parameters if it is that algorithm, edited or not: callers that rely on recorded ratios
    must compare the fingerprints.
    """
    if named_by_user is None:
        if name is not None and name not in BUILT_IN:
            raise InputError(_not_built_in(name))
        return resolve_algorithm(name, {**(parameters or {}), **(overrides or {})}, choices, problem)
    algorithm = _find(named_by_user)
    if algorithm is named_by_user and algorithm.problem != DEFAULT_PROBLEM:
        problem = algorithm.problem  # the user has posed it
    inherits = algorithm is not named_by_user and _is_recorded(algorithm, name, fingerprint)
    recorded = {
        key: value for key, value in (parameters or {}).items() if inherits and key in algorithm.parameters
    }
    return resolve_algorithm(algorithm, {**recorded, **(overrides or {})}, choices, problem)


def _is_recorded(algorithm: Algorithm, name: str | None, fingerprint: str | None) -> bool:
    if fingerprint and fingerprint == algorithm.fingerprint:
        return True
    # A user's file may be named from another folder.
    return name is not None and name.rpartition("/")[2] == algorithm.name.rpartition("/")[2]


def _not_built_in(name: str) -> str:
    flag = shlex.quote(name) if ".py:" in name and name.isprintable() else "FILE.py:NAME"
    return (
        f"the recorded algorithm {name!r} is not built in, and code runs only if you name it: "
        f"add --algorithm {flag}"
    )


def _find(algorithm: AlgorithmLike | None) -> Algorithm:
    if algorithm is None:
        return REROUTE
    if isinstance(algorithm, Algorithm):
        return algorithm
    if isinstance(algorithm, str):
        return _find_by_name(algorithm)
    if not callable(algorithm) and not hasattr(algorithm, "drive"):
        raise InputError(f"an algorithm is a name, a function or a class, not {type(algorithm).__name__}")
    for built_in in BUILT_IN.values():
        if algorithm is built_in.drive:
            return built_in
    return user_algorithm(PickledCallable.of(algorithm))


def _find_by_name(text: str) -> Algorithm:
    if text.lower() in BUILT_IN:
        return BUILT_IN[text.lower()]
    if text.endswith(".py"):
        raise InputError(f"name the function or class in the file too, as in {text}:NAME")
    path, _, attribute = text.rpartition(":")
    if path.endswith(".py"):
        return user_algorithm(read_plugin(path, attribute))
    close = difflib.get_close_matches(text.lower(), BUILT_IN, n=1)
    hint = f"did you mean {close[0]}?" if close else f"choose {', '.join(BUILT_IN)} or FILE.py:NAME"
    raise InputError(f"unknown algorithm {text!r}: {hint}")


def _number(name: str, value: "Exactable | str") -> Exactable:
    if not isinstance(value, str):
        return value
    if value.lower() in SWITCHES:
        return SWITCHES[value.lower()]
    try:
        return parse_number(value)
    except InputError as error:
        raise InputError(f"parameter {name}: {error}") from None
