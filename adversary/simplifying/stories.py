"""What happens in a run, without the numbers: two instances with one story are the same case."""

from bisect import bisect_left
from typing import NamedTuple, TypeAlias

from adversary.simplifying.drafts import Draft
from solvers.exact import Number


class Fate(NamedTuple):
    """What becomes of one request. Sides count from the costliest request, so mirror images agree."""

    phase: int  # in which it is completed, counted from the costliest request's
    waited: int
    side: int


Story: TypeAlias = tuple[Fate, ...]


def phase_of(starts: list[Number], time: Number) -> int:
    """The phase, counted from 1, in which something done at `time` was done. 0 is before the first."""
    return bisect_left(starts, time)


def phases_waited(starts: list[Number], release: Number, completion: Number) -> int:
    """How many phases began with the request pending and ended without serving it."""
    return max(0, phase_of(starts, completion) - 1 - phase_of(starts, release))


def story(draft: Draft) -> Story:
    """The requests' fates, in the order in which the algorithm serves them."""
    keys = sorted(draft.requests, key=draft.completions.__getitem__)
    starts = [phase.start for phase in draft.phases]
    costliest = draft.costliest
    last = phase_of(starts, draft.completions[costliest])
    sides = (draft.requests[key].position for key in (costliest, *reversed(keys)))
    right = next((_sign(position) for position in sides if position), 1)
    fates = []
    for key in keys:
        request, completion = draft.requests[key], draft.completions[key]
        waited = phases_waited(starts, max(request.release, abs(request.position)), completion)
        fates.append(Fate(phase_of(starts, completion) - last, waited, right * _sign(request.position)))
    return tuple(fates)


def _sign(number: Number) -> int:
    return int(number > 0) - int(number < 0)
