"""Plan-at-Home, reconstructed after Ausiello, Feuerstein, Leonardi, Stougie and Talamo (2001)."""

from solvers.exact import Surd
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.schedules import MAX_PLANNED_REQUESTS, breaks_off
from solvers.simulation.server import Server


def plan_at_home(server: Server) -> None:
    while server.running():
        if len(server.pending()) == 0 and len(server.on_board()) == 0:
            server.wait_for_release()
            continue
        server.note("at 0 it starts a shortest tour")
        _tour(server)
        server.go(0)


def _tour(server: Server) -> None:
    for stop in server.shortest_schedule().stops:
        while breaks_off(server, stop):
            for request in server.pending():
                if request.release >= server.time and abs(request.position) > abs(server.position):
                    server.note("the new request at {} is further out, so it goes home", request.position)
                    return


def bound(problem: Problem) -> Surd | None:
    return Surd(2) if problem.objective == "closed-makespan" and not problem.rides else None


PLAN_AT_HOME = Algorithm(
    name="plan-at-home",
    drive=plan_at_home,
    summary="At 0, start a shortest tour. Drop it only for a new request further from 0 than the server.",
    citation="Ausiello, Feuerstein, Leonardi, Stougie and Talamo, Algorithmica 29, 2001",
    problem=Problem("closed-makespan"),
    bound=bound,
    max_requests=6,
    size_limit=MAX_PLANNED_REQUESTS,
)
