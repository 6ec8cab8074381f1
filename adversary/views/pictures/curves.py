"""Routes as they look on warped axes, where a straight leg bends."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from itertools import pairwise
from typing import TypeAlias

from adversary.views.pictures.axes import Axis

Point: TypeAlias = tuple[float, float]

_SAMPLES = 600
# How far a drawn curve may stray from the true one, as a share of the frame.
TOLERANCE = 0.0004


def follow(route: Sequence[Point], time: Axis, position: Axis) -> list[Point]:
    """The route's points (time, position), with enough others between them to show its bends."""
    if not (time.linear_width or position.linear_width):
        return list(route)
    times = [time.value_at(step / _SAMPLES) for step in range(_SAMPLES + 1)]
    positions = [position.value_at(step / _SAMPLES) for step in range(_SAMPLES + 1)]
    curve = [route[0]]
    for start, end in pairwise(route):
        points = _sample_leg(start, end, times, positions)
        placed = [(time.place(t), position.place(x)) for t, x in points]
        curve += [points[index] for index in _essential(placed, 0, len(placed) - 1)]
    return curve


def _sample_leg(start: Point, end: Point, times: list[float], positions: list[float]) -> list[Point]:
    """Sampled along both axes, since either may be the one that changes fast."""
    (departure, here), (arrival, there) = start, end
    if here == there:
        return [start, end]
    heading = math.copysign(1, there - here)
    by_time = [(t, here + heading * (t - departure)) for t in _between(times, departure, arrival)]
    by_position = [(departure + abs(x - here), x) for x in _between(positions, *sorted((here, there)))]
    return [start, *sorted(by_time + by_position, key=lambda point: heading * point[1]), end]


def _between(grid: list[float], low: float, high: float) -> list[float]:
    return grid[bisect_right(grid, low) : bisect_left(grid, high)]


def _essential(points: Sequence[Point], first: int, last: int) -> list[int]:
    """The indices after `first` that keep the shape (Douglas and Peucker)."""
    strays = {index: distance(points[index], points[first], points[last]) for index in range(first + 1, last)}
    farthest = max(strays, key=strays.__getitem__, default=None)
    if farthest is None or strays[farthest] <= TOLERANCE:
        return [last]
    return _essential(points, first, farthest) + _essential(points, farthest, last)


def distance(point: Point, start: Point, end: Point) -> float:
    """From a point to a segment."""
    offset, along = complex(*point) - complex(*start), complex(*end) - complex(*start)
    share = min(1.0, max(0.0, (offset / along).real)) if along else 0.0
    return abs(offset - share * along)
