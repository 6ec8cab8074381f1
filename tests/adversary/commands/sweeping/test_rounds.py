"""The order of the searches and what they are lent. A recorder stands in for `search`."""

from types import SimpleNamespace

import pytest

from adversary.commands.sweeping import rounds
from adversary.commands.sweeping.lending import MOST_LENT, stored_records, worth_lending
from adversary.engine.stopping import Limits
from adversary.engine.study import default_name
from solvers.algorithms.reroute import REROUTE
from tests.support.stored import finish, writing

ALGORITHMS = [REROUTE.with_parameters(beta=beta) for beta in (0.85, 0.9, 0.95)]


def store(storage, algorithm, ratio, size=1):
    with writing(storage, default_name(algorithm), algorithm) as (_, _, run):
        finish(run, ratio, size)


@pytest.fixture
def run(monkeypatch, tmp_path):
    storage, calls = tmp_path / "s.db", []

    def search(algorithm, start, time, trials, **_):
        calls.append(SimpleNamespace(at=ALGORITHMS.index(algorithm), time=time, trials=trials))
        # The stored instance's weight tells which search found it.
        calls[-1].lenders = [int(rows[0][2]) for rows in start]
        store(storage, algorithm, float(len(calls)))
        return SimpleNamespace(interrupted=False)

    def run_with(limits):
        monkeypatch.setattr(rounds, "search", search)
        assert rounds.run_rounds(rounds.Plan(ALGORITHMS, limits, storage, 1, None, 0, None), lambda _: None)
        return calls

    return run_with


def test_each_search_starts_from_both_neighbours_latest_best(run):
    calls = run(Limits(seconds=10))
    assert [call.at for call in calls] == [0, 1, 2, 2, 1, 0]
    assert [call.lenders for call in calls] == [[], [1], [2], [2], [1, 4], [5]]
    assert {call.time for call in calls} == {5}


@pytest.mark.parametrize("trials", [1, 2, 5])
def test_each_value_gets_its_trials(run, trials):
    assert sum(call.trials for call in run(Limits(trials=trials)) if call.at == 1) == trials


def test_a_study_lends_its_best_and_a_few_of_other_sizes(tmp_path):
    for size in range(1, 13):
        store(tmp_path / "s.db", REROUTE, 5.0 if size == 7 else 4.0, size)
    sizes = [len(rows) for rows in worth_lending(stored_records(REROUTE, tmp_path / "s.db", 11))]
    assert sizes[0] == 7
    assert len(set(sizes)) == MOST_LENT
    assert min(sizes) <= 3 and max(sizes) == 11
