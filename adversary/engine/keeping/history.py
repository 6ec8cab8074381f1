"""What a finished trial keeps in its attributes, and what the trials of a study add up to."""

import math
import threading
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any
from weakref import WeakKeyDictionary

from optuna import Study, Trial
from optuna.trial import FrozenTrial, TrialState

from adversary.engine.method.archive import Archive
from adversary.engine.method.tactics import TACTICS
from adversary.engine.method.tasks import Find, TrialResult
from solvers.errors import InputError
from solvers.instance import Rows

# Each attribute costs a transaction, so all that a dashboard need not show shares one.
RESULT_KEY = "adversary:result"
# A relative gain below this is polish, and no sign that the search is still finding something.
LEAST_RISE = 1e-5


@dataclass(frozen=True, slots=True)
class TrialRecord:
    """A finished trial."""

    number: int
    finished: datetime  # in UTC
    seconds: float
    candidates: int
    ratio: float  # the exact ratio, rounded
    rows: Rows
    certified: bool = True
    disagreements: int = 0
    finds: tuple[Find, ...] = field(default=(), repr=False)
    is_independent: bool = False
    affordable: int | None = None


def plain_rows(rows: Iterable[Iterable[Any]]) -> Rows:
    """In Python's own numbers, from JSON's lists or from NumPy's scalars."""
    plain: Any = tuple([tuple(map(float, row)) for row in rows])
    return plain  # type: ignore[no-any-return]


def _checked(rows: Rows) -> Rows:
    """Anyone can edit a study, and compiled code trusts what it is given."""
    if not rows or any(len(row) not in (3, 4) or not math.isfinite(sum(row)) or row[1] < 0 for row in rows):
        raise ValueError(f"{rows!r:.60} is no instance")
    return rows


def _plain_finds(finds: Iterable[Any]) -> tuple[Find, ...]:
    return tuple(Find(_checked(plain_rows(rows)), float(ratio), int(lag)) for rows, ratio, lag in finds)


def write_result(trial: Trial, seed: int, result: TrialResult) -> None:
    for key, value in result_attributes(seed, result).items():
        trial.set_user_attr(key, value)


def result_attributes(seed: int, result: TrialResult) -> dict[str, Any]:
    details = {
        "seed": seed,
        "candidates": int(result.candidates),
        "seconds": round(float(result.seconds), 6),
        "certified": bool(result.certified),
        "finds": [tuple(find) for find in _plain_finds(result.finds)],
    }
    seldom = {
        "disagreements": int(result.disagreements),
        "independent": result.is_independent,
        "affordable": result.affordable,
    }
    details |= {key: value for key, value in seldom.items() if value}
    rows = plain_rows(result.rows)
    return {"instance": rows, "requests": len(rows), "exact_ratio": str(result.ratio), RESULT_KEY: details}


def read_result(trial: FrozenTrial) -> TrialRecord | None:
    """None for a trial that someone else added."""
    if RESULT_KEY in trial.user_attrs:
        details = trial.user_attrs[RESULT_KEY]
    elif "finds" in trial.system_attrs:  # format 1
        details = trial.user_attrs | trial.system_attrs
    else:
        return None
    assert trial.datetime_complete is not None and trial.value is not None
    return TrialRecord(
        trial.number,
        trial.datetime_complete.astimezone(UTC),
        float(details["seconds"]),
        int(details["candidates"]),
        trial.value,
        _checked(plain_rows(trial.user_attrs["instance"])),
        bool(details["certified"]),
        int(details.get("disagreements", 0)),
        _plain_finds(details["finds"]),
        bool(details.get("independent")),
        int(details.get("affordable", 0)) or None,
    )


@contextmanager
def decoding(study_name: str) -> Iterator[None]:
    """Report stored values that are not what this format writes."""
    try:
        yield
    except InputError:
        raise
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError) as error:
        raise InputError(f"study {study_name!r} is corrupt: it holds a malformed value ({error})") from None


class History:
    """Follows a study as this process and others add to it. It holds nothing that the study does not."""

    def __init__(self, study_name: str) -> None:
        self.archive = Archive()
        self.records: dict[int, TrialRecord] = {}  # by number
        self.best_by_size: dict[int, TrialRecord] = {}
        self.trials_since_rise, self._level = 0, 0.0  # a clear one
        self._name, self._lock = study_name, threading.Lock()
        self.read_for: int | None = None  # the trial for whose plan it is recent enough

    def catch_up(self, study: Study, for_trial: int | None = None) -> None:
        """The sampler and the objective both ask for each trial, and the storage is read once."""
        if for_trial is None or for_trial != self.read_for:
            trials = study.get_trials(deepcopy=False, states=(TrialState.COMPLETE,))
            self.add(trial for trial in trials if trial.number not in self.records)
            self.read_for = for_trial

    def add(self, trials: Iterable[FrozenTrial]) -> None:
        with self._lock, decoding(self._name):
            for trial in trials:
                if trial.state == TrialState.COMPLETE and (record := read_result(trial)):
                    self.records[record.number] = record
                    self.archive.add(record.finds)
                    self.trials_since_rise += 1
                    if record.ratio > self._level * (1 + TACTICS.clear_rise):
                        self.trials_since_rise, self._level = 0, record.ratio
                    if record.ratio > self.best_by_size.setdefault(len(record.rows), record).ratio:
                        self.best_by_size[len(record.rows)] = record

    def elites(self, max_requests: int) -> list[Find]:
        with self._lock:
            return [find for find in self.archive.elites() if len(find.rows) <= max_requests]

    def best(self, max_requests: int | None = None) -> TrialRecord | None:
        fitting = (record for size, record in self.best_by_size.items() if size <= (max_requests or size))
        return max(fitting, key=lambda record: (record.ratio, -record.number), default=None)


_histories: WeakKeyDictionary[Study, History] = WeakKeyDictionary()


def history_of(study: Study, for_trial: int | None = None) -> History:
    """Up to date, or as of when that trial was first planned."""
    history = _histories.get(study) or _histories.setdefault(study, History(study.study_name))
    history.catch_up(study, for_trial)
    return history


def timeline(trials: Sequence[TrialRecord]) -> list[tuple[float, TrialRecord]]:
    """The trials as they finished, on a clock that stands still while none runs."""
    spans = sorted((trial.finished.timestamp() - trial.seconds, index) for index, trial in enumerate(trials))
    timed, idle, busy_until = [], spans[0][0], spans[0][0]
    for start, index in spans:
        finished = trials[index].finished.timestamp()
        idle += max(0.0, start - busy_until)
        busy_until = max(busy_until, finished)
        timed.append((finished - idle, index))
    return [(seconds, trials[index]) for seconds, index in sorted(timed)]


def rises(
    timed: Sequence[tuple[float, TrialRecord]], gain: float = 0, size_limit: float = math.inf
) -> Iterator[int]:
    """Where on the timeline a trial within the limit beat the last such one by more than that share."""
    level = -math.inf
    for index, (_, trial) in enumerate(timed):
        if trial.ratio > level * (1 + gain) and len(trial.rows) <= size_limit:
            level = trial.ratio
            yield index


def ranked_instances(trials: Sequence[TrialRecord]) -> list[Rows]:
    """The best trial, and then the other trials and the best find of each niche by falling ratio.

    Trials soon all hold the one worst family, and the finds have the others.
    """
    finds = sorted((find for trial in trials for find in trial.finds), key=lambda find: find.ratio)
    best_finds = {(find.lag, len(find.rows)): find for find in finds}
    others: list[TrialRecord | Find] = [*trials, *best_finds.values()]
    best = max(trials, key=lambda trial: trial.ratio)
    return [best.rows, *(other.rows for other in sorted(others, key=lambda other: -other.ratio))]


def records_by_size(ranked: Sequence[Rows]) -> list[Rows]:
    """Those that no smaller instance beats. The others would suggest that more requests can do less harm."""
    records: list[Rows] = []
    for rows in ranked:
        if not records or len(rows) < len(records[-1]):
            records.append(rows)
    return records[::-1]
