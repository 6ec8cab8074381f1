"""Follows a study as this process and others add to it."""

from collections.abc import Callable, Iterable

from sqlalchemy import Connection

from adversary.engine.store import queries
from adversary.engine.store.catalog import StoredStudy
from adversary.engine.store.database import Database, run
from adversary.engine.tasks import Find, TrialResult
from solvers.instance import Rows

# Beyond this many, one pass over the study beats asking for trials by their ids.
_MAX_LISTED = 5000


class Standings:
    """Counts the finished trials, keeps the best of up to `max_requests`, and passes each find on once."""

    def __init__(
        self,
        database: Database,
        study: StoredStudy,
        on_finds: Callable[[Iterable[Find]], None],
        max_requests: int | None = None,
    ) -> None:
        self._database, self._study, self._on_finds = database, study, on_finds
        self._max_requests = max_requests
        self._seen: set[int] = set()
        self._first_unsettled = 0  # no trial with a smaller id is running
        self._best_id = 0
        self._best_rows: Rows | None = None
        self.best_ratio: float | None = None

    @property
    def trials(self) -> int:
        return len(self._seen)

    def best_rows(self) -> Rows | None:
        if self._best_rows is None and self.best_ratio is not None:
            self._best_rows = self._database.read(
                lambda connection: queries.trial_record(connection, self._study, self._best_id).rows
            )
        return self._best_rows

    def add_own(self, trial_id: int, result: TrialResult) -> None:
        self._add(queries.Digest(trial_id, float(result.ratio), len(result.rows), list(result.finds)))
        if self._best_id == trial_id:
            self._best_rows = result.rows

    def catch_up(self) -> None:
        """Read the trials that have finished elsewhere."""
        self._database.read(self._catch_up)

    def _catch_up(self, connection: Connection) -> None:
        states = run(
            connection,
            "SELECT trial_id, state FROM trials WHERE study_id = :study AND trial_id >= :first",
            study=self._study.id,
            first=self._first_unsettled,
        ).all()
        new = [trial for trial, state in states if state == "COMPLETE" and trial not in self._seen]
        if new:
            queries.visit_digests(
                connection, self._study, self._add, new if len(new) <= _MAX_LISTED else None
            )
        # Trials begin under a lock, so none will appear with a smaller id than the last.
        last = max((trial for trial, _ in states), default=self._first_unsettled)
        self._first_unsettled = min((trial for trial, state in states if state == "RUNNING"), default=last)

    def _add(self, digest: queries.Digest) -> None:
        if digest.id in self._seen:
            return
        self._seen.add(digest.id)
        if digest.finds:
            self._on_finds(digest.finds)
        fits = self._max_requests is None or digest.requests <= self._max_requests
        if fits and (self.best_ratio is None or digest.ratio > self.best_ratio):
            self._best_id, self.best_ratio, self._best_rows = digest.id, digest.ratio, None
