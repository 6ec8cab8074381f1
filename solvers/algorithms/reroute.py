"""Reroute(β): Lemma 3 and Section 4 of Bienkowski and Liu (2019)."""

from dataclasses import replace

from solvers.algorithms.heaviest_interval import heaviest_interval
from solvers.errors import InputError
from solvers.exact import ALPHA, SQRT2, Number, Surd
from solvers.simulation.algorithm import Algorithm, visits_only
from solvers.simulation.schedules import random_first_phase
from solvers.simulation.server import Server

DEFAULT_BETA = (3 + SQRT2) / 5
LEAST_BETA = 2 / ALPHA


def threshold(T: Number, beta: Number) -> Number:
    c = beta * ALPHA * ALPHA - 2 * ALPHA
    return (ALPHA - c) * T / ALPHA


def far_end_first(p: Number, x: Number, T: Number, beta: Number) -> bool:
    """Case 1 of Lemma 3, on a line mirrored so that p ≥ 0. The other three cases go to x first."""
    return bool(x < 0 and p - 3 * x >= threshold(T, beta))


def reroute(server: Server, beta: Number = DEFAULT_BETA) -> None:
    _serve_from(server, server.wait_for_first_phase(), beta)


def random_reroute(server: Server, beta: Number = DEFAULT_BETA) -> None:
    _serve_from(server, random_first_phase(server, ALPHA), beta)


def _serve_from(server: Server, T: Number, beta: Number) -> None:
    while server.running():
        side = -1 if server.position < 0 else 1
        p = side * server.position
        x, y = heaviest_interval(server.pending(), side, T)
        _explain(server, side, p, x, y, T, beta)
        first, second = (y, x) if far_end_first(p, x, T, beta) else (x, y)
        server.go(side * first)
        server.go(side * second)
        T = ALPHA * T
        server.wait_until(T)


def _explain(server: Server, side: int, p: Number, x: Number, y: Number, T: Number, beta: Number) -> None:
    server.note("heaviest interval in reach: x = {} and y = {}", side * x, side * y)
    if far_end_first(p, x, T, beta):
        server.note("y first: x lies too far across the origin")
        server.note("|p| + 3|x| = {} ≥ (α − c)·T/α = {}", p - 3 * x, threshold(T, beta))
    elif x < 0:
        server.note("x first: it lies across the origin, but near enough")
        server.note("|p| + 3|x| = {} < (α − c)·T/α = {}", p - 3 * x, threshold(T, beta))
    else:
        server.note("x first: it does not lie across the origin")


def check_beta(beta: Surd) -> None:
    if not LEAST_BETA <= beta <= 1:
        raise InputError(f"beta must lie between 2/α = {LEAST_BETA:.10f}… and 1, but is {beta:.12g}")


REROUTE = Algorithm(
    name="reroute",
    drive=reroute,
    parameters={"beta": DEFAULT_BETA},
    summary="Serve ReturnFirst's interval, by a route that leaves only far requests for late in the phase.",
    citation="Bienkowski and Liu, MFCS 2019, Section 4",
    published_bound=ALPHA**2,
    check=check_beta,
    objection=visits_only,
)
RANDOM_REROUTE = replace(
    REROUTE,
    name="random-reroute",
    drive=random_reroute,
    random=True,
    summary="Reroute, with its first phase at f·α^δ for a uniform δ between 0 and 1.",
    citation="",
    published_bound=None,
)
