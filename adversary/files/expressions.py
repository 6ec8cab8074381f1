"""Cells such as `1 + eps`, whose value only the algorithm and the command can settle."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from solvers.exact import Surd

_keeping: ContextVar[bool] = ContextVar("keeping_expressions", default=False)


class Expression(Surd):
    """It passes through the reader as the number 1, which suits every column."""

    def __init__(self, place: str, text: str) -> None:
        super().__init__(1)
        self.place, self.text = place, text


@contextmanager
def keeping_expressions() -> Iterator[None]:
    """Let the reader take a request's cell with names in it as an Expression."""
    token = _keeping.set(True)
    try:
        yield
    finally:
        _keeping.reset(token)


def keeps_expressions() -> bool:
    return _keeping.get()
