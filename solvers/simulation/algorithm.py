"""An online algorithm together with its parameters and what is published about it."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from typing import Any, TypeAlias

from solvers.errors import InputError
from solvers.exact import Exactable, Surd, exact
from solvers.objectives.makespan import keep_latest
from solvers.problem import DEFAULT_PROBLEM, Problem

Parameters: TypeAlias = Mapping[str, Surd | int]

MAX_PARAMETERS = 16


@dataclass(frozen=True)
class Algorithm:
    """`drive(server, *parameters.values())` is the algorithm's one definition."""

    name: str
    drive: Callable[..., Any]
    parameters: Parameters = field(default_factory=dict)
    summary: str = ""
    citation: str = ""
    # A published bound on the ratio under latency that holds for all values of the parameters.
    published_bound: Surd | None = None
    # `bound(problem, **parameters)` is the published bound in other cases, if there is one.
    bound: Callable[..., Surd | None] | None = None
    # Raises InputError for parameters out of range.
    check: Callable[..., None] | None = None
    # Tells versions of a user's code apart; empty for the built-in algorithms.
    fingerprint: str = ""
    # Where a user's code begins, as "FILE, line N".
    defined_at: str = ""
    # How often a run of a user's code is repeated, to see that it takes the same route.
    replays: int = 1
    # The size to which a search grows instances unless told otherwise.
    max_requests: int = 24
    # The most requests that an exact run accepts, where planning is costly.
    size_limit: int | None = None
    problem: Problem = DEFAULT_PROBLEM
    # Whether it draws from the server, if only on some instances.
    random: bool = False
    # Where a user's code takes chance from elsewhere, as a message. Such code is never run.
    outside_chance: str = ""
    # Whether it ends a closed problem by itself, where that is known without the tests of homing.py.
    comes_home: bool | None = None
    # Says why the algorithm cannot be posed on a problem, in words that follow its name.
    objection: Callable[[Problem], str | None] | None = None
    # The fields that depend on the problem.
    adapt: Callable[[Problem], Mapping[str, Any]] | None = None

    def __post_init__(self) -> None:
        if self.objection is not None and (objection := self.objection(self.problem)):
            raise InputError(f"{self.name} {objection}")
        if self.check is not None:
            self.check(**self.parameters)

    @property
    def is_users(self) -> bool:
        """Then its code is not trusted: it may print, hang, or give the server anything."""
        return bool(self.fingerprint)

    @property
    def rounded_parameters(self) -> dict[str, float]:
        """In Python's own numbers."""
        return {
            name: each if isinstance(each, int) else float(each) for name, each in self.parameters.items()
        }

    def fresh_drive(self) -> Callable[..., Any]:
        """`drive`, with no memory of earlier runs."""
        return self.drive

    def printing(self) -> AbstractContextManager[object]:
        """Where a run's output goes."""
        return nullcontext()

    def with_problem(self, problem: Problem | None = None, /, **choices: Any) -> Algorithm:
        """The algorithm posed on `problem`, or on its own, with these of Problem's fields changed."""
        posed = (problem or self.problem).changed(**choices)
        return replace(self, problem=posed, **(self.adapt(posed) if self.adapt else {}))

    def with_parameters(self, /, **values: Exactable) -> Algorithm:
        parameters = dict(self.parameters)
        for name, value in values.items():
            if name not in parameters:
                known = ", ".join(parameters) or "none"
                raise InputError(f"{self.name} has no parameter {name} (its parameters: {known})")
            parameters[name] = _like(parameters[name], name, value)
        return replace(self, parameters=parameters)


def visits_only(problem: Problem) -> str | None:
    return "serves visits only, so it takes no rides and no capacity" if problem.rides else None


def makespans_only(problem: Problem) -> str | None:
    objection = f"waits for a multiple of the optimum, so it needs a makespan, not {problem.objective}"
    return None if problem.minimised.charge is keep_latest else objection


def _like(default: Surd | int, name: str, value: Exactable) -> Surd | int:
    try:
        number = exact(value)
    except ValueError as error:
        raise InputError(f"parameter {name}: {error}") from None
    # A whole default stays an int where it can, since it may count or index something.
    return int(number) if isinstance(default, int) and number == int(number) else number
