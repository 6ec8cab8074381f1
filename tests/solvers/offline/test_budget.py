import math

import pytest

from solvers.errors import InputError
from solvers.instance import make_instance, total_cost
from solvers.offline import budget
from solvers.offline.optimum import Budget, solve_offline
from tests.support.offline import decimal_rows, order_cost, random_rows

SMALL_MEMORY = Budget(math.inf, megabytes=0.01)
NO_TIME = Budget(seconds=1e-9)


@pytest.mark.parametrize("limits", [SMALL_MEMORY, NO_TIME])
@pytest.mark.parametrize(
    "rows",
    [random_rows(22, 1, 400), random_rows(45, 1), decimal_rows(45, 3, 600), random_rows(70, 1, 1500)],
    ids=["exact", "lossless", "rounded", "two words"],
)
def test_past_the_budget_the_optimum_is_bracketed(rows, limits):
    instance = make_instance(rows)
    bracket = solve_offline(instance, budget=limits)
    assert not bracket.optimal and not bracket.checked_exactly
    assert 0 < bracket.lower_bound <= solve_offline(instance).cost <= bracket.cost
    assert bracket.cost == order_cost(instance, bracket.order) == total_cost(instance, bracket.completions)


def test_more_memory_narrows_the_bracket():
    instance = make_instance(random_rows(150, 1))
    small, large = (solve_offline(instance, budget=Budget(math.inf, size)) for size in (0.01, 2))
    assert small.lower_bound < large.lower_bound < large.cost < small.cost


def test_the_bracket_keeps_a_good_hint():
    instance = make_instance(random_rows(40, 1))
    best = solve_offline(instance)
    assert solve_offline(instance, hint=best.order, budget=NO_TIME).cost == best.cost


@pytest.mark.parametrize("limits", [SMALL_MEMORY, NO_TIME])
def test_the_program_without_releases_keeps_the_budget(limits):
    instance = make_instance([(position, 0, weight) for position, _, weight in decimal_rows(600, 1)])
    bracket = solve_offline(instance, budget=limits)
    assert bracket.lower_bound < solve_offline(instance).cost <= bracket.cost


@pytest.mark.parametrize("rows", [random_rows(20, 1), random_rows(50, 1), random_rows(300, 1, 0)])
def test_progress_is_reported_and_can_interrupt(rows, monkeypatch):
    monkeypatch.setattr(budget, "REPORT_SECONDS", 0)
    reports = []

    def interrupt(progress):
        reports.append(progress)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        solve_offline(make_instance(rows), progress=interrupt)
    assert 0 < reports[0].done <= reports[0].total <= len(rows)
    assert reports[0].stage in str(reports[0])


@pytest.mark.parametrize("limits", [{"seconds": 0}, {"seconds": math.nan}, {"megabytes": -1}])
def test_a_budget_must_be_positive(limits):
    with pytest.raises(InputError, match="must be positive"):
        Budget(**limits)
