"""Zigzag: the cow-path strategy, reconstructed after Feuerstein and Stougie (2001)."""

from dataclasses import replace

from solvers.exact import Number, Surd, exact
from solvers.simulation.algorithm import Algorithm, visits_only
from solvers.simulation.server import Server

# The best for a random first turn: it solves r·ln r = 1 + r.
RANDOM_GROWTH = exact(3.59112)


def zigzag(server: Server) -> None:
    _turn_from(server, server.wait_for_first_phase(), 2)


def random_zigzag(server: Server) -> None:
    reach = server.wait_for_first_phase() * server.log_uniform(1, RANDOM_GROWTH)
    _turn_from(server, reach if server.coin() else -reach, RANDOM_GROWTH)


def _turn_from(server: Server, turn: Number, growth: Number) -> None:
    while server.running():
        server.note("whatever is pending, it drives to its next turning point, {}", turn)
        server.go(turn)
        turn = -growth * turn


ZIGZAG = Algorithm(
    name="zigzag",
    drive=zigzag,
    summary="Turn at f, −2f, 4f, −8f and so on, whatever the requests are.",
    citation="Feuerstein and Stougie, Theoretical Computer Science 268, 2001",
    published_bound=Surd(9),
    max_requests=8,
    objection=visits_only,
)
RANDOM_ZIGZAG = replace(
    ZIGZAG,
    name="random-zigzag",
    drive=random_zigzag,
    random=True,
    summary="Zigzag with growth r = 3.59112, and a first turn at f·r^δ on the side that a coin picks.",
    citation="Kao, Reif and Tate, Information and Computation 131, 1996",
    # Their 1 + (1 + r)/ln r is for one far target. A release at 0 just after the server has left is worse.
    published_bound=None,
)
