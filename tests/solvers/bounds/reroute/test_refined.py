"""The checker accepts the certificate, and nothing smaller."""

from dataclasses import replace

import pytest

import solvers.algorithms.reroute as reroute_module
from solvers.algorithms.reroute import DEFAULT_BETA, LEAST_BETA, REROUTE, far_end_first
from solvers.bounds.failure import ProofError
from solvers.bounds.reroute.refined import lemmas
from solvers.bounds.reroute.refined.certificate import best_refined_beta, make_certificate, worst_cases
from solvers.bounds.reroute.refined.lemmas import check_certificate
from solvers.exact import ALPHA, SQRT2, exact
from solvers.simulation.run import simulate
from tests.support.bound_instances import schedule, worst_families

TINY = exact(1e-12)
VALUES = [
    (LEAST_BETA, (9 + 5 * SQRT2) / 3),
    (15 - 10 * SQRT2, 1 + 3 * SQRT2),
    ((19 * SQRT2 - 12) / 17, (47 + 29 * SQRT2) / 17),
    (DEFAULT_BETA, exact(3.8) + SQRT2),
    (exact(0.96), exact(0.96) * ALPHA**2),
    (exact(1), ALPHA**2),
]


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
    monkeypatch.setattr(lemmas, "SHARP_PHASES", 0)
    certificate, weaker = make_certificate(DEFAULT_BETA), (14 + 9 * SQRT2) / 5
    check_certificate(replace(certificate, R=weaker))
    with pytest.raises(ProofError, match="wait"):
        check_certificate(replace(certificate, R=weaker - TINY))


def test_the_best_beta():
    best = best_refined_beta()
    assert best == (19 * SQRT2 - 12) / 17
    assert all(make_certificate(best + step).R > make_certificate(best).R for step in (TINY, -TINY))


@pytest.mark.parametrize("beta", [DEFAULT_BETA, *(LEAST_BETA + (1 - LEAST_BETA) * i / 4 for i in range(5))])
def test_each_term_of_the_bound_is_approached(beta):
    for instance, limit in zip(worst_families(beta), worst_cases(beta), strict=True):
        offline = schedule(instance, range(len(instance)))
        optimum = sum(request.weight * time for request, time in zip(instance, offline, strict=True))
        assert limit - 1e-6 < simulate(instance, REROUTE.with_parameters(beta=beta)).cost / optimum < limit
