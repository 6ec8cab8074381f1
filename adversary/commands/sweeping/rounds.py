"""Searches each value twice, on the way up and on the way down, so that instances travel both ways."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from adversary.commands.search import search
from adversary.commands.sweeping.lending import stored_records, worth_lending
from adversary.engine.events import Notice, Progress
from adversary.engine.stopping import Limits
from adversary.engine.storage import Storage
from solvers.simulation.algorithm import Algorithm


@dataclass(frozen=True)
class Stage:
    """Search `number` of `count` begins."""

    number: int
    count: int
    algorithm: Algorithm


SweepListener: TypeAlias = Callable[[Stage | Notice | Progress], None]


@dataclass(frozen=True)
class Plan:
    """`limits` are what each value gets in both directions together."""

    algorithms: Sequence[Algorithm]
    limits: Limits
    storage: Storage
    jobs: int | None
    scheduler: str | None
    seed: int | None
    max_requests: int | None


def run_rounds(plan: Plan, listener: SweepListener) -> bool:
    """False if interrupted. Every finished trial is stored either way."""
    visits = list(_visits(len(plan.algorithms), plan.limits))
    try:
        for number, (index, limits) in enumerate(visits, start=1):
            listener(Stage(number, len(visits), plan.algorithms[index]))
            if not _visit(plan, index, limits, listener):
                return False
    except KeyboardInterrupt:
        return False
    return True


def _visits(count: int, limits: Limits) -> Iterator[tuple[int, Limits]]:
    seconds = None if limits.seconds is None else limits.seconds / 2
    halves = (None, None) if limits.trials is None else ((limits.trials + 1) // 2, limits.trials // 2)
    for indices, trials in zip((range(count), reversed(range(count))), halves, strict=True):
        if trials != 0:
            yield from ((index, Limits(seconds, trials)) for index in indices)


def _visit(plan: Plan, index: int, limits: Limits, listener: SweepListener) -> bool:
    neighbours = [plan.algorithms[at] for at in (index - 1, index + 1) if 0 <= at < len(plan.algorithms)]
    lent = [worth_lending(stored_records(each, plan.storage, plan.max_requests)) for each in neighbours]
    result = search(
        plan.algorithms[index],
        storage=plan.storage,
        time=limits.seconds,
        trials=limits.trials,
        jobs=plan.jobs,
        scheduler=plan.scheduler,
        seed=plan.seed,
        max_requests=plan.max_requests,
        start=[rows for instances in lent for rows in instances],
        simplify=False,
        progress=listener,
    )
    return not result.interrupted
