import subprocess
import sys
from pathlib import Path

import pytest

from solvers.algorithms.reroute import REROUTE
from solvers.algorithms.returnfirst import RETURNFIRST
from solvers.evaluation import evaluate
from solvers.exact import exact
from solvers.instance import make_instance
from solvers.offline.budget import Budget
from tests.support.offline import load_cases, random_rows, rows_of


@pytest.mark.parametrize("case", load_cases("online_cases.json"), ids=lambda case: case["name"])
def test_known_ratios(case):
    algorithm = {"reroute": REROUTE, "returnfirst": RETURNFIRST}[case["algorithm"]]
    if "beta" in case:
        algorithm = algorithm.with_parameters(beta=exact(case["beta"]))
    evaluation = evaluate(make_instance(rows_of(case)), algorithm)
    assert float(evaluation.offline.cost) == pytest.approx(case["offline_cost"], rel=1e-12)
    assert float(evaluation.ratio) == pytest.approx(case["ratio"], rel=1e-12)
    assert evaluation.ratio == evaluation.ratio_at_most
    assert evaluation.certified and evaluation.offline.checked_exactly


def test_shares_are_parts_of_the_online_cost():
    evaluation = evaluate(make_instance([(1, 0, 1), (1, 0, 3), (0, 0, 5)]), REROUTE)
    assert evaluation.shares == (0.25, 0.75, 0)


def test_without_any_cost_the_ratio_is_one():
    evaluation = evaluate(make_instance([(0, 0, 1)]), REROUTE)
    assert (evaluation.ratio, evaluation.ratio_at_most, evaluation.shares) == (1, 1, (0,))


def test_past_the_budget_the_ratio_is_bracketed():
    instance = make_instance(random_rows(22, 1, 400))
    bracket = evaluate(instance, REROUTE, budget=Budget(megabytes=0.01))
    assert bracket.ratio < evaluate(instance, REROUTE).ratio < bracket.ratio_at_most


def test_a_small_instance_needs_no_compiler():
    script = f"""
import sys
from solvers.evaluation import evaluate
from solvers.instance import make_instance
from solvers.algorithms.reroute import REROUTE
assert evaluate(make_instance({random_rows(24, 1)}), REROUTE).offline.checked_exactly
assert "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=Path(__file__).parents[2])
