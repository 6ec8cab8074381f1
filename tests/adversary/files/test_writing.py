import csv
import errno
import json
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from adversary.commands.evaluate import evaluate
from adversary.commands.verify import verify
from adversary.files.atomic import save_somewhere, write_atomically
from adversary.files.claims import false_claims
from adversary.files.json_parsing import Numeral
from adversary.files.reading import read_instances
from adversary.views.writing import write_cases
from solvers.errors import InputError
from solvers.problem import DEFAULT_PROBLEM, Problem
from tests.support.instance_files import DATA, OTHER, PLATEAU

sizes = (
    st.builds(lambda digits, exponent: f"{digits}e{exponent}", st.integers(1, 10**25), st.integers(-26, -22))
    | st.floats(1e-3, 1e3)
    | st.sampled_from(["1/3", "1+sqrt(2)", "1.234", "1"])
)
rows = st.tuples(sizes | sizes.map(lambda size: f"-{size}"), sizes | st.just(0), sizes)
algorithms = st.sampled_from([("returnfirst", None), ("reroute", None), ("reroute", "15-10*sqrt(2)")])


@pytest.mark.parametrize("extension", [".json", ".csv"])
@settings(max_examples=30)
@given(st.lists(st.lists(rows, min_size=1, max_size=4), min_size=1, max_size=2), algorithms)
def test_export_then_evaluate_gives_the_identical_ratio(tmp_path_factory, extension, instances, algorithm):
    path = tmp_path_factory.getbasetemp() / f"round-trip{extension}"
    cases = [evaluate(instance, algorithm[0], beta=algorithm[1]).exact for instance in instances]
    write_cases(path, cases)
    for number, case in enumerate(cases, start=1):
        again = evaluate(path, case=number).exact
        assert (again.instance, again.algorithm, again.ratio) == (case.instance, case.algorithm, case.ratio)
    assert verify(path)


def test_plain_readers_get_the_very_decimals(tmp_path):
    position = "1.000000000000000000000000000001"
    case = evaluate([(position, 0, 0.1)]).exact
    write_cases(tmp_path / "a.json", [case, evaluate(OTHER).exact])
    write_cases(tmp_path / "a.csv", [case])
    document = json.loads((tmp_path / "a.json").read_text(), parse_float=Decimal)
    assert document["requests"] == [{"position": Decimal(position), "release": 0, "weight": Decimal("0.1")}]
    assert (document["format"], document["ratio"], len(document["cases"])) == (1, 2, 2)
    table = list(csv.DictReader((tmp_path / "a.csv").read_text().splitlines()))
    assert table == [{"position": position, "release": "0", "weight": "0.1"}]


@pytest.mark.parametrize("name", ["export_format_1.json", "export_format_1.csv"])
def test_exports_of_format_1_open_for_ever(name):
    """These files are never to be written again."""
    file = read_instances(DATA / name)
    assert [[tuple(request) for request in instance] for instance in file.instances] == [[*PLATEAU], [*OTHER]]
    assert file.algorithm.parameters == {"beta": Fraction(9, 10)}
    assert verify(DATA / name)


@pytest.mark.parametrize("name", ["export_format_1.json", "export_format_1.csv"])
def test_the_default_problem_is_still_written_in_format_1(tmp_path, name):
    write_cases(tmp_path / name, [evaluate(DATA / name, case=number).exact for number in (1, 2)])
    for path in tmp_path.iterdir():
        assert path.read_bytes() == (DATA / path.name).read_bytes()
    assert read_instances(DATA / name).algorithm.problem == DEFAULT_PROBLEM


@pytest.mark.parametrize("name", ["a.json", "a.csv"])
def test_another_problem_is_written_in_format_2_and_read_back(tmp_path, name):
    rides = [(1, 0, 1, 3), (2, 0, 1, -1)]
    case = evaluate(
        {"algorithm": "ignore", "problem": {"objective": "makespan", "capacity": 1}, "requests": rides}
    )
    write_cases(tmp_path / name, case.evaluations)
    (again,) = read_instances(tmp_path / name).cases
    assert (again.instance, again.algorithm.problem) == (case.exact.instance, Problem("makespan", 1))
    assert (again.claim["format"], again.claim["offline_schedule"]) == ("2", ["0", "0", "1", "1"])
    assert float(again.claim["lower_bound"]) == pytest.approx(2.0585, abs=1e-4)
    assert false_claims(again.claim, case.exact, case.exact) == []
    for key in ("pickups", "offline_pickups", "offline_order", "offline_schedule"):
        (problem,) = false_claims({**again.claim, key: [Numeral(1), Numeral(0)]}, case.exact, case.exact)
        assert problem.startswith(key)


def test_the_temporary_folder_takes_what_the_current_one_does_not(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "spare"))
    (tmp_path / "spare").mkdir()
    first = save_somewhere("find", "{}")
    assert save_somewhere("find", "[]") != first
    first.unlink()
    first.mkdir()
    assert save_somewhere("find", "{}") == tmp_path / "spare" / first


def test_a_full_disk_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / "a.json").write_bytes(b"old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(tmp_path / "a.json", b"new")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_a_link_and_a_mode_survive_rewriting(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(0o600)
    link.symlink_to(real)
    write_atomically(link, b"new")
    assert (link.is_symlink(), real.read_bytes(), real.stat().st_mode & 0o777) == (True, b"new", 0o600)
