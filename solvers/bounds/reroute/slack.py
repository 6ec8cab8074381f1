"""Found against proved: the values that one instance gives the paper's LP, and what each step gives away."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from solvers.bounds.reroute.dual_solution import lemma_5
from solvers.bounds.reroute.partition import Partition
from solvers.bounds.reroute.programs import (
    Inequality,
    dual_constraints,
    offline_times,
    online_times,
    primal_constraints,
    weighted_sum,
)
from solvers.errors import InputError
from solvers.exact import ALPHA, Surd
from solvers.instance import Instance, first_phase_start, total_cost


@dataclass(frozen=True)
class Losses:
    """What each step of the paper's proof adds to the ratio. Together they make up bound − ratio."""

    online_estimate: Surd  # Reroute's completion times are rounded up to the end of their part
    offline_estimate: Surd  # the optimum's are rounded down to the start of theirs
    constraints: tuple[Surd, ...]  # the slack in (5), (6) and (7), at the prices of Lemma 5
    cheap_parts: Surd  # weight in parts whose dual constraint is not tight


@dataclass(frozen=True)
class Slack:
    """The tables are laid out as in `programs.py`. Costs are in the instance's own units."""

    partition: Partition
    f: Surd
    online_weights: list[list[Surd]]
    offline_weights: list[list[Surd]]
    constraints: list[list[Inequality]]
    online_cost: Inequality  # the cost ≤ its estimate
    offline_cost: Inequality  # its estimate ≤ the cost
    bound: Surd
    losses: Losses

    @property
    def L(self) -> int:
        return len(self.offline_weights) - 1

    @property
    def ratio(self) -> Surd:
        ratio: Surd = self.online_cost.left / self.offline_cost.right
        return ratio


def phase_of(time: Surd) -> int:
    """The least i ≥ 0 with time ≤ α^i."""
    phase, end = 0, Surd(1)
    while time > end:
        phase, end = phase + 1, end * ALPHA
    return phase


def _online_cell(partition: Partition, time: Surd) -> tuple[int, int]:
    """Reroute's parts include their ends. What it completes at time f, without moving, counts in phase 1."""
    phase = max(1, phase_of(time))
    return phase - 1, sum(time > end * ALPHA**phase for end in partition.online_ends)


def _offline_cell(partition: Partition, time: Surd) -> tuple[int, int]:
    """The optimum's parts include their starts, as (6) and (7) need; its phases include their ends."""
    phase = phase_of(time)
    return phase, sum(time >= start * ALPHA**phase for start in partition.offline_starts) - 1


def measure_slack(
    instance: Instance, online: Sequence[Surd], offline: Sequence[Surd], partition: Partition
) -> Slack:
    """Compare the completion times of Reroute(partition.beta) with those of any offline schedule."""
    f = first_phase_start(instance)
    if f == 0:
        raise InputError("all requests are at the origin at time 0, so there are no phases to analyse")
    L = phase_of(max(offline) / f)

    def weights(
        times: Sequence[Surd], cell: Callable[[Partition, Surd], tuple[int, int]]
    ) -> list[list[Surd]]:
        table = [[Surd(0)] * partition.parts for _ in range(L + 1)]
        for request, time in zip(instance, times, strict=True):
            if time > 0:  # a request at the origin at time 0 costs neither side anything
                row, part = cell(partition, time / f)
                table[row][part] += request.weight
        return table

    A, O = weights(online, _online_cell), weights(offline, _offline_cell)  # noqa: E741
    ends, starts = online_times(partition, L), offline_times(partition, L)
    online_cost = Inequality(total_cost(instance, online), f * weighted_sum(ends, A))
    offline_cost = Inequality(f * weighted_sum(starts, O), total_cost(instance, offline))
    constraints = primal_constraints(A, O)

    # Weak duality, with every term that it drops kept and divided by the optimum's cost.
    dual, optimum = lemma_5(partition), offline_cost.right
    q = dual.table(L)
    dual_slacks = [[each.slack for each in row] for row in dual_constraints(q, dual.R, ends, starts)]
    losses = Losses(
        online_estimate=online_cost.slack / optimum,
        offline_estimate=dual.R * offline_cost.slack / optimum,
        constraints=tuple(
            f
            * sum(price[part] * row[part].slack for price, row in zip(q, constraints, strict=True))
            / optimum
            for part in range(partition.parts)
        ),
        cheap_parts=f * weighted_sum(dual_slacks, [a + o for a, o in zip(A, O, strict=True)]) / optimum,
    )
    return Slack(partition, f, A, O, constraints, online_cost, offline_cost, dual.R, losses)
