"""Lazy(α), reconstructed after Baligács, Disser, Soheil and Weckbecker (2023)."""

from solvers.errors import InputError
from solvers.exact import Number, Surd, exact
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm, makespans_only
from solvers.simulation.schedules import MAX_PLANNED_REQUESTS, breaks_off
from solvers.simulation.server import Server


def lazy(server: Server, alpha: Number) -> None:
    while server.running():
        start = alpha * server.optimum()
        if server.time < start:
            server.note("it waits until α·OPT(t) = {}", start)
            if server.wait_until_release(start):
                _goes_home(server, alpha)
        elif len(server.pending()) == 0:
            server.wait_for_release()
            _goes_home(server, alpha)
        else:
            server.note("it starts a shortest schedule")
            _run_schedule(server, alpha)


def _run_schedule(server: Server, alpha: Number) -> None:
    for stop in server.shortest_schedule().stops:
        while breaks_off(server, stop):
            if _goes_home(server, alpha):
                return


def _goes_home(server: Server, alpha: Number) -> bool:
    """The choice at a release. A release on the way home could only confirm it."""
    way_home, deadline = server.way_home(), alpha * server.optimum()
    if server.time + way_home.length > deadline:
        server.note(
            "at time {} it cannot be at 0 by α·OPT(t) = {}, so it does not go home", server.time, deadline
        )
        return False
    server.note("at time {} it can deliver its load and be at 0 by α·OPT(t) = {}", server.time, deadline)
    server.follow(way_home)
    return True


def check_alpha(alpha: Surd) -> None:
    if not alpha >= 0:
        raise InputError(f"alpha must not be negative, but is {alpha:.12g}")


def bound(problem: Problem, alpha: Surd) -> Surd | None:
    """1 + α from α = 1/2 + √(11/12) on, and on the half-line from (1 + √3)/2 on."""
    least = Surd(1) / 2 if problem.half_line else Surd(2) / 3
    holds = problem.rides and problem.objective == "makespan" and alpha * (alpha - 1) >= least
    return 1 + alpha if holds else None


LAZY = Algorithm(
    name="lazy",
    drive=lazy,
    parameters={"alpha": exact(1.45743)},  # rounded up, to where the bound holds
    summary="Start a shortest schedule only at α·OPT(t), and drop it at a release if 0 is in reach by then.",
    citation="Baligács, Disser, Soheil and Weckbecker, WADS 2023",
    problem=Problem("makespan", capacity=1),
    check=check_alpha,
    objection=makespans_only,
    bound=bound,
    max_requests=6,
    size_limit=MAX_PLANNED_REQUESTS,
)
