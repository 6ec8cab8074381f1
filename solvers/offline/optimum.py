"""The offline optimum of an instance."""

from collections.abc import Sequence
from dataclasses import dataclass

from solvers.exact import Number, Surd
from solvers.instance import Instance, Request, total_cost
from solvers.offline.budget import DEFAULT_BUDGET, Budget, ProgressCallback

__all__ = ["Budget", "OfflineSolution", "solve_offline"]


@dataclass(frozen=True)
class OfflineSolution:
    order: tuple[int, ...]
    completions: tuple[Surd, ...]
    cost: Surd
    lower_bound: Surd
    optimal: bool
    checked_exactly: bool


def cheapest_order(requests: Sequence[Request]) -> tuple[Number, tuple[int, ...]]:
    layer: dict[tuple[int, int], list[Number]] = {(0, -1): [(0, 0, ())]}
    for _ in requests:
        following: dict[tuple[int, int], list[Number]] = {}
        for (served, last), labels in layer.items():
            here = requests[last].position if served else 0
            rest = [(k, r) for k, r in enumerate(requests) if not served >> k & 1]
            for time, cost, order in labels:
                arrivals = sorted((max(time + abs(r.position - here), r.release), k) for k, r in rest)
                taken: list[Number] = []
                for at, k in arrivals:
                    p, _, w = requests[k]
                    if all(t + abs(p - q) > at for t, q in taken):
                        taken.append((at, p))
                        rivals = following.setdefault((served | 1 << k, k), [])
                        if not any(t <= at and c <= cost + w * at for t, c, _ in rivals):
                            rivals.append((at, cost + w * at, (*order, k)))
        layer = following
    return min((cost, order) for labels in layer.values() for _, cost, order in labels)


def solve_offline(
    instance: Instance,
    *,
    hint: Sequence[int] | None = None,
    budget: Budget = DEFAULT_BUDGET,
    progress: ProgressCallback | None = None,
) -> OfflineSolution:
    _, order = cheapest_order(instance)
    completions = [Surd()] * len(instance)
    time = here = Surd()
    for index in order:
        position, release, _ = instance[index]
        completions[index] = time = max(time + abs(position - here), release)
        here = position
    cost = total_cost(instance, completions)
    return OfflineSolution(order, tuple(completions), cost, cost, True, True)
