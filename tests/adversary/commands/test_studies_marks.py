import pytest

from tests.support.stored import finish, writing


@pytest.mark.parametrize("certified", [True, False])
def test_the_list_marks_a_best_ratio_that_is_not_certified(cli, certified):
    with writing("s.db") as (_, _, run):
        finish(run, 4.5, certified=certified)
        finish(run, 3.5, certified=not certified)
    assert cli("studies", "--storage", "s.db", "--json").json["studies"][0]["certified"] is certified
    assert ("not certified" in cli("studies", "--storage", "s.db").out) is not certified
