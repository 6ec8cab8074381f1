"""Zigzag: the cow-path strategy, reconstructed after Feuerstein and Stougie (2001)."""

from solvers.exact import Surd
from solvers.simulation.algorithm import Algorithm, visits_only
from solvers.simulation.server import Server


def zigzag(server: Server) -> None:
    turn = server.wait_for_first_phase()
    while server.running():
        server.note("whatever is pending, it drives to its next turning point, {}", turn)
        server.go(turn)
        turn = -2 * turn


ZIGZAG = Algorithm(
    name="zigzag",
    drive=zigzag,
    summary="Turn at f, −2f, 4f, −8f and so on, whatever the requests are.",
    citation="Feuerstein and Stougie, Theoretical Computer Science 268, 2001",
    published_bound=Surd(9),
    max_requests=8,
    objection=visits_only,
)
