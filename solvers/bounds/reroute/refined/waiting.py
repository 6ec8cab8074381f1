"""Lemma D of docs/refined-bound.md: the requests that keep another one waiting pay for its delay.

The unit is the start of the last phase that begins before the optimum serves the waiting request. That
request lies at distance v ≤ 1, and Reroute passes it over in the phases that start at α, α², …, α^n.
"""

from solvers.bounds.reroute.refined.cases import require
from solvers.bounds.reroute.refined.certificate import Certificate
from solvers.exact import ALPHA, Number, Surd

WAITING_BOX = {"v": (Surd(0), Surd(1))}
# Only so many phases use where the blockers can lie; later ones use that a phase ends at α·T.
SHARP_PHASES = 2
# Waits of this many phases or more are checked together.
LONG_WAIT = 3


def price(certificate: Certificate, v: Number, phase: int) -> Number:
    """The least that R·(offline time) − (online time) can be for a blocker in the phase with unit α^phase."""
    unit = ALPHA**phase
    latest = ALPHA**2
    if phase < SHARP_PHASES:
        latest = certificate.deadline(max(v / unit, ALPHA - (1 + v) / unit))
    return unit * (certificate.R * ALPHA - latest)


def waiting_claim(certificate: Certificate, v: Number) -> None:
    R, g = certificate.R, certificate.deadline
    require(1 + SHARP_PHASES <= R, f"R ≥ {1 + SHARP_PHASES}")
    paid = R
    for n in range(LONG_WAIT):
        require(ALPHA**n * g(v / ALPHA**n) <= paid, f"a request that waits {n} phases is paid for")
        paid = paid + price(certificate, v, n)
    # From here on g(d) ≤ g(0) + d, and both sides grow by terms that are α times the ones before.
    require(ALPHA**LONG_WAIT * g(0) + v <= paid, f"a request that waits {LONG_WAIT} phases is paid for")
    require((ALPHA - 1) * g(0) <= ALPHA * (R - ALPHA), "each further phase of waiting pays for itself")
