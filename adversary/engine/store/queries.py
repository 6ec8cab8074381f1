"""Reads a study's trials, with no more columns than the caller needs."""

import json
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from sqlalchemy import Connection, CursorResult, text

from adversary.engine.store.catalog import StoredStudy
from adversary.engine.store.database import run
from adversary.engine.store.encoding import decoding, plain_finds, plain_rows, to_time
from adversary.engine.tasks import Find
from solvers.instance import Rows

_BATCH = 500
# Someone may have added trials to the study through Optuna. They hold no instance.
_OURS = "EXISTS (SELECT 1 FROM trial_system_attributes WHERE trial_id = t.trial_id AND key = 'finds')"
_FINISHED = f"t.study_id = :study AND t.state = 'COMPLETE' AND {_OURS}"


@dataclass(frozen=True, slots=True)
class TrialRecord:
    """A finished trial."""

    number: int
    finished: datetime  # in UTC
    seconds: float
    candidates: int
    ratio: float  # the exact ratio, rounded
    rows: Rows


def _attribute(key: str, kind: str = "user") -> str:
    return f"(SELECT value_json FROM trial_{kind}_attributes WHERE trial_id = t.trial_id AND key = '{key}')"


_RECORDS = (
    f"SELECT t.number, t.datetime_complete, {_attribute('seconds')}, {_attribute('candidates')}, v.value, "
    f"{_attribute('instance')} FROM trials t JOIN trial_values v ON v.trial_id = t.trial_id WHERE {_FINISHED}"
)


def _stream(connection: Connection, study: StoredStudy, statement: str) -> "CursorResult[*tuple[Any, ...]]":
    return connection.execute(text(statement), {"study": study.id}, execution_options={"yield_per": _BATCH})


def _records(study: StoredStudy, rows: Iterable[Any]) -> list[TrialRecord]:
    with decoding(study.name):
        return [
            TrialRecord(
                int(number),
                to_time(finished),
                float(seconds),
                int(candidates),
                float(ratio),
                plain_rows(json.loads(instance)),
            )
            for number, finished, seconds, candidates, ratio, instance in rows
        ]


def finished_trials(connection: Connection, study: StoredStudy) -> list[TrialRecord]:
    with _stream(connection, study, f"{_RECORDS} ORDER BY t.trial_id") as rows:
        return _records(study, rows)


def trial_record(connection: Connection, study: StoredStudy, trial_id: int) -> TrialRecord:
    rows = run(connection, f"{_RECORDS} AND t.trial_id = :id", study=study.id, id=trial_id)
    return _records(study, rows)[0]


@dataclass(frozen=True, slots=True)
class Digest:
    """What a search needs to know of a finished trial."""

    id: int
    ratio: float
    requests: int
    finds: list[Find]


def visit_digests(
    connection: Connection,
    study: StoredStudy,
    visit: Callable[[Digest], None],
    ids: Iterable[int] | None = None,
) -> None:
    """Visit the finished trials with these ids, or all, in order, without holding them all in memory."""
    chosen = "" if ids is None else f"AND t.trial_id IN ({', '.join(map(str, ids))})"
    statement = (
        f"SELECT t.trial_id, v.value, {_attribute('requests')}, {_attribute('finds', 'system')} "
        f"FROM trials t JOIN trial_values v ON v.trial_id = t.trial_id WHERE {_FINISHED} {chosen} "
        "ORDER BY t.trial_id"
    )
    with _stream(connection, study, statement) as rows, decoding(study.name):
        for trial_id, ratio, requests, finds in rows:
            visit(Digest(trial_id, float(ratio), int(requests), plain_finds(json.loads(finds))))


def best_of_each_size(connection: Connection, study: StoredStudy) -> list[TrialRecord]:
    best: dict[int, Digest] = {}

    def keep_if_best(digest: Digest) -> None:
        if digest.requests not in best or digest.ratio > best[digest.requests].ratio:
            best[digest.requests] = digest

    visit_digests(connection, study, keep_if_best)
    return [trial_record(connection, study, best[size].id) for size in sorted(best)]


@dataclass(frozen=True)
class Tally:
    finished: int
    running: int
    failed: int
    best_ratio: float | None
    last_finished: datetime | None


def tally(connection: Connection, study: StoredStudy) -> Tally:
    rows = run(
        connection,
        "SELECT t.state, count(*), max(v.value), max(t.datetime_complete) FROM trials t "
        "LEFT JOIN trial_values v ON v.trial_id = t.trial_id "
        f"WHERE t.study_id = :study AND (t.state != 'COMPLETE' OR {_OURS}) GROUP BY t.state",
        study=study.id,
    )
    by_state = {state: rest for state, *rest in rows}
    finished, ratio, last = by_state.get("COMPLETE", (0, None, None))
    running, failed = (by_state.get(state, (0,))[0] for state in ("RUNNING", "FAIL"))
    with decoding(study.name):
        return Tally(finished, running, failed, ratio and float(ratio), last and to_time(last))


def best_is_certified(connection: Connection, study: StoredStudy) -> bool:
    """Whether the algorithm's arithmetic was exact in the best trial. True if there is none."""
    flags = run(
        connection,
        "SELECT a.value_json FROM trial_user_attributes a WHERE a.key = 'certified' AND a.trial_id = "
        "(SELECT t.trial_id FROM trials t JOIN trial_values v ON v.trial_id = t.trial_id "
        f"WHERE {_FINISHED} ORDER BY v.value DESC LIMIT 1)",
        study=study.id,
    )
    return all(flag == "true" for (flag,) in flags)


def commands(connection: Connection, study: StoredStudy) -> list[str]:
    rows = run(
        connection,
        "SELECT value_json FROM study_system_attributes WHERE study_id = :study AND key LIKE 'command:%' "
        "ORDER BY study_system_attribute_id",
        study=study.id,
    )
    with decoding(study.name):
        return [str(json.loads(command)) for command in rows.scalars()]
