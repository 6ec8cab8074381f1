"""The examples of docs/architecture.md, added as it says."""

import json
import os
import re
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from solvers.algorithms.catalogue import BUILT_IN
from solvers.expectation import expected_run
from solvers.instance import make_instance
from solvers.jit.algorithm import compile_algorithm
from solvers.jit.averaging import averaged
from solvers.objectives import OBJECTIVES
from tests.support.searches import best_trial

ROOT = Path(__file__).parent.parent


def example(name):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / "docs/architecture.md").read_text("utf-8"), re.DOTALL)
    return next(block for block in blocks if f"{name} = " in block)


def test_an_objective_is_one_file_and_one_name(monkeypatch, tmp_path):
    (tmp_path / "sum_of_squares.py").write_text(example("SQUARES"), "utf-8")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setitem(OBJECTIVES, "squares", import_module("sum_of_squares").SQUARES)
    instance, plain = make_instance([(1, 0, 1), (-2, 3, 2)]), BUILT_IN["random-zigzag"]
    algorithm = plain.with_problem(objective="squares")
    mean = averaged(compile_algorithm(algorithm)).play(instance)["online_cost"]
    expected = float(expected_run(instance, algorithm).cost)  # an estimate, as the cost is not linear
    assert mean == pytest.approx(expected, rel=0.01)
    assert best_trial(BUILT_IN["zigzag"].with_problem(objective="squares"), 1, max_requests=2).ratio > 80


def test_a_restriction_is_one_file_and_one_line(tmp_path):
    for package in ("adversary", "solvers"):
        shutil.copytree(ROOT / package, tmp_path / package)
    (tmp_path / "solvers/restrictions/at_once.py").write_text(example("AT_ONCE"))
    listing, last = tmp_path / "solvers/choices.py", "_switch(UNIT_WEIGHTS)\n"
    text = listing.read_text("utf-8").replace(last, f"{last}    at_once: bool = _switch(AT_ONCE)\n")
    listing.write_text(f"from solvers.restrictions.at_once import AT_ONCE\n{text}", "utf-8")
    (tmp_path / "late.csv").write_text("position,release,weight\n1,2,1\n")

    def run(words):
        command = [sys.executable, "-m", "adversary", *words.split(), "--algorithm", "reopt", "--at-once"]
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)

    assert "release must be 0 if all is released at once, but is 2" in run("evaluate late.csv").stderr
    proof = json.loads(run("prove --unit-weights --max-requests 2 --jobs 1 --json").stdout)
    # With nothing to come, Reopt's first plan is the optimum.
    assert (proof["ratio"], proof["lower_bound"], proof["problem"]["at_once"]) == (1, None, True)
