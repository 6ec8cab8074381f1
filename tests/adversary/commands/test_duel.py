from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest

import adversary
from adversary.plugins.resolve import resolve_algorithm
from solvers.algorithms.catalogue import BUILT_IN
from solvers.duel import duel_objection

ROOT = Path(__file__).parents[3]
EXAMPLE = f"{ROOT}/examples/doubling.py:doubling"
RIDER = f"{ROOT}/tests/support/cone_rider.py:rider"
DUELLISTS = [name for name, each in BUILT_IN.items() if not duel_objection(each.problem, each.random)]


@pytest.mark.parametrize("name", [*DUELLISTS, EXAMPLE], ids=[*DUELLISTS, "example"])
def test_every_algorithm_loses_and_the_export_verifies(cli, name):
    result = cli("duel", "--algorithm", name, "--json", "--output", "duel.json").json
    assert result["ratio"] >= 2.45
    assert result["certified"]
    assert len(result["requests"]) <= 2
    assert cli("evaluate", "duel.json", "--algorithm", name, "--json").json["exact"] == result["exact"]


@pytest.mark.parametrize(
    ("delay", "size"), [("0", 2), ("1/3", 2), ("1.41421356", 1), ("sqrt(2)", 1), ("5", 1)]
)
def test_no_delay_escapes(cli, delay, size):
    Path("late.py").write_text(
        "from solvers.algorithms.reopt import reopt\n"
        "def late(server, delay=1):\n    server.wait_until(delay)\n    reopt(server)\n"
    )
    result = cli("duel", "--algorithm", "late.py:late", "--param", f"delay={delay}", "--json").json
    assert result["ratio"] >= 2.45
    assert len(result["requests"]) == size


@pytest.mark.parametrize("turn", [0, 12, 10**9], ids=["returns early", "returns late", "rides the edge"])
def test_a_server_that_keeps_to_the_cone_loses_to_the_chain(cli, turn):
    options = ["--algorithm", RIDER, "--param", f"turn={turn}"]
    result = cli("duel", *options, "--json", "--output", "duel.json").json
    assert result["ratio"] >= 2.45
    assert result["certified"]
    assert result["optimal"]
    assert cli("verify", "duel.json", "--algorithm", RIDER).status == 0


def test_the_text_has_both_lower_bounds_and_the_json_the_published_one(cli):
    text = cli("duel").out
    assert "at least 2.414213562  1 + √2" in text
    assert "at least 2.510000000  this project's bound, machine-checked but not peer reviewed" in text
    assert cli("duel", "--json").json["lower_bound"] == pytest.approx(2.41421356)


def test_the_instance_is_as_small_as_it_can_be():
    result = adversary.duel(RIDER, parameters={"turn": 3})
    assert len(result.ending.instance) > len(result.requests) > 1
    instance = result.exact.instance
    for left_out in range(len(instance)):
        fewer = instance[:left_out] + instance[left_out + 1 :]
        assert adversary.evaluate(fewer, RIDER, parameters={"turn": 3}).exact.ratio < Fraction("2.45")


def test_leaving_the_cone_is_punished_with_the_two_published_requests():
    assert adversary.duel("reopt").requests == ((-1, 0, 1), (1, 1, 10**6))


def test_a_duel_that_a_limit_ends_says_so_and_keeps_the_published_bound():
    small = replace(resolve_algorithm(RIDER, {"turn": 100}, {}), size_limit=3)
    result = adversary.duel(small)
    assert 2.4142 <= result.ratio < 2.45
    assert "ended before it forced 2.45" in result.notices[0]
    assert "up to 3 requests" in result.notices[0]


def test_it_tells_what_happened(cli):
    assert "adversary stops" in " ".join(cli("duel", "--algorithm", "zigzag").out.split())
    assert "heavy one" in " ".join(cli("duel").out.split())
    story = " ".join(cli("duel", "--algorithm", RIDER, "--param", "turn=3").out.split())
    assert "a chain of 6 requests" in story
    assert "These 7 requests force at least 3.4344" in story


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
