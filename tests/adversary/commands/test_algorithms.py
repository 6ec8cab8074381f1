from pathlib import Path

import pytest


def test_lists_all_with_their_bounds(cli):
    bounds = {info["name"]: info["upper_bound"] for info in cli("algorithms", "--json").json["algorithms"]}
    assert bounds.pop("reopt") is None
    expected = {"reroute": 5.428427, "returnfirst": 5.828427, "interval": 5.828427, "zigzag": 9, "mimic": 4}
    assert {name: bounds[name] for name in expected} == pytest.approx(expected)
    assert bounds["mrin"] == 1.5
    assert "beta = " in cli("algorithms").out


def test_shows_the_parameters_of_a_users_algorithm(cli):
    Path("mine.py").write_text('def mine(server, a=0.1, *, b=3, label="x"):\n    "Mine [bold]."\n')
    (info,) = cli("algorithms", "--algorithm", "mine.py:mine", "--param", "b=4", "--json").json["algorithms"]
    assert info["parameters"] == {"a": "0.1", "b": "4"}
    assert "Mine [bold]." in cli("algorithms", "--algorithm", "mine.py:mine").out
