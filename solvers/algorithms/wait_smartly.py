"""Wait-Smartly(ρ), reconstructed after Blom, Krumke, de Paepe and Stougie (2001)."""

from solvers.algorithms import mrin
from solvers.errors import InputError
from solvers.exact import Number, Surd, exact
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm, makespans_only
from solvers.simulation.schedules import MAX_PLANNED_REQUESTS
from solvers.simulation.server import Server


def wait_smartly(server: Server, rho: Number) -> None:
    while server.running():
        pending = server.pending()
        if len(pending) and pending[-1].position > server.position:
            server.note("it moves right, to the request at {}", pending[-1].position)
            server.go(pending[-1].position)
        elif server.position > 0:
            home = rho * server.optimum()
            server.note("nothing is pending to its right, so it aims to be at 0 at ρ·OPT(t) = {}", home)
            if not server.wait_until_release(home - server.position):
                server.go_until_release(0)
        else:
            server.wait_for_release()


def check_rho(rho: Surd) -> None:
    if not rho >= 0:
        raise InputError(f"rho must not be negative, but is {rho:.12g}")


def bound(problem: Problem, rho: Surd) -> Surd | None:
    """ρ, from ρ = (1 + √17)/4 on."""
    return rho if problem.fair and problem.closed and rho * (2 * rho - 1) >= 2 else None


WAIT_SMARTLY = Algorithm(
    name="wait-smartly",
    drive=wait_smartly,
    parameters={"rho": exact(1.280777)},  # rounded up, to where the bound holds
    summary="As mrin, but head for 0 only in time to arrive at ρ·OPT(t).",
    citation=mrin.MRIN.citation,
    problem=Problem("closed-makespan", half_line=True, fair=True),
    check=check_rho,
    objection=lambda problem: mrin.objection(problem) or makespans_only(problem),
    bound=bound,
    max_requests=6,
    size_limit=MAX_PLANNED_REQUESTS,
)
