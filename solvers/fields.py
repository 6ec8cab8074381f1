"""The numbers that make up a request: what each one measures, and which values it may take."""

import math
from enum import IntEnum
from typing import NamedTuple

from solvers.exact import Number, exact


class Kind(IntEnum):
    """In the order of a table's columns. Places and times have one unit, since the top speed is 1."""

    PLACE = 0
    TIME = 1
    WEIGHT = 2


class Range(NamedTuple):
    """The values that a number may take. None is no end."""

    low: Number | None = None
    high: Number | None = None
    excludes_low: bool = False

    def admits(self, value: Number) -> bool:
        if self.low is not None and (value <= self.low if self.excludes_low else value < self.low):
            return False
        return self.high is None or bool(value <= self.high)

    def __and__(self, other: "Range") -> "Range":
        lows = [(each.low, each.excludes_low) for each in (self, other) if each.low is not None]
        low, excludes_low = max(lows, default=(None, False))
        highs = [each.high for each in (self, other) if each.high is not None]
        return Range(low, min(highs, default=None), excludes_low)

    def fitted(self, value: Number) -> Number:
        """A value below the range is reflected at its low end, and one above it is cut down."""
        value = value if self.low is None or value >= self.low else 2 * self.low - value
        return value if self.high is None else min(value, self.high)


class Field(NamedTuple):
    name: str
    kind: Kind
    range: Range = Range()
    demand: str = ""  # the range in words, as a refusal gives it
    whole: bool = False
    is_restricted: bool = True  # by what limits its kind

    @property
    def float_ends(self) -> tuple[float, float]:
        """The least and the greatest float that prints as a number which the field may take."""
        ends = []
        for end, inward in ((self.range.low, math.inf), (self.range.high, -math.inf)):
            number = -inward if end is None else float(int(end) if self.whole else end)
            ends.append(
                number if end is None or self.range.admits(exact(number)) else math.nextafter(number, inward)
            )
        return ends[0], ends[1]

    def fitted(self, value: Number) -> Number:
        """The value, or one near it that the field may take."""
        fitted = self.range.fitted(value)
        if self.whole:
            return int(fitted)
        if type(value) is float and fitted is not value:
            return min(max(float(fitted), self.float_ends[0]), self.float_ends[1])
        return fitted


# In the order of a row. A request has the first three, and at most one more.
FIELDS = (
    Field("position", Kind.PLACE),
    Field("release", Kind.TIME, Range(0), "must not be negative"),
    Field("weight", Kind.WEIGHT, Range(0, excludes_low=True), "must be positive"),
    Field("destination", Kind.PLACE),
    Field("predicted", Kind.PLACE, is_restricted=False),  # a guess may lie where no request can
)
