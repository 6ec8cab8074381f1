"""Chooses each trial's niche and settings."""

import random
from collections.abc import Iterable, Sequence
from typing import Any, cast

from optuna.distributions import BaseDistribution, FloatDistribution, IntDistribution
from optuna.samplers import RandomSampler

from adversary.engine.archive import Archive
from adversary.engine.limits import MAX_LAG, MAX_REQUESTS
from adversary.engine.tasks import Find, TrialTask
from solvers.duel import duel_instance
from solvers.errors import InputError
from solvers.instance import Instance
from solvers.simulation.algorithm import Algorithm

_BURST_SPACE: dict[str, BaseDistribution] = {
    "walk_length": IntDistribution(50, 1000, log=True),
    "temperature": FloatDistribution(1e-4, 3e-2, log=True),
    "structure_share": FloatDistribution(0.05, 0.3),
    "persistence": FloatDistribution(0.2, 0.85),
    "polishes": IntDistribution(1, 3),
}
SEARCH_SPACE: dict[str, BaseDistribution] = {
    "parent_lag": IntDistribution(0, MAX_LAG),
    "parent_size": IntDistribution(1, MAX_REQUESTS),
    **_BURST_SPACE,
}
# The share of trials that work on the best instance so far.
LEADER_SHARE = 0.3


class Planner:
    """Holds nothing that cannot be rebuilt from a study's finds."""

    def __init__(
        self,
        algorithm: Algorithm,
        max_requests: int,
        starts: Sequence[Instance] = (),
        switched_off: frozenset[str] = frozenset(),
    ) -> None:
        if max_requests > (algorithm.size_limit or max_requests):
            raise InputError(
                f"--max-requests: {algorithm.name} takes at most {algorithm.size_limit} requests"
            )
        self._algorithm, self._max_requests, self._switched_off = algorithm, max_requests, switched_off
        self._archive = Archive(max_requests)
        self._starts = [_as_start(instance, max_requests) for instance in starts]
        self._starts.append(_as_start(duel_instance(algorithm)[:max_requests], max_requests))
        self._planned = 0

    def add(self, finds: Iterable[Find]) -> None:
        self._archive.add(finds)

    def plan(self, seed: int, max_seconds: float | None = None) -> TrialTask:
        sampler = RandomSampler(random.Random(seed).getrandbits(32))
        elites = self._archive.elites()
        settings = self._niche(sampler, elites)
        settings |= {name: _sample(sampler, name, space) for name, space in _BURST_SPACE.items()}
        self._planned += 1
        parents = (*elites, *self._starts)
        return TrialTask(
            self._algorithm, seed, settings, parents, self._max_requests, 1.0, max_seconds, self._switched_off
        )

    def _niche(self, sampler: RandomSampler, elites: list[Find]) -> dict[str, Any]:
        if not elites:
            return {"parent_lag": 0, "parent_size": self._max_requests}
        if self._planned == 0 or _sample(sampler, "leader", FloatDistribution(0, 1)) < LEADER_SHARE:
            parent = max(elites, key=lambda find: find.ratio)
        else:
            parent = elites[_sample(sampler, "elite", IntDistribution(0, len(elites) - 1))]
        return {"parent_lag": parent.lag, "parent_size": len(parent.rows)}


def _sample(sampler: RandomSampler, name: str, space: BaseDistribution) -> Any:
    # This sampler looks at neither study nor trial, so no trial need be loaded to plan the next.
    return sampler.sample_independent(cast(Any, None), cast(Any, None), name, space)


def _as_start(instance: Instance, max_requests: int) -> Find:
    """A parent that has not been scored, which its ratio of 0 tells the burst."""
    if len(instance) > max_requests:
        raise InputError(
            f"a start has {len(instance)} requests, more than --max-requests {max_requests} "
            f"(which may be up to {MAX_REQUESTS})"
        )
    try:
        rows = tuple((float(p), float(release), float(weight)) for p, release, weight in instance)
    except OverflowError:
        raise InputError("a start has a number beyond 1e308, which a search cannot work with") from None
    if any(weight == 0 for _, _, weight in rows):
        raise InputError("a start has a weight below 1e-308, which a search cannot work with")
    return Find(rows, 0.0, 0)
