"""The mathematics: exact numbers, instances, online algorithms, the offline optimum and bounds.

The names here are those that a user's own algorithm may need, and the offline optimum.
"""

from solvers.algorithms.heaviest_interval import heaviest_interval
from solvers.exact import ALPHA, SQRT2, Number, Surd
from solvers.instance import Request, Ride, make_instance
from solvers.offline.optimum import Budget, solve_offline
from solvers.problem import Problem
from solvers.simulation.server import Server

__all__ = [
    "ALPHA",
    "SQRT2",
    "Budget",
    "Number",
    "Problem",
    "Request",
    "Ride",
    "Server",
    "Surd",
    "heaviest_interval",
    "make_instance",
    "solve_offline",
]
