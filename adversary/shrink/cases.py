"""Picks the different cases out of a study's instances, most of which are near copies of a few."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from adversary.shrink.drafts import Draft, draft_of, float_draft
from adversary.shrink.passes import DEFAULT_LOSS, checked_loss, simplify_evaluation
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable, Number
from solvers.instance import Rows, earliest_delivery, earliest_pickup
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.inexact import FloatRunner

# Of more instances than this, the best half of that number and an even sample of the others are looked at.
MOST_INSTANCES = 3000
_LOOKS_PER_CASE = 12
# A longer wait is one more round of the same trick, and no new case.
_LONG_WAIT = 8
_LAST_TURNS = 2
# A distance counts as 0 if it is this many times less than the completion time.
_NEGLIGIBLE = 100
# A request is costly if it is within this factor of the costliest.
_COSTLY_FACTOR = 10
# Numbers look alike if they differ by less than this share of the instance's extent.
_ALIKE = 1e-3


class Fate(NamedTuple):
    """What happens to the costliest request. Its own side counts as right, so that mirror images agree."""

    wait: int  # phases from when it could be served until it is; from 4 on, rounded down to 4 or 8
    # In the last of them: the server's side at the start and at its last turns, and its final direction.
    approach: tuple[int, ...]
    direction: int  # of the ride; 0 for a visit


class Story(NamedTuple):
    """A run without its numbers: two instances with one story are the same case."""

    fate: Fate
    # Of the other costly requests served in that phase or the one before: phases ahead of it, and side.
    company: frozenset[tuple[int, int]]


def top_cases(
    rows_best_first: Iterable[Rows],
    algorithm: Algorithm,
    count: int,
    loss: Exactable = DEFAULT_LOSS,
    *,
    simplify: bool = True,
) -> list[Evaluation]:
    """Up to `count` cases, no two alike or with one story, the worst first. The first is always used."""
    checked_loss(loss)
    cases: dict[Story, Evaluation] = {}
    for rows in islice(_of_new_stories(rows_best_first, algorithm), _LOOKS_PER_CASE * count):
        case = evaluate_stored(rows, algorithm)
        if _is_among(case, cases):
            continue
        if simplify:
            # A short chain holds a plateau of a higher ratio, and would otherwise turn into that.
            case = simplify_evaluation(case, loss, invariant=_fate if cases else None).evaluation
        if not _is_among(case, cases):
            cases[story(draft_of(case))] = case
        if len(cases) == count:
            break
    return sorted(cases.values(), key=lambda case: case.ratio, reverse=True)


def _is_among(case: Evaluation, cases: Mapping[Story, Evaluation]) -> bool:
    return story(draft_of(case)) in cases or any(_look_alike(case, other) for other in cases.values())


def _look_alike(one: Evaluation, other: Evaluation) -> bool:
    """Whether each request has a near twin in the other case, up to scale and side.

    Their stories may differ all the same: a step of a millionth is a turn, and has a side.
    """
    # A request beside its twin may be the whole trick, which then shows in the ratio.
    if len(one.instance) != len(other.instance) and not math.isclose(one.ratio, other.ratio, rel_tol=_ALIKE):
        return False
    shape = _shape(one, 1)
    mirrors = (_shape(other, side) for side in (1, -1))
    return any(_has_twins(shape, each) and _has_twins(each, shape) for each in mirrors)


def _shape(case: Evaluation, side: int) -> list[tuple[float, ...]]:
    """The requests, with times and places as shares of the extent, and weights of the greatest."""
    extent = max(map(earliest_delivery, case.instance)) or 1
    heaviest = max(request.weight for request in case.instance)
    return [
        (
            *(
                float(number / extent)
                for number in (side * each.position, side * each.destination, each.release)
            ),
            float(each.weight / heaviest),
        )
        for each in case.instance
    ]


def _has_twins(requests: Sequence[Sequence[float]], among: Sequence[Sequence[float]]) -> bool:
    return all(any(math.dist(request, twin) < _ALIKE for twin in among) for request in requests)


def evaluate_stored(rows: Rows, algorithm: Algorithm) -> Evaluation:
    """A study keeps the rows in the best offline order that the search knew."""
    problem = algorithm.problem
    hint = sorted([*range(len(rows))] * problem.stops_per_request)
    return evaluate(problem.instance(rows), algorithm, hint=hint)


def _of_new_stories(rows_best_first: Iterable[Rows], algorithm: Algorithm) -> Iterator[Rows]:
    """The first of each story by a run on floats, and all that floats cannot run."""
    runner = FloatRunner(algorithm)
    seen: set[Story] = set()
    for rows in _thinned(list(dict.fromkeys(rows_best_first))):
        requests = dict(enumerate(map(algorithm.problem.request_type._make, rows)))
        draft = float_draft(runner, algorithm.problem, requests, ())
        if draft is None:
            yield rows
        elif (told := story(draft)) not in seen:
            seen.add(told)
            yield rows


def _thinned(instances: list[Rows]) -> list[Rows]:
    half = MOST_INSTANCES // 2
    return instances[:half] + instances[half :: max(1, len(instances) // half)]


def story(draft: Draft) -> Story:
    costliest, right = draft.costliest, _right(draft)
    last = draft.phase_of(draft.completions[costliest])
    others = [
        (last - draft.phase_of(draft.completions[key]), right * _sign(request.destination))
        for key, request in draft.requests.items()
        if key != costliest and _COSTLY_FACTOR * draft.cost_of(key) >= draft.cost_of(costliest)
    ]
    return Story(_fate(draft), frozenset((ahead, side) for ahead, side in others if ahead in (0, 1)))


def _fate(draft: Draft) -> Fate:
    costliest, right = draft.costliest, _right(draft)
    request, served = draft.requests[costliest], draft.completions[costliest]
    last = draft.phase_of(served)
    wait = min(last - draft.phase_of(earliest_pickup(request)), _LONG_WAIT)
    approach = _approach(draft, draft.phase_starts[last - 1] if last else 0, served)
    return Fate(
        wait if wait < 4 else wait - wait % 4,
        tuple(right * sign for sign in approach),
        right * _side(request.destination - request.position, served),
    )


def _right(draft: Draft) -> int:
    """The costliest request's side; if it lies at the origin, that of the last request that does not."""
    requests = (draft.requests[key] for key in (draft.costliest, *reversed(draft.as_served)))
    return next((_sign(place) for each in requests if (place := each.destination or each.position)), 1)


def _approach(draft: Draft, start: Number, end: Number) -> list[int]:
    legs = [(a.position, b.position) for a, b in pairwise(draft.route) if b.time > start and a.time < end]
    moves = [(since, to) for since, to in legs if to != since]
    if not moves:
        return []
    turns = [to for (since, to), (_, then) in pairwise(moves) if (to > since) != (then > to)]
    sides = [_side(place, end) for place in (moves[0][0], *turns[-_LAST_TURNS:])]
    return [*sides, _sign(moves[-1][1] - moves[-1][0])]


def _side(distance: Number, time: Number) -> int:
    return _sign(distance) if _NEGLIGIBLE * abs(distance) > time else 0


def _sign(number: Number) -> int:
    return int(number > 0) - int(number < 0)
