"""Mimic, reconstructed after Bienkowski, Kraska and Liu (2021)."""

import math
from dataclasses import replace

from solvers.algorithms.prize_collecting import best_schedule
from solvers.exact import Number, Surd
from solvers.objectives.latency import add_weighted
from solvers.planning import planner, start_label
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.draws import just_above
from solvers.simulation.schedules import (
    as_rides,
    random_first_phase,
    rules_until,
    serve_empty_rides,
    stops_of,
)
from solvers.simulation.server import Server

_least_latency = planner(add_weighted)


def mimic(server: Server) -> None:
    _replay_from(server, server.wait_for_first_phase())


def random_mimic(server: Server) -> None:
    _replay_from(server, random_first_phase(server, 3))


def _replay_from(server: Server, tau: Number) -> None:
    while server.running():
        stops = best_schedule(server.released(), tau)
        server.note("it replays the best schedule that ends by τ = {}, then returns to 0", tau)
        for position, time in stops:
            server.note("that schedule serves {} at time {}", position, time)
            server.go(position)
            server.wait_until(tau + time)
        server.go(0)
        tau = 3 * tau
        server.wait_until(tau)


def mimic_with_rides(server: Server) -> None:
    serve_empty_rides(server)
    _replay_rides_from(server, server.wait_for_first_phase())


def random_mimic_with_rides(server: Server) -> None:
    serve_empty_rides(server)
    _replay_rides_from(server, random_first_phase(server, 3))


def _replay_rides_from(server: Server, tau: Number) -> None:
    while server.running():
        rides, zero = as_rides(server.released()), 0 * tau
        rules = rules_until(server, tau, False, zero)
        plan = _least_latency(rides, rules, start_label(len(rides), 0, zero, zero), zero)
        server._count_plan(plan.steps, plan.complete)
        server.note("it replays the best schedule that ends by τ = {}, then returns to 0", tau)
        for stop in stops_of(rides, plan):
            server.go(stop.position)
            server.wait_until(tau + stop.time)
            # An earlier phase may have served it.
            if stop.loads and stop.ride in as_rides(server.pending()):
                server.load(stop.ride)
        server.go(0)
        tau = 3 * tau
        server.wait_until(tau)


MIMIC = Algorithm(
    name="mimic",
    drive=mimic,
    summary="At τ = f, 3f, 9f and so on, replay the best schedule for the time up to τ, and return.",
    citation="Bienkowski, Kraska and Liu, arXiv:2102.06904, 2021",
    published_bound=Surd(4),
    adapt=lambda problem: {"drive": mimic_with_rides if problem.rides else mimic},
    max_requests=6,
    size_limit=30,
)
RANDOM_MIMIC = replace(
    MIMIC,
    name="random-mimic",
    drive=random_mimic,
    random=True,
    summary="Mimic, with its first τ at f·3^δ for a uniform δ between 0 and 1.",
    published_bound=just_above(1 + 2 / math.log(3)),
    adapt=lambda problem: {"drive": random_mimic_with_rides if problem.rides else random_mimic},
)
