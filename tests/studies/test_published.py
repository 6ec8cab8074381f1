import pytest

from solvers.bounds.known import upper_bounds
from solvers.evaluation import evaluate
from studies.benchmarks.plain_annealer import plain_annealer
from studies.catalogue import STUDIES, posed
from studies.published import CASES


@pytest.mark.parametrize("case", [case for case in CASES if case.rows], ids=lambda case: case.name)
def test_each_confirmed_target_is_attained_by_its_instance(case, monkeypatch):
    monkeypatch.chdir(STUDIES.parent)
    algorithm = posed(case.options)
    ratio = evaluate(algorithm.problem.instance(case.rows), algorithm).ratio
    assert float(ratio) == pytest.approx(case.target, rel=1e-4)
    assert all(ratio <= bound.value for bound in upper_bounds(algorithm))


def test_the_plain_annealer_finds_an_easy_target():
    assert 2.49 <= plain_annealer(posed({"algorithm": "ignore"}), 3, 1, 600, 2.49).best(600) <= 2.5
