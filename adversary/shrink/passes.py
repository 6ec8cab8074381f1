"""Simplifies an instance by named passes, each of which proposes steps down one order of "simpler"."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import TypeAlias

from adversary.files.numbers import read_option
from adversary.shrink import dropping, rounding, scaling
from adversary.shrink.drafts import Draft, make_draft
from adversary.shrink.shrinker import OutOfWorkError, Shrinker
from solvers.bounds.known import upper_bounds
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable, Surd, exact
from solvers.instance import Instance
from solvers.offline.budget import DEFAULT_BUDGET, Budget
from solvers.offline.optimum import solve_offline
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.server import Log

DEFAULT_LOSS = 1e-5
# People quote a ratio to four decimals. A loss that is too small to show there must not change them.
_QUOTED_DECIMAL = Surd(1) / 10_000
# In the units of `run_size`.
DEFAULT_WORK = 6_000_000
# Up to this size the offline order is renewed between rounds; beyond it a solve may take long.
_REORDER_UP_TO = 12

Pass: TypeAlias = Callable[[Shrinker], None]
STRUCTURE: tuple[Pass, ...] = (dropping.drop_requests, dropping.skip_opening, dropping.drop_neighbours)
UNITS: tuple[Pass, ...] = (scaling.scale_time, scaling.scale_weights, scaling.mirror)
NUMBERS: tuple[Pass, ...] = (
    rounding.flatten_weights,
    rounding.shorten_each,
    rounding.shorten_ties,
    rounding.merge_weights,
    rounding.raise_weights,
)


@dataclass(frozen=True)
class Simplified:
    evaluation: Evaluation
    origins: tuple[int, ...]  # each request's index in the original instance
    finished: bool  # False if the work ran out while steps were still to be tried


def simplify_instance(
    instance: Instance, algorithm: Algorithm, loss: Exactable = DEFAULT_LOSS, floor: Exactable | None = None
) -> Evaluation:
    """A simpler instance whose exact ratio is lower by `loss` at most, and does not fall below `floor`."""
    return simplify_evaluation(evaluate(instance, algorithm), loss, floor).evaluation


def simplify_evaluation(
    original: Evaluation,
    loss: Exactable = DEFAULT_LOSS,
    floor: Exactable | None = None,
    work: int = DEFAULT_WORK,
    budget: Budget = DEFAULT_BUDGET,
    keep_fate: bool = False,
) -> Simplified:
    """The result lists its requests in the order in which the algorithm serves them.

    With `keep_fate` the costliest request waits as long as before, and is approached in the same way.
    """
    least_ratio = _least_ratio(original, checked_loss(loss), floor)
    shrinker = Shrinker(draft_of(original), original.algorithm, least_ratio, work, keep_fate)
    finished = False
    with suppress(OutOfWorkError):
        _run_rounds(shrinker)
        finished = True

    draft = shrinker.current
    keys = sorted(draft.requests, key=draft.completions.__getitem__)
    instance = tuple(draft.requests[key] for key in keys)
    if instance != original.instance:
        result = evaluate(instance, original.algorithm, hint=_places(draft.order, keys), budget=budget)
        if result.ratio >= least_ratio:  # the promise is about this evaluation, so it has the last word
            return Simplified(result, tuple(keys), finished)
    return Simplified(original, tuple(range(len(original.instance))), finished)


def checked_loss(loss: Exactable | str) -> Surd:
    value = read_option("--loss", loss)
    if value < 0:
        raise InputError(f"--loss must not be negative, but is {value:g}")
    return value


def draft_of(evaluation: Evaluation) -> Draft:
    run = evaluation.run
    log = Log(list(run.route), list(run.phases))
    requests = dict(enumerate(evaluation.instance))
    return make_draft(requests, evaluation.offline.order, run.completions, log, run.exact)


def _repeat(passes: Sequence[Pass], shrinker: Shrinker) -> None:
    """Run the passes until none of them takes a step."""
    before = None
    while shrinker.complexity != before:
        before = shrinker.complexity
        for run_pass in passes:
            run_pass(shrinker)


def _least_ratio(original: Evaluation, loss: Surd, floor: Exactable | None) -> Surd:
    if any(original.ratio > bound.value for bound in upper_bounds(original.algorithm)):
        return original.ratio  # a counterexample to a bound must stay one
    least = original.ratio - loss
    if loss < _QUOTED_DECIMAL:
        least = max(least, math.floor(original.ratio / _QUOTED_DECIMAL) * _QUOTED_DECIMAL)
    return least if floor is None else min(max(least, exact(floor)), original.ratio)


def _run_rounds(shrinker: Shrinker) -> None:
    """Dropping a request may take all the loss. Numbers get small shares first, and the rest at the end."""
    rounds, before = 0, None
    while rounds <= 2 or shrinker.complexity != before:
        before = shrinker.complexity
        shrinker.allow(Surd(1))
        _repeat((*STRUCTURE, _renew_order), shrinker)
        shares = (Surd(1) / (3 * len(shrinker.requests)), Surd(1) / 3, Surd(1))
        shrinker.allow(shares[min(rounds, 2)])
        for run_pass in UNITS + NUMBERS:
            run_pass(shrinker)
        rounds += 1


def _renew_order(shrinker: Shrinker) -> None:
    if len(shrinker.requests) <= _REORDER_UP_TO:
        keys = tuple(shrinker.requests)
        best = solve_offline(tuple(shrinker.requests.values()), hint=_places(shrinker.current.order, keys))
        if (order := tuple(keys[index] for index in best.order)) != shrinker.current.order:
            shrinker.reorder(order)


def _places(order: Sequence[int], keys: Sequence[int]) -> list[int]:
    """The order, as places in the list of keys."""
    places = {key: place for place, key in enumerate(keys)}
    return [places[key] for key in order]
