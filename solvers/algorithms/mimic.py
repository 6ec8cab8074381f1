"""Mimic, reconstructed after Bienkowski, Kraska and Liu (2021)."""

from solvers.algorithms.prize_collecting import best_schedule
from solvers.exact import Surd
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.server import Server


def mimic(server: Server) -> None:
    tau = server.wait_for_first_phase()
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


MIMIC = Algorithm(
    name="mimic",
    drive=mimic,
    summary="At τ = f, 3f, 9f and so on, replay the best schedule for the time up to τ, and return.",
    citation="Bienkowski, Kraska and Liu, arXiv:2102.06904, 2021",
    published_bound=Surd(4),
    max_requests=6,
    size_limit=30,
)
