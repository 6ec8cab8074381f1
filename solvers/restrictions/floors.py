"""Floors: a lift is called to whole numbers. Times stay real."""

from solvers.fields import Kind
from solvers.restrictions.restriction import Restriction

FLOORS = Restriction(
    name="floors",
    summary="all places are whole numbers",
    phrase="at whole numbers",
    kind=Kind.PLACE,
    whole=True,
    demand="must be a whole number, since requests are on floors",
)
