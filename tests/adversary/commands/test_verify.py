import json
import math
from pathlib import Path

import pytest

from adversary.commands.evaluate import evaluate
from adversary.views.writing import write_cases
from tests.support.instance_files import OTHER, PLATEAU, USER_ALGORITHM, assert_refused, write_instance


def tamper(path, place, change):
    document = holder = json.loads(Path(path).read_text())
    for key in place[:-1]:
        holder = holder[key]
    holder[place[-1]] = change(holder[place[-1]]) if callable(change) else change
    Path(path).write_text(json.dumps(document))


def next_float(value):
    return math.nextafter(value, math.inf)


TAMPERINGS = [
    *(([key], next_float) for key in ("ratio", "online_cost", "offline_cost", "lower_bound", "upper_bound")),
    (["ratio"], 5),
    (["ratio"], math.nan),
    (["ratio"], None),
    (["ratio"], "high"),
    (["upper_bound"], None),
    (["certified"], False),
    (["optimal"], False),
    (["completions", 2], next_float),
    (["completions"], lambda times: times[:-1]),
    (["offline_completions", 0], next_float),
    (["offline_order"], [2, 1, 0]),
    (["offline_order"], [1, 0, 2]),
    (["offline_order"], [0, 0, 1]),
    (["offline_order"], "012"),
    (["exact", "ratio"], lambda text: text + "+1e-40"),
    (["exact", "offline_cost"], "1"),
    (["exact"], 5),
    (["requests", 1, "position"], next_float),
    (["requests", 0, "weight"], next_float),
    (["requests"], lambda requests: requests[:-1]),
    (["algorithm"], "reroute"),
]


@pytest.mark.parametrize(("place", "change"), TAMPERINGS)
def test_any_tampering_fails(cli, place, change):
    evaluate(PLATEAU, "returnfirst", output="a.json")
    assert cli("verify", "a.json").status == 0
    tamper("a.json", place, change)
    outcome = cli("verify", "a.json")
    assert outcome.status == 1
    assert "FAILED" in outcome.out


@pytest.mark.parametrize(
    "place", [["ratio"], ["cases", 0, "ratio"], ["cases", 1, "ratio"], ["parameters", "beta"]]
)
def test_every_case_of_every_file_is_checked(cli, place):
    for name in ("good.json", "bad.json"):
        write_cases(name, [evaluate(rows).exact for rows in (PLATEAU, OTHER)])
    tamper("bad.json", place, 1)
    outcome = cli("verify", "good.json", "bad.json", "--json")
    assert (outcome.status, outcome.json["verified"]) == (1, False)
    assert [case["file"] for case in outcome.json["cases"] if not case["verified"]] == ["bad.json"]


def test_a_consistent_claim_about_a_worse_order_fails(cli):
    write_instance("a.json", [(1, 0, 5), (-1, 0, 1)], offline_order=[1, 0], offline_cost=16)
    assert "not optimal: another order costs 8 less" in cli("verify", "a.json").out


@pytest.mark.parametrize("order", [[0, 1], [1, 0]])
def test_either_of_two_optimal_orders_passes(cli, order):
    times = [1 + 2 * place for place in order]
    write_instance(
        "a.json", [(1, 0, 1), (-1, 0, 1)], offline_order=order, offline_completions=times, offline_cost=4
    )
    assert cli("verify", "a.json").status == 0


def test_a_bracket_that_misses_the_ratio_fails(cli):
    write_instance("a.json", [(1, 0, 1)], ratio=2, optimal=False, ratio_at_most=1.9)
    assert "ratio_at_most is claimed to be 1.9" in cli("verify", "a.json").out


def test_a_table_is_checked_against_the_claim_beside_it(cli):
    evaluate(PLATEAU, output="a.csv")
    assert cli("verify", "a.csv").status == 0
    Path("a.csv").write_text(Path("a.csv").read_text().replace("1.0000001", "1.0000002"))
    assert cli("verify", "a.csv").status == 1
    Path("a.csv.claim").unlink()
    assert_refused(cli("verify", "a.csv"), "no claim")


def test_code_runs_only_if_the_user_names_it(cli):
    Path("mine.py").write_text(USER_ALGORITHM)
    write_instance("a.json", PLATEAU)
    named = ("--algorithm", "mine.py:sweep")
    assert cli("evaluate", "a.json", *named, "--param", "growth=3", "--output", "mine.json").status == 0
    evaluate(PLATEAU, output="built-in.json")
    Path("loaded").unlink()
    for command in ("verify", "evaluate", "export"):
        assert_refused(cli(command, "mine.json"), "--algorithm mine.py:sweep")
    assert not Path("loaded").exists()
    assert cli("verify", "mine.json", "built-in.json", *named, "--json").json["verified"]
    Path("mine.py").write_text(USER_ALGORITHM.replace("-growth *", "-2 * growth *"))
    outcome = cli("verify", "mine.json", *named)
    assert outcome.status == 1
    assert "not the code that this file was made with" in outcome.err


def test_an_export_with_a_weaker_lower_bound_of_its_day_still_verifies(cli):
    path = Path(__file__).parents[3] / "studies" / "records" / "lazy-half-line.json"
    assert json.loads(path.read_text())["lower_bound"] < cli("evaluate", path, "--json").json["lower_bound"]
    assert cli("verify", path).status == 0
