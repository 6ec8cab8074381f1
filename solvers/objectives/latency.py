"""Latency: the traveling repairperson's objective."""

from solvers.exact import ALPHA, Number
from solvers.instance import Request
from solvers.objectives.objective import LowerBound, Objective


def add_weighted(cost: Number, request: Request, time: Number) -> Number:
    return cost + request.weight * time


LATENCY = Objective(
    name="latency",
    summary="the sum of weight × completion time",
    charge=add_weighted,
    adds_up=True,
    weighted=True,
    lower_bounds=(LowerBound(ALPHA, "Feuerstein and Stougie, TCS 2001"),),
)
