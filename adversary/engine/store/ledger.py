"""Writes a search's trials. Each step is one transaction, so a kill leaves no half of a trial."""

import json
from collections.abc import Mapping
from datetime import timedelta
from typing import NamedTuple

from optuna.distributions import BaseDistribution, distribution_to_json
from sqlalchemy import Connection

from adversary.engine.store.catalog import StoredStudy
from adversary.engine.store.database import Database, StorageError, run, sql
from adversary.engine.store.encoding import decoding, now, plain_finds, plain_rows, put_attributes, to_time
from adversary.engine.store.owners import Owner, new_owner
from adversary.engine.tasks import TrialResult, TrialTask

# A trial of another machine counts as abandoned after this long without a heartbeat.
SILENCE = timedelta(minutes=2)


class Ticket(NamedTuple):
    """A trial that has begun."""

    id: int
    number: int


class Ledger:
    def __init__(self, database: Database, study: StoredStudy, space: Mapping[str, BaseDistribution]) -> None:
        self._database, self._study, self._space = database, study, space
        self._distributions = {name: distribution_to_json(space[name]) for name in space}
        self._owner = new_owner()
        self._open: set[int] = set()
        # Heartbeats go by the database's clock, since the machines' clocks may differ.
        self._clock = "CURRENT_TIMESTAMP" if database.is_sqlite else "timezone('utc', now())"

    def record_command(self, command: str) -> None:
        entry = {f"command:{self._owner.run}": command}
        self._database.write(
            lambda connection: put_attributes(connection, "study_system_attributes", self._study.id, entry)
        )

    def begin(self) -> Ticket:
        """Take the study's next number, which no other process gets."""
        ticket = self._database.write(self._insert_trial)
        self._open.add(ticket.id)
        return ticket

    def finish(self, ticket: Ticket, task: TrialTask, result: TrialResult) -> None:
        self._database.write(lambda connection: self._insert_result(connection, ticket.id, task, result))
        self._open.discard(ticket.id)

    def fail(self, ticket: Ticket, reason: str) -> None:
        self._open.discard(ticket.id)
        self._database.write(lambda connection: _mark_failed(connection, ticket.id, reason))

    def tend(self) -> None:
        """Show that our trials are alive, and mark the abandoned ones as failed."""
        self._database.write(self._tend)

    def _insert_trial(self, connection: Connection) -> Ticket:
        study = self._study.id
        lock = "" if self._database.is_sqlite else "FOR UPDATE"
        if not run(connection, f"SELECT 1 FROM studies WHERE study_id = :study {lock}", study=study).first():
            raise StorageError(f"study {self._study.name!r} was deleted during the search")
        last = "FROM trials WHERE study_id = :study ORDER BY trial_id DESC LIMIT 1"
        run(
            connection,
            "INSERT INTO trials (number, study_id, state, datetime_start) "
            f"VALUES (coalesce((SELECT number + 1 {last}), 0), :study, 'RUNNING', :now)",
            study=study,
            now=now(),
        )
        ticket = Ticket(*run(connection, f"SELECT trial_id, number {last}", study=study).one())
        put_attributes(connection, "trial_system_attributes", ticket.id, {"owner": self._owner})
        return ticket

    def _insert_result(
        self, connection: Connection, trial: int, task: TrialTask, result: TrialResult
    ) -> None:
        # A trial that was wrongly given up as abandoned is finished all the same.
        if not _set_state(connection, trial, "COMPLETE", only_if="state != 'COMPLETE'"):
            return
        run(
            connection,
            "INSERT INTO trial_values (trial_id, objective, value, value_type) "
            "VALUES (:id, 0, :ratio, 'FINITE')",
            id=trial,
            ratio=float(result.ratio),
        )
        connection.execute(
            sql(
                "INSERT INTO trial_params (trial_id, param_name, param_value, distribution_json) "
                "VALUES (:id, :name, :value, :distribution)"
            ),
            [
                {
                    "id": trial,
                    "name": name,
                    "value": float(self._space[name].to_internal_repr(value)),
                    "distribution": self._distributions[name],
                }
                for name, value in task.settings.items()
            ],
        )
        put_attributes(connection, "trial_user_attributes", trial, _attributes(task, result))
        put_attributes(connection, "trial_system_attributes", trial, {"finds": plain_finds(result.finds)})

    def _tend(self, connection: Connection) -> None:
        running = run(
            connection,
            f"SELECT t.trial_id, a.value_json, h.heartbeat, {self._clock} FROM trials t "
            "JOIN trial_system_attributes a ON a.trial_id = t.trial_id AND a.key = 'owner' "
            "LEFT JOIN trial_heartbeats h ON h.trial_id = t.trial_id "
            "WHERE t.study_id = :study AND t.state = 'RUNNING' ORDER BY t.trial_id",
            study=self._study.id,
        )
        for trial, owner_json, heartbeat, clock in running.all():
            with decoding(self._study.name):
                owner = Owner(*json.loads(owner_json))
                alive = trial in self._open if owner == self._owner else owner.is_alive()
                silent = heartbeat is not None and to_time(clock) - to_time(heartbeat) > SILENCE
            if alive is False or (alive is None and silent):
                _mark_failed(connection, trial, "abandoned")
            elif owner == self._owner or heartbeat is None:
                # Most trials end before their first heartbeat, so whoever sees one first starts its clock.
                run(
                    connection,
                    f"INSERT INTO trial_heartbeats (trial_id, heartbeat) VALUES (:id, {self._clock}) "
                    "ON CONFLICT (trial_id) DO UPDATE SET heartbeat = excluded.heartbeat",
                    id=trial,
                )


def _attributes(task: TrialTask, result: TrialResult) -> dict[str, object]:
    return {
        "requests": len(result.rows),
        "candidates": int(result.candidates),
        "seconds": round(float(result.seconds), 6),
        "seed": task.seed,
        "certified": bool(result.certified),
        "exact_ratio": str(result.ratio),
        "instance": plain_rows(result.rows),
    }


def _set_state(connection: Connection, trial: int, state: str, only_if: str) -> bool:
    statement = f"UPDATE trials SET state = '{state}', datetime_complete = :now WHERE trial_id = :id"
    return run(connection, f"{statement} AND {only_if}", id=trial, now=now()).rowcount > 0


def _mark_failed(connection: Connection, trial: int, reason: str) -> None:
    if _set_state(connection, trial, "FAIL", only_if="state = 'RUNNING'"):
        put_attributes(connection, "trial_user_attributes", trial, {"failure": reason})
