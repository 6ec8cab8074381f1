"""A small linear program that is solved many times, through HiGHS's own interface.

SciPy's `linprog` would spend nine tenths of the time on checking its arguments.
"""

import highspy
import numpy as np
from numpy.typing import NDArray

from adversary.engine.method.polish.region import Floats

_OPTIONS: dict[str, bool | str | float] = {
    "output_flag": False,
    "presolve": "off",
    "solver": "simplex",
    "primal_feasibility_tolerance": 1e-10,
    "dual_feasibility_tolerance": 1e-10,
    "simplex_iteration_limit": 10_000,
}
# Two sides that differ by less are one edge, which two comparisons have recorded.
_ALIKE = 1e-7


class Program:
    """Maximises gain·x, where sides·x ≤ room and low ≤ x ≤ high."""

    def __init__(self, gain: Floats, sides: Floats, room: Floats, low: Floats, high: Floats) -> None:
        self._highs = highspy.Highs()  # type: ignore[no-untyped-call]
        self._sides, self._room = sides, room
        for option, value in _OPTIONS.items():
            self._highs.setOptionValue(option, value)
        rows, columns = np.nonzero(sides)
        starts = np.searchsorted(rows, np.arange(len(room)))
        self._highs.addVars(len(gain), low, high)
        self._highs.changeColsCost(len(gain), np.arange(len(gain)), -gain / np.abs(gain).max())
        self._highs.addRows(
            len(room), np.full(len(room), -np.inf), room, len(rows), starts, columns, sides[rows, columns]
        )

    def solve(self) -> Floats | None:
        self._highs.run()
        if self._highs.getNumRow() < len(self._room):  # it refuses coefficients beyond 1e15
            return None
        if self._highs.getModelStatus() != highspy.HighsModelStatus.kOptimal:
            return None
        return np.array(self._highs.getSolution().col_value)

    def dearest(self, among: NDArray[np.bool_]) -> NDArray[np.intp]:
        """The sides that make up the edge which holds the last solution back most, if any does."""
        prices = -np.array(self._highs.getSolution().row_dual) * among
        side = int(prices.argmax())
        is_parallel = np.abs(self._sides - self._sides[side]).max(axis=1) < _ALIKE
        is_alike = among & is_parallel & (self._room < self._room[side] + _ALIKE)
        return np.flatnonzero(is_alike & (prices[side] > _ALIKE))

    def lift(self, sides: NDArray[np.intp]) -> None:
        for side in sides:
            self._highs.changeRowBounds(side, -np.inf, np.inf)

    def restore(self, sides: NDArray[np.intp]) -> None:
        for side in sides:
            self._highs.changeRowBounds(side, -np.inf, self._room[side])
