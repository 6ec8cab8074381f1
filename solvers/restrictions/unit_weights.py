"""Unit weights: all requests count alike."""

from solvers.fields import Kind, Range
from solvers.restrictions.restriction import Restriction

UNIT_WEIGHTS = Restriction(
    name="unit weights",
    summary="every weight is 1",
    phrase="all of weight 1",
    kind=Kind.WEIGHT,
    range=Range(1, 1),
    demand="must be 1 under unit weights",
    keeps_lower_bounds=True,  # many copies of a request do what one heavy request does
)
