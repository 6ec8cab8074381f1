import pytest

from adversary.engine.archive import Archive
from adversary.engine.planner import SEARCH_SPACE, Planner
from adversary.engine.tasks import Find
from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms.reroute import REROUTE
from solvers.errors import InputError
from solvers.instance import make_instance


def find(size, ratio, lag):
    return Find(((1.0, 0.0, 1.0),) * size, ratio, lag)


def test_a_poor_find_survives_in_its_own_niche_but_not_a_padded_one():
    plateau, short_chain = find(3, 5.1, 1), find(6, 4.4, 3)
    archive = Archive(max_requests=8)
    archive.add([find(3, 5.0, 1), find(5, 5.1, 1), short_chain, plateau, find(9, 5.2, 6), find(2, 6.0, 999)])
    assert archive.elites() == [plateau, short_chain]


def test_a_resumed_search_begins_at_the_best_and_then_tries_all_niches():
    planner = Planner(REROUTE, 24)
    planner.add([find(4, 4.0, 2), find(3, 5.1, 1), find(6, 4.4, 3)])
    plans = [planner.plan(seed).settings for seed in range(40)]
    assert plans[0]["parent_lag"] == 1
    assert {settings["parent_lag"] for settings in plans} == {1, 2, 3}
    assert all(settings.keys() == SEARCH_SPACE.keys() for settings in plans)


def test_an_empty_study_starts_from_the_duel_alone():
    (parent,) = Planner(REROUTE, 24).plan(0).parents
    assert parent.rows[0][:2] == (-1, 0)
    assert len(parent.rows) <= 2


def test_what_does_not_fit_is_refused():
    with pytest.raises(InputError, match="3 requests, more than --max-requests 2"):
        Planner(REROUTE, 2, starts=[make_instance([(1, 0, 1)] * 3)])
    with pytest.raises(InputError, match="beyond 1e308"):
        Planner(REROUTE, 2, starts=[make_instance([(10**400, 0, 1)])])
    with pytest.raises(InputError, match="mimic takes at most"):
        Planner(resolve_algorithm("mimic"), 64)
