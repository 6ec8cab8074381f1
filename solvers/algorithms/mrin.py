"""Move-Right-If-Necessary, reconstructed after Blom, Krumke, de Paepe and Stougie (2001)."""

from solvers.exact import Surd
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm, visits_only
from solvers.simulation.server import Server


def mrin(server: Server) -> None:
    while server.running():
        pending = server.pending()
        if len(pending) and pending[-1].position > server.position:
            server.note("it moves right, to the request at {}", pending[-1].position)
            server.go(pending[-1].position)
        elif server.position > 0:
            server.note("nothing is pending to its right, so it heads for 0")
            server.go_until_release(0)
        else:
            server.wait_for_release()


def objection(problem: Problem) -> str | None:
    return visits_only(problem) if problem.half_line else "never moves left of 0, so it needs the half-line"


def bound(problem: Problem) -> Surd | None:
    return (Surd(4) / 3 if problem.fair else Surd(3) / 2) if problem.objective == "closed-makespan" else None


MRIN = Algorithm(
    name="mrin",
    drive=mrin,
    summary="Move right while a pending request lies to the right, and otherwise head for 0.",
    citation="Blom, Krumke, de Paepe and Stougie, INFORMS Journal on Computing 13, 2001",
    problem=Problem("closed-makespan", half_line=True),
    objection=objection,
    bound=bound,
    max_requests=6,
)
