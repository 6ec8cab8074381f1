from pathlib import Path

import pytest

from solvers.algorithms.catalogue import BUILT_IN
from solvers.duel import duel_objection

ROOT = Path(__file__).parents[3]
EXAMPLE = f"{ROOT}/examples/doubling.py:doubling"
DUELLISTS = [name for name, each in BUILT_IN.items() if not duel_objection(each.problem, each.random)]


@pytest.mark.parametrize("name", [*DUELLISTS, EXAMPLE], ids=[*DUELLISTS, "example"])
def test_every_algorithm_loses_and_the_export_verifies(cli, name):
    result = cli("duel", "--algorithm", name, "--json", "--output", "duel.json").json
    assert result["ratio"] >= 2.4142
    assert result["certified"]
    assert cli("evaluate", "duel.json", "--algorithm", name, "--json").json["exact"] == result["exact"]


@pytest.mark.parametrize(
    ("delay", "size"), [("0", 2), ("1/3", 2), ("1.41421356", 2), ("sqrt(2)", 1), ("5", 1)]
)
def test_no_delay_escapes(cli, delay, size):
    Path("late.py").write_text(
        "from solvers.algorithms.reopt import reopt\n"
        "def late(server, delay=1):\n    server.wait_until(delay)\n    reopt(server)\n"
    )
    result = cli("duel", "--algorithm", "late.py:late", "--param", f"delay={delay}", "--json").json
    assert result["ratio"] >= 2.4142
    assert len(result["requests"]) == size


def test_it_tells_what_happened(cli):
    assert "adversary stops" in " ".join(cli("duel", "--algorithm", "zigzag").out.split())
    assert "heavy one" in " ".join(cli("duel").out.split())


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--algorithm", "zigzg"], "did you mean zigzag"),
        (["--algorithm", "mine.py"], "mine.py:NAME"),
        (["--algorithm", "mine.py:f"], "cannot read mine.py"),
        (["--algorithm", "mimic", "--beta", "0.9"], "mimic has no parameter beta"),
        (["--beta", "2"], "beta must lie between"),
        (["--beta", "much"], "parameter beta"),
        (["--beta", "0.9", "--param", "beta=1"], "set twice"),
        (["--param", "beta"], "NAME=VALUE"),
        (["--output", "duel.doc"], "extension"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_nothing(cli, arguments, cause):
    outcome = cli("duel", *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
    assert not list(Path().iterdir())


def test_the_manual_shows_the_example_as_it_is():
    code = (ROOT / "examples/doubling.py").read_text().partition("\n\n\n")[2]
    assert code in (ROOT / "docs/own-algorithm.md").read_text(encoding="utf-8")
