from pathlib import Path

import pytest

from adversary.commands.evaluate import evaluate
from adversary.commands.export import export
from adversary.commands.report import report
from adversary.files.reading import read_instances
from solvers.instance import make_instance
from tests.support.instance_files import DATA, OTHER, PLATEAU, assert_refused, store_instances, with_defaults

PADDED = (*PLATEAU, (7.123456789, 50.987654321, 1e-11))
LONE = ((1, 0, 1),)
NEAR_COPIES = [
    tuple((k * position, k * release, weight) for position, release, weight in PLATEAU) for k in (2, 4)
]


@pytest.fixture
def study(cli):
    return ("--storage", store_instances("s.db", [OTHER, PADDED]))


def test_the_worst_case_goes_to_standard_output_simplified(cli, study):
    exported = cli("export", *study).json
    assert (exported["format"], len(exported["requests"])) == (1, 3)
    assert exported["ratio"] >= evaluate(PADDED).ratio - 1e-5
    assert exported["ratio"] == evaluate(exported["requests"]).ratio


def test_loss_and_no_simplify(cli, study):
    assert cli("export", *study, "--loss", "0").json["ratio"] >= evaluate(PADDED).ratio
    cli("export", *study, "--no-simplify", "--output", "a.csv")
    assert read_instances("a.csv").instances == (make_instance(PADDED),)


@pytest.mark.parametrize("flags", [[], ["--no-simplify"]])
@pytest.mark.parametrize("name", ["top.json", "top.csv"])
def test_the_top_cases_differ_and_verify(cli, name, flags):
    store_instances("s.db", [*NEAR_COPIES, PLATEAU, PADDED, LONE])
    outcome = cli("export", "--storage", "s.db", "--top", 3, "--output", name, *flags)
    assert "only 2 of the 3" in outcome.err
    verified = cli("verify", name, "--json").json
    assert verified["verified"]
    assert [case["ratio"] > 5 for case in verified["cases"]] == [True, False]


def test_export_and_report_pick_the_same_cases_from_trials_and_finds(cli):
    # Without its second request, the other would be the lone one.
    store_instances("s.db", [PLATEAU, *NEAR_COPIES, LONE], finds=[OTHER])
    exported = [case.exact.instance for case in export(storage="s.db", top=5).cases]
    assert sorted(map(len, exported)) == [1, 2, 3]
    assert [case.instance for case in report(storage="s.db", top=5).cases] == exported


def test_another_algorithm_than_the_study_s_is_pointed_out(cli, study):
    assert not cli("export", *study).err
    assert "need not be its worst" in cli("export", *study, "--beta", "0.9").err
    assert "need not be its worst" in cli("export", *study, "--algorithm", "zigzag").err


def test_a_file_is_exported_as_it_is(cli):
    source = DATA / "export_format_1.csv"
    assert len(export(source, output="a.json").cases) == 2
    assert read_instances("a.json").instances == read_instances(source).instances
    assert cli("export", source, "--top", 1, "--output", "a.svg").status == 0
    assert "<svg" in Path("a.svg").read_text()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--storage", "missing.db"], "does not exist"),
        (["--storage", "notes.txt"], "notes.txt"),
        (["--storage", "s.json", "--study", "other"], "no study 'other'"),
        (["--storage", "s.json", "--study", "empty"], "no finished trial"),
        (["--storage", "s.json", "--output", "s.json"], "is a database"),
        (["--storage", "missing.db", "--output", "a.xlsx"], "extension"),
        (["--storage", "s.json", "--top", "0"], "--top"),
        (["--storage", "s.json", "--loss", "-1"], "loss"),
        (["notes.txt", "--study", "s"], "not both"),
    ],
)
def test_bad_input_changes_nothing(cli, arguments, cause):
    store_instances("s.json", [OTHER])
    store_instances("s.json", [], name="empty")
    Path("notes.txt").write_text("no study")
    stored = Path("s.json").read_bytes()
    assert_refused(cli("export", *with_defaults(arguments, output="new.json")), cause)
    assert Path("s.json").read_bytes() == stored
    assert {path.name.partition("-")[0] for path in Path().iterdir()} == {"s.json", "notes.txt"}
