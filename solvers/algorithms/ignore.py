"""Ignore, reconstructed after Ascheuer, Krumke and Rambau (2000)."""

from solvers.exact import Surd
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.schedules import MAX_PLANNED_REQUESTS
from solvers.simulation.server import Server


def ignore(server: Server) -> None:
    while server.running():
        if len(server.pending()) == 0:
            server.wait_for_release()
            continue
        schedule = server.shortest_schedule()
        server.note("it runs a shortest schedule, of length {}, to its end", schedule.length)
        server.follow(schedule)


def bound(problem: Problem) -> Surd | None:
    """The last two schedules take at most 5/2 or 4 times the optimum, whatever the capacity."""
    return {"closed-makespan": Surd(5) / 2, "makespan": Surd(4)}.get(str(problem.objective))


IGNORE = Algorithm(
    name="ignore",
    drive=ignore,
    summary="When idle, run a shortest schedule for what is pending to its end.",
    citation="Ascheuer, Krumke and Rambau, STACS 2000; for the open makespan Krumke, thesis, 2001",
    problem=Problem("closed-makespan", capacity=1),
    bound=bound,
    max_requests=6,
    size_limit=MAX_PLANNED_REQUESTS,
)
