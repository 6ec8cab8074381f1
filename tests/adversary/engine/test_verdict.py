from datetime import UTC, datetime

import pytest

from adversary.engine.keeping.history import TrialRecord
from adversary.engine.keeping.verdict import judge
from adversary.engine.method.tactics import TACTICS, Tactics

ENOUGH, AGREEING = TACTICS.least_restarts, TACTICS.agreeing_restarts


def study(*trials, affordable=None, candidates=50_000):
    """Each trial is a ratio, a size, and whether it was a restart."""
    return [
        TrialRecord(
            number,
            datetime.fromtimestamp(number + 1, UTC),
            seconds=1,
            candidates=candidates,
            ratio=ratio,
            rows=((1.0, 0.0, 1.0),) * size,
            is_independent=restarts,
            affordable=affordable,
        )
        for number, (ratio, size, restarts) in enumerate(trials)
    ]


BEST, AGREES, FALLS_SHORT = (3, 2, False), (2.9999, 2, True), (2.9, 2, True)
SETTLED = [BEST, *[AGREES] * AGREEING, *[FALLS_SHORT] * (ENOUGH - AGREEING)]


def test_enough_restarts_settle_a_search_if_some_agree():
    verdict = judge(study(*SETTLED), 24)
    assert (verdict.is_settled, verdict.restarts, verdict.agreeing) == (True, ENOUGH, AGREEING)


@pytest.mark.parametrize(
    "trials",
    [
        [BEST] * 500,
        SETTLED[:-1],
        [BEST, *[AGREES] * (AGREEING - 1), *[FALLS_SHORT] * 100],
        [*[FALLS_SHORT] * 100, *SETTLED],
        [*SETTLED, (3.01, 2, True)],
    ],
    ids=["no restarts", "too few", "too few agree", "the rise is recent", "it rose again"],
)
def test_less_evidence_does_not(trials):
    assert not judge(study(*trials), 24).is_settled


def test_the_short_restarts_of_slow_code_count_for_less():
    assert not judge(study(*SETTLED, candidates=3000), 24).is_settled
    assert judge(study(*SETTLED, *[FALLS_SHORT] * 150, candidates=3000), 24).is_settled


def test_it_says_when_the_best_needs_nearly_all_requests():
    trials = study((3, 2, False), (3.1, 11, False))
    assert [judge(trials, limit).rises_with_size for limit in (6, 12, 24)] == [False, True, False]
    assert not judge(study((3, 2, False), (3.0001, 12, False)), 12).rises_with_size


def test_a_slow_algorithm_is_its_own_limit():
    verdict = judge(study((3.1, 6, False), affordable=6), 64)
    assert (verdict.size_limit, verdict.is_too_slow, verdict.rises_with_size) == (6, True, True)


def test_tactics_are_checked():
    with pytest.raises(ValueError, match="watch_share"):
        Tactics(watch_share=2)
