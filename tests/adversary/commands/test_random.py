import json
import math
from pathlib import Path

import pytest

import adversary

ROWS = "position,release,weight\n1,0,1\n-2.5,2,1\n"


@pytest.fixture
def exported(cli):
    Path("in.csv").write_text(ROWS)
    assert cli("export", "in.csv", "--algorithm", "random-zigzag", "--output", "out.json").status == 0
    return json.loads(Path("out.json").read_text())


def test_an_export_holds_the_enclosure_and_the_bounds_for_random_algorithms(cli, exported):
    low, high = exported["enclosure"]["ratio"]
    assert low < high and exported["ratio"] == pytest.approx(float(low), rel=1e-15)
    assert (exported["format"], exported["random"], exported["lower_bound"]) == (2, True, 2)
    assert exported["upper_bound"] is None and "ratio" not in exported["exact"]
    assert cli("verify", "out.json").status == 0


@pytest.mark.parametrize(
    ("change", "status"),
    [
        ({"ratio": ["2", "5"]}, 0),
        ({"ratio": ["4.5", "5"]}, 1),
        ({"online_cost": ["0", "1"]}, 1),
        ({"ratio": "3"}, 1),
    ],
)
def test_verify_checks_the_enclosure(cli, exported, change, status):
    exported["enclosure"] |= change
    Path("out.json").write_text(json.dumps(exported))
    outcome = cli("verify", "out.json")
    assert outcome.status == status and ("enclosure." in outcome.out) == bool(status)


@pytest.mark.parametrize("command", [["duel"], ["prove", "--max-requests", "1"]])
def test_commands_for_deterministic_algorithms_say_so(cli, command):
    outcome = cli(*command, "--algorithm", "random-mimic")
    assert outcome.status == 2 and "does not apply" in outcome.err and "random" in outcome.err


def test_the_explanation_lists_the_pieces_with_their_probabilities(cli):
    Path("in.csv").write_text(ROWS)
    lines = cli("evaluate", "in.csv", "--algorithm", "random-mimic", "--explain").out.splitlines()
    # Serving both takes 4.5, which fits the second phase if the draw is 1.5 or more.
    assert "pieces" in lines[0]
    assert lines[1].split()[:6] == [f"{math.log(1.5, 3):.2%}", "draw", "from", "1", "to", "1.5:"]


def test_the_diagram_shows_other_routes_and_the_ratio_against_the_draw():
    from adversary.views.pictures.diagram import plot_diagram

    ax = plot_diagram(adversary.evaluate([(1, 0, 1)], "random-mimic"))
    [others] = [line for line in ax.lines if line.get_gid() == "others"]
    assert sum(map(math.isnan, others.get_xdata())) == 3  # the gaps between four routes
    mean, curve = ax.child_axes[0].lines
    assert curve.get_xydata().tolist() == [[1, 2], [3, 4]]
    assert mean.get_ydata()[0] == pytest.approx(1 + 2 / math.log(3))


def test_simplify_keeps_the_expected_ratio():
    rows = [(1.2345678, 0.1, 1e-9), (-3.14159, 2.71828, 1e-9), (7654321.123, 5, 0.7)]
    result = adversary.simplify(rows, "random-zigzag")
    assert len(result.requests) == 2 and result.requests[1][2] == 1
    assert float(result.ratio) == pytest.approx(1 + 4.59112 / math.log(3.59112), abs=2e-5)


def test_a_search_reports_the_expectation_and_not_its_sample():
    result = adversary.search("random-zigzag", trials=5, jobs=1, seed=1, max_requests=3, storage=":memory:")
    # A request at the origin, released as the server leaves, comes near this. Six draws would give more.
    assert 5.04 < result.ratio < 1 + 2 * 2.59112 / math.log(3.59112)
    assert result.found.certified and result.disagreements == 0
