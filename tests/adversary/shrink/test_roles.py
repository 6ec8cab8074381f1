from adversary.shrink.roles import MOST_REQUESTS_LEFT_OUT, describe_roles
from solvers.algorithms.catalogue import BUILT_IN
from tests.support.worst_cases import evaluated, known_rows


def test_the_plateaus_roles():
    rows = known_rows("plateau")
    puller, heavy, decoy = roles = describe_roles(evaluated(rows))
    assert [role.phases_waited for role in roles] == [0, 1, 0]
    assert sum(role.share for role in roles) == 1
    assert puller.summary.startswith("sets f, delays #2")
    assert heavy.summary == "costs most"
    assert decoy.summary == "delays #2 by 0.7313706"  # there and back
    for index, role in enumerate(roles):
        assert role.ratio_without == evaluated(rows[:index] + rows[index + 1 :]).ratio


def test_a_chains_victim_is_passed_over_by_each_blocker():
    _, victim, *blockers, _, _ = describe_roles(evaluated(known_rows("chain of 14")))
    assert victim.phases_waited == 15
    assert victim.summary == "costs most, passed over in 14 phases"
    assert all(role.summary.startswith("delays #2") and role.ratio_without < 4.5 for role in blockers)


def test_a_request_that_touches_no_other_says_so():
    roles = describe_roles(evaluated([*known_rows("plateau"), (50, 60, 1e-9)]))
    assert roles[-1].summary == "adds its own cost"


def test_no_ratio_without_the_only_request_or_in_a_large_instance():
    many = [(position, 0, 1) for position in range(1, MOST_REQUESTS_LEFT_OUT + 2)]
    for rows in ([(1, 0, 1)], many):
        assert [role.ratio_without for role in describe_roles(evaluated(rows))] == [None] * len(rows)


def test_under_a_makespan_a_request_is_judged_by_what_it_adds_to_both_costs():
    # The server is out with the first ride and back at 2. Then it fetches the second, and is home at 4.
    rides = [(0, 0, 1, 1), (1, 0.5, 1, 1), (0, 0, 1, 0.5)]
    roles = describe_roles(evaluated(rides[:2], BUILT_IN["ignore"]))
    assert [role.summary for role in roles] == ["adds 1.5 online", "ends last, adds 2 online"]
    assert [role.phases_waited for role in roles] == [0, 0]
    roles = describe_roles(evaluated([*rides, (0, 0, 1, 0)], BUILT_IN["ignore"]))
    assert [role.summary for role in roles[2:]] == ["adds 1 online, adds 1 offline", "changes neither cost"]
