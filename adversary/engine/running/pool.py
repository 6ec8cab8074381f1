"""What the search needs of its workers, wherever they are."""

from concurrent.futures import Future
from typing import Protocol

from adversary.engine.tasks import TrialResult, TrialTask
from solvers.simulation.algorithm import Algorithm


class Pool(Protocol):
    def slots(self) -> int:
        """How many trials should be under way at once."""

    def warm_up(self, algorithm: Algorithm) -> Future[str | None]:
        """Have one worker compile, so that the others find the code in the cache."""

    def submit(self, task: TrialTask) -> Future[TrialResult]:
        """If the worker dies, this future fails and no other."""

    def abandon(self, future: Future[TrialResult]) -> None:
        """Free the slot of a trial that does not end."""

    def close(self) -> None:
        """End at once, without waiting for trials."""
