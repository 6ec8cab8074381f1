"""What the simulator drives for an algorithm is said in every result, and nothing else is called so."""

import json
from pathlib import Path

import pytest

import adversary
from solvers import Surd
from tests.support import homing

CLOSED = {"objective": "closed-makespan"}
ROWS = [(1, 0, 1), (1, 1.1, 1)]


def returns_early(server):
    server.wait_until(2)
    server.go(1)


@pytest.mark.parametrize("drive", [homing.waits_once, homing.waits_twice])
def test_two_waits_are_proved_as_long_as_one(drive):
    proof = adversary.prove(drive, max_requests=1, **CLOSED)
    assert (proof.upper_bound, proof.driven_home) == (Surd(11) / 2, ())
    assert "simulator" not in proof.statement


def test_a_wait_that_a_release_prolongs_stands_still():
    result = adversary.evaluate(ROWS, homing.lingers, half_line=True, **CLOSED)
    assert (result.online_cost, result.driven_home) == (3.15, ())
    assert "simulator" not in result.explanation + repr(result)


@pytest.mark.parametrize(
    ("algorithm", "help", "leg"),
    [
        ("interval", "waits", "left to 0 (time 3.414214)"),
        ("reopt", "wait_for_release", "left to 0.9 (time 1.1)"),
        (f"{__file__}:returns_early", "return", "left to 0 (time 4)"),
    ],
    ids=["waits", "wait_for_release", "return"],
)
def test_a_drive_of_the_simulator_is_named_everywhere(cli, algorithm, help, leg):
    result = adversary.evaluate(ROWS, algorithm, output="a.json", **CLOSED)
    assert result.driven_home == (help,) and "driven home" in repr(result)
    assert f"the simulator drives it {leg}" in " ".join(result.explanation.split())
    sentence = json.loads(Path("a.json").read_text())["driven_home_note"]
    named = "a.json", "--algorithm", algorithm
    assert sentence in cli("evaluate", *named).out
    assert "driven home" in cli("verify", *named).out
    assert "driven home" in cli("export", *named, "--output", "b.csv").out
    assert sentence in Path("b.csv.claim").read_text()
    assert cli("verify", *named, "--json").json["cases"][0]["driven_home"] == [help]


def test_a_false_claim_of_help_does_not_verify(cli):
    adversary.evaluate(ROWS, "interval", output="a.json", **CLOSED)
    claim = json.loads(Path("a.json").read_text())
    Path("a.json").write_text(json.dumps(claim | {"driven_home": []}))
    assert adversary.verify("a.json").cases[0].problems == (
        'driven_home is claimed to be [], but is ["waits"]',
    )


def test_a_proof_names_help_that_its_witness_does_not_need(cli):
    Path("mine.py").write_text(
        "def mine(server):\n"
        "    while server.running():\n"
        "        for r in server.pending():\n"
        "            server.go(r.position)\n"
        "            if r.position < 0:\n"
        "                server.wait_until(9 * server.time)\n"
        "                server.go(0)\n"
        "        server.wait_for_release()\n"
    )
    proof = adversary.prove("mine.py:mine", max_requests=1, **CLOSED)
    assert (proof.evaluation.driven_home, proof.driven_home) == ((), ("wait_for_release",))
    assert "simulator drives the server home" in proof.statement
    shown = cli(
        "prove", "--algorithm=interval", "--objective=closed-makespan", "--max-requests=1", "--json"
    ).json
    assert shown["driven_home"] == ["waits"] and shown["driven_home_note"] in shown["statement"]


def test_the_list_of_algorithms_says_which_are_led_home():
    assert [
        info.led_home for name in ("interval", "reroute") for info in adversary.algorithms(name, **CLOSED)
    ] == [
        True,
        False,
    ]


def test_python_gets_the_explanation_of_the_command_line(cli):
    result = adversary.evaluate(ROWS, explain=True, output="a.json")
    assert (
        result.explanation.splitlines()
        == cli("evaluate", "a.json", "--explain", "--json").json["explanation"]
    )
    assert result.explanation in str(result)
    plain = adversary.evaluate(ROWS)
    assert plain.explanation == result.explanation and str(plain) == repr(plain)
