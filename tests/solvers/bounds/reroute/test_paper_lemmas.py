"""The paper's Observation 1 and Lemmas 2 to 4, on simulated runs."""

from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from solvers.algorithms.reroute import REROUTE
from solvers.algorithms.returnfirst import RETURNFIRST
from solvers.bounds.reroute.partition import tau
from solvers.exact import ALPHA
from solvers.instance import first_phase_start
from solvers.simulation.run import simulate
from tests.support.bound_instances import betas, instances, scheduled_instances, worst_families

reroutes = betas().map(lambda beta: REROUTE.with_parameters(beta=beta))
algorithms = st.just(RETURNFIRST) | reroutes


@st.composite
def reroute_cases(draw):
    """Random instances seldom keep the server busy late in a phase, so the worst ones are mixed in."""
    beta = draw(betas())
    instance = draw(instances | st.sampled_from(worst_families(draw(st.just(beta) | betas()), blockers=4)))
    return beta, instance, simulate(instance, REROUTE.with_parameters(beta=beta))


def moves(run, start):
    """The legs that the server drives in the phase that starts at this time."""
    legs = pairwise(run.route)
    return [(a, b) for a, b in legs if a.position != b.position and start <= a.time < ALPHA * start]


def weight_done(instance, completions, time):
    return sum(request.weight for request, done in zip(instance, completions, strict=True) if done <= time)


@given(instances, algorithms)
def test_observation_1_each_phase_starts_on_time_and_near_the_origin(instance, algorithm):
    run, f = simulate(instance, algorithm), first_phase_start(instance)
    assert run.phases
    for number, phase in enumerate(run.phases):
        assert phase.start == f * ALPHA**number
        assert abs(phase.position) <= phase.start / ALPHA
        assert all(end.time <= ALPHA * phase.start for _, end in moves(run, phase.start))


@given(scheduled_instances(), algorithms)
def test_lemma_2_the_algorithm_is_at_most_one_phase_behind(scheduled, algorithm):
    instance, offline = scheduled
    online, time = simulate(instance, algorithm).completions, first_phase_start(instance)
    while time < ALPHA * max(offline):
        assert weight_done(instance, online, ALPHA * time) >= weight_done(instance, offline, time)
        time *= ALPHA
    assert max(online) <= time


@given(reroute_cases())
def test_lemma_3_a_long_route_is_far_out_and_heading_away(case):
    beta, _, run = case
    c = beta * ALPHA**2 - 2 * ALPHA
    for phase in run.phases:
        unit = phase.start / ALPHA
        prefix_end = phase.start + (ALPHA + c) * unit
        late = [(a, b) for a, b in moves(run, phase.start) if b.time > prefix_end]
        assert len(late) <= 1
        for start, end in late:
            assert start.time <= prefix_end
            # Counted back from the end, so it is positive only if the server heads away throughout.
            outward = end.position if end.position > start.position else -end.position
            assert outward - (end.time - prefix_end) >= (ALPHA - 1 + 5 * c) / 3 * unit


@given(reroute_cases())
def test_lemma_4_a_pending_request_that_is_served_late_lies_far_out(case):
    beta, instance, run = case
    for phase in run.phases:
        for request, done in zip(instance, run.completions, strict=True):
            xi = done / (ALPHA * phase.start)
            if request.release <= phase.start and beta < xi <= 1:
                assert abs(request.position) >= tau(beta, xi) * phase.start
