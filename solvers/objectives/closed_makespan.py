"""Closed makespan: the objective of a traveling salesperson who must come home."""

from solvers.exact import SQRT2
from solvers.objectives.makespan import keep_latest
from solvers.objectives.objective import LowerBound, Objective

_BLOM = "Blom, Krumke, de Paepe and Stougie, INFORMS J. Computing 2001"

CLOSED_MAKESPAN = Objective(
    name="closed-makespan",
    summary="the first time at which all is completed and the server is at 0",
    charge=keep_latest,
    adds_up=False,
    closed=True,
    lower_bounds=(
        LowerBound(1.2807764064, _BLOM, under=("half-line", "fair")),  # (1 + √17)/4
        LowerBound(1.5, _BLOM, under=("half-line",)),
        LowerBound(1.5, "Gouleakis, Lakis and Shahkarami, AAAI 2023", under=("predictions",)),
        LowerBound(1.6403882032, "Ausiello et al., Algorithmica 2001"),  # (9 + √17)/8
        LowerBound(
            1 + SQRT2 / 2, "Ascheuer et al., STACS 2000", under=("half-line",), needs_full_server=True
        ),
        LowerBound(1.75, "Bjelde et al., SODA 2017", needs_full_server=True),
    ),
)
