"""Latency: the traveling repairperson's objective."""

from solvers.exact import ALPHA, Number
from solvers.objectives.objective import LowerBound, Objective


def add_weighted(cost: Number, weight: Number, time: Number) -> Number:
    return cost + weight * time


LATENCY = Objective(
    name="latency",
    summary="the sum of weight × completion time",
    charge=add_weighted,
    adds_up=True,
    degree=1,
    weighted=True,
    lower_bounds=(LowerBound(ALPHA, "Feuerstein and Stougie, TCS 2001"),),
)
