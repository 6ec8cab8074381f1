"""The two linear programs of the polish.

With the offline order fixed, the ratio is a quotient N/D of linear forms, in the times for fixed weights
and in the weights for fixed times. Each program maximises N − ratio·D without letting D grow.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from adversary.engine.limits import LEAST_WEIGHT
from adversary.engine.polish.program import Program
from adversary.engine.polish.region import POSITION, RELEASE, WEIGHT, Region, trace, variable_of
from adversary.engine.polish.traced import Slopes, combined
from adversary.engine.soundness import offline_completions
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm

# The corner itself, then points short of it in case rounding has put the corner outside.
_APPROACHES = (1.0, 1 - 1e-6, 1 - 1e-3, 0.5)
_WEIGHT_GROWTH = 100.0


def better_times(rows: Rows, algorithm: Algorithm) -> Iterator[Rows]:
    """Candidates with the best positions and releases for these weights."""
    region = trace(rows, algorithm, (POSITION, RELEASE))
    if region is None:
        return
    table, count = np.array(rows), len(rows)
    completions = np.array(offline_completions(rows))
    # After the requests' fields come their offline completions, which need not stay on one side of a max.
    scales = np.maximum(np.abs(table[:, POSITION]), table[:, RELEASE])
    units = np.concatenate([np.column_stack([scales, scales, np.zeros(count)]).ravel(), completions])
    bounds = np.tile([-0.9, 0.9], (4 * count, 1))
    bounds[RELEASE : 3 * count : 3, 0] = -table[:, RELEASE] / np.where(scales > 0, scales, 1)
    program = Program(units, bounds)
    _keep_offline_order(program, rows, completions)
    offline = {3 * count + index: row[WEIGHT] for index, row in enumerate(rows)}
    yield from _towards_corner(program, region, offline, table, completions)


def better_weights(rows: Rows, algorithm: Algorithm) -> Iterator[Rows]:
    """Candidates with the best weights for these positions and releases."""
    region = trace(rows, algorithm, (WEIGHT,))
    if region is None:
        return
    table, completions = np.array(rows), np.array(offline_completions(rows))
    bounds = np.zeros((table.size, 2))
    bounds[WEIGHT::3, 0] = np.minimum(0, LEAST_WEIGHT / table[:, WEIGHT] - 1)
    bounds[WEIGHT::3, 1] = np.clip(1 / table[:, WEIGHT] - 1, 0, _WEIGHT_GROWTH)
    program = Program((table * [0, 0, 1]).ravel(), bounds)
    offline = {variable_of(index, WEIGHT): float(time) for index, time in enumerate(completions)}
    yield from _towards_corner(program, region, offline, table, completions)


def _keep_offline_order(program: Program, rows: Rows, completions: NDArray[np.float64]) -> None:
    """Each completion comes after the release, and after the way there from the request before."""
    for index, (position, release, _) in enumerate(rows):
        completion = 3 * len(rows) + index
        program.limit({variable_of(index, RELEASE): 1, completion: -1}, completions[index] - release)
        then, there = (completions[index - 1], rows[index - 1][POSITION]) if index else (0.0, 0.0)
        for direction in (1, -1):
            slopes: Slopes = {variable_of(index, POSITION): direction, completion: -1}
            if index:
                slopes |= {variable_of(index - 1, POSITION): -direction, completion - 1: 1}
            program.limit(slopes, completions[index] - then - direction * (position - there))


def _towards_corner(
    program: Program,
    region: Region,
    offline: Slopes,
    table: NDArray[np.float64],
    completions: NDArray[np.float64],
) -> Iterator[Rows]:
    offline_cost = float(table[:, WEIGHT] @ completions)
    if offline_cost == 0:
        return
    for smaller, larger in region.comparisons:
        program.limit(combined(smaller.slopes, 1, larger.slopes, -1), larger.value - smaller.value)
    program.limit(offline, 0.0)
    changes = program.maximise(combined(region.cost.slopes, 1, offline, -region.cost.value / offline_cost))
    if changes is None:
        return
    for share in _APPROACHES:
        moved = table + share * changes[: table.size].reshape(table.shape)
        moved[:, RELEASE] = np.maximum(moved[:, RELEASE], 0)
        yield tuple(map(tuple, moved.tolist()))
