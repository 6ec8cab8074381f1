"""What happens in a run, without the numbers: two instances with one story are the same case."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from adversary.shrink.drafts import Draft
from solvers.exact import Number
from solvers.instance import earliest_completion

# A longer wait is one more round of the same trick, and no new case.
_LONG_WAIT = 8
_LAST_TURNS = 2
# A place counts as the origin if its distance is this many times less than the completion time.
_NEAR_ORIGIN = 100
# A request is costly if it is within this factor of the costliest.
_COSTLY_FACTOR = 10


class Fate(NamedTuple):
    """What happens to the costliest request. Its own side counts as right, so that mirror images agree."""

    wait: int  # phases from when it could be served until it is; from 4 on, rounded down to 4 or 8
    # In the last of them: the server's side at the start and at its last turns, and its final direction.
    approach: tuple[int, ...]


class Story(NamedTuple):
    fate: Fate
    # Of the other costly requests served in that phase or the one before: phases ahead of it, and side.
    company: frozenset[tuple[int, int]]


def phase_of(starts: Sequence[Number], time: Number) -> int:
    """The phase, counted from 1, in which something done at `time` was done. 0 is before the first."""
    return bisect_left(starts, time)


def story(draft: Draft) -> Story:
    starts = [phase.start for phase in draft.phases]
    costliest, right = draft.costliest, _right(draft)
    last = phase_of(starts, draft.completions[costliest])
    visits = [
        (last - phase_of(starts, draft.completions[key]), right * _sign(request.position))
        for key, request in draft.requests.items()
        if key != costliest and _COSTLY_FACTOR * draft.cost_of(key) >= draft.cost_of(costliest)
    ]
    return Story(fate(draft), frozenset((ahead, side) for ahead, side in visits if ahead in (0, 1)))


def fate(draft: Draft) -> Fate:
    starts = [phase.start for phase in draft.phases]
    costliest, right = draft.costliest, _right(draft)
    served = draft.completions[costliest]
    last = phase_of(starts, served)
    wait = min(last - phase_of(starts, earliest_completion(draft.requests[costliest])), _LONG_WAIT)
    approach = _approach(draft, starts[last - 1] if last else 0, served)
    return Fate(wait if wait < 4 else wait - wait % 4, tuple(right * sign for sign in approach))


def _right(draft: Draft) -> int:
    """The costliest request's side; if it lies at the origin, that of the last request served."""
    latest = max(draft.requests, key=draft.completions.__getitem__)
    return _sign(draft.requests[draft.costliest].position) or _sign(draft.requests[latest].position) or 1


def _approach(draft: Draft, start: Number, end: Number) -> list[int]:
    legs = [(a.position, b.position) for a, b in pairwise(draft.route) if b.time > start and a.time < end]
    moves = [(since, to) for since, to in legs if to != since]
    if not moves:
        return []
    turns = [to for (since, to), (_, then) in pairwise(moves) if (to > since) != (then > to)]
    places = [moves[0][0], *turns[-_LAST_TURNS:]]
    sides = [_sign(place) if _NEAR_ORIGIN * abs(place) > end else 0 for place in places]
    return [*sides, _sign(moves[-1][1] - moves[-1][0])]


def _sign(number: Number) -> int:
    return int(number > 0) - int(number < 0)
