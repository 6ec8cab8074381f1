"""What a problem may minimise, one file each."""

from solvers.objectives.closed_makespan import CLOSED_MAKESPAN
from solvers.objectives.latency import LATENCY
from solvers.objectives.makespan import MAKESPAN
from solvers.objectives.max_flow import MAX_FLOW

OBJECTIVES = {objective.name: objective for objective in (LATENCY, MAKESPAN, CLOSED_MAKESPAN, MAX_FLOW)}
