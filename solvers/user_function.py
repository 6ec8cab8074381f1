"""A restriction or an objective that a user has written, as a problem holds it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from solvers.errors import InputError


@dataclass(frozen=True)
class UserFunction:
    """It is known by its text, wherever that lies. One that a file or a study records has no `code`."""

    name: str = field(compare=False)
    fingerprint: str
    code: Callable[..., Any] | None = field(default=None, compare=False, repr=False)

    def __str__(self) -> str:
        return self.name

    @classmethod
    def of(cls, flag: str, value: object) -> "UserFunction":
        """From a function, or from the text FILE.py:NAME, which loads nothing."""
        if isinstance(value, cls):
            return value
        if callable(value):
            return cls(f"python:{getattr(value, '__name__', type(value).__name__)}", f"{id(value):x}", value)
        if isinstance(value, str) and ":" in value and value.isprintable() and len(value) < 1000:
            return cls(str(value), "")
        raise InputError(f"{flag} must name a function, as in FILE.py:NAME, but is {value!r:.60}")

    def is_missing(self, *arguments: object) -> Any:
        """Stands in for code that is not loaded."""
        raise InputError(f"{self.name} is not loaded, and code runs only if you name it")
