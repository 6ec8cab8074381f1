import pytest

from adversary import studies
from solvers.algorithms.catalogue import BUILT_IN
from solvers.problem import Problem
from tests.support.instance_files import store_instances
from tests.support.stored import finish, writing


@pytest.mark.parametrize("certified", [True, False])
def test_the_list_marks_a_best_ratio_that_is_not_certified(cli, certified):
    with writing("s.db") as (_, _, run):
        finish(run, 4.5, certified=certified)
        finish(run, 3.5, certified=not certified)
    assert cli("studies", "--storage", "s.db", "--json").json["studies"][0]["certified"] is certified
    assert ("not certified" in cli("studies", "--storage", "s.db").out) is not certified


def test_the_list_names_each_studys_problem(cli):
    replan = BUILT_IN["replan"]
    store_instances("s.db", [((1, 0, 1, 2),)], algorithm=replan)
    (study,) = studies("s.db").studies
    assert (study.problem, study.error) == (Problem("makespan", capacity=1), None)
    assert cli("studies", "--storage", "s.db", "--json").json["studies"][0]["problem"]["capacity"] == 1
    assert "makespan" in cli("studies", "--storage", "s.db").out
