"""Replan, reconstructed after Ascheuer, Krumke and Rambau (2000)."""

from solvers.exact import Surd
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.schedules import MAX_PLANNED_REQUESTS
from solvers.simulation.server import Server


def replan(server: Server) -> None:
    while server.running():
        schedule = server.shortest_schedule()
        if len(schedule.stops) == 0:
            server.wait_for_release()
            continue
        server.note("it switches to a shortest schedule, of length {}", schedule.length)
        server.follow_until_release(schedule)


def bound(problem: Problem) -> Surd | None:
    return Surd(5) / 2 if problem.objective == "closed-makespan" and problem.capacity == 1 else None


REPLAN = Algorithm(
    name="replan",
    drive=replan,
    summary="At each release, switch to a shortest schedule for what is pending or on board.",
    citation="Ascheuer, Krumke and Rambau, STACS 2000",
    problem=Problem("makespan", capacity=1),
    bound=bound,
    max_requests=6,
    size_limit=MAX_PLANNED_REQUESTS,
)
