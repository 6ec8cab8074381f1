from hypothesis import given
from hypothesis import strategies as st

from solvers.algorithms.reroute import DEFAULT_BETA, REROUTE
from solvers.bounds.reroute.partition import make_partition
from solvers.bounds.reroute.slack import measure_slack
from solvers.exact import ALPHA, exact
from solvers.instance import make_instance
from solvers.simulation.run import simulate
from tests.support.bound_instances import betas, scheduled_instances


@given(scheduled_instances(), betas(DEFAULT_BETA), st.integers(2, 5))
def test_runs_satisfy_the_lp_and_the_losses_make_up_the_gap(scheduled, beta, parts):
    instance, offline = scheduled
    online = simulate(instance, REROUTE.with_parameters(beta=beta)).completions
    slack = measure_slack(instance, online, offline, make_partition(beta, parts=parts))
    assert all(each.slack >= 0 for row in slack.constraints for each in row)
    losses = slack.losses
    terms = [losses.online_estimate, losses.offline_estimate, *losses.constraints, losses.cheap_parts]
    assert min(terms) >= 0
    assert slack.ratio + sum(terms) == slack.bound


def test_one_request_by_hand():
    instance = make_instance([(3, 0, 2), (0, 0, 7)])
    slack = measure_slack(instance, [exact(6), exact(0)], [exact(3), exact(0)], make_partition(DEFAULT_BETA))
    assert (slack.f, slack.L, slack.ratio) == (3, 0, 2)
    assert (slack.online_weights, slack.offline_weights) == ([[2, 0, 0]], [[0, 0, 2]])
    assert [each.slack for each in slack.constraints[0]] == [0, 2, 2]
    assert slack.online_cost == (12, 6 * DEFAULT_BETA * ALPHA)
