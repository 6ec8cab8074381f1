import base64
import json
import shlex
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import pytest

from adversary.engine.keeping.study import read_study
from adversary.files.spelling import rounded_down
from adversary.plugins.resolve import resolve_algorithm
from adversary.views.report.findings import gather_findings
from adversary.views.report.page import bracket, report_page
from solvers.algorithms.reroute import REROUTE
from solvers.exact import exact
from tests.support.instance_files import with_defaults
from tests.support.pictured import AWKWARD_NAME, RIDES, STUDY_ROWS, gallery, write_study
from tests.support.servers import PASSWORD, postgres

PLUGIN = """
from pathlib import Path
Path("ran").touch()

def sweep(server):
    reach = server.wait_for_first_phase()
    while server.running():
        server.note("<script>turn</script> at {}", reach)
        server.go(reach)
        reach = -3 * reach
"""


class Page(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.texts, self.commands = [], [], []
        self.feed(html)
        self.text = " ".join(" ".join(self.texts).split())

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        self.texts.append(data)
        if data.startswith("adversary "):
            self.commands.append(shlex.split(data)[1:])

    def download(self, name):
        address = next(values["href"] for _, values in self.tags if values.get("download") == name)
        Path(name).write_bytes(base64.b64decode(address.partition(",")[2]))
        return name


def written(name="report.html"):
    return Page(Path(name).read_text(encoding="utf-8"))


def test_the_page_stands_alone_and_its_downloads_and_commands_give_its_ratios(cli):
    write_study("s.db", name=AWKWARD_NAME, command="adversary search --study '<i>'")
    outcome = cli("report", "--storage", "s.db", "--top", 2, "--json")
    page = written()
    assert (outcome.json["trials"], outcome.json["study"]) == (4, AWKWARD_NAME)
    assert not {"b", "i", "script"} & {tag for tag, _ in page.tags}
    addresses = [values[key] for _, values in page.tags for key in ("href", "src", "srcset") if key in values]
    assert all(address.startswith("data:") for address in addresses)
    for text in (
        AWKWARD_NAME,
        "≥ 2.414213562",
        "≥ 2.510000000",
        "≤ 5.428427125",
        "not peer reviewed",
        "Case 2",
        "Phase 1",
    ):
        assert text in page.text

    assert cli("evaluate", page.download("best.json"), "--json").json["ratio"] == outcome.json["ratio"]
    ratio = cli("evaluate", page.download("case-1.csv"), "--json").json["ratio"]
    assert f"Case 1: ratio {rounded_down(exact(ratio))} with 3 requests" in page.text
    page.download("case-1.json")
    search, export, verify = page.commands
    assert search == ["search", "--study", "<i>"]
    assert (cli(*export).status, cli(*verify).status) == (0, 0)
    assert json.loads(Path("cases.json").read_text())["ratio"] == ratio


def test_a_users_algorithm_runs_only_when_it_is_named_and_unchanged(cli):
    Path("mine.py").write_text(PLUGIN)
    write_study("s.db", STUDY_ROWS[:1], algorithm=resolve_algorithm("mine.py:sweep"))
    Path("ran").unlink()
    refusal = cli("report", "--storage", "s.db")
    assert (refusal.status, Path("ran").exists()) == (2, False)
    assert "--algorithm mine.py:sweep" in refusal.err

    assert cli("report", "--storage", "s.db", "--algorithm", "mine.py:sweep").status == 0
    page = written()
    assert "<script>turn</script> at 1" in page.text
    assert "No upper bound is known" in page.text
    assert page.commands[-1] == ["verify", "case-1.json", "--algorithm", "mine.py:sweep"]

    Path("mine.py").write_text(PLUGIN.replace("-3", "-4"))
    assert "has changed" in cli("report", "--storage", "s.db", "--algorithm", "mine.py:sweep").err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--output", "report.pdf"], "must end in .html"),
        (["--output", "no/report.html"], "no folder"),
        (["--storage", "other.db"], "does not exist"),
        (["--study", "t"], "no study 't'"),
        (["--study", "empty"], "no finished trial"),
        (["--top", 31], "between 1 and 30"),
        (["--algorithm", "zigzag"], "holds reroute"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, tmp_path, arguments, message):
    write_study("s.db", [], name="empty")
    write_study("s.db", STUDY_ROWS[:1])
    outcome = cli("report", *with_defaults(arguments, storage="s.db", study="s"))
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert message in outcome.err
    assert all(path.name.startswith("s.db") for path in tmp_path.iterdir())


def test_a_false_stored_ratio_is_reported_and_not_shown(cli):
    write_study("s.db", STUDY_ROWS[:1], claims=[(0, 7.654)])
    outcome = cli("report", "--storage", "s.db", "--json")
    assert outcome.json["ratio"] == 2
    assert "trial 0 is not" in outcome.err
    assert "trial 0 is not" in written().text
    assert "7.65" not in written().text


def test_a_ratio_above_a_bound_sounds_the_alarm(tmp_path):
    study = read_study("s", write_study(tmp_path / "s.db", STUDY_ROWS[:1]))
    findings = gather_findings(study, REROUTE, top=1)
    impossible = replace(gallery("zigzag"), algorithm=REROUTE)
    assert "ALARM" in Page(report_page(replace(findings, best=impossible))).text
    assert [rung.kind for rung in bracket(impossible)][-2:] == ["upper", "found"]


@pytest.mark.cluster
def test_the_databases_password_is_nowhere(cli):
    with postgres() as server:
        url = server.new_database()
        assert cli("search", "--storage", url, "--trials", 1, "--jobs", 1, "--max-requests", 3).status == 0
        outcome = cli("report", "--storage", url, "--top", 1)
    page = Path("report.html").read_text(encoding="utf-8")
    assert page.count("postgresql://tester@127.0.0.1") == 3
    assert PASSWORD not in page + outcome.out + outcome.err


def test_a_study_of_rides_stands_between_its_own_bounds(cli):
    write_study("s.db", [[(1, 0, 1, 2)], RIDES], algorithm=resolve_algorithm("ignore"))
    assert cli("report", "--storage", "s.db", "--top", 1).status == 0
    page = written()
    for text in ("≥ 1.750000000", "≤ 2.500000000", "Rides with capacity 1", "destination", "loads"):
        assert text in page.text
    assert "√2" not in page.text
    assert "weight" not in page.text.replace("font-weight", "")
    assert cli("verify", page.download("case-1.json")).status == 0
