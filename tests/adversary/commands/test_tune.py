import csv
import os
import signal
from pathlib import Path

import joblib
import optuna
import pytest

from adversary import InputError, studies, tune
from tests.support.stored import make_study, optuna_trials

# Its ratio is 1 + 2·growth²/(growth − 1), and more if it dawdles.
COW = """
def cow(server, growth=3, dawdles=False):
    turn = server.wait_for_first_phase()
    if growth < 1.3:
        raise ValueError("too timid")
    while server.running():
        server.go(turn, 0.5 if dawdles else 1.0)
        turn = -growth * turn
"""
QUICK = {"jobs": 1, "seed": 1, "max_requests": 2}


@pytest.fixture(scope="module", autouse=True)
def in_this_process():
    """Spares each test the start of a worker. The sweep's tests run the same work on real ones."""
    with joblib.parallel_config("sequential"):
        yield


@pytest.fixture(scope="module")
def cow(tmp_path_factory):
    (path := tmp_path_factory.mktemp("tune") / "cow.py").write_text(COW)
    return f"{path}:cow"


@pytest.fixture(scope="module")
def tuned(cow, tmp_path_factory):
    return tune(
        cow, {"growth": (0.0, 4.0)}, storage=tmp_path_factory.mktemp("tune") / "s.db", trials=35, **QUICK
    )


def test_it_finds_the_growth_of_a_cow_path_and_tests_the_winner(tuned):
    growth = tuned.parameters["growth"]
    assert growth == pytest.approx(2, abs=0.15) and growth == round(growth, 4)
    assert float(tuned.ratio) == pytest.approx(1 + 2 * growth**2 / (growth - 1), abs=1e-3)
    assert tuned.evaluation.certified and tuned.withstood >= 2 and not tuned.settled
    assert "not a proof" in repr(tuned)


def test_worse_settings_are_pruned_and_failing_ones_left_out(tuned):
    trials = optuna_trials(tuned.storage, tuned.study)
    pruned = [trial for trial in trials if trial.state.name == "PRUNED"]
    assert len(trials) == tuned.trials == 35 and len(pruned) == tuned.pruned > 10
    assert sum(list(trial.intermediate_values) == [0] for trial in pruned) > 5
    for setting in tuned.settings:
        assert (setting.ratio is None) == (setting.parameters["growth"] < 1.3)
    assert "too timid" in tuned.notices[0]
    (listed,) = studies(tuned.storage).studies
    assert float(listed.parameters["growth"]) == tuned.parameters["growth"]


def test_it_resumes_within_a_new_range_and_writes_its_outputs(cli, cow, tuned):
    Path("s.db").write_bytes(Path(tuned.storage).read_bytes())
    flags = [
        "--algorithm",
        cow,
        "--vary",
        "growth=2.5:4",
        "--storage",
        "s.db",
        "--max-requests",
        2,
        "--jobs",
        1,
    ]
    outputs = [word for name in ("t.csv", "p.svg", "i.json") for word in ("--output", name)]
    result = cli("tune", *flags, "--trials", 2, "--seed", 1, "--json", *outputs).json
    assert (result["study"], result["trials"], result["proved"]) == (tuned.study, 37, False)
    assert result["parameters"]["growth"] >= 2.5 and result["ratio"] > 9.3
    assert len(list(csv.DictReader(Path("t.csv").read_text().splitlines()))) == len(result["settings"])
    assert "not a proof" in Path("p.svg").read_text()
    assert cli("verify", "i.json", "--algorithm", cow).status == 0
    assert "belongs to tune" in cli("export", "--storage", "s.db", "--study", tuned.study).err
    other = cli("tune", *flags, "--study", tuned.study, "--param", "dawdles=true")
    assert other.status == 2 and "differs from this run in its parameters" in other.err


def test_a_switch_is_tuned_and_the_text_says_that_nothing_is_proved(cli, cow):
    flags = ["--param", "growth=2.5", "--trials", 6, "--jobs", 1, "--seed", 1, "--max-requests", 2]
    out = cli("tune", "--algorithm", cow, "--vary", "dawdles=false:true", *flags).out
    assert "Best: dawdles = 0, with the ratio 9.33" in out and "not a proof" in out


def test_any_sampler_may_propose_and_ctrl_c_keeps_the_trials(cow):
    def interrupt(study, trial):
        if trial.number == 1:
            os.kill(os.getpid(), signal.SIGINT)

    sampler = optuna.samplers.GridSampler({"growth": [2.25, 2.5]}, seed=0)
    result = tune(cow, "growth=2:3.0", storage=":memory:", sampler=sampler, callbacks=[interrupt], **QUICK)
    assert result.interrupted and result.trials == 2
    assert result.parameters["growth"] in (2.25, 2.5)


def test_an_algorithm_that_fails_everywhere_gets_its_own_error(cow):
    with pytest.raises(InputError, match=r"line 5.*too timid"):
        tune(cow, "growth=0.5:1", storage=":memory:", trials=2, **QUICK)


def test_a_searchs_study_is_refused(cli):
    make_study("s.db")
    assert "is no tuning" in cli("tune", "--vary", "beta=0.9:1", "--storage", "s.db", "--study", "s").err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([], "the parameters of reroute: beta"),
        (["--vary", "beta"], "NAME=LOW:HIGH"),
        (["--vary", "beta=1:0.9"], "LOW must be less"),
        (["--vary", "beta=x:1"], "--vary beta"),
        (["--vary", "beta=0:1e30"], "within"),
        (["--vary", "gamma=0:1"], "no parameter gamma"),
        (["--vary", "beta=0.9:1", "beta=0.8:1"], "twice"),
        (["--vary", "beta=0:0.5"], "beta must lie between"),
        (["--vary", "beta=0.9:1", "--beta", "0.9"], "both vary and be set"),
        (["--vary", "beta=0.9:1", "--time", "0"], "--time"),
        (["--vary", "beta=0.9:1", "--max-requests", "99"], "--max-requests"),
        (["--vary", "beta=0.9:1", "--output", "a.tex"], "extension"),
    ],
)
def test_bad_input_gets_one_line_and_creates_nothing(cli, arguments, cause):
    outcome = cli("tune", *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
    assert not list(Path().iterdir())
