"""Smartstart(θ), reconstructed after Ascheuer, Krumke and Rambau (2000)."""

from solvers.errors import InputError
from solvers.exact import Number, Surd
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.schedules import MAX_PLANNED_REQUESTS
from solvers.simulation.server import Server


def smartstart(server: Server, theta: Number) -> None:
    while server.running():
        if len(server.pending()) == 0:
            server.wait_for_release()
            continue
        schedule = server.shortest_schedule()
        start = schedule.length / (theta - 1)
        server.note(
            "a shortest schedule takes L = {}, and may start at L/(θ − 1) = {}", schedule.length, start
        )
        if not server.wait_until_release(start):
            server.follow(schedule)


def check_theta(theta: Surd) -> None:
    if not theta > 1:
        raise InputError(f"theta must be greater than 1, but is {theta:.12g}")


def bound(problem: Problem, theta: Surd) -> Surd | None:
    """The larger of the bounds for a last schedule that is postponed, and for one that is not."""
    if problem.rides and problem.objective == "closed-makespan":
        return max(theta / (theta - 1), theta, theta / 2 + 1)
    if problem.rides and problem.objective == "makespan":
        postponed = (2 * theta**2 + 2 * theta) / (theta**2 + theta - 2)
        return max(postponed, theta + 1 - (theta - 1) / (3 * theta + 3))
    return None


SMARTSTART = Algorithm(
    name="smartstart",
    drive=smartstart,
    parameters={"theta": Surd(2)},
    summary="Like ignore, but start a schedule of length L only from time L/(θ − 1) on.",
    citation="Ascheuer, Krumke and Rambau, STACS 2000; for the open makespan Birx and Disser, STACS 2019",
    problem=Problem("closed-makespan", capacity=1),
    check=check_theta,
    bound=bound,
    # If it need not come home, it takes a long chain of tiny requests to lure the server away.
    adapt=lambda problem: {"max_requests": 6 if problem.closed else 40},
    max_requests=6,
    size_limit=MAX_PLANNED_REQUESTS,
)
