"""The half-line: nothing happens left of the origin."""

from solvers.fields import Kind, Range
from solvers.restrictions.restriction import Restriction

HALF_LINE = Restriction(
    name="half-line",
    summary="no position is negative",
    phrase="on the half-line",
    kind=Kind.PLACE,
    range=Range(0),
    demand="must not be negative on the half-line",
)
