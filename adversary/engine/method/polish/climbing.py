"""Climbs to the worst instance of a region by linear programs, and on into the regions beside it.

The ratio is a quotient N/D. Each program maximises the gain in N − ratio·D without letting D grow.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np
from scipy.optimize import nnls

from adversary.engine.method.polish.program import Program
from adversary.engine.method.polish.region import RELEASE, Floats, NotTraceableError, Region
from adversary.engine.method.tactics import TACTICS, Tactics
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm

# The relative distance kept from an edge, so that rounding cannot carry an instance across.
MARGIN = 1e-10
# A relative gain or distance below this is a rounding error of the solver.
_NEGLIGIBLE = 1e-9
# How far a number may move in one step, as a share of it. A time that reached 0 would lose its scale.
_WIDEST, _WEIGHT_GROWTH = 0.9, 100.0
_CORRECTIONS = 5
_SOON = 1e-3  # as a share of the distance
_TWIN_TOLERANCES = (1e-1, 1e-3, 1e-6)
# In the annealer's units: of a traced comparison, of a program and of each of its numbers, of a run in vain.
_COMPARISON_WORK, _PROGRAM_WORK, _COEFFICIENT_WORK, _UNTRACEABLE_WORK = 3_000, 400_000, 60, 20_000_000


def polish(
    rows: Rows,
    stops: Sequence[int],
    algorithm: Algorithm,
    score: Callable[[Rows], float],
    goal: float = 0.0,
    tactics: Tactics = TACTICS,
    most_work: float = math.inf,
) -> int:
    """The programs only propose: `score` gives a proposal's ratio in a real run, and keeps the good ones.

    It gives up once it climbs too slowly to reach the ratio `goal`. Returns the work done.
    """
    work, ratio = 0, score(rows)
    for tolerance in _TWIN_TOLERANCES:
        twinned = _with_twins(rows, tolerance)
        if twinned == rows or score(twinned) >= ratio * (1 - tolerance / 10):
            rows = twinned
            break
    if not goal:
        rows = _off_time_zero(rows, score)
    for _ in range(tactics.regions):
        try:
            with np.errstate(all="ignore"):
                climb = _Climb(Region(rows, stops, algorithm), score, tactics)
                climb.run(goal, most_work - work)
        except NotTraceableError:
            return work + _UNTRACEABLE_WORK
        work += climb.work
        if climb.ratio <= max(ratio, goal) * (1 + tactics.clear_rise) or work > most_work:
            break
        rows, ratio = climb.rows, climb.ratio
    return work


def _with_twins(rows: Rows, tolerance: float) -> Rows:
    """Makes neighbours that are nearly equal the same, which leaves the programs far fewer variables."""
    twinned = [rows[0]]
    for row in rows[1:]:
        pairs = [(row[field], twinned[-1][field]) for field in range(len(row)) if field != RELEASE]
        twinned.append(twinned[-1] if all(math.isclose(*pair, rel_tol=tolerance) for pair in pairs) else row)
    return tuple(twinned)


def _off_time_zero(rows: Rows, score: Callable[[Rows], float]) -> Rows:
    """Releases a little later what need not be there at time 0.

    An algorithm knows such a request before its first move, so no region holds both 0 and a later release.
    """
    least = score(rows) * (1 - _NEGLIGIBLE)
    for early in dict.fromkeys(row for row in rows if row[RELEASE] == 0):
        later = (*early[:RELEASE], _SOON * abs(early[0]), *early[RELEASE + 1 :])
        if score(delayed := tuple(later if row == early else row for row in rows)) >= least:
            rows = delayed
    return rows


class _Climb:
    def __init__(self, region: Region, score: Callable[[Rows], float], tactics: Tactics) -> None:
        self._region, self._score, self._tactics = region, score, tactics
        self._point, self.ratio = region.start, score(region.rows(region.start))
        self.work = _COMPARISON_WORK * region.comparisons

    @property
    def rows(self) -> Rows:
        return self._region.rows(self._point)

    def run(self, goal: float, most_work: float) -> None:
        # Most algorithms are linear in the times and in the weights alone, so one long step does for each.
        is_weight, tactics = self._region.is_weight, self._tactics
        if not (self._region.least < self._region.most)[is_weight].any():
            self._step(_WIDEST * ~is_weight)
            self._step(_WIDEST * ~is_weight, tactics.crossings)
            return
        self._step(_WIDEST * ~is_weight)
        self._step(_WEIGHT_GROWTH * is_weight)
        radius, damping, last = tactics.first_radius, np.ones(len(is_weight)), np.zeros(len(is_weight))
        slow = 0
        for _ in range(tactics.polish_steps):
            before = self.ratio
            if self.work > most_work or (step := self._step(radius * damping)) is None:
                break
            if self.ratio > before:
                # A variable that swings to and fro is near its best; one that keeps going is far from it.
                damping, last = np.clip(np.where(step * last < 0, damping / 2, 2 * damping), 1 / 8, 1), step
            radius = min(0.5, 1.2 * radius) if self.ratio > before else radius / 3
            is_slow = self.ratio - before < max(tactics.polish_gain * before, (goal - self.ratio) / 10)
            if (slow := slow + 1 if is_slow else 0) == tactics.polish_patience:
                break
        if self.ratio > goal * (1 - tactics.clear_rise) and self.work < most_work:
            self._step(_WIDEST * ~is_weight, tactics.crossings)

    def _step(self, reach: Floats, crossings: int = 0) -> Floats | None:
        """Try the best step within reach, and return it. None if no step promises a gain."""
        region, point = self._region, self._point
        units = region.units(point)
        here = region.linearise(point, units, reach)
        self.work += _PROGRAM_WORK
        if not here.offline > 0 or not np.isfinite(here.gradients).all():
            return None
        low, high = self._bounds(point, units, reach)
        gain = (here.online_gradient / here.online - here.offline_gradient / here.offline) * (low < high)
        if not np.isfinite(gain).all() or not gain.any():
            return None
        margins = np.clip(-here.limits, 0, MARGIN * here.norms) * region.is_decision
        slacks = np.maximum(0, -here.limits - margins)
        rise = np.maximum(here.gradients, 0) @ high + np.minimum(here.gradients, 0) @ low
        near = (here.norms > 0) & (rise > slacks)
        # Scaling all times, or all weights, changes nothing, and would only use up the reach.
        growth = here.offline_gradient / here.offline * [region.is_weight, ~region.is_weight & region.scales]
        sides = np.vstack([here.gradients[near] / here.norms[near, None], growth])
        program = Program(gain, sides, np.append(slacks[near] / here.norms[near], [0, 0]), low, high)
        self.work += _COEFFICIENT_WORK * sides.size
        if (step := program.solve()) is None:
            return None
        promises = gain @ step > _NEGLIGIBLE
        if promises and (moved := self._back_inside(point + step * units, units, margins)) is not None:
            self._try(moved)

        # Many comparisons change nothing. So lift the edge that costs most, and let a real run judge.
        promise, untried = gain @ step, np.append(region.is_decision[near], [False, False])
        for _ in range(crossings):
            if not (edge := program.dearest(untried)).size:
                break
            untried[edge] = False
            program.lift(edge)
            self.work += _PROGRAM_WORK // 2
            beyond = program.solve()
            # Several edges may meet in one corner, and lifting one of them gains nothing yet.
            if beyond is not None and (
                gain @ beyond < promise + 100 * _NEGLIGIBLE or self._try(point + beyond * units)
            ):
                promise = gain @ beyond
            else:
                program.restore(edge)
                program.solve()
        return step if promises else None

    def _try(self, point: Floats) -> bool:
        """Move there if a real run gives a higher ratio."""
        point = np.clip(point, self._region.least, self._region.most)
        if (ratio := self._score(self._region.rows(point))) <= self.ratio:
            return False
        self._point, self.ratio = point, ratio
        return True

    def _bounds(self, point: Floats, units: Floats, reach: Floats | float) -> tuple[Floats, Floats]:
        room = np.nan_to_num([(self._region.least - point) / units, (self._region.most - point) / units])
        return np.clip(room[0], -reach, 0), np.clip(room[1], 0, reach)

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
            self.work += _COEFFICIENT_WORK // 2 * sides.size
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
