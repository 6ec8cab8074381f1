"""Passes that leave fewer requests or fewer phases."""

from collections.abc import Container, Iterator, Set

from adversary.shrink.decimals import FLOAT_DIGITS, nearest
from adversary.shrink.drafts import Draft, Requests
from adversary.shrink.shrinker import Shrinker
from solvers.exact import Surd
from solvers.instance import earliest_completion


def without(requests: Requests, keys: Container[int]) -> Requests:
    return {key: request for key, request in requests.items() if key not in keys}


def drop_requests(shrinker: Shrinker) -> None:
    """Drop half of the requests, then quarters, and so on down to single ones, the cheapest first."""
    size = len(shrinker.requests)
    while size > 1:
        keys = sorted(shrinker.requests, key=shrinker.current.cost_of)
        size = max(1, min(size, len(keys)) // 2)
        for start in range(0, len(keys), size):
            if rest := without(shrinker.requests, set(keys[start : start + size])):
                shrinker.attempt([rest])


def drop_neighbours(shrinker: Shrinker) -> None:
    """Drop two or three requests that are served in a row, of which each may undo the other's effect."""
    for size in (2, 3):
        keys = sorted(shrinker.requests, key=shrinker.current.completions.__getitem__)
        for start in range(len(keys) - size + 1):
            if rest := without(shrinker.requests, keys[start : start + size]):
                shrinker.attempt([rest])


def skip_opening(shrinker: Shrinker) -> None:
    """Begin with a later phase. The early requests often only set the clock and place the server."""
    draft = shrinker.current
    costliest = draft.costliest
    for phase in reversed(draft.phases[1:]):
        if draft.completions[costliest] <= phase.start:
            continue
        early = {key for key, each in draft.requests.items() if earliest_completion(each) < phase.start}
        candidates = list(_openings(draft, early, phase.start))
        # The optimum may no longer be able to serve the early requests on its way, so try them last too.
        postponed = sorted(draft.order, key=lambda key: key in early and key != costliest)
        if shrinker.attempt(candidates) or shrinker.attempt(candidates, postponed):
            return


def _openings(draft: Draft, early: Set[int], start: Surd) -> Iterator[Requests]:
    """The early requests are released only at `start`, and those that were served by then may go."""
    served = sorted(
        (key for key in early if draft.completions[key] <= start), key=draft.completions.__getitem__
    )
    release = nearest(start, FLOAT_DIGITS)
    delayed = {
        key: each._replace(release=release) if key in early else each for key, each in draft.requests.items()
    }
    yield without(delayed, served)
    if served:
        yield without(delayed, served[:-1])  # the last one brings the server back to where it stood
