import json
import textwrap
from pathlib import Path

import pytest

import adversary
from adversary.engine import proof_study, proving
from solvers import ALPHA, SQRT2


def write(body):
    """Reopt, after some mischief when the first request comes."""
    Path("mine.py").write_text(
        "import math\nfrom solvers import Surd\nfrom solvers.algorithms.reopt import reopt\n"
        "def mine(server):\n"
        "    if not server.released():\n        server.wait_for_release()\n"
        "    r = server.released()[0]\n" + textwrap.indent(body, "    ") + "\n    reopt(server)\n"
    )
    return "prove", "--algorithm", "mine.py:mine", "--max-requests", 1


def test_reroute_on_one_and_two_requests(cli):
    result = cli("prove", "--max-requests", 2, "--decisions", 4, "--json", "--output", "worst.json").json
    sizes = [(row["supremum"], row["complete"]) for row in result["by_size"]]
    assert sizes == [("2", True), ("3+sqrt(2)", False)]
    assert 3 + SQRT2 - 1e-5 < result["ratio"] < 3 + SQRT2 <= result["upper_bound"] < 4.41421357
    assert result["finished"] and not result["complete"]
    assert "at most 2 requests on which running() is true at most 4 times" in result["statement"]
    assert json.loads(Path("worst.json").read_text())["requests"] == result["requests"]
    assert cli("verify", "worst.json").status == 0


def test_a_complete_proof_says_nothing_of_decisions(cli):
    out = cli("prove", "--algorithm", "mrin").out
    assert (
        "Proved: over the instances of at most 2 requests (closed-makespan, half-line, unit weights)" in out
    )
    assert "exactly 3/2" in out and "attains it" in out and "running()" not in out


@pytest.mark.parametrize(
    ("condition", "supremum"),
    [
        ("False", "2"),
        ("0.7 * r.release < r.position < 0.700000001 * r.release", "10700000001/1000000000"),
        ("r.position == -r.release / 3 and r.release == 5", "31/3"),
        ("r.weight == 7 and r.position == r.release", "11"),
        ("isinstance(r.position, Surd) and r.position == r.release == 3", "11"),
    ],
    ids=["none", "narrow", "one point", "one weight", "by type"],
)
def test_a_planted_fault_is_caught(cli, condition, supremum):
    result = cli(*write(f"if {condition}: server.wait_until(10 * r.release)"), "--json").json
    assert result["supremum"] == supremum
    assert result["complete"]
    assert result["ratio"] == pytest.approx(result["upper_bound"], abs=1e-5)


def test_a_constant_can_make_the_ratio_unbounded(cli):
    result = cli(*write("server.wait_until(1)"), "--json").json
    assert (result["supremum"], result["upper_bound"]) == ("inf", None)
    assert result["ratio"] > 999_999
    assert result["statement"].endswith("is infinite.")


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("r.weight * r.position", "line 8: the algorithm multiplies two unknowns"),
        ("r.weight > r.position", "try --unit-weights"),
        ("try: math.sqrt(r.release)\nexcept BaseException: pass", "line 8: the algorithm turns an unknown"),
        ("{r.position}", "line 8: the algorithm puts an unknown in a set"),
        ("if r.position == 3: server.go(1 / 0)", "line 8: the algorithm raised ZeroDivisionError"),
        ("if r.position == 3: return", "requests unserved"),
        ("if type(r.position) is Surd: server.go(-r.position)", "another route on unknowns"),
        ("import random\nserver.wait_until(r.release * (1 + random.random()))", "random"),
        ("import random\nif random.random() < 1e-12: server.go(1)", "random"),
        ("T = 1\nwhile T < r.release: T += 1", "line 9: the algorithm splits one run"),
    ],
)
def test_what_cannot_be_followed_is_refused(cli, body, words):
    outcome = cli(*write(body))
    assert (outcome.status, outcome.out) == (2, "")
    assert words in outcome.err


def test_a_weight_cannot_slip_into_the_times(cli):
    Path("mine.py").write_text(
        "def mine(server):\n"
        "    for r in server.pending():\n"
        "        server.wait_until(r.weight)\n"
        "        server.go(r.position)\n"
        "    while server.running():\n"
        "        server.go(server.pending()[0].position) if server.pending() else server.wait_for_release()\n"
    )
    outcome = cli("prove", "--algorithm", "mine.py:mine", "--max-requests", 1)
    assert outcome.status == 2
    assert "uses a weight as a time" in outcome.err and "--unit-weights" in outcome.err


def test_catching_the_cut_off_hides_nothing(cli):
    body = (
        "try:\n    while r.position > 1: server.running()\nexcept BaseException:\n    server.go(r.position)"
    )
    result = cli(*write(body), "--json").json
    assert result["finished"] and not result["complete"]


def test_out_of_time_there_is_only_a_bracket(cli):
    outcome = cli("prove", "--max-requests", 4, "--time", 0.05)
    assert "Out of time" in outcome.out and "at most 5.214213563" in outcome.out
    assert "proved" not in (outcome.out + outcome.err).lower()


def test_ctrl_c_gives_the_bracket(monkeypatch):
    def interrupt(progress):
        raise KeyboardInterrupt

    monkeypatch.setattr(proving, "_FIRST_SLICE_SECONDS", 0)
    result = adversary.prove(progress=interrupt)
    assert result.interrupted and not result.finished and not result.complete
    assert result.statement.startswith("Interrupted")


def test_workers_start_from_the_search_which_stays_below(monkeypatch):
    monkeypatch.setattr(proving, "_FIRST_SLICE_SECONDS", 0)
    monkeypatch.setattr(proof_study, "_SEARCH_AFTER_SECONDS", 0)
    result = adversary.prove(max_requests=2, decisions=6, jobs=2)
    assert ALPHA < result.searched <= result.upper_bound == 3 + SQRT2


@pytest.mark.parametrize(
    "flags", ["--max-requests 0", "--max-requests 7", "--decisions 0", "--time -1", "--time nan", "--jobs 0"]
)
def test_bad_limits_are_refused(cli, flags):
    outcome = cli("prove", *flags.split())
    assert outcome.status == 2
    assert f"{flags.split()[0]} must be" in outcome.err
