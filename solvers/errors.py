"""The errors that a user can cause."""

from collections.abc import Sequence
from typing import Any


class InputError(ValueError):
    """Bad input. The message is one line that names the cause and the place."""


class TooLargeError(InputError):
    """An instance is past a stated limit of the simulator or of an algorithm."""


class FunctionError(InputError):
    """A user's restriction or objective has failed. The algorithm that was running is not to blame."""


class RuleError(Exception):
    """Raised inside a run. The message says what the algorithm does wrong, and begins with a verb."""


class AlgorithmError(InputError):
    """An `Algorithm` broke the rules on an instance, whose rows are (position, release, weight)."""

    def __init__(self, message: str, rows: Sequence[Sequence[Any]], algorithm: Any = None) -> None:
        super().__init__(message)
        self.rows, self.algorithm = rows, algorithm

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self), self.rows, self.algorithm)
