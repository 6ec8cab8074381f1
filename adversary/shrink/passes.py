"""Simplifies an instance by named passes: those here leave fewer requests, and `rounding`'s fewer digits."""

from __future__ import annotations

import math
from collections.abc import Container
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from adversary.files.numbers import read_option
from adversary.shrink import rounding
from adversary.shrink.decimals import FLOAT_DIGITS, nearest
from adversary.shrink.drafts import Requests, renumbered
from adversary.shrink.shrinker import Invariant, Shrinker
from solvers.bounds.known import upper_bounds
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable, Surd, exact
from solvers.instance import earliest_pickup
from solvers.offline.budget import DEFAULT_BUDGET, Budget
from solvers.offline.optimum import solve_offline

DEFAULT_LOSS = 1e-5
DEFAULT_WORK = 6_000_000
# People quote a ratio to four decimals. A loss that is too small to show there must not change them.
_QUOTED_DECIMAL = Surd(1) / 10_000
# Up to this many stops the offline schedule is renewed, and several units are tried. Beyond, both take long.
_FEW_STOPS = 12
_UNITS_TRIED = 4


@dataclass(frozen=True)
class Simplified:
    evaluation: Evaluation
    origins: tuple[int, ...]  # each request's index in the original instance
    finished: bool  # False if the work ran out


def simplify_evaluation(
    original: Evaluation,
    loss: Exactable = DEFAULT_LOSS,
    floor: Exactable | None = None,
    work: int = DEFAULT_WORK,
    budget: Budget = DEFAULT_BUDGET,
    invariant: Invariant | None = None,
) -> Simplified:
    """A simpler instance whose exact ratio is lower by `loss` at most, and does not fall below `floor`.

    It lists its requests in the order in which the algorithm serves them.
    """
    least_ratio = _least_ratio(original, checked_loss(loss), floor)
    shrinker = Shrinker(original, least_ratio, work, invariant)
    _shrink(shrinker)
    requests, schedule, draft, _ = shrinker.confirmed
    keys = draft.as_served
    if (instance := tuple(requests[key] for key in keys)) != original.instance:
        with suppress(InputError):  # a user's algorithm may take another route this time
            result = evaluate(instance, original.algorithm, hint=renumbered(schedule, keys), budget=budget)
            # The promises are about this evaluation, so it has the last word.
            if result.ratio >= least_ratio and result.certified >= original.certified:
                return Simplified(result, tuple(keys), shrinker.has_work)
    return Simplified(original, tuple(range(len(original.instance))), shrinker.has_work)


def checked_loss(loss: Exactable | str) -> Surd:
    value = read_option("--loss", loss)
    if value < 0:
        raise InputError(f"--loss must not be negative, but is {value:g}")
    return value


def _least_ratio(original: Evaluation, loss: Surd, floor: Exactable | None) -> Surd:
    if any(original.ratio > bound.value for bound in upper_bounds(original.algorithm)):
        return original.ratio  # a counterexample to a bound must stay one
    if original.ratio == math.inf:
        return original.ratio
    least = original.ratio - loss
    if loss < _QUOTED_DECIMAL:
        least = max(least, math.floor(original.ratio / _QUOTED_DECIMAL) * _QUOTED_DECIMAL)
    return least if floor is None else min(max(least, exact(floor)), original.ratio)


def _shrink(shrinker: Shrinker) -> None:
    _drop(shrinker)
    while True:
        count = len(shrinker.requests)
        _shorten_in_best_unit(shrinker)
        # With fewer requests another unit may be better.
        if len(shrinker.requests) == count or shrinker.waits_for_f or not _is_small(shrinker):
            return


def _shorten_in_best_unit(shrinker: Shrinker) -> None:
    """Which unit gives the shortest numbers shows only in the end, so a small instance tries several."""
    start = best = shrinker.confirmed
    # A new unit counts as a step down, though its quotients are longer at first.
    unscaled = start._replace(complexity=start.complexity._replace(lacks_unit=True))
    for unit in rounding.units(shrinker)[: _UNITS_TRIED if _is_small(shrinker) else 1]:
        shrinker.go_to(start if unit == 1 else unscaled)
        shrinker.share = 1 / (3 * len(start.requests))
        shrinker.run(partial(rounding.scale_time, unit=unit))
        if shrinker.confirmed is not unscaled:
            _shorten(shrinker)
            best = min(best, shrinker.confirmed, key=lambda step: step.complexity)
    shrinker.go_to(best)
    if best is start:
        _shorten(shrinker)


def _drop(shrinker: Shrinker) -> None:
    """Dropping a request may take all the loss."""
    shrinker.share = 1
    shrinker.repeat(drop_requests, skip_opening, drop_neighbours, merge_requests, renew_schedule)


def _shorten(shrinker: Shrinker) -> None:
    """Numbers get small shares of the loss first, and the rest at the end."""
    for share in (1 / (3 * len(shrinker.requests)), 1 / 3):
        shrinker.share = share
        shrinker.run(*rounding.PASSES)
        shrinker.share = 1
        shrinker.run(drop_requests, renew_schedule)
    before = None
    while shrinker.confirmed is not before:
        shrinker.repeat(*rounding.PASSES)
        before = shrinker.confirmed
        _drop(shrinker)


def drop_requests(shrinker: Shrinker) -> None:
    """Drop half of the requests, then quarters, and so on down to single ones, the cheapest first."""
    size = len(shrinker.requests)
    while size > 1:
        keys = sorted(shrinker.requests, key=shrinker.current.draft.cost_of)
        size = max(1, min(size, len(keys)) // 2)
        for start in range(0, len(keys), size):
            shrinker.attempt([_without(shrinker.requests, set(keys[start : start + size]))])


def drop_neighbours(shrinker: Shrinker) -> None:
    """Drop two or three requests that are served in a row, of which each may undo the other's effect."""
    for size in (2, 3):
        keys = shrinker.current.draft.as_served
        for start in range(len(keys) - size + 1):
            shrinker.attempt([_without(shrinker.requests, keys[start : start + size])])


def merge_requests(shrinker: Shrinker) -> None:
    """Let one of two requests that are served in a row carry the weight of both."""
    for first, second in pairwise(shrinker.current.draft.as_served if shrinker.problem.weighted else ()):
        requests = shrinker.requests
        weight = nearest(requests[first].weight + requests[second].weight, FLOAT_DIGITS)
        shrinker.attempt([{**_without(requests, {first}), second: requests[second]._replace(weight=weight)}])


def skip_opening(shrinker: Shrinker) -> None:
    """Begin with a later phase. The early requests often only set the clock and place the server."""
    requests, schedule, draft, _ = shrinker.confirmed
    costliest, as_served = draft.costliest, draft.as_served
    reachable = {key: earliest_pickup(request) for key, request in requests.items()}
    for start in reversed(draft.phase_starts[1:]):
        if draft.completions[costliest] <= start:
            continue
        # The early requests are released only at the start, and those that were served by then may go.
        release = nearest(start, FLOAT_DIGITS)
        early = {key: requests[key]._replace(release=release) for key in requests if reachable[key] < start}
        served = [key for key in as_served if key in early and draft.completions[key] <= start]
        candidates = [_without({**requests, **early}, set(served))]
        if served:  # the last one brings the server back to where it stood
            candidates.append(_without({**requests, **early}, set(served[:-1])))
        # The optimum may no longer be able to serve the early requests on its way, so try them last too.
        postponed = sorted(schedule, key=lambda key: key in early and key != costliest)
        if shrinker.attempt(candidates) or shrinker.attempt(candidates, postponed):
            return


def renew_schedule(shrinker: Shrinker) -> None:
    if _is_small(shrinker):
        keys, instance = tuple(shrinker.requests), tuple(shrinker.requests.values())
        hint = renumbered(shrinker.current.schedule, keys)
        best = solve_offline(instance, problem=shrinker.problem, hint=hint).schedule
        if list(best) != hint:
            shrinker.reschedule([keys[index] for index in best])


def _is_small(shrinker: Shrinker) -> bool:
    return len(shrinker.requests) * shrinker.problem.stops_per_request <= _FEW_STOPS


def _without(requests: Requests, keys: Container[int]) -> Requests:
    return {key: request for key, request in requests.items() if key not in keys}
