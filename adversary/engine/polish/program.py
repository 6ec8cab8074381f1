"""A linear program in the changes to some numbers, scaled so that HiGHS sees all of them."""

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linprog

from adversary.engine.polish.traced import Slopes

# The relative distance kept from an edge, so that rounding cannot carry an instance across.
MARGIN = 1e-10
_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10}


class Program:
    """Variable i changes by `units[i]` times a step between its two `bounds`."""

    def __init__(self, units: NDArray[np.float64], bounds: NDArray[np.float64]) -> None:
        self._units, self._bounds = units, bounds
        self._limits: list[Slopes] = []
        self._slacks: list[float] = []

    def limit(self, slopes: Slopes, slack: float) -> None:
        """Let the linear form with these slopes grow by at most `slack`."""
        self._limits.append(slopes)
        self._slacks.append(slack)

    def maximise(self, slopes: Slopes) -> NDArray[np.float64] | None:
        """The best changes, or None if HiGHS finds none."""
        gain, matrix = self._scaled([slopes])[0], self._scaled(self._limits)
        slacks, norms = np.array(self._slacks), np.abs(matrix).max(axis=1)
        in_reach = (norms > 0) & (np.abs(matrix) @ np.abs(self._bounds).max(axis=1) > slacks)
        if not gain.any() or not np.isfinite(matrix).all() or not np.isfinite(gain).all():
            return None
        result = linprog(
            -gain / np.abs(gain).max(),
            A_ub=matrix[in_reach] / norms[in_reach, None],
            b_ub=np.maximum(0, slacks[in_reach] / norms[in_reach] - MARGIN),
            bounds=self._bounds,
            method="highs-ds",
            options=_TOLERANCES,
        )
        return result.x * self._units if result.success else None

    def _scaled(self, forms: list[Slopes]) -> NDArray[np.float64]:
        matrix = np.zeros((len(forms), len(self._units)))
        for row, slopes in zip(matrix, forms, strict=True):
            for variable, slope in slopes.items():
                row[variable] = slope
        return matrix * self._units
