"""Puts together what a caller asks for: the algorithm, its parameters, the problem and the instance."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypedDict

from adversary.files.contents import ALPHA_IS, FileCase, InstanceFile, RecordedAlgorithm, located
from adversary.files.reading import ColumnNames, Source, read_instances
from adversary.plugins.problem_functions import loaded
from adversary.plugins.resolve import AlgorithmLike, Choices, Values, resolve_algorithm, resolve_recorded
from solvers.choices import CHOICES
from solvers.errors import InputError
from solvers.exact import ALPHA, Exactable
from solvers.instance import Instance, Ride
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm


class ProblemKeywords(TypedDict, total=False):
    """A whole `problem`, or single choices. What is left out is as the file or the algorithm has it.

    Only type checkers read this list.
    """

    problem: Problem | None
    objective: str | Callable[..., Any] | None
    capacity: int | float | str | None
    half_line: bool | None
    unit_weights: bool | None
    range: str | tuple[Any, Any] | None
    floors: bool | None
    fair: bool | None
    predictions: "Exactable | str | None"
    where: str | Callable[..., Any] | None


def choices_from(keywords: ProblemKeywords) -> Choices:
    for name in keywords.keys() - {"problem", *CHOICES}:
        raise TypeError(f"unexpected keyword argument {name!r}")
    given = {name: choice for name, choice in keywords.items() if choice is not None}
    if (problem := given.pop("problem", None)) is None:
        return given
    if not isinstance(problem, Problem):
        raise InputError(f"problem must be a solvers.Problem, not {type(problem).__name__}")
    return {
        name: "none" if each is None else each
        for name, each in vars(
            problem.changed(**{name: loaded(name, each) for name, each in given.items()})
        ).items()
    }


def with_beta(parameters: Values | None, beta: "Exactable | str | None") -> Mapping[str, "Exactable | str"]:
    values = dict(parameters or {})
    if beta is not None and values.setdefault("beta", beta) != beta:
        raise InputError(f"beta is set twice: to {beta} and to {values['beta']}")
    return values


class _NotPosedError(Exception):
    """Carries an error of the algorithm's past the reader, which would blame a line of the file for it."""


def read_for(
    source: Source,
    columns: ColumnNames | None,
    named: AlgorithmLike | None,
    choices: Choices | None = None,
) -> InstanceFile:
    """Read the source for the problem that `pose` will pose, so that demands and advice fit that problem."""

    def problem_of(recorded: RecordedAlgorithm | None) -> Problem:
        try:
            return algorithm_for("the file", FileCase((), recorded), named, None, choices).problem
        except InputError as error:
            raise _NotPosedError(error) from None

    try:
        return read_instances(source, columns, problem_of)
    except _NotPosedError as carrier:
        raise carrier.args[0] from None


class Posed(NamedTuple):
    instance: Instance
    algorithm: Algorithm
    notices: tuple[str, ...]  # the file's, as far as they matter to the problem


def pose(
    file: InstanceFile,
    case: FileCase,
    named: AlgorithmLike | None,
    overrides: Values | None = None,
    choices: Choices | None = None,
) -> Posed:
    """The case as an instance of the problem. The user's choices win over those of the result or file."""
    algorithm = algorithm_for(file.name, case, named, overrides, choices)
    with located(file.name):
        instance = algorithm.problem.instance(case.instance)
    notices = file.notices_under(algorithm.problem)
    if algorithm.problem.rides and not isinstance(case.instance[0], Ride):
        notices += (f"{file.name}: no destination is given, so every ride has length 0",)
    problem = algorithm.problem
    if "predicted" in {*problem.fields} - {*case.instance[0]._fields}:
        notices += (f"{file.name}: no column is called predicted, so every prediction is right",)
    if not problem.weighted and any(request.weight != 1 for request in instance) and case.ran is None:
        notices += (f"{file.name}: its weights play no part in the {problem.objective}",)
    _check_alpha(notices, algorithm)
    return Posed(instance, algorithm, notices)


def _check_alpha(notices: tuple[str, ...], algorithm: Algorithm) -> None:
    """A file's `alpha` is the constant of Reroute's paper, which a parameter of that name would pass for."""
    for name, value in algorithm.parameters.items():
        if name.lower() in ("alpha", "α") and value != ALPHA:
            for text in (text for text in notices if text.endswith(ALPHA_IS)):
                raise InputError(
                    f"{text}, but {algorithm.name} has its own {name} = {value:.6g}; "
                    "write the number that you mean, or 1+sqrt(2)"
                )


def algorithm_for(
    file_name: str,
    case: FileCase,
    named: AlgorithmLike | None,
    overrides: Values | None,
    choices: Choices | None,
) -> Algorithm:
    """A file alone never makes code run."""
    if named is None and case.ran is not None:
        return resolve_algorithm(case.ran, overrides, choices)
    if (recorded := case.algorithm) is None:
        return resolve_algorithm(named, overrides, choices)
    try:
        if named is None and ":" not in recorded.name and not recorded.fingerprint:
            resolve_algorithm(recorded.name)  # a typing slip gets "did you mean", not a word on users' code
        version = recorded.name, recorded.parameters, recorded.fingerprint
        return resolve_recorded(*version, named, overrides, choices, recorded.problem)
    except InputError as error:
        if named is not None or overrides or choices:
            raise
        raise InputError(f"{file_name}: {error}") from None
