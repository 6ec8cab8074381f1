"""Two ways to answer comparisons that make fewer cases than the case itself, each for code of one kind."""

from collections.abc import Callable
from typing import TypeVar

from solvers.symbolic import vectors
from solvers.symbolic.cases import Case
from solvers.symbolic.cone import Plane
from solvers.symbolic.vectors import NEGATIVE, POSITIVE, ZERO

T = TypeVar("T")


class _Signs(dict[Plane, int]):
    """Gives each plane one sign, and keeps it."""

    def holds(self, plane: Plane, signs: int) -> bool:
        return self[plane] & signs != 0

    def side(self, plane: Plane) -> int:
        return NEGATIVE if self[plane] == NEGATIVE else POSITIVE


class Tangent(_Signs):
    """Answers as at one point. Of sums, `max` and `abs` that makes a linear function that lies below them."""

    def __init__(self, point: vectors.Vector) -> None:
        self._point = point

    def __missing__(self, plane: Plane) -> int:
        below = vectors.sign(vectors.dot(plane.normal, self._point)) == NEGATIVE
        side = self[plane] = NEGATIVE if below else POSITIVE
        return side


class _Inside(_Signs):
    """Answers as in the inside of a case. It cuts the case in two where it must, but never cuts off a tie."""

    def __init__(self, case: Case) -> None:
        self._case = case

    def __missing__(self, plane: Plane) -> int:
        sign = self[plane] = ZERO if self._case.is_on(plane) else self._case.side(plane)
        return sign


def continuous(case: Case, code: Callable[[], T]) -> T:
    """For code whose result is continuous in the unknowns: what holds inside a case holds on its faces."""
    case.space.judge = _Inside(case)
    try:
        return code()
    finally:
        case.space.judge = case
