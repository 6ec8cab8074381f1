"""Each step of docs/refined-bound.md, on runs of the simulator."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from solvers.algorithms.reroute import DEFAULT_BETA, LEAST_BETA, REROUTE
from solvers.bounds.reroute.refined.certificate import make_certificate, worst_cases
from solvers.exact import ALPHA, Surd
from solvers.instance import first_phase_start, total_cost
from solvers.simulation.run import simulate
from tests.support.bound_instances import betas, schedule, scheduled_instances, worst_families


def check_argument(instance, offline, beta):
    """Asserts Lemmas A to C and the final sum. Returns the most phases that a request is a victim."""
    certificate = make_certificate(beta)
    R, g = certificate.R, certificate.deadline
    online = simulate(instance, REROUTE.with_parameters(beta=beta)).completions
    everyone, distance = range(len(instance)), [abs(request.position) for request in instance]
    credit, waits = [Surd(0)] * len(instance), [0] * len(instance)
    T = first_phase_start(instance)
    while max(online) > T:
        unit = T / ALPHA
        pending = [r for r in everyone if instance[r].release <= T < online[r]]
        served = {r for r in pending if online[r] <= ALPHA * T}
        due = {r for r in pending if offline[r] <= T}
        victims, blockers = due - served, served - due
        assert all(online[r] <= unit * g(distance[r] / unit) for r in served)
        assert sum(instance[r].weight for r in victims) <= sum(instance[r].weight for r in blockers)
        price = min((R * offline[r] - online[r] for r in blockers), default=0)
        assert price >= 0
        for r in victims:
            v = distance[r] / unit
            assert price >= unit * (R * ALPHA - g(max(v, ALPHA - offline[r] / unit - v)))
            credit[r] += price
            waits[r] += 1
        for r in blockers:
            credit[r] -= price
        T *= ALPHA
    assert all(online[r] - R * offline[r] <= credit[r] for r in everyone)
    assert total_cost(instance, online) <= R * total_cost(instance, offline)
    return max(waits)


@settings(max_examples=300)
@given(scheduled_instances(), betas())
def test_on_random_instances_and_schedules(scheduled, beta):
    check_argument(*scheduled, beta)


@settings(max_examples=300)
@given(
    betas(),
    st.integers(0, 12),
    st.fractions(1, 3, max_denominator=50),
    st.fractions(0, 1, max_denominator=50),
)
def test_lemma_d_holds_beyond_the_points_that_the_machine_checks(beta, n, time, share):
    certificate = make_certificate(beta)
    R, g, v = certificate.R, certificate.deadline, Surd(share * time)
    latest = [g(max(v / ALPHA**i, ALPHA - (time + v) / ALPHA**i)) if i < 2 else ALPHA**2 for i in range(n)]
    prices = [ALPHA**i * (R * ALPHA - deadline) for i, deadline in enumerate(latest)]
    assert ALPHA**n * g(v / ALPHA**n) <= R * time + sum(prices)


@given(betas(), betas(), st.integers(3, 8))
def test_on_short_chains_made_for_any_beta(beta, other, blockers):
    chain = worst_families(other, blockers)[-1]
    assert check_argument(chain, schedule(chain, range(len(chain))), beta) == blockers


@pytest.mark.parametrize(
    "beta",
    [DEFAULT_BETA, *(LEAST_BETA + (1 - LEAST_BETA) * step / 16 for step in range(17))],
    ids="{:.4f}".format,
)
def test_each_term_of_the_bound_is_approached(beta):
    for instance, limit in zip(worst_families(beta), worst_cases(beta), strict=True):
        offline = schedule(instance, range(len(instance)))
        ratio = simulate(instance, REROUTE.with_parameters(beta=beta)).cost / total_cost(instance, offline)
        assert limit - 1e-6 < ratio < limit
        check_argument(instance, offline, beta)
