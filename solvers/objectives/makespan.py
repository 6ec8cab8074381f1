"""Makespan: the open traveling salesperson's objective."""

from solvers.exact import Number
from solvers.instance import Request
from solvers.objectives.objective import LowerBound, Objective


def keep_latest(cost: Number, request: Request, time: Number) -> Number:
    return max(cost, time)


MAKESPAN = Objective(
    name="makespan",
    summary="the last completion time",
    charge=keep_latest,
    adds_up=False,
    lower_bounds=(
        LowerBound(1.44, "Gouleakis, Lakis and Shahkarami, AAAI 2023", under=("predictions",)),
        LowerBound(1.646, "Baligács, Disser and Thelen, 2026", under=("half-line",)),
        LowerBound(1.8968, "Lipmann, thesis, 2003", under=("half-line",), needs_full_server=True),
        LowerBound(2.03, "Bjelde et al., SODA 2017"),
        LowerBound(2.05846, "Birx, Disser and Schewior, APPROX 2019", needs_full_server=True),
    ),
)
