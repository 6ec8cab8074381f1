"""A tuning: its study, when the leader is attacked again, and when it has settled."""

import hashlib
import math
import random
import time
from dataclasses import dataclass, replace
from typing import Any

from optuna import Study, Trial
from optuna.pruners import ThresholdPruner
from optuna.study import StudyDirection
from optuna.trial import FrozenTrial, TrialState

from adversary.engine.events import Progress
from adversary.engine.keeping.history import decoding
from adversary.engine.keeping.runs import RunLog
from adversary.engine.keeping.study import TUNING_KEY, Subject, check_name, name_stem, open_marked
from adversary.engine.method.tasks import TrialResult
from adversary.engine.running.loop import Loop, Task
from adversary.engine.running.stopping import Limits, Reason
from adversary.engine.search import SYNC_SECONDS
from adversary.engine.tuning.attack import Attack
from adversary.engine.tuning.family import Family, Setting
from adversary.engine.tuning.history import CONFIRMING_ATTACKS, TIE, SettingRecord
from adversary.engine.tuning.sampler import ZoomingSampler
from adversary.engine.tuning.work import Attacks
from solvers.errors import InputError

# Without a limit, a tuning that does not settle ends after this long for each parameter.
SECONDS_FOR_A_PARAMETER = 100.0
# It has settled when the winner has withstood so many attacks, and so many trials found nothing better.
SETTLING_ATTACKS, QUIET_TRIALS_FOR_A_PARAMETER = 32, 60
MAX_EFFORT = 4.0
# The last part of a limited run, in which no new setting could be tested well enough to win.
CLOSING_SHARE = 0.15
# Until then the leader is a matter of luck, and not worth attacking.
_OPENING_TRIALS = 5
_LONGEST_PAUSE = 8  # trials between two attacks on the leader
# One trial in so many for each parameter restarts at a setting within this factor of the leader's ratio.
_SCOUT_EVERY, _SCOUTED = 5, 1.25
# So many settings may fail before the first that works.
_MOST_FAILURES = 30


def identity(family: Family) -> dict[str, Any]:
    """What a study's ratios depend on. Its ranges may change from run to run."""
    varied = {each.name: "any whole" if each.is_whole else "any" for each in family.ranges}
    subject = Subject.of(family.algorithm)
    subject = replace(subject, parameters={**subject.parameters, **varied})
    return {"format": 1, **subject.to_json(), "varied": list(varied), "max_requests": family.max_requests}


def default_name(family: Family) -> str:
    """Such as `tune-reroute-beta-1f0c9e`. An edit of a user's algorithm gives another."""
    digest = hashlib.sha256(str(identity(family)).encode()).hexdigest()[:6]
    return "-".join(["tune", name_stem(family.algorithm), *family.names])[:100] + f"-{digest}"


@dataclass
class Tuning(Attacks):
    _next_sync: float = 0.0
    _next_scout: int = 0

    def tune(self) -> tuple[Reason, Progress]:
        """Raises KeyboardInterrupt if interrupted before any setting has a ratio."""
        options, limits, mark = self.options, self.options.limits, (TUNING_KEY, identity(self.family))
        self.name = name = default_name(self.family) if options.study is None else check_name(options.study)
        with self.open(options.storage) as database:
            study, _ = open_marked(database, name, StudyDirection.MINIMIZE, mark, self._stored)
            database.attempt(lambda: self._catch_up(study))
            study.sampler = options.sampler or ZoomingSampler(self.family, self.history, options.seed)
            self.announce(name, len(self.history.numbers))
            command = options.command("tune", name, database)
            if limits == Limits():
                limits = Limits(SECONDS_FOR_A_PARAMETER * len(self.family.ranges))
            reason, progress = self.run(study, RunLog(study, database.storage, command), limits)
        if self.history.winner() is None:
            if reason == "interrupt":
                raise KeyboardInterrupt
            raise self.errors[0] if self.errors else InputError("a callback stopped the tuning too early")
        return reason, progress

    def _stored(self, study: Study) -> dict[str, Any] | None:
        """None if the study is unused."""
        if (held := study.user_attrs.get(TUNING_KEY)) == (wanted := identity(self.family)):
            return wanted
        if not study.user_attrs and not study.trials and study.directions == [StudyDirection.MINIMIZE]:
            return None
        cause = "is no tuning"
        if held is not None:
            with decoding(study.study_name):
                differing = " and ".join(
                    key for key in wanted if held.get(key) != wanted[key] and key != "varied"
                )
                cause = f"tunes {Subject.from_json(held)}, and differs from this run in its {differing}"
        raise InputError(f"study {study.study_name!r} {cause}; choose another --study")

    def _catch_up(self, study: Study) -> None:
        with decoding(study.study_name):
            self.history.add(study.get_trials(deepcopy=False))
        self._next_sync = time.monotonic() + SYNC_SECONDS

    def enqueue(self, loop: Loop) -> None:
        if time.monotonic() >= self._next_sync:
            self._catch_up(loop.study)
        leader = self.history.leader()
        if leader is None or loop.study.get_trials(deepcopy=False, states=(TrialState.WAITING,)):
            return
        limits, number = loop.limits, max([*self.history.numbers, *self.under_way]) + 1
        trials_left = (limits.trials or math.inf) - loop.finished - len(self.under_way)
        is_closing = loop.elapsed() > (1 - CLOSING_SHARE) * (limits.seconds or math.inf)
        is_closing |= trials_left <= max(CONFIRMING_ATTACKS + 1, CLOSING_SHARE * (limits.trials or 0))
        if number < _OPENING_TRIALS and not is_closing:
            return
        free = [each for each in self.history.within if each.setting not in self.under_way.values()]
        # The more a leader has withstood, the rarer and the longer its attacks.
        pause = min(1 + leader.withstood, _LONGEST_PAUSE)
        is_due = leader.withstood < CONFIRMING_ATTACKS or number - leader.last_trial > pause
        if is_closing or (is_due and leader in free):
            self.enqueue_setting(loop.study, leader.setting)
        elif self.history.is_upset and (rivals := [each for each in free if each.is_working]):
            # What toppled one leader may topple its neighbours, and proposals near them would be wasted.
            self.enqueue_setting(loop.study, min(rivals, key=lambda each: each.ratio).setting)
        elif number >= self._next_scout and len(free) > _SCOUT_EVERY:
            self._next_scout = number + _SCOUT_EVERY * len(self.family.ranges)
            self.enqueue_setting(loop.study, self._to_scout(leader, number), is_scout=True)
        elif self._is_quiet() and leader.withstood < SETTLING_ATTACKS:
            self.enqueue_setting(loop.study, leader.setting)

    def _to_scout(self, leader: SettingRecord, number: int) -> Setting:
        """A family that hides at the leader may stand out at a worse setting, and can be carried back."""
        chance = random.Random(f"{self.options.seed}/{number}/scout")
        records = [each for each in self.history.within if each.ratio <= _SCOUTED * leader.ratio]
        # Evenly over the region that they cover, although most of them crowd round the leader.
        values = zip(*(each.point for each in records), strict=True)
        place = [chance.uniform(min(each), max(each)) for each in values]
        return min(records, key=lambda each: self.history.distance(place, each)).setting

    def effort(self, setting: Setting) -> float:
        record = self.history.records.get(setting)
        return min(1 + (record.withstood if record else 0) / 4, MAX_EFFORT)

    def record(self, trial: Trial, attack: Attack, result: TrialResult | InputError) -> float | Task | None:
        # A ratio can only rise, so a setting above the best of the others is beaten for now.
        rivals = (record.ratio for record in self.history.within if record.setting != attack.setting)
        trial.study.pruner = ThresholdPruner(upper=min(rivals, default=math.inf) * (1 + TIE))
        return super().record(trial, attack, result)

    def told(self, trial: FrozenTrial, result: TrialResult | InputError) -> None:
        super().told(trial, result)
        if len(self.errors) >= _MOST_FAILURES and self.history.leader() is None:
            raise self.errors[0]

    def _is_quiet(self) -> bool:
        return self.history.quiet_trials >= QUIET_TRIALS_FOR_A_PARAMETER * len(self.family.ranges)

    def is_settled(self) -> bool:
        leader = self.history.leader()
        return self._is_quiet() and leader is not None and leader.withstood >= SETTLING_ATTACKS

    def is_done(self) -> bool:
        return self.options.limits == Limits() and self.is_settled()
