import csv
import os
import signal
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary import search
from adversary.commands.sweep import sweep, sweep_values
from adversary.engine.events import Progress
from adversary.engine.keeping.study import read_study
from adversary.results import curves
from adversary.shrink.decimals import length
from adversary.views.terminal import alarm
from solvers.algorithms.reroute import LEAST_BETA, REROUTE
from solvers.bounds.known import upper_bounds
from solvers.exact import SQRT2, Surd, exact
from tests.adversary.commands.test_tune import COW

BETAS = ("15-10*sqrt(2)", "0.9")
QUICK = {"jobs": 1, "seed": 1, "max_requests": 4}


@pytest.fixture(scope="module")
def swept(tmp_path_factory):
    return sweep(BETAS, storage=tmp_path_factory.mktemp("sweep") / "s.db", trials=1, **QUICK)


def read(cli, swept, *arguments):
    return cli("sweep", "--storage", swept.storage, "--time", 0, "--beta", *BETAS, *arguments)


def test_each_value_has_a_study_and_a_certified_instance_below_the_bounds(swept):
    assert len(swept.points) == 2
    for point in swept.points:
        contents = read_study(point.study, swept.storage)
        assert contents.subject.parameters == {"beta": str(point.beta)}
        assert point.evaluation.certified
        assert 4 < contents.trials[0].ratio - 2e-7 <= point.found <= point.refined_bound <= point.paper_bound


def test_the_table_the_plot_and_the_instances_are_written(cli, swept):
    outputs = [word for name in ("t.csv", "p.svg", "i.json") for word in ("--output", name)]
    result = read(cli, swept, "--json", *outputs).json
    rows = list(csv.DictReader(Path("t.csv").read_text().splitlines()))
    assert [row["beta_exact"] for row in rows] == list(BETAS)
    assert [float(row["found"]) for row in rows] == [point["found"] for point in result["points"]]
    assert float(rows[0]["paper_bound"]) == pytest.approx(5.8284271)  # the LP does not apply
    assert result["best_beta"]["paper_bound"] == 0.9
    assert Path("p.svg").read_text().rstrip().endswith("</svg>")
    assert cli("verify", "i.json").status == 0


def test_the_table_says_whose_bound_is_which_and_what_is_missing(cli, swept):
    outcome = read(cli, swept, "0.95")
    assert outcome.status == 0
    assert "15 − 10√2" in outcome.out
    assert "this project's upper bound, not peer reviewed" in outcome.out
    assert "No instance lies above a bound" in outcome.out
    assert "No trial yet at β = 0.95" in outcome.err


def test_an_instance_above_a_bound_sounds_the_alarm(cli, swept, monkeypatch):
    def too_low(algorithm):
        return tuple(b if b.published else replace(b, value=Surd(3)) for b in upper_bounds(algorithm))

    for module in (curves, alarm):
        monkeypatch.setattr(module, "upper_bounds", too_low)
    outcome = read(cli, swept)
    assert outcome.status == 1
    assert "ALARM" in outcome.err
    assert "ABOVE" in outcome.out and "No instance lies above" not in outcome.out
    assert len(list(Path().glob("above-bound-*.json"))) == 2


def test_ctrl_c_keeps_the_work_and_the_next_sweep_goes_on(tmp_path):
    sent = []

    def interrupt(event):
        if isinstance(event, Progress) and event.new_trials and not sent:
            sent.append(event)
            os.kill(os.getpid(), signal.SIGINT)

    storage, table = tmp_path / "s.db", tmp_path / "t.csv"
    result = sweep(BETAS, storage=storage, trials=1000, output=table, progress=interrupt, **QUICK)
    assert result.interrupted and not table.exists()
    assert (len(result.points), result.missing) == (1, (0.9,))
    kept = read_study(result.points[0].study, storage).trials

    resumed = sweep(BETAS[:1], storage=storage, trials=1, **QUICK)
    assert read_study(resumed.points[0].study, storage).trials[:-1] == kept


def test_a_search_resumes_a_values_study_and_the_report_names_the_sweep(tmp_path):
    (point,) = sweep("0.9", storage=tmp_path / "s.db", trials=1, **QUICK).points
    result = search(beta="0.9", storage=tmp_path / "s.db", trials=1, simplify=False, **QUICK)
    assert (result.study, result.trials) == (point.study, 2)
    assert (
        "sweep --algorithm reroute --vary beta --at 0.9"
        in read_study(point.study, tmp_path / "s.db").commands[0]
    )


def test_any_parameter_of_a_users_algorithm_is_swept_past_values_at_which_it_fails(cli):
    Path("cow.py").write_text(COW)
    flags = (
        "--vary",
        "growth=1:3.0",
        "--steps",
        3,
        "--trials",
        1,
        "--jobs",
        1,
        "--seed",
        1,
        "--max-requests",
        2,
    )
    outcome = cli("sweep", "--algorithm", "cow.py:cow", *flags, "--json", "--output", "p.svg")
    assert [point["growth"] for point in outcome.json["points"]] == [2, 3]
    assert [point["found"] for point in outcome.json["points"]] == pytest.approx([9, 10], abs=0.01)
    assert outcome.json["best_growth"] == {"found": 2, "paper_bound": None, "refined_bound": None}
    assert outcome.json["missing"] == [1] and "fails at growth = 1: cow.py, line" in outcome.err
    table = cli("sweep", "--algorithm", "cow.py:cow", "--vary", "growth", "--at", 2, 3, "--time", 0).out
    assert table.split()[:3] == ["growth", "requests", "found"] and "paper" not in table


def values(*arguments):
    return sweep_values(REROUTE, (), *arguments)[1]


def test_the_default_range_has_exact_ends_and_short_values_between():
    assert (len(values()), values()[0], values()[-1]) == (16, LEAST_BETA, 1)
    assert max(map(length, values()[1:])) == 3


def test_a_list_alone_leaves_the_range_out_and_equal_values_count_once():
    assert values(["0.9", "15-10*sqrt(2)", 0.9, "9/10"]) == [15 - 10 * SQRT2, exact(0.9)]
    assert values(["0.95"], "0.84", 0.9, 3) == [exact(value) for value in (0.84, 0.87, 0.9, 0.95)]


@given(st.floats(0.83, 0.99), st.floats(1e-8, 0.01), st.integers(2, 60))
def test_a_range_has_as_many_values_as_asked_for_about_evenly(low, width, steps):
    spaced = values((), low, low + width, steps)
    assert (len(spaced), spaced[0], spaced[-1]) == (steps, low, low + width)
    gaps = [float(b - a) for a, b in pairwise(spaced)]
    assert gaps == pytest.approx([width / (steps - 1)] * (steps - 1), rel=0.11)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--beta", "0.9", "1.1"], "beta must lie between"),
        (["--from", "0.5"], "beta must lie between"),
        (["--beta", "fast"], "fast"),
        (["--from", "0.9", "--to", "0.85"], "--from must be less"),
        (["--steps", "1"], "--steps"),
        (["--steps", "1000000000"], "--steps"),
        (["--time", "-4"], "is -4"),
        (["--time", "nan"], "--time"),
        (["--time", "0"], "holds no trial"),
        (["--time", "0", "--trials", "3"], "--trials"),
        (["--trials", "0"], "--trials"),
        (["--jobs", "0"], "--jobs"),
        (["--max-requests", "0"], "--max-requests"),
        (["--algorithm", "zigzag"], "parameters of zigzag: none"),
        (["--algorithm", "lazy"], "--vary alpha=LOW:HIGH"),
        (["--vary", "beta=0.1:0.5"], "beta must lie between"),
        (["--vary", "beta=0.9:1", "--from", "0.85"], "either"),
        (["--vary", "beta=0.9:1", "--vary", "b=1:2"], "one parameter"),
        (["--vary", "beta=0.9:1", "--param", "beta=0.9"], "both vary and be set"),
        (["--vary", "gamma", "--at", "1"], "no parameter gamma"),
        (["--output", "sweep.tex"], "extension"),
        (["--output", "nowhere/sweep.csv"], "no folder"),
    ],
)
def test_bad_input_gets_one_line_and_creates_nothing(cli, arguments, cause):
    outcome = cli("sweep", *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
    assert not list(Path().iterdir())
