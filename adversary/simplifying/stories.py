"""What happens in a run, without the numbers: two instances with one story are the same case."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from adversary.simplifying.drafts import Draft
from solvers.exact import Number

# What happens earlier than this many phases before the costliest request is served shows only in its wait.
RECENT_PHASES = 3


class Visit(NamedTuple):
    """Both fields count from the costliest request, so that scaled and mirrored copies agree."""

    phase: int
    side: int


class Story(NamedTuple):
    # The phases from the moment when the costliest request could be served until it is. Long waits are
    # rounded down to a power of two, since one more round of the same trick is no new case.
    wait: int
    approach: tuple[int, ...]  # in that phase: the server's side at the start, then its directions
    visits: tuple[Visit | None, ...]  # in the order of service


def phase_of(starts: Sequence[Number], time: Number) -> int:
    """The phase, counted from 1, in which something done at `time` was done. 0 is before the first."""
    return bisect_left(starts, time)


def story(draft: Draft, least_share: float = 0.0) -> Story:
    """The story of the requests that bear at least that share of the costliest one's cost."""
    starts = [phase.start for phase in draft.phases]
    costliest = draft.costliest
    position, release, _ = draft.requests[costliest]
    served = draft.completions[costliest]
    last = phase_of(starts, served)

    keys = sorted(draft.requests, key=draft.completions.__getitem__)
    right = _sign(position) or _sign(draft.requests[keys[-1]].position) or 1
    visits = tuple(
        Visit(phase_of(starts, draft.completions[key]) - last, right * _sign(draft.requests[key].position))
        # The first request starts the clock, and can do so from anywhere.
        if key != keys[0] or key == costliest
        else None
        for key in keys
        if draft.cost_of(key) >= least_share * draft.cost_of(costliest)
        and phase_of(starts, draft.completions[key]) >= last - RECENT_PHASES
    )
    approach = tuple(right * sign for sign in _approach(draft, starts[last - 1] if last else 0, served))
    wait = last - phase_of(starts, max(abs(position), release))
    return Story(wait if wait <= RECENT_PHASES else 1 << (wait.bit_length() - 1), approach, visits)


def _approach(draft: Draft, start: Number, end: Number) -> list[int]:
    legs = [(a.position, b.position) for a, b in pairwise(draft.route) if b.time > start and a.time < end]
    directions = groupby(_sign(target - origin) for origin, target in legs if target != origin)
    return [_sign(legs[0][0]), *(direction for direction, _ in directions)] if legs else []


def _sign(number: Number) -> int:
    return int(number > 0) - int(number < 0)
