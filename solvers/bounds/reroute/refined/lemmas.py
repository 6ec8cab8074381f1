"""Checks Lemmas A and D of docs/refined-bound.md for one β, exactly and over all cases.

The proof is in Coq. This ties the constants and the code that the product runs to it.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import TypeAlias, cast

from solvers.algorithms.reroute import check_beta, reroute
from solvers.bounds.failure import ProofError
from solvers.bounds.reroute.refined.certificate import Certificate
from solvers.exact import ALPHA, Number, Surd
from solvers.fields import Range
from solvers.instance import Request
from solvers.simulation.server import Server, Waypoint
from solvers.symbolic.cases import Space

Statements: TypeAlias = Iterator[tuple[bool, str]]

T = ALPHA  # the unit is T/α
# Only so many phases use where the blockers can lie; later ones use that a phase ends at α·T.
SHARP_PHASES = 2
# Waits of this many phases or more are checked together.
LONG_WAIT = 3


@dataclass(frozen=True)
class CheckedCases:
    """How many linear pieces each lemma fell into."""

    phase: int
    waiting: int


def check_certificate(certificate: Certificate) -> CheckedCases:
    """Raise ProofError unless both lemmas hold with the certificate's constants."""
    check_beta(certificate.beta)
    waiting = _check(partial(waiting_claim, certificate), v=Range(0, 1))
    # The server starts at p, the heaviest interval is [b, u], and z is any point of the line in reach.
    box = {"p": Range(-1, 1), "b": Range(-T, 0), "u": Range(0, T), "z": Range(-T, T)}
    return CheckedCases(_check(partial(phase_claim, certificate), **box), waiting)


def _check(claim: Callable[..., Statements], **box: Range) -> int:
    """Count the cases. A claim yields whether each of its statements holds, and the statement."""
    cases = list(Space(box).cases(lambda **point: [text for holds, text in claim(**point) if not holds]))
    for case, failures in cases:
        if failures:
            place = ", ".join(f"{name} = {value:.12g}" for name, value in case.centre().items())
            raise ProofError(f"it is not true that {failures[0]}: take {place}")
    return len(cases)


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


def phase_claim(certificate: Certificate, p: Number, b: Number, u: Number, z: Number) -> Statements:
    """Lemma A, on Reroute's own code. Requests at b and u make it choose the interval [b, u]."""
    if 2 * min(-b, u) + max(-b, u) > T:
        return
    server = _OnePhase(p, [Request(b, Surd(0), Surd(1)), Request(u, Surd(0), Surd(1))])
    reroute(cast(Server, server), certificate.beta)
    yield server.time == ALPHA * T, "the next phase starts at α·T"
    yield all(-T <= stop.position <= T for stop in server.route), "the route stays within T of the origin"
    visit = _first_visit(server.route, z)
    if visit is None:
        yield not b <= z <= u, "the route covers the interval"
    else:
        yield visit <= certificate.deadline(abs(z)), "the route reaches each of its points by the deadline"


def price(certificate: Certificate, v: Number, phase: int) -> Number:
    """The least that R·(offline time) − (online time) can be for a blocker in the phase with unit α^phase."""
    unit = ALPHA**phase
    latest = ALPHA**2
    if phase < SHARP_PHASES:
        latest = certificate.deadline(max(v / unit, ALPHA - (1 + v) / unit))
    return unit * (certificate.R * ALPHA - latest)


def waiting_claim(certificate: Certificate, v: Number) -> Statements:
    """Lemma D: the requests that keep another one waiting pay for its delay.

    The unit is the start of the last phase that begins before the optimum serves the waiting request. That
    request lies at distance v ≤ 1, and Reroute passes it over in the phases that start at α, α², …, α^n.
    """
    R, g = certificate.R, certificate.deadline
    yield 1 + SHARP_PHASES <= R, f"R ≥ {1 + SHARP_PHASES}"
    paid = R
    for n in range(LONG_WAIT):
        yield ALPHA**n * g(v / ALPHA**n) <= paid, f"a request that waits {n} phases is paid for"
        paid = paid + price(certificate, v, n)
    # From here on g(d) ≤ g(0) + d, and both sides grow by terms that are α times the ones before.
    yield ALPHA**LONG_WAIT * g(0) + v <= paid, f"a request that waits {LONG_WAIT} phases is paid for"
    yield (ALPHA - 1) * g(0) <= ALPHA * (R - ALPHA), "each further phase of waiting pays for itself"
