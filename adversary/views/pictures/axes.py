"""A diagram's axes, linear or logarithmic beyond a linear stretch around 0, and how routes bend on them."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple, TypeAlias

from adversary.views.pictures.style import Scale

TimeAndPlace: TypeAlias = tuple[float, float]  # time and position

_SAMPLES = 600
# How far a drawn curve may stray from the true one, as a share of the frame.
TOLERANCE = 0.0004
# A linear axis is given up once a quarter of the events crowd into this share of it.
CROWDED = 1 / 25
_STRIDES = (1, 2, 3, 4, 5, 10, 20, 50, 100, 200, 500)  # decades from tick to tick


class Tick(NamedTuple):
    value: float
    label: str  # mathematics that both TeX and matplotlib read


@dataclass(frozen=True)
class Axis:
    name: str
    low: float
    high: float
    # The axis is uniform in asinh(value / linear_width); None makes it linear.
    linear_width: float | None = None

    def place(self, value: float) -> float:
        """Where the value lies, from 0 at the low end to 1 at the high end."""
        low = self._warp(self.low)
        return (self._warp(value) - low) / (self._warp(self.high) - low)

    def value_at(self, place: float) -> float:
        warped = (1 - place) * self._warp(self.low) + place * self._warp(self.high)
        return self.linear_width * math.sinh(warped) if self.linear_width else warped

    def _warp(self, value: float) -> float:
        return math.asinh(value / self.linear_width) if self.linear_width else value

    def ticks(self, most: int) -> list[Tick]:
        """Round values, about 1/`most` of the axis apart or more."""
        ticks = self._powers_of_ten(most) if self.linear_width else self._multiples(most)
        # A label at the very end would touch the phases' row.
        return [tick for tick in ticks if self.place(tick.value) < 0.975]

    def apart(self, ticks: Iterable[Tick], gap: float) -> list[Tick]:
        """Those that keep this share of the axis away from all earlier ones."""
        kept: list[Tick] = []
        for tick in ticks:
            if all(abs(self.place(tick.value) - self.place(other.value)) >= gap for other in kept):
                kept.append(tick)
        return kept

    def _multiples(self, most: int) -> list[Tick]:
        least = (self.high - self.low) / most
        decade = 10.0 ** math.floor(math.log10(least))
        step = next(factor * decade for factor in (1, 2, 5, 10) if factor * decade >= least)
        counts = range(math.ceil(self.low / step), math.floor(self.high / step) + 1)
        return [Tick(count * step, decimal_math(count * step)) for count in counts]

    def _powers_of_ten(self, most: int) -> list[Tick]:
        top = math.floor(math.log10(max(self.high, -self.low)))
        decades = (self._warp(self.high) - self._warp(self.low)) / math.log(10)
        stride = next(stride for stride in _STRIDES if stride * most >= decades)
        ticks, exponent = [Tick(0.0, "0")], top - top % stride
        while self.place(10.0**exponent) - self.place(0) > 0.6 / most:
            label = {0: "1", 1: "10"}.get(exponent, f"10^{{{exponent}}}")
            ticks += [Tick(10.0**exponent, label), Tick(-(10.0**exponent), f"-{label}")]
            exponent -= stride
        ticks = sorted(tick for tick in ticks if self.low <= tick.value <= self.high)
        return ticks if len(ticks) > 1 else self._multiples(min(most, 4))


def fit_axis(name: str, values: Iterable[float], finest: float, scale: Scale, margin: float) -> Axis:
    """An axis for the values and 0. Detail below `finest` gets no room of its own."""
    events = {0.0, *values}
    sizes = sorted({abs(value) for value in events if value != 0 and abs(value) >= finest})
    if len(events) == 1:
        return Axis(name, -1, 1)
    crowded = bool(sizes) and sizes[(len(sizes) - 1) // 4] < CROWDED * sizes[-1]
    warped = bool(sizes) and (scale == "log" or (scale == "auto" and crowded))
    width = sizes[0] / 2 if warped else None
    tight = Axis(name, min(events), max(events), width)
    label = f"{name} (logarithmic, linear near 0)" if warped else name
    return Axis(label, tight.value_at(-margin), tight.value_at(1 + margin), width)


def decimal_math(value: float | Decimal) -> str:
    mantissa, _, exponent = f"{value:.6g}".partition("e")
    if not exponent:
        return mantissa
    power = f"10^{{{int(exponent)}}}"
    return power if mantissa == "1" else rf"{mantissa}{{\cdot}}{power}"


def follow(route: Sequence[TimeAndPlace], time: Axis, position: Axis) -> list[TimeAndPlace]:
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


def _sample_leg(
    start: TimeAndPlace, end: TimeAndPlace, times: list[float], positions: list[float]
) -> list[TimeAndPlace]:
    """Sampled along both axes, since either may be the one that changes fast."""
    (departure, here), (arrival, there) = start, end
    if here == there or departure == arrival:
        return [start, end]
    pace = (there - here) / (arrival - departure)
    by_time = [(t, here + pace * (t - departure)) for t in _between(times, departure, arrival)]
    by_position = [(departure + (x - here) / pace, x) for x in _between(positions, *sorted((here, there)))]
    return [start, *sorted(by_time + by_position, key=lambda point: point[1], reverse=pace < 0), end]


def _between(grid: list[float], low: float, high: float) -> list[float]:
    return grid[bisect_right(grid, low) : bisect_left(grid, high)]


def _essential(points: Sequence[TimeAndPlace], first: int, last: int) -> list[int]:
    """The indices after `first` that keep the shape (Douglas and Peucker)."""
    strays = {index: distance(points[index], points[first], points[last]) for index in range(first + 1, last)}
    farthest = max(strays, key=strays.__getitem__, default=None)
    if farthest is None or strays[farthest] <= TOLERANCE:
        return [last]
    return _essential(points, first, farthest) + _essential(points, farthest, last)


def distance(point: TimeAndPlace, start: TimeAndPlace, end: TimeAndPlace) -> float:
    """From a point to a segment."""
    offset, along = complex(*point) - complex(*start), complex(*end) - complex(*start)
    share = min(1.0, max(0.0, (offset / along).real)) if along else 0.0
    return abs(offset - share * along)
