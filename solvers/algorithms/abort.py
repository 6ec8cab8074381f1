"""Abort and Abort-and-Wait, reconstructed after Edenhofer (2020)."""

import math
from dataclasses import replace

from solvers.errors import InputError
from solvers.exact import SQRT2, Number, Surd
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm, makespans_only
from solvers.simulation.schedules import MAX_PLANNED_REQUESTS
from solvers.simulation.server import Server


def abort(server: Server) -> None:
    while server.running():
        server.go(0)
        _serve_until_release(server)


def abort_and_wait(server: Server, wait: Number) -> None:
    while server.running():
        server.go(0)
        start = wait * server.optimum()
        server.note("it stays at 0 until wait·OPT(t) = {}", start)
        if not server.wait_until_release(start):
            _serve_until_release(server)


def _serve_until_release(server: Server) -> None:
    schedule = server.shortest_schedule()
    server.note("it runs a shortest schedule, of length {}, and goes home at a release", schedule.length)
    if not server.follow_until_release(schedule):
        server.wait_for_release()


def check_wait(wait: Surd) -> None:
    if not wait >= 0:
        raise InputError(f"wait must not be negative, but is {wait:.12g}")


def _never_full(problem: Problem) -> bool:
    return problem.capacity in (None, math.inf)


def abort_bound(problem: Problem) -> Surd | None:
    bounds = {"makespan": Surd(3), "closed-makespan": Surd(5) / 2}
    return bounds.get(str(problem.objective)) if _never_full(problem) else None


def waiting_bound(problem: Problem, wait: Surd) -> Surd | None:
    """1 + wait, which is published for the best wait alone."""
    return 1 + wait if _never_full(problem) and wait == (1 if problem.closed else SQRT2) else None


ABORT = Algorithm(
    name="abort",
    drive=abort,
    summary="At each release, go back to 0, and run a shortest schedule from there.",
    citation="Edenhofer, thesis, 2020",
    problem=Problem("makespan"),
    bound=abort_bound,
    max_requests=6,
    size_limit=MAX_PLANNED_REQUESTS,
)
ABORT_AND_WAIT = replace(
    ABORT,
    name="abort-and-wait",
    drive=abort_and_wait,
    parameters={"wait": SQRT2},
    summary="Like abort, but stay at 0 until wait·OPT(t).",
    check=check_wait,
    objection=makespans_only,
    bound=waiting_bound,
)
