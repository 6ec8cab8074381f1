"""The commands and views under other problems than the default one."""

import json
from itertools import pairwise
from pathlib import Path

import pytest

import adversary
from adversary.views.explanation import explain
from adversary.views.pictures.scene import build_scene
from adversary.views.routes import offline_tour, online_tour
from solvers.problem import Problem
from tests.support.pictured import FRAME, RIDES, carrier, position_at

CLOSED = {"objective": "closed-makespan", "capacity": 2}
TABLE = "position,release,destination\n1,0,3\n2,0,-1\n"


def test_the_problem_is_chosen_whole_or_by_keywords_and_is_passed_on():
    result = adversary.evaluate(RIDES, carrier, **CLOSED)
    assert result.exact.algorithm.problem == Problem(**CLOSED)
    assert adversary.evaluate(RIDES, carrier, problem=Problem(**CLOSED)).ratio == result.ratio
    assert adversary.evaluate(result).ratio == result.ratio
    assert adversary.evaluate(result, capacity=1).exact.algorithm.problem == Problem("closed-makespan", 1)
    with pytest.raises(TypeError, match="'objectiv'"):
        adversary.evaluate(result, objectiv=None)


def test_a_run_with_rides_is_told_with_loads_slow_driving_and_the_way_home():
    text = " ".join(" ".join(explain(adversary.evaluate(RIDES, carrier, **CLOSED).exact)).split())
    assert "Decision 1 at time 0 and position 0 pending #1 from 1 to 4, #2 from 2 to 3 decides" in text
    assert "loads #1 at time 1, #2 at time 2 serves #2 at time 3, #1 at time 4" in text
    assert "at speed 0.5" in text
    assert text.count("ends at the origin at time") == 2
    assert "weight" not in text


def test_the_diagram_has_the_rides_the_loads_and_the_way_home():
    case = adversary.evaluate(RIDES, carrier, **CLOSED).exact
    for tour, cost in ((online_tour(case), case.run.cost), (offline_tour(case), case.offline.cost)):
        assert tour.route[-1] == (cost, 0)
        for ride, pickup, delivery in zip(case.instance, tour.pickups, tour.completions, strict=True):
            assert position_at(tour.route, pickup) == ride.position
            assert position_at(tour.route, delivery) == ride.destination
    stretches = [
        (load, route[0].time, route[-1].time) for load, route in online_tour(case).loaded_stretches()
    ]
    assert stretches[:3] == [(1, 1, 2), (2, 2, 3), (1, 3, 4)]
    assert any(
        0 < abs(b.position - a.position) < b.time - a.time for a, b in pairwise(online_tour(case).route)
    )

    scene = build_scene(case, FRAME)
    assert {"ride", "online load", "offline load", "online pickup"} <= {layer.name for layer in scene.layers}
    assert not any("weight" in entry.text or "delay" in entry.text for entry in scene.key)


def test_the_table_has_the_problems_columns_and_bounds(cli):
    Path("a.csv").write_text("position,release\n1,0\n2,3\n")
    outcome = cli("evaluate", "a.csv", "--algorithm", "zigzag", "--objective", "makespan")
    assert outcome.status == 0
    assert "at least 2.03" in outcome.out
    assert "the cost is the last completion time" in outcome.out
    assert not any(word in outcome.out + outcome.err for word in ("weight", "share", "√2"))


def test_an_export_of_rides_verifies_and_a_false_schedule_does_not(tmp_path):
    adversary.evaluate(RIDES, carrier, objective="makespan", capacity=1, output=(path := tmp_path / "a.json"))
    assert adversary.verify(path, algorithm=carrier)
    claim = json.loads(path.read_text())
    for stops, complaint in (([0, 1, 2, 0, 1, 2], "capacity"), ([2, 2, 1, 1, 0, 0], "offline_cost")):
        path.write_text(json.dumps(claim | {"offline_schedule": stops}))
        assert complaint in " ".join(adversary.verify(path, algorithm=carrier).cases[0].problems)


def test_rides_go_from_a_search_through_every_command(cli):
    found = cli("search", "--algorithm", "ignore", "--trials", 3, "--jobs", 1, "--seed", 1, "--json").json
    assert 2.49 < found["ratio"] <= found["upper_bound"] == 2.5
    assert cli("export", "--top", 2, "--output", "top.json").status == 0
    assert cli("verify", "top.json").status == 0
    assert cli("report", "--output", "report.html").status == 0
    assert "Rides with capacity 1" in Path("report.html").read_text(encoding="utf-8")
    assert cli("export", "--output", "raw.json").status == 0
    assert cli("simplify", "raw.json", "--json").json["ratio"] == pytest.approx(found["ratio"], abs=1e-4)


@pytest.mark.parametrize(
    ("command", "reason"),
    [
        ("evaluate rides.csv", "rides.csv: request 1: has a destination"),
        ("evaluate rides.csv --capacity 1", "reroute"),
        ("evaluate visits.csv --half-line", "visits.csv: request 1: position must not be negative"),
        ("evaluate visits.csv --capacity 0", "capacity must be"),
        ("evaluate visits.csv --objective flow", "objective must be"),
        ("duel --objective makespan", "the duel does not apply"),
        ("slack visits.csv --objective makespan", "LP is about the latency of visits"),
        ("bound --capacity 1", "about Reroute for latency on the line"),
        ("algorithms --capacity x", "capacity must be"),
    ],
)
def test_what_does_not_apply_is_refused_in_one_line(cli, command, reason):
    Path("rides.csv").write_text(TABLE)
    Path("visits.csv").write_text("position,release,weight\n-1,0,1\n")
    outcome = cli(*command.split())
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert reason in outcome.err
