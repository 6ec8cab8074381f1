"""What a problem may minimise, one file each."""

from solvers.objectives.closed_makespan import CLOSED_MAKESPAN
from solvers.objectives.latency import LATENCY
from solvers.objectives.makespan import MAKESPAN

OBJECTIVES = {objective.name: objective for objective in (LATENCY, MAKESPAN, CLOSED_MAKESPAN)}
