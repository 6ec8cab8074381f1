"""What the trials add up to: each setting's worst ratio so far, the leader, and the instances to lend."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial

from optuna.trial import FrozenTrial, TrialState

from adversary.engine.keeping.history import TrialRecord, plain_rows, read_result
from adversary.engine.method.archive import Archive
from adversary.engine.method.limits import MAX_REQUESTS
from adversary.engine.method.tasks import Find
from adversary.engine.tuning.attack import Loan
from adversary.engine.tuning.family import ParameterRange, Setting, coordinate
from adversary.files.numbers import parse_number
from solvers.evaluation import INFINITE

SETTING_KEY = "adversary:setting"
# A relative change of a ratio that starts a count of quiet trials anew.
NOTABLE = 1e-4
# Ratios this near, relatively, count as equal.
TIE = 1e-6
# How many full attacks a setting must withstand to win.
CONFIRMING_ATTACKS = 2
_NEAREST_LOANS, _MOST_LOANS = 4, 10  # of a niche
_CLEARLY_WORSE = 1.01


@dataclass(eq=False)
class SettingRecord:
    setting: Setting
    worst: TrialRecord | None = None
    failure: str | None = None  # how the algorithm broke the rules here
    trials: int = 0
    withstood: int = 0  # trials that ran to their end, since the last that brought a notable rise
    last_trial: int = -1  # its number
    archive: Archive = field(default_factory=lambda: Archive(MAX_REQUESTS))
    elites: list[Find] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.point = tuple(map(coordinate, self.setting))

    @property
    def is_working(self) -> bool:
        return self.ratio < math.inf

    @property
    def ratio(self) -> float:
        """A lower bound, also after a pruned trial."""
        return math.inf if self.failure or self.worst is None else self.worst.ratio

    def add(self, trial: TrialRecord, is_complete: bool = True) -> None:
        rose = self.worst is None or trial.ratio > self.worst.ratio * (1 + NOTABLE)
        self.withstood = 0 if rose else self.withstood + is_complete
        if self.worst is None or trial.ratio > self.worst.ratio:
            self.worst = trial
        self.trials, self.last_trial = self.trials + 1, trial.number
        self.archive.add(trial.finds)
        self.elites = self.archive.elites()


def setting_of(attributes: dict[str, list[str]]) -> Setting:
    return tuple(INFINITE if text == "inf" else parse_number(text) for text in attributes[SETTING_KEY])


class TuningHistory:
    """Ranks settings, not trials: a trial's value is fixed, but its setting's ratio may rise later."""

    def __init__(self, ranges: Sequence[ParameterRange] = ()) -> None:
        self._ranges, self._widths = ranges, [each.width or 1.0 for each in ranges]
        self.records: dict[Setting, SettingRecord] = {}
        # The others come from a run with wider ranges. They lend, but cannot win.
        self.within: list[SettingRecord] = []
        self.numbers: set[int] = set()
        self.pruned = 0
        self.quiet_trials = 0  # since the winner's ratio changed notably
        self.is_upset = False  # whether the last setting to be attacked again proved clearly worse
        self._level = math.inf

    @property
    def trials(self) -> int:
        return sum(record.trials for record in self.records.values())

    def record(self, setting: Setting) -> SettingRecord:
        if setting not in self.records:
            self.records[setting] = SettingRecord(setting)
            if all(r.low <= value <= r.high for r, value in zip(self._ranges, setting, strict=False)):
                self.within.append(self.records[setting])
        return self.records[setting]

    def add(self, trials: Iterable[FrozenTrial]) -> None:
        for trial in trials:
            if trial.state not in (TrialState.COMPLETE, TrialState.PRUNED):
                continue
            if trial.number in self.numbers or SETTING_KEY not in trial.user_attrs:
                continue
            record = self.record(setting_of(trial.user_attrs))
            if failure := trial.user_attrs.get("failure"):
                record.failure = str(failure)
                # Lent in a niche of its own, so that no setting wins by not having met it.
                if rows := trial.user_attrs.get("instance"):
                    record.elites = [Find(plain_rows(rows), 0.0, -1)]
            elif result := read_result(trial):
                if record.worst:
                    self.is_upset = result.ratio > record.worst.ratio * _CLEARLY_WORSE
                record.add(result, trial.state == TrialState.COMPLETE)
            self.numbers.add(trial.number)
            self.pruned += trial.state == TrialState.PRUNED
            self.quiet_trials += 1
            if (best := self._least(CONFIRMING_ATTACKS)) and abs(best.ratio / self._level - 1) > NOTABLE:
                self._level, self.quiet_trials = best.ratio, 0

    def leader(self) -> SettingRecord | None:
        """The setting to refute next."""
        return self._least(0)

    def winner(self) -> SettingRecord | None:
        """A leader that is new may only have escaped a short search."""
        return self._least(CONFIRMING_ATTACKS) or self.leader()

    def _least(self, withstood: int) -> SettingRecord | None:
        """Of settings that tie, the best tested: on a plateau the lead would else change with each trial."""
        records = [each for each in self.within if each.withstood >= withstood and each.is_working]
        tie = min((each.ratio for each in records), default=0.0) * (1 + TIE)
        tied = (each for each in records if each.ratio <= tie)
        return max(tied, key=lambda each: (each.withstood, -each.ratio), default=None)

    def distance(self, point: Sequence[float], record: SettingRecord) -> float:
        """With each range counted as 1."""
        return math.hypot(*((a - b) / w for a, b, w in zip(point, record.point, self._widths, strict=True)))

    def lend(self, setting: Setting, max_requests: int) -> tuple[Loan, ...]:
        """Of each niche the nearest settings' elites, and those further out that are clearly worse.

        A family that loses here is still kept by its niche, and one that was seen only far away arrives too.
        """
        point = tuple(map(coordinate, setting))
        loans: list[Loan] = []
        niches: defaultdict[tuple[int, int], list[float]] = defaultdict(list)
        for record in sorted(self.records.values(), key=partial(self.distance, point)):
            away = self.distance(point, record)
            for find in record.elites:
                lent = niches[find.lag, len(find.rows)]
                is_wanted = len(lent) < _NEAREST_LOANS or find.ratio > _CLEARLY_WORSE * max(lent)
                if is_wanted and len(lent) < _MOST_LOANS and len(find.rows) <= max_requests:
                    lent.append(find.ratio)
                    loans.append(Loan(find, record.setting, away))
        return tuple(loans)


def stored_winner(trials: Iterable[FrozenTrial]) -> SettingRecord | None:
    """Among all settings, whatever ranges they came from."""
    history = TuningHistory()
    history.add(trials)
    return history.winner()
