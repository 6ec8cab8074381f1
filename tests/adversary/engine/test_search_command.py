import importlib
import io
import json
import shlex
import shutil
import sys
import warnings
from dataclasses import replace

import joblib
import pytest
from rich.console import Console

from adversary import InputError, export
from adversary.commands.duel import duel
from adversary.commands.search import search
from adversary.engine.events import Progress
from adversary.engine.keeping.study import read_study
from adversary.views.terminal.progress import COMPILING, SearchDisplay
from solvers.algorithms.reroute import REROUTE
from solvers.bounds.known import Bound
from solvers.exact import exact
from tests.support.pictured import write_study
from tests.support.processes import ROOT
from tests.support.stored import finish, make_study, writing

ONE_TRIAL = ("search", "--trials", 1, "--jobs", 1)
PLATEAU = [(1, 0, 1e-7), (-0.365685, 2, 1e-7), (1.000001, 0, 1)]


def printed_command(outcome, label):
    (line,) = (line for line in outcome.out.splitlines() if line.startswith(label))
    return shlex.split(line)[2:]


def test_the_same_seed_gives_the_same_trials(tmp_path):
    def trials(name):
        search(storage=tmp_path / name, trials=3, seed=5, jobs=1, simplify=False)
        return [
            (trial.ratio, trial.rows, trial.candidates) for trial in read_study(None, tmp_path / name).trials
        ]

    assert trials("a.db") == trials("b.db")


def test_the_printed_commands_resume_and_export(cli, tmp_path):
    (tmp_path / "start.json").write_text(json.dumps(PLATEAU))
    study = ("--study=-it's [mine]", "--storage", "my studies.db")
    first = cli("search", "--target", 5.1455, "--jobs", 1, "--start", "start.json", "--trials", 1, *study)
    assert first.out.startswith("The target is reached")
    assert cli(*printed_command(first, "Export:")).status == 0
    assert json.loads((tmp_path / "worst.json").read_text())["ratio"] >= 5.1455
    again = cli(*printed_command(first, "Resume:"), "--json").json
    assert (again["trials"], again["new_trials"], again["study"]) == (2, 1, "-it's [mine]")
    assert again["lower_bound"] < 5.1455 <= again["ratio"] < again["upper_bound"]


def test_a_ratio_above_a_bound_is_saved_and_announced(cli, tmp_path, monkeypatch):
    for module in ("adversary.shrink.passes", "adversary.views.terminal.alarm"):
        monkeypatch.setattr(
            importlib.import_module(module), "upper_bounds", lambda _: (Bound(exact(2), "wrong", "", True),)
        )
    outcome = cli(*ONE_TRIAL, "--json", "--loss", 5)
    (saved,) = tmp_path.glob("above-bound-*.json")
    assert (outcome.status, "ALARM" in outcome.err) == (1, True)
    assert json.loads(saved.read_text())["ratio"] >= outcome.json["found_ratio"] > 2


def test_an_edited_file_starts_afresh_from_the_old_instances(cli, tmp_path):
    source = tmp_path / "mine.py"
    shutil.copy(ROOT / "examples" / "doubling.py", source)
    command = (*ONE_TRIAL, "--algorithm", "mine.py:doubling", "--study", "s", "--no-simplify", "--json")
    before = cli(*command).json
    source.write_text(source.read_text() + "\nprint('loaded')\n")
    outcome = cli(*command)
    assert "has changed" in outcome.err
    assert outcome.json["trials"] == 1
    assert outcome.json["ratio"] >= before["ratio"] * (1 - 1e-9)
    listing = cli("studies", "--json")
    assert [study["name"] for study in listing.json["studies"]] == [f"s@{before['fingerprint'][:8]}", "s"]
    assert "loaded" not in listing.err + cli("export", "--study", "s").err


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (("--time", "nan"), "--time must be a positive number"),
        (("--time", 0), "--time must be a positive number"),
        (("--trials", 0), "--trials must be a whole number"),
        (("--jobs", 10**6), "--jobs must be a whole number from 1"),
        (("--max-requests", 1000), "--max-requests must be a whole number from 1"),
        (("--target", "inf"), "--target"),
        (("--target", 6), "would never end"),
        (("--loss", -1), "loss"),
        (("--beta", 2), "beta must lie between"),
        (("--study", "a\nb", "--jobs", 1), "--study"),
        (("--start", "missing.csv"), "missing.csv"),
        (("--scheduler", "tcp://127.0.0.1:1"), "pip install distributed"),
    ],
)
def test_bad_input_gets_one_line_and_creates_nothing(cli, tmp_path, monkeypatch, options, message):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = cli("search", *options)
    assert (outcome.status, outcome.err.count("\n"), outcome.out) == (2, 1, "")
    assert message in outcome.err
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_is_live_in_a_terminal_and_plain_elsewhere(monkeypatch, terminal):
    monkeypatch.setattr("adversary.views.terminal.progress._REDRAW_SECONDS", 0)
    console = Console(
        file=io.StringIO(), force_terminal=terminal, force_interactive=terminal, width=120, markup=False
    )
    running = Progress(False, 2.0, 58.0, 7, 3_000_000, 1007, 5.14558449)
    with SearchDisplay(console, REROUTE) as display:
        for event in (replace(running, compiling=True), running):
            display(event)
    text = console.file.getvalue()
    assert ("\x1b[" in text) == terminal
    for part in (COMPILING, "0:58 left", "1,007 trials, 1,500,000", "2.41421 ≤ best 5.1455844 ≤ 5.2142136"):
        assert part in text


def test_a_stored_ratio_that_no_longer_holds_is_pointed_out(cli, tmp_path):
    make_study(tmp_path / "s.db", ratios=[5.4])
    outcome = cli("search", "--target", 5, "--jobs", 1, "--storage", "s.db", "--study", "s", "--json")
    assert "The study records 5.4 for its best instance, which now gives 2." in outcome.err
    assert outcome.json["found_ratio"] == 2


def test_with_no_limit_a_search_stops_at_a_proved_bound_and_with_one_it_runs_on(cli, tmp_path):
    record = ROOT / "studies" / "records" / "reroute.json"
    first = cli("search", "--jobs", -1, "--start", record, "--no-simplify")
    assert first.out.startswith("A proved bound is met")
    assert "5.2142" in first.out and "within 1e-5" in first.out
    again = search(trials=1, jobs=1, simplify=False)
    assert (again.stopped_by, again.new_trials, again.still_rising) == ("trials", 1, False)
    assert export(again).ratio == again.ratio


def test_no_limit_is_given_until_the_search_has_settled(cli, tmp_path):
    command = ("search", "--target", 1, "--jobs", 1, "--storage", "s.db", "--study", "s", "--no-simplify")
    write_study("s.db", [[(1, 0, 1)], PLATEAU])
    early = cli(*command, "--json").json
    assert (early["still_rising"], early["closed_form_guess"], early["last_rise"]["trial"]) == (True, None, 1)
    assert early["best_by_size"] == {"1": 2, "3": early["found_ratio"]}
    write_study("s.db", [[(1, 0, 1)]] * 10)
    quiet = cli(*command).out
    assert "may still be rising" in quiet and "settled" not in quiet and "Proved" not in quiet
    with writing("s.db") as (_, _, run):
        for _ in range(12):
            finish(run, early["found_ratio"], rows=tuple(PLATEAU), candidates=50_000, is_independent=True)
    late = cli(*command).out.replace("\n", " ")
    assert "has settled: the ratio last rose in trial 1" in late and "12 restarts" in late
    assert "comes to (13 + 9√2)/5" in late and "lemma --study s --storage s.db" in late


def test_a_ratio_that_rises_with_the_size_comes_with_the_command_to_go_on(cli):
    write_study("s.db", [[(1, 0, 1)], PLATEAU])
    command = ("search", "--target", 1, "--jobs", 1, "--storage", "s.db", "--study", "s", "--no-simplify")
    held = cli(*command, "--max-requests", 3)
    assert "still rises with the size" in held.out
    assert "--max-requests 6" in shlex.join(printed_command(held, "Go on:"))
    assert cli(*command, "--json").json["rises_with_size"] is False


def test_a_study_in_memory_leaves_no_file_and_plain_python_is_a_warning(cli, tmp_path, monkeypatch):
    monkeypatch.setattr("adversary.engine.method.trial.prepare", lambda *_: "line 3 is at fault")
    with joblib.parallel_config("sequential"):
        with pytest.warns(RuntimeWarning, match="plain Python.*line 3"):
            assert len(search(storage=":memory:", trials=1, simplify=False).notices) == 1
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            outcome = cli(*ONE_TRIAL, "--storage", ":memory:", "--no-simplify")
    assert (outcome.err.count("plain Python"), list(tmp_path.iterdir())) == (1, [])


def test_the_problem_is_in_the_printed_and_the_stored_command(cli):
    write_study("s.db", [[(1, 0, 1)]], algorithm=REROUTE.with_problem(half_line=True))
    study = ("--storage", "s.db", "--study", "s")
    outcome = cli("search", "--half-line", "--target", 1, "--jobs", 1, "--no-simplify", *study)
    assert "--half-line" in printed_command(outcome, "Resume:")
    assert "--half-line --study" in read_study("s", "s.db").commands[-1]
    assert "is about" in cli("export", "--no-half-line", *study).err


def test_beta_may_not_be_set_twice():
    with pytest.raises(InputError, match="set twice"):
        search(beta=0.9, parameters={"beta": 0.85})


def test_simplifying_does_not_take_the_result_below_the_duel(tmp_path):
    result = search("reopt", storage=tmp_path / "s.db", trials=1, jobs=1, seed=0, max_requests=2, loss=1)
    assert float(result.ratio) >= duel("reopt").ratio
