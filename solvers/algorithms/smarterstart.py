"""Smarterstart(θ), reconstructed after Birx, Disser and Schewior (2019)."""

from solvers.algorithms.smartstart import check_theta
from solvers.exact import Number, Surd, exact
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm, makespans_only
from solvers.simulation.schedules import MAX_PLANNED_REQUESTS
from solvers.simulation.server import Server


def smarterstart(server: Server, theta: Number) -> None:
    while server.running():
        if len(server.pending()) == 0:
            server.wait_for_release()
            continue
        start = server.optimum() / (theta - 1)
        server.note("it may start a shortest schedule at OPT(t)/(θ − 1) = {}", start)
        if not server.wait_until_release(start):
            server.follow(server.shortest_schedule())


def bound(problem: Problem, theta: Surd) -> Surd | None:
    """The larger of the bounds for a last schedule that is postponed, and for one that is not."""
    if not (problem.rides and problem.objective == "makespan" and theta < 2):
        return None
    return max((2 * theta**2 - theta + 1) / (theta**2 - 1), (3 * theta**2 + 3) / (2 * theta + 1))


SMARTERSTART = Algorithm(
    name="smarterstart",
    drive=smarterstart,
    parameters={"theta": exact(1.7125)},
    summary="Like ignore, but start a schedule only from time OPT(t)/(θ − 1) on.",
    citation="Birx, Disser and Schewior, APPROX 2019",
    problem=Problem("makespan", capacity=1),
    check=check_theta,
    objection=makespans_only,
    bound=bound,
    max_requests=6,
    size_limit=MAX_PLANNED_REQUESTS,
)
