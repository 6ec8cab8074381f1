import os
import random
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from adversary.commands.evaluate import evaluate
from adversary.views.terminal.output import working
from solvers.algorithms.catalogue import BUILT_IN
from solvers.exact import ALPHA, exact
from tests.support.instance_files import (
    DATA,
    PLATEAU,
    USER_ALGORITHM,
    assert_refused,
    snapshot,
    write_instance,
)


def test_json_of_a_case_worked_by_hand(cli):
    result = cli("evaluate", write_instance("a.json", [(0, 0, 5), (-2, 1, 1)]), "--json").json
    assert (result["ratio"], result["online_cost"], result["offline_cost"]) == (2, 4, 2)
    assert (result["completions"], result["offline_completions"]) == ([0, 4], [0, 2])
    assert result["exact"] == {"ratio": "2", "online_cost": "4", "offline_cost": "2"}
    assert result["upper_bound"] == pytest.approx(2 * 2**0.5 + 13 / 5)


def test_the_table_keeps_every_digit_and_rounds_the_ratio_down(cli, monkeypatch):
    monkeypatch.setenv("COLUMNS", "30")
    out = cli("evaluate", write_instance("a.json", PLATEAU)).out
    assert ["2", "1.0000001", "0", "1", "5.145584", "1.0000001", "100.00%"] in [
        line.split() for line in out.splitlines()
    ]
    # The costs are 2 + 2w and 1 + 2w, so the ratio is a hair below 2.
    assert "1.999999999 (" in cli("evaluate", write_instance("b.json", [(1, 0, 1), (1, 2, 1e-12)])).out
    assert "2.414213562" in out
    assert "5.428427125" in out


def test_flags_override_what_the_file_records(cli):
    write_instance("a.json", PLATEAU, algorithm="reroute", beta=0.9)
    assert cli("evaluate", "a.json", "--json").json["parameters"] == {"beta": "0.9"}
    assert cli("evaluate", "a.json", "--beta", "1", "--json").json["parameters"] == {"beta": "1"}
    assert cli("evaluate", "a.json", "--algorithm", "zigzag", "--json").json["algorithm"] == "zigzag"


def test_it_says_which_case_it_took(cli):
    first, second = (
        cli("evaluate", DATA / "export_format_1.json", "--json", *more) for more in ([], ["--case", 2])
    )
    assert "case 1 of 2" in first.err
    assert (len(first.json["requests"]), len(second.json["requests"])) == (3, 2)


def test_explain_and_output(cli):
    outcome = cli("evaluate", write_instance("a.json", PLATEAU), "--explain", "--output", "a.SVG")
    assert "Phase 2" in outcome.out
    assert "<svg" in Path("a.SVG").read_text()
    assert any(
        "Phase 2" in line for line in cli("evaluate", "a.json", "--explain", "--json").json["explanation"]
    )


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.json"], "missing.json: cannot be read"),
        (["slip.json"], "did you mean zigzag"),
        (["."], "cannot be read"),
        (["bad.json", "--output", "new.json"], "weight must be positive"),
        (["a.json", "--beta", "0.5", "--output", "new.json"], "beta must lie"),
        (["a.json", "--case", "2"], "no case 2"),
        (["a.json", "--time", "0"], "positive"),
        (["a.json", "--output", "a.json"], "it is the input"),
        (["missing.json", "--output", "a.doc"], "extension"),
        (["missing.json", "--output", "nowhere/a.json"], "no folder"),
    ],
)
def test_bad_input_changes_nothing(cli, arguments, cause):
    write_instance("a.json", PLATEAU)
    write_instance("bad.json", [(1, 0, 0)])
    write_instance("slip.json", PLATEAU, algorithm="zigzog")
    before = snapshot()
    assert_refused(cli("evaluate", *arguments), cause)
    assert snapshot() == before


def test_a_ratio_that_is_not_certified_is_marked(cli):
    Path("mine.py").write_text(USER_ALGORITHM)
    arguments = ("evaluate", write_instance("a.json", PLATEAU), "--algorithm", "mine.py:rounding")
    assert "NOT certified" in cli(*arguments).out
    assert cli(*arguments, "--json").json["certified"] is False


def test_a_bracket_is_marked_and_holds_the_ratio(cli):
    generator = random.Random(1)
    rows = [
        (generator.randint(-99, 99), generator.randint(0, 300), generator.randint(1, 9)) for _ in range(16)
    ]
    arguments = ("evaluate", write_instance("a.json", rows), "--time", "1e-9")
    assert "a bracket" in cli(*arguments, "--output", "bracket.json").out
    result = cli(*arguments, "--json").json
    assert not result["optimal"]
    assert result["ratio"] <= evaluate(rows).ratio < result["ratio_at_most"]
    assert cli("verify", "bracket.json").status == 0


def test_of_many_rows_the_costliest_are_shown(cli):
    out = cli("evaluate", write_instance("a.json", [(1 + row % 5, 0, 1 + row) for row in range(2000)])).out
    assert "64 costliest of 2,000" in out
    assert len(out.splitlines()) < 90
    assert any(line.split()[:4] == ["2000", "5", "0", "2000"] for line in out.splitlines())


def test_a_ratio_above_a_bound_is_saved_and_announced(cli, monkeypatch):
    write_instance("a.json", PLATEAU, algorithm="returnfirst")
    assert cli("evaluate", "a.json").status == 0
    assert not list(Path().glob("above-bound-*"))
    monkeypatch.setitem(BUILT_IN, "returnfirst", replace(BUILT_IN["returnfirst"], published_bound=ALPHA))
    outcome = cli("evaluate", "a.json", "--json")
    (saved,) = Path().glob("above-bound-*.json")
    assert outcome.status == 1
    assert "ALARM" in outcome.err
    assert saved.name in outcome.err
    assert evaluate(saved).ratio == outcome.json["ratio"] > exact(2.5)


def test_progress_without_a_terminal_is_plain_lines_on_standard_error(capsys):
    with working() as progress:
        progress("[bold]step 1")
    assert capsys.readouterr() == ("", "[bold]step 1\n")


def test_a_pipe_in_an_ascii_locale():
    finished = subprocess.run(
        [sys.executable, "-m", "adversary", "evaluate", "-"],
        input="position;weight\n0,5;2\n".encode("utf-16"),
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
        cwd=DATA.parents[1],
        capture_output=True,
        check=True,
    )
    assert b"2.000000000 (certified)" in finished.stdout
    assert b"every release is 0" in finished.stderr
