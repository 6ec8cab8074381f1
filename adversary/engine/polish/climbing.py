"""Climbs to the worst instance of a region, by linear programs within a trust region.

The ratio is a quotient N/D. Each program maximises the gain in N − ratio·D without letting D grow.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import linprog, nnls

from adversary.engine.polish.region import RELEASE, Floats, Linearised, NotTraceableError, Region
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm

# The relative distance kept from an edge, so that rounding cannot carry an instance across.
MARGIN = 1e-10
MAX_STEPS = 25
# It ends after this many steps in a row that gain less than this share.
PATIENCE, LEAST_GAIN = 3, 1e-5
LEAST_PROMISE = 1e-9
_WIDEST, _FIRST_RADIUS, _WEIGHT_GROWTH = 0.9, 0.2, 100.0
_CORRECTIONS = 5
_TWIN_TOLERANCES = (1e-1, 1e-3, 1e-6)
_TOLERANCES = {"primal_feasibility_tolerance": 1e-10, "dual_feasibility_tolerance": 1e-10, "presolve": False}


def polish(
    rows: Rows, stops: Sequence[int], algorithm: Algorithm, score: Callable[[Rows], float], goal: float = 0.0
) -> None:
    """The programs only propose: `score` gives a proposal's ratio in a real run, and keeps the good ones.

    It gives up once it climbs too slowly to reach the ratio `goal`.
    """
    ratio = score(rows)
    for tolerance in _TWIN_TOLERANCES:
        twinned = _with_twins(rows, tolerance)
        if twinned == rows or score(twinned) >= ratio * (1 - tolerance / 10):
            rows = twinned
            break
    try:
        with np.errstate(all="ignore"):
            _Climb(Region(rows, stops, algorithm), score).run(goal)
    except NotTraceableError:
        return


def _with_twins(rows: Rows, tolerance: float) -> Rows:
    """Makes neighbours that are nearly equal the same, which leaves the programs far fewer variables."""
    twinned = [rows[0]]
    for row in rows[1:]:
        pairs = [(row[field], twinned[-1][field]) for field in range(len(row)) if field != RELEASE]
        twinned.append(twinned[-1] if all(math.isclose(*pair, rel_tol=tolerance) for pair in pairs) else row)
    return tuple(twinned)


class _Climb:
    def __init__(self, region: Region, score: Callable[[Rows], float]) -> None:
        self._region, self._score = region, score
        self._point, self._ratio = region.start, score(region.rows(region.start))

    def run(self, goal: float) -> None:
        # Most algorithms are linear in the times and in the weights alone, so one long step does for each.
        is_weight = self._region.is_weight
        self._step(_WIDEST * ~is_weight)
        if not (self._region.least < self._region.most)[is_weight].any():
            self._step(_WIDEST * ~is_weight)
            return
        self._step(_WEIGHT_GROWTH * is_weight)
        radius, damping, last, slow = _FIRST_RADIUS, np.ones(len(is_weight)), np.zeros(len(is_weight)), 0
        for _ in range(MAX_STEPS):
            before = self._ratio
            if (step := self._step(radius * damping)) is None:
                return
            if self._ratio > before:
                # A variable that swings to and fro is near its best; one that keeps going is far from it.
                damping, last = np.clip(np.where(step * last < 0, damping / 2, 2 * damping), 1 / 8, 1), step
            radius = min(0.5, 1.2 * radius) if self._ratio > before else radius / 3
            gain = self._ratio - before
            slow = slow + 1 if gain < max(LEAST_GAIN * before, (goal - self._ratio) / 10) else 0
            if slow == PATIENCE:
                return

    def _step(self, reach: Floats) -> Floats | None:
        """Try the best step within reach, and return it. None if no step promises a gain."""
        region, point = self._region, self._point
        units = region.units(point)
        here = region.linearise(point, units, reach)
        if not here.offline > 0 or not np.isfinite(here.gradients).all():
            return None
        margins = np.clip(-here.limits, 0, MARGIN * here.norms) * region.is_decision
        step = self._best_step(here, margins, *self._bounds(point, units, reach))
        if step is None:
            return None
        moved = self._back_inside(point + step * units, units, margins)
        if moved is not None and (ratio := self._score(region.rows(moved))) > self._ratio:
            self._point, self._ratio = moved, ratio
        return step

    def _bounds(self, point: Floats, units: Floats, reach: Floats | float) -> tuple[Floats, Floats]:
        room = np.nan_to_num([(self._region.least - point) / units, (self._region.most - point) / units])
        return np.clip(room[0], -reach, 0), np.clip(room[1], 0, reach)

    def _best_step(self, here: Linearised, margins: Floats, low: Floats, high: Floats) -> Floats | None:
        gain = (here.online_gradient / here.online - here.offline_gradient / here.offline) * (low < high)
        if not np.isfinite(gain).all() or not gain.any():
            return None
        slacks = np.maximum(0, -here.limits - margins)
        rise = np.maximum(here.gradients, 0) @ high + np.minimum(here.gradients, 0) @ low
        near = (here.norms > 0) & (rise > slacks)
        # Scaling all times, or all weights, changes nothing, and would only use up the reach.
        growth = here.offline_gradient / here.offline * [self._region.is_weight, ~self._region.is_weight]
        result = linprog(
            -gain / np.abs(gain).max(),
            A_ub=np.vstack([here.gradients[near] / here.norms[near, None], growth]),
            b_ub=np.append(slacks[near] / here.norms[near], [0, 0]),
            bounds=np.column_stack([low, high]),
            method="highs-ds",
            options=_TOLERANCES,
        )
        return result.x if result.success and gain @ result.x > LEAST_PROMISE else None

    def _back_inside(self, point: Floats, units: Floats, margins: Floats) -> Floats | None:
        """Where the region's edges curve, a straight step leaves it. Newton's method leads back."""
        region, distance = self._region, 1e-3
        for _ in range(_CORRECTIONS):
            point = np.clip(point, region.least, region.most)
            units = region.units(point)
            here = region.linearise(point, units, distance)
            rows = (here.norms > 0) & region.is_decision
            excess = (here.limits + margins)[rows] / here.norms[rows]
            if (excess <= margins[rows] / here.norms[rows] / 2 + 1e-15).all():
                return point
            distance = excess.max()
            low, high = self._bounds(point, units, 1.0)
            box = np.eye(len(point))
            sides = np.vstack([here.gradients[rows] / here.norms[rows, None], box, -box])
            correction = _shortest_step(sides, -np.concatenate([excess, -high, low]) / distance)
            if correction is None:
                return None
            point, distance = point + distance * correction * units, max(distance, 1e-8)
        return None


def _shortest_step(sides: Floats, room: Floats) -> Floats | None:
    """The shortest x with sides·x ≤ room, by Lawson and Hanson's reduction to non-negative least squares."""
    near = room < 10
    system = -np.vstack([sides[near].T, room[near]])
    target = np.append(np.zeros(sides.shape[1]), 1.0)
    try:
        residual = system @ nnls(system, target)[0] - target
    except (RuntimeError, ValueError):  # no convergence, or numbers that are not finite
        return None
    return -residual[:-1] / residual[-1] if residual[-1] < -1e-9 else None
