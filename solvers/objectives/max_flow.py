"""Maximum flow time: how long the unluckiest request waits. No algorithm has a finite ratio."""

from solvers.exact import Number
from solvers.instance import Request
from solvers.objectives.objective import Objective


def keep_longest_flow(cost: Number, request: Request, time: Number) -> Number:
    return max(cost, time - request.release)


MAX_FLOW = Objective(
    name="max-flow",
    summary="the longest time from a release to its completion",
    charge=keep_longest_flow,
    adds_up=False,
    max_requests=12,
)
