from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from adversary.engine.keeping.history import TrialRecord
from adversary.engine.keeping.study import StudyContents, Subject
from adversary.engine.method.tasks import Find
from adversary.views.report import findings as module
from adversary.views.report.findings import MOST_MILESTONES, gather_findings
from solvers.algorithms.reroute import REROUTE
from tests.support.pictured import STUDY_ROWS, evaluated


def trial(number, end, rows, ratio=None):
    finished = datetime(2026, 1, 1, tzinfo=UTC) + timedelta(seconds=end)
    return TrialRecord(number, finished, 1.0, 10, ratio or float(evaluated(rows).ratio), tuple(rows))


def gathered(trials, finds=()):
    trials = (replace(trials[0], finds=tuple(finds)), *trials[1:])
    return gather_findings(StudyContents("s", "s.db", Subject.of(REROUTE), trials, ()), REROUTE, 1)


def test_the_clock_counts_neither_pauses_nor_parallel_trials_twice():
    one, two, worse, plateau = STUDY_ROWS
    findings = gathered(
        [trial(0, 1.5, two), trial(1, 1, one), trial(2, 9000, plateau), trial(3, 9001, worse)]
    )
    steps = [(seconds, len(case.instance)) for seconds, case in findings.milestones]
    assert steps == [(1, 1), (1.5, 2), (2.5, 3)]
    assert findings.seconds == 3.5
    assert [case.ratio for case in findings.by_size] == [
        evaluated(rows).ratio for rows in (one, two, plateau)
    ]
    assert findings.discrepancy is None


def test_finds_fill_in_and_improve_the_best_by_size():
    one, two, worse, plateau = STUDY_ROWS
    finds = [Find(tuple(rows), float(evaluated(rows).ratio), 0) for rows in (one, two)]
    findings = gathered([trial(0, 1, worse), trial(1, 2, plateau)], finds)
    assert [case.ratio for case in findings.by_size] == [
        evaluated(rows).ratio for rows in (one, two, plateau)
    ]


def test_a_size_that_a_smaller_instance_beats_is_left_out():
    one, _, _, plateau = STUDY_ROWS
    findings = gathered([trial(0, 1, plateau), trial(1, 2, [*one] * 5)])
    assert [len(case.instance) for case in findings.by_size] == [3]


def test_a_false_stored_ratio_is_named_and_never_shown():
    findings = gathered([trial(0, 1, STUDY_ROWS[0], ratio=9.0), trial(1, 2, STUDY_ROWS[3])])
    assert "trial 0 is not" in findings.discrepancy
    assert [case.ratio for _, case in findings.milestones] == [2]
    assert float(findings.best.ratio) == pytest.approx(5.14558, abs=1e-5)


def test_a_long_study_needs_few_evaluations_and_keeps_its_leap(monkeypatch):
    evaluations = []
    evaluate = module.evaluate_stored
    monkeypatch.setattr(module, "evaluate_stored", lambda *a: evaluations.append(a) or evaluate(*a))
    creep = [trial(n, n, STUDY_ROWS[0], ratio=2 + n * 1e-9) for n in range(2000)]
    leap = [trial(n, n, STUDY_ROWS[1], ratio=4 + n * 1e-9) for n in range(2000, 4000)]
    findings = gathered(creep + leap)
    assert len(evaluations) <= MOST_MILESTONES + 2
    assert next(seconds for seconds, case in findings.milestones if case.ratio > 2) == 2001
