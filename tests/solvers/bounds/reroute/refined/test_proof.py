"""The checker accepts the certificate, and nothing smaller."""

from dataclasses import replace

import pytest

import solvers.algorithms.reroute as reroute_module
from solvers.algorithms.reroute import DEFAULT_BETA, LEAST_BETA, far_end_first
from solvers.bounds.failure import ProofError
from solvers.bounds.reroute.refined import waiting
from solvers.bounds.reroute.refined.certificate import best_refined_beta, make_certificate
from solvers.bounds.reroute.refined.proof import check_certificate, check_every_beta
from solvers.exact import ALPHA, SQRT2, exact

TINY = exact(1e-12)
VALUES = [
    (LEAST_BETA, (9 + 5 * SQRT2) / 3),
    (15 - 10 * SQRT2, 1 + 3 * SQRT2),
    ((19 * SQRT2 - 12) / 17, (47 + 29 * SQRT2) / 17),
    (DEFAULT_BETA, exact(3.8) + SQRT2),
    (exact(0.96), exact(0.96) * ALPHA**2),
    (exact(1), ALPHA**2),
]


def test_the_bound_holds_for_every_beta_at_once():
    every, one = check_every_beta(), check_certificate(make_certificate(DEFAULT_BETA))
    assert every.phase > one.phase > 1
    assert every.waiting > one.waiting > 1


@pytest.mark.parametrize(("beta", "value"), VALUES)
def test_the_value_is_accepted_and_a_slightly_smaller_one_is_not(beta, value):
    certificate = make_certificate(beta)
    assert value == certificate.R
    check_certificate(certificate)
    with pytest.raises(ProofError, match="wait"):
        check_certificate(replace(certificate, R=value - TINY))


@pytest.mark.parametrize("ramp", [0, 1])
@pytest.mark.parametrize("field", ["start", "cap"])
def test_a_slightly_earlier_deadline_is_rejected(ramp, field):
    certificate = make_certificate(DEFAULT_BETA)
    ramps = list(certificate.ramps)
    ramps[ramp] = ramps[ramp]._replace(**{field: getattr(ramps[ramp], field) - TINY})
    with pytest.raises(ProofError, match="by the deadline"):
        check_certificate(replace(certificate, ramps=tuple(ramps)))


@pytest.mark.parametrize(
    "rule",
    [
        lambda p, x, T, beta: False,
        lambda p, x, T, beta: x < 0,
        lambda p, x, T, beta: far_end_first(p, x, T, beta + TINY),
        lambda p, x, T, beta: far_end_first(p, x, T, beta - TINY),
        lambda p, x, T, beta: far_end_first(0, x, T, beta),
        lambda p, x, T, beta: far_end_first(p, -abs(x), T, beta),
    ],
    ids=["never", "whenever across", "a hair sooner", "a hair later", "forgets p", "forgets the side"],
)
def test_an_altered_route_rule_is_rejected(monkeypatch, rule):
    monkeypatch.setattr(reroute_module, "far_end_first", rule)
    with pytest.raises(ProofError, match="take p = "):
        check_certificate(make_certificate(DEFAULT_BETA))


def test_a_route_that_leaves_out_an_end_is_rejected(monkeypatch):
    whole = reroute_module.heaviest_interval
    monkeypatch.setattr(reroute_module, "heaviest_interval", lambda *given: (exact(0), whole(*given)[1]))
    with pytest.raises(ProofError, match="covers the interval"):
        check_certificate(make_certificate(DEFAULT_BETA))


def test_without_the_blockers_positions_the_argument_stops_higher(monkeypatch):
    monkeypatch.setattr(waiting, "SHARP_PHASES", 0)
    certificate, weaker = make_certificate(DEFAULT_BETA), (14 + 9 * SQRT2) / 5
    check_certificate(replace(certificate, R=weaker))
    with pytest.raises(ProofError, match="wait"):
        check_certificate(replace(certificate, R=weaker - TINY))


def test_the_best_beta():
    best = best_refined_beta()
    assert best == (19 * SQRT2 - 12) / 17
    assert all(make_certificate(best + step).R > make_certificate(best).R for step in (TINY, -TINY))
