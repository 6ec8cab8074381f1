"""What an instance file holds."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

from adversary.files.atomic import PathLike
from solvers.errors import InputError
from solvers.exact import Surd
from solvers.instance import Instance
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm

FORMAT = 1  # of files about the default problem
NEWEST_FORMAT = 3
NO_WEIGHTS = "no weight is given, so every weight is 1"
ALPHA_IS = "alpha is read as 1 + √2"

# Gives the problem that a table is read for. It may load the user's code, so only a doubt calls it.
AskProblem: TypeAlias = Callable[[], Problem]


@dataclass(frozen=True)
class RecordedAlgorithm:
    """The algorithm that a file names. Reading it runs nothing."""

    name: str
    parameters: Mapping[str, Surd] = field(default_factory=dict)
    fingerprint: str = ""
    problem: Problem | None = None  # None leaves it to the algorithm


@dataclass(frozen=True)
class FileCase:
    instance: Instance
    algorithm: RecordedAlgorithm | None = None
    # The case's other JSON keys, unchecked.
    claim: Mapping[str, Any] = field(default_factory=dict)
    ran: Algorithm | None = None  # the live algorithm, if the source is a result


@dataclass(frozen=True)
class InstanceFile:
    name: str
    cases: tuple[FileCase, ...]
    notices: tuple[str, ...] = ()  # what was assumed in reading, for the user to see
    contradictions: tuple[str, ...] = ()  # where an export disagrees with itself; among the notices too

    @property
    def instances(self) -> tuple[Instance, ...]:
        return tuple(case.instance for case in self.cases)

    @property
    def algorithm(self) -> RecordedAlgorithm | None:
        return self.cases[0].algorithm

    def notices_under(self, problem: Problem) -> tuple[str, ...]:
        """The notices that matter to that problem."""
        return tuple(text for text in self.notices if problem.weighted or not text.endswith(NO_WEIGHTS))

    def case(self, number: int) -> FileCase:
        """The case of that number, counted from 1."""
        if not 1 <= number <= len(self.cases):
            raise InputError(f"{self.name} has no case {number}: it holds {len(self.cases)}, counted from 1")
        return self.cases[number - 1]


def claim_path(table: PathLike) -> Path:
    """Where a CSV file's algorithm and claim are kept. Inside it they would trip plain CSV readers."""
    return Path(f"{table}.claim")


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put the place before the message of an InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None
