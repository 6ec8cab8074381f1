"""Checks the two lemmas that the refined bound leaves to the machine, exactly and over all cases."""

from dataclasses import dataclass
from functools import partial

from solvers.algorithms.reroute import LEAST_BETA, check_beta
from solvers.bounds.reroute.refined.cases import check_all_cases
from solvers.bounds.reroute.refined.certificate import Certificate, make_certificate
from solvers.bounds.reroute.refined.phase import PHASE_BOX, phase_claim
from solvers.bounds.reroute.refined.waiting import WAITING_BOX, waiting_claim
from solvers.exact import Surd


@dataclass(frozen=True)
class CheckedCases:
    """How many linear pieces each lemma fell into."""

    phase: int
    waiting: int


def check_certificate(certificate: Certificate) -> CheckedCases:
    """Raise ProofError unless the certificate proves that Reroute's ratio is at most its R."""
    check_beta(certificate.beta)
    waiting = check_all_cases(partial(waiting_claim, certificate), WAITING_BOX)
    return CheckedCases(check_all_cases(partial(phase_claim, certificate), PHASE_BOX), waiting)


def check_every_beta() -> CheckedCases:
    """Check `make_certificate` for all β in [2/α, 1] at once: β is one more unknown."""
    betas = {"beta": (LEAST_BETA, Surd(1))}
    waiting = check_all_cases(lambda beta, v: waiting_claim(make_certificate(beta), v), betas | WAITING_BOX)
    phase = check_all_cases(lambda beta, **at: phase_claim(make_certificate(beta), **at), betas | PHASE_BOX)
    return CheckedCases(phase, waiting)
