"""Lemma A of docs/refined-bound.md: what one phase of Reroute guarantees, in units of T/α."""

from itertools import pairwise
from typing import cast

from solvers.algorithms.reroute import reroute
from solvers.bounds.reroute.refined.cases import require
from solvers.bounds.reroute.refined.certificate import Certificate
from solvers.exact import ALPHA, Number, Surd
from solvers.instance import Request
from solvers.simulation.server import Server, Waypoint

T = ALPHA
# The server starts at p, the heaviest interval is [b, u], and z is any point of the line in reach.
PHASE_BOX = {"p": (Surd(-1), Surd(1)), "b": (-T, Surd(0)), "u": (Surd(0), T), "z": (-T, T)}


class _OnePhase:
    """Stands in for the server during one phase, and records the route that the algorithm drives."""

    def __init__(self, position: Number, requests: list[Request]) -> None:
        self.time: Number = T
        self.position = position
        self.route = [Waypoint(T, position)]
        self._requests = requests
        self._rounds = 0

    def wait_for_first_phase(self) -> Number:
        return T

    def running(self) -> bool:
        self._rounds += 1
        return self._rounds == 1

    def pending(self) -> list[Request]:
        return self._requests

    def note(self, text: str, *values: Number) -> None:
        """Explanations play no part in the proof."""

    def go(self, target: Number) -> None:
        self.route.append(Waypoint(self.time + abs(target - self.position), target))
        self.time, self.position = self.route[-1]

    def wait_until(self, time: Number) -> None:
        self.time = max(self.time, time)
        self.route.append(Waypoint(self.time, self.position))


def _first_visit(route: list[Waypoint], z: Number) -> Number | None:
    for start, end in pairwise(route):
        if start.position <= z <= end.position or end.position <= z <= start.position:
            return start.time + abs(z - start.position)
    return None


def phase_claim(certificate: Certificate, p: Number, b: Number, u: Number, z: Number) -> None:
    """Run Reroute's own code for one phase. Requests at b and u make it choose the interval [b, u]."""
    if 2 * min(-b, u) + max(-b, u) > T:
        return
    server = _OnePhase(p, [Request(b, Surd(0), Surd(1)), Request(u, Surd(0), Surd(1))])
    reroute(cast(Server, server), certificate.beta)
    require(server.time == ALPHA * T, "the next phase starts at α·T")
    require(all(-T <= stop.position <= T for stop in server.route), "the route stays within T of the origin")
    visit = _first_visit(server.route, z)
    if visit is None:
        require(not b <= z <= u, "the route covers the interval")
    else:
        require(visit <= certificate.deadline(abs(z)), "the route reaches each of its points by the deadline")
