"""Searches Reroute at many values of β, and sets what is found beside the bounds."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass

from optuna.storages import InMemoryStorage

from adversary.commands.result import Result
from adversary.commands.sweeping.grid import sweep_values
from adversary.commands.sweeping.lending import stored_records
from adversary.commands.sweeping.points import SweepPoint, make_point
from adversary.commands.sweeping.rounds import Plan, SweepListener, run_rounds
from adversary.commands.sweeping.writing import check_sweep_output, write_sweep
from adversary.engine.limits import MAX_REQUESTS
from adversary.engine.stopping import Limits, check_count, check_jobs
from adversary.engine.storage import IN_MEMORY, Database, Storage
from adversary.files.atomic import PathLike
from solvers.algorithms.reroute import REROUTE
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.exact import Exactable, Surd

DEFAULT_SECONDS = 20.0


@dataclass(frozen=True)
class SweepResult(Result):
    points: tuple[SweepPoint, ...]  # by rising β
    missing: tuple[Surd, ...]  # the values whose studies hold no trial yet
    storage: str  # without any password
    interrupted: bool
    notices: tuple[str, ...] = ()

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return tuple(point.evaluation for point in self.points)

    @property
    def best_by_found(self) -> SweepPoint:
        """Found ratios are lower bounds, so a value may owe this place to a search that was too short."""
        return min(self.points, key=lambda point: point.found)

    @property
    def best_by_paper(self) -> SweepPoint:
        return min(self.points, key=lambda point: point.paper_bound)

    @property
    def best_by_refined(self) -> SweepPoint:
        return min(self.points, key=lambda point: point.refined_bound)


def sweep(
    betas: Iterable[Exactable | str] = (),
    *,
    first: Exactable | str | None = None,
    last: Exactable | str | None = None,
    steps: int | None = None,
    storage: Storage = None,
    time: float | None = None,
    trials: int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    seed: int | None = None,
    max_requests: int | None = None,
    output: PathLike | Iterable[PathLike] = (),
    progress: SweepListener | None = None,
) -> SweepResult:
    """Add to one study for each β in `betas` and in the range of `steps` values from `first` to `last`.

    `time` and `trials` are what each value gets; with `time=0` the studies are only read.
    After Ctrl-C the result is `interrupted`, and `output` is not written.
    """
    values = sweep_values(betas, first, last, steps)
    paths = [output] if isinstance(output, str | os.PathLike) else list(output)
    for path in paths:
        check_sweep_output(path)
    algorithms = [REROUTE.with_parameters(beta=beta) for beta in values]
    check_jobs(jobs)
    check_count("--max-requests", max_requests, MAX_REQUESTS)
    if time == 0 and trials is not None:
        raise InputError("--time 0 only reads the studies, so it cannot add --trials")
    place, finished = Database(storage).name, True
    storage = InMemoryStorage() if storage == IN_MEMORY else storage  # one for all searches
    if time != 0:
        limits = Limits(DEFAULT_SECONDS if time is None and trials is None else time, trials)
        plan = Plan(algorithms, limits, storage, jobs, scheduler, seed, max_requests)
        finished = run_rounds(plan, progress or (lambda _: None))

    stored = [(each, stored_records(each, storage, max_requests)) for each in algorithms]
    # Whoever presses Ctrl-C should not wait for simplification.
    points = tuple(make_point(each, records, simplify=finished) for each, records in stored if records)
    if not points and not finished:
        raise KeyboardInterrupt
    if not points:
        raise InputError(f"{place} holds no trial for these values of β; sweep without --time 0")
    for path in paths if finished else ():
        write_sweep(path, points)
    missing = tuple(beta for beta, (_, records) in zip(values, stored, strict=True) if not records)
    return SweepResult(points, missing, place, interrupted=not finished)
