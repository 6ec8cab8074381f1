"""ReturnFirst: Section 2 of Bienkowski and Liu (2019)."""

from solvers.algorithms.heaviest_interval import heaviest_interval
from solvers.exact import ALPHA
from solvers.simulation.algorithm import Algorithm, visits_only
from solvers.simulation.server import Server


def returnfirst(server: Server) -> None:
    T = server.wait_for_first_phase()
    while server.running():
        side = -1 if server.position < 0 else 1
        x, y = heaviest_interval(server.pending(), side, T)
        server.note("the heaviest interval in reach has the ends x = {} and y = {}", side * x, side * y)
        server.note("it returns to 0, then goes to x, then to y")
        server.go(0)
        server.go(side * x)
        server.go(side * y)
        T = ALPHA * T
        server.wait_until(T)


RETURNFIRST = Algorithm(
    name="returnfirst",
    drive=returnfirst,
    summary="In each phase, return to the origin and serve the heaviest interval in reach.",
    citation="Bienkowski and Liu, MFCS 2019, Section 2",
    published_bound=ALPHA**2,
    objection=visits_only,
)
