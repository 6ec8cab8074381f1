import json
from pathlib import Path

import pytest

from adversary.commands.slack import slack

PLATEAU = [(1, 0, 1e-9), (1.0000001, 0, 1), (-0.3656853, 2, 1e-9)]


def save(rows, **more):
    requests = [dict(zip(("position", "release", "weight"), row, strict=True)) for row in rows]
    Path("case.json").write_text(json.dumps({"requests": requests, **more}))
    return "case.json"


def test_the_plateau_loses_everything_in_6_and_7(cli):
    result = cli("slack", save(PLATEAU), "--json").json
    assert result["ratio"] == pytest.approx(5.145583736276204)
    assert result["ratio"] + sum(result["losses"].values()) == pytest.approx(result["upper_bound"], abs=1e-12)
    assert result["losses"]["6"] + result["losses"]["7"] == pytest.approx(0.2828427, abs=1e-5)
    assert result["A"][1] == pytest.approx([1, 0, 0], abs=1e-8)
    assert result["O"][1] == pytest.approx([0, 1, 0], abs=1e-8)


def test_the_text_names_both_bounds(cli):
    out = cli("slack", save(PLATEAU)).out
    assert "5.428427125  the paper's LP bound" in out
    assert "5.214213563  this project's bound, machine-checked but not peer reviewed" in out


def test_beta_comes_from_the_file_unless_given(cli):
    file = save(PLATEAU, algorithm="reroute", parameters={"beta": "0.9"})
    assert cli("slack", file, "--json").json["beta"] == 0.9
    assert cli("slack", file, "--beta", "0.95", "--json").json["beta"] == 0.95


def test_a_file_for_another_algorithm_is_run_with_reroute_and_says_so(cli):
    outcome = cli("slack", save(PLATEAU, algorithm="mine.py:drive"))
    assert outcome.status == 0
    assert "about Reroute" in outcome.err


@pytest.mark.parametrize(
    ("rows", "arguments", "cause"),
    [
        (PLATEAU, ["--beta", "0.84"], "does not apply"),
        (PLATEAU, ["--case", 2], "no case 2"),
        ([(0, 0, 1)], [], "no phases"),
    ],
)
def test_bad_input_gets_one_line(cli, rows, arguments, cause):
    outcome = cli("slack", save(rows), *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


def test_the_function_takes_rows():
    result = slack(PLATEAU)
    assert result.slack.ratio == result.evaluation.ratio
