"""What a study's trials say about its best ratio: whether it has settled, and whether size holds it down.

A search can never know that nothing worse exists. The rule for "settled" is calibrated on the benchmark
`published`, and docs/methods/benchmarks.md says how often it is wrong there.
"""

from collections.abc import Sequence
from typing import NamedTuple

from adversary.engine.keeping.history import LEAST_RISE, TrialRecord, rises, timeline
from adversary.engine.method.limits import NEAR_THE_LIMIT
from adversary.engine.method.tactics import TACTICS, Tactics
from adversary.engine.method.tasks import Find

QUIET_TRIALS = 10


class LastRise(NamedTuple):
    """When a study's best ratio last rose, and how much of the study came after."""

    trial: int  # its number
    seconds: float  # of searching until then
    trials_since: int
    seconds_since: float
    share_since: float  # of all candidates

    @property
    def is_recent(self) -> bool:
        """Until the study has doubled without a rise, another one would be no surprise."""
        return self.trials_since < QUIET_TRIALS or self.share_since < 0.5


class Verdict(NamedTuple):
    last_rise: LastRise
    restarts: int  # since the last clear rise
    agreeing: int  # restarts of the whole study that came to the best ratio by themselves
    is_settled: bool
    size_limit: int  # the most requests that the search could take
    is_too_slow: bool  # whether that limit comes from the algorithm's speed
    rises_with_size: bool  # whether it takes nearly that many to come to the best ratio


def judge(trials: Sequence[TrialRecord], size_limit: int, tactics: Tactics = TACTICS) -> Verdict:
    """Instances above the limit, from earlier searches, do not count."""
    timed = timeline(trials)
    rise = _last_rise(timed, size_limit, LEAST_RISE)
    clear = _last_rise(timed, size_limit, tactics.clear_rise)
    fitting = [trial for trial in trials if len(trial.rows) <= size_limit]
    near = max(trial.ratio for trial in fitting) * (1 - tactics.agreement)

    restarts = [trial for _, trial in timed[len(timed) - clear.trials_since :] if trial.is_independent]
    agreeing = sum(trial.is_independent and trial.ratio >= near for trial in fitting)
    # A slow algorithm's restarts are short, so it takes more of them to give the same evidence.
    candidates = sum(trial.candidates for trial in restarts)
    is_enough = len(restarts) >= tactics.least_restarts and candidates >= tactics.least_candidates
    is_settled = is_enough and agreeing >= tactics.agreeing_restarts and not clear.is_recent

    affordable = next((trial.affordable for _, trial in reversed(timed) if trial.affordable), size_limit)
    limit = min(size_limit, affordable)
    found: list[TrialRecord | Find] = [*fitting, *(find for trial in fitting for find in trial.finds)]
    needed = min(len(each.rows) for each in found if each.ratio >= near)
    return Verdict(
        rise, len(restarts), agreeing, is_settled, limit, limit < size_limit, needed > NEAR_THE_LIMIT * limit
    )


def _last_rise(timed: Sequence[tuple[float, TrialRecord]], size_limit: int, gain: float) -> LastRise:
    last = max(rises(timed, gain, size_limit), default=0)
    (seconds, trial), since = timed[last], [trial for _, trial in timed[last + 1 :]]
    share = sum(trial.candidates for trial in since) / max(1, sum(trial.candidates for _, trial in timed))
    return LastRise(trial.number, seconds, len(since), timed[-1][0] - seconds, share)
