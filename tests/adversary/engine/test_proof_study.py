"""Proofs on the loop, with real storages and, where they matter, real workers."""

import json
import shutil
from dataclasses import replace

import joblib
import optuna
import psutil
import pytest

from adversary import Notice, Progress, prove, studies
from adversary.engine import checkpoint, proof_study, proving
from adversary.engine.keeping.study import PROOF_KEY
from adversary.plugins.resolve import resolve_algorithm
from solvers import SQRT2
from solvers.algorithms.reroute import REROUTE
from solvers.bounds.exhaustive.exploring import explore
from solvers.bounds.exhaustive.runs import Scope
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.instance import make_instance
from tests.support.stored import make_study, optuna_storage

SMALL = ("--max-requests", 1, "--storage", "s.db")
MINE = "from solvers.algorithms.reopt import reopt\ndef mine(server):\n    {}\n    reopt(server)\n"


@pytest.fixture
def short_slices(monkeypatch):
    monkeypatch.setattr(proving, "_FIRST_SLICE_SECONDS", 0)
    monkeypatch.setattr(proving, "_SLICE_SECONDS", 0.02)


@pytest.fixture
def no_workers():
    with joblib.parallel_config("sequential"):
        yield


def suprema(result):
    return [(size.supremum, size.complete) for size in result.by_size]


def test_a_proof_goes_on_after_ctrl_c_and_after_a_kill(tmp_path, short_slices, no_workers, monkeypatch):
    monkeypatch.setattr(proof_study, "_CHECKPOINT_SECONDS", 0)
    stopped, killed, seen = tmp_path / "stopped.journal", tmp_path / "killed.journal", []

    def interrupt(event):
        if isinstance(event, Progress) and event.cases > 30:
            shutil.copy(stopped, killed)  # what a kill would leave, with a trial running
            raise KeyboardInterrupt

    first = prove(decisions=4, storage=stopped, progress=interrupt)
    assert first.interrupted and not first.finished
    for storage in (stopped, killed):
        seen.clear()
        result = prove(decisions=4, storage=storage, progress=seen.append)
        assert suprema(result) == [(2, True), (3 + SQRT2, False)]
        assert 30 < seen[1].cases <= first.cases and seen[1].requests == 2
    seen.clear()
    again = prove(decisions=4, storage=killed, progress=seen.append)
    assert (again.by_size, again.ratio, len(seen)) == (result.by_size, result.ratio, 1)


@pytest.mark.parametrize(("name", "choices"), [("reroute", {}), ("mrin", {}), ("ignore", {"capacity": 1})])
def test_a_checkpoint_after_each_case_changes_nothing(name, choices):
    scope = Scope(resolve_algorithm(name, choices=choices), 2 if name == "mrin" else 1, 4)
    direct, resumed = proving.Proof(scope), proving.Proof(scope)
    while not direct.finished:
        for proof in (direct, resumed):
            key, region = [*proof.regions.items()][-1]
            proof.absorb([key], explore(proof.current, [region], proof.worst, 0))
        resumed = checkpoint.restore(scope, json.loads(json.dumps(checkpoint.checkpoint(resumed))), "s")
        assert (resumed.sizes, resumed.helps, resumed.cases) == (direct.sizes, direct.helps, direct.cases)
        assert (resumed.worst.ratio, len(resumed.regions)) == (direct.worst.ratio, len(direct.regions))


def test_the_searchs_instance_is_kept_with_the_ratio_that_rests_on_it():
    proof = proving.Proof(Scope(REROUTE, 1, 9))
    proof.start_from(found := evaluate(make_instance([(SQRT2 / 3, 0.4, 1)]), REROUTE))
    restored = checkpoint.restore(proof.scope, checkpoint.checkpoint(proof), "s")
    assert restored.found.instance == found.instance
    assert restored.worst.ratio == found.ratio > 1


def test_a_killed_worker_costs_the_proof_only_time(short_slices):
    notices, killed_at = [], set()

    def kill_until_a_slice_fails(event):
        if isinstance(event, Notice):
            notices.append(event.text)
        elif event.requests == 2 and not notices and event.cases not in killed_at:
            killed_at.add(event.cases)
            for child in psutil.Process().children():
                if "import serve" in " ".join(child.cmdline()):
                    child.kill()

    result = prove(decisions=4, jobs=1, progress=kill_until_a_slice_fails)
    assert notices[0].endswith("its worker died. The proof goes on.")
    assert suprema(result) == [(2, True), (3 + SQRT2, False)]


def test_a_proof_rests_only_on_the_same_algorithm_and_scope(cli, tmp_path, no_workers, monkeypatch):
    def refusal(*flags):
        outcome = cli("prove", "--storage", "s.db", *flags)
        assert (outcome.status, outcome.out) == (2, "")
        return outcome.err

    assert cli("prove", *SMALL, "--study", "p").status == 0
    same = ("--study", "p", "--max-requests", 1)
    assert "its parameters" in refusal(*same, "--beta", 0.9)
    assert "its problem" in refusal(*same, "--half-line")
    assert "its algorithm" in refusal(*same, "--algorithm", "reopt")
    assert "its --decisions" in refusal(*same, "--decisions", 3)
    assert "its --max-requests" in refusal("--study", "p", "--max-requests", 2, "--decisions", 10)
    with monkeypatch.context() as patch:
        patch.setattr(checkpoint, "solvers_digest", lambda: "another")
        assert "its version of adversary" in refusal(*same)
    with optuna_storage(tmp_path / "s.db") as storage:
        study = optuna.load_study(study_name="p", storage=storage)
        study.set_user_attr(PROOF_KEY, study.user_attrs[PROOF_KEY] | {"decisions": 3})
    assert "corrupt" in refusal(*same, "--decisions", 3)
    with pytest.raises(InputError, match="no fingerprint"):
        prove(replace(REROUTE, drive=lambda server, beta: None), storage=tmp_path / "s.db")


def test_an_edit_starts_another_proof(cli, tmp_path, no_workers):
    mine = ("prove", *SMALL, "--algorithm", "mine.py:mine", "--json")
    (tmp_path / "mine.py").write_text(MINE.format("pass"))
    before = cli(*mine).json
    (tmp_path / "mine.py").write_text(MINE.format("server.wait_until(1)"))
    assert (before["supremum"], cli(*mine).json["supremum"], cli(*mine).json["supremum"]) == (
        "2",
        "inf",
        "inf",
    )
    assert "its code" in cli(*mine, "--study", before["study"]).err
    (tmp_path / "mine.py").write_text(MINE.format("[float(r.weight) for r in server.pending()]"))
    assert "line 3: the algorithm turns an unknown" in cli(*mine).err.splitlines()[-1]


def test_a_worker_of_another_version_is_refused(tmp_path, no_workers, monkeypatch):
    monkeypatch.setattr(proof_study, "solvers_digest", lambda: "another")
    with pytest.raises(InputError, match="another version"):
        prove(storage=":memory:")


def test_a_proofs_study_is_no_search(cli, tmp_path, no_workers):
    make_study(tmp_path / "s.db", ratios=[3.0])
    assert "is no proof" in cli("prove", *SMALL, "--study", "s").err
    assert cli("prove", *SMALL, "--study", "p").status == 0
    for command in ("export", "report"):
        assert "belongs to prove" in cli(command, "--storage", "s.db", "--study", "p").err
    assert "belongs to prove" in cli("search", "--storage", "s.db", "--study", "p").err
    assert cli("export", "--storage", "s.db").status == 0
    listed = [(study.name, study.command, study.ratio) for study in studies(tmp_path / "s.db").studies]
    assert listed == [("s", "search", 3.0), ("p", "prove", None)]
    assert "(a proof)" in cli("studies", "--storage", "s.db").out


def test_a_plain_proof_writes_nothing(cli, tmp_path, short_slices, no_workers):
    outcome = cli("prove", "--algorithm", "mrin", "--json")
    assert (outcome.json["supremum"], outcome.json["study"]) == ("3/2", None)
    assert "worst so far" in outcome.err and "Compiling" not in outcome.err
    assert list(tmp_path.iterdir()) == []
