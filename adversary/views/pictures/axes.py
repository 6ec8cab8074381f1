"""An axis of a diagram: linear, or logarithmic on both sides of a linear stretch around 0."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from adversary.views.pictures.style import Scale

# A linear axis is given up once a quarter of the events crowd into this share of it.
_CROWDED = 1 / 25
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
    crowded = bool(sizes) and sizes[(len(sizes) - 1) // 4] < _CROWDED * sizes[-1]
    warped = bool(sizes) and (scale == "log" or (scale == "auto" and crowded))
    width = sizes[0] / 2 if warped else None
    tight = Axis(name, min(events), max(events), width)
    label = f"{name} (logarithmic, linear near 0)" if warped else name
    return Axis(label, tight.value_at(-margin), tight.value_at(1 + margin), width)


def decimal_math(value: float) -> str:
    mantissa, _, exponent = f"{value:.6g}".partition("e")
    return power_math(mantissa, int(exponent)) if exponent else mantissa


def power_math(mantissa: str, exponent: int) -> str:
    power = f"10^{{{exponent}}}"
    return power if mantissa == "1" else rf"{mantissa}{{\cdot}}{power}"
