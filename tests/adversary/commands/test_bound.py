import sys
from dataclasses import replace
from fractions import Fraction

import pytest

import solvers.algorithms.reroute as reroute_module
from adversary.commands.bound import bound
from solvers.errors import InputError
from solvers.exact import ALPHA, SQRT2


@pytest.mark.parametrize(
    ("arguments", "value", "published"),
    [
        ([], 5.4284271247, True),
        (["--beta", "0.9"], 5.4870057685, True),
        (["--beta", "0.9", "--phases", 0], 5.2455844123, True),
        (["--xi", "0.9", "--phases", 3], 5.4162950904, True),
        (["--parts", 6], 5.4284271247, True),
        (["--beta", "0.84", "--phases", 3], 5.8284271247, True),
        (["--optimise", "--parts", 2], 5.4526493533, True),
        (["--refined"], 5.2142135624, False),
        (["--refined", "--phases", 3], 5.2142135624, False),
        (["--refined", "--beta", "15-10*sqrt(2)"], 5.2426406871, False),
        (["--refined", "--optimise"], 5.1771878417, False),
    ],
)
def test_upper_bound_is_the_bound_asked_for(cli, arguments, value, published):
    result = cli("bound", *arguments, "--json").json
    assert result["upper_bound"] == pytest.approx(value, abs=1e-8)
    assert result["published"] is published
    assert ("certificate" in result) is not published


def test_the_text_says_whose_each_bound_is(cli):
    papers, ours = cli("bound", "--refined").out.split("machine-checked but not peer reviewed")
    assert "The paper" in papers and "13/5+2*sqrt(2)" in papers and "Lemma 7" in papers
    assert "19/5+sqrt(2)" in ours


def test_it_says_where_the_lp_does_not_apply(cli):
    out = cli("bound", "--beta", "0.84", "--phases", 3).out
    assert "does not apply" in out and "α² holds for every β" in out
    assert cli("bound", "--beta", "0.84", "--json").json["lp_applies"] is False


def test_a_bound_for_one_l_is_marked_as_such(cli):
    assert "ends by phase 1: 5.416295090" in cli("bound", "--beta", "0.9", "--phases", 1).out
    result = cli("bound", "--beta", "0.9", "--phases", 1, "--json").json
    assert (result["phases"], result["exact"]) == (1, None)


def test_a_failed_check_gives_no_bound(cli, monkeypatch):
    monkeypatch.setattr(reroute_module, "far_end_first", lambda *given: False)
    outcome = cli("bound", "--refined", "--json")
    assert (outcome.status, outcome.out) == (1, "")
    assert "FAILED" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--beta", "0.5"], "beta must lie between"),
        (["--beta", "nan"], "beta: 'nan'"),
        (["--xi", "0.5"], "xi must lie between"),
        (["--beta", "0.84", "--xi", "2"], "xi must lie between"),
        (["--phases", -1], "phases must lie between"),
        (["--phases", 10**9], "phases must lie between"),
        (["--parts", 0], "parts must lie between"),
        (["--parts", 2, "--xi", "0.9"], "at least 3 parts"),
        (["--optimise", "--beta", "0.9"], "give neither"),
    ],
)
def test_bad_input_gets_one_line(cli, arguments, cause):
    outcome = cli("bound", *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err


def test_the_function_takes_numbers_and_returns_exact_ones():
    assert bound(15 - 10 * SQRT2, refined=True).upper_bound == 1 + 3 * SQRT2
    assert bound(1).upper_bound == ALPHA**2
    with pytest.raises(InputError, match="beta"):
        bound(float("inf"))


def test_lower_gives_the_bound_and_its_chain(cli):
    document = cli("bound", "--lower", "--json").json
    assert (document["lower_bound"], document["published"]) == (2.51, False)
    assert document["published_bound"] == pytest.approx(float(ALPHA))
    bait, *chain = document["requests"]
    assert bait == {"position": -1, "release": 0, "weight": 1}
    assert len(chain) == len(document["certificate"]["checkpoints"]) - document["certificate"]["lead"]
    assert all(request["position"] == request["release"] and request["weight"] > 0 for request in chain)

    result = bound(lower=True, capacity=1, unit_weights=True)
    assert result.lower_bound * 100 == 251
    assert result.requests == tuple(tuple(request.values()) for request in document["requests"])
    text = cli("bound", "--lower").out
    assert "at least 2.414213562" in text
    assert "not peer reviewed (docs/lower-bound.md)\n  ratio above 2.51" in text


def test_lower_gives_no_bound_if_the_chain_fails(cli, monkeypatch):
    module = sys.modules[bound.__module__]
    monkeypatch.setattr(module, "PROVED_CHAIN", replace(module.PROVED_CHAIN, ratio=Fraction("2.52")))
    outcome = cli("bound", "--lower")
    assert (outcome.status, outcome.out) == (1, "")
    assert "FAILED its check" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("--refined", "refined about Reroute"),
        ("--beta 0.9", "beta about Reroute"),
        ("--phases 0", "phases about Reroute"),
        ("--half-line", "not for latency, half-line"),
        ("--objective makespan", "not for makespan"),
    ],
)
def test_lower_refuses_what_it_is_not_about(cli, arguments, cause):
    outcome = cli("bound", "--lower", *arguments.split())
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
