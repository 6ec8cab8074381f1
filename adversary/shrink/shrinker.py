"""Holds the simplest instance so far, and takes a step only if it is simpler and keeps the ratio."""

import math
from collections.abc import Callable, Iterable, Sequence

from adversary.shrink.drafts import Draft, FloatRunner, Requests, exact_draft
from adversary.shrink.order import Complexity, complexity
from adversary.shrink.stories import fate
from solvers.exact import Surd, exact
from solvers.simulation.algorithm import Algorithm

EXACT_RUN_COST = 5  # in float runs
_ROUNDING = 1e-13


class OutOfWorkError(Exception):
    """The shrinker has used up its work. Its current instance stands."""


class Shrinker:
    """Work is counted in runs, weighted by their size, so that the result does not depend on the clock."""

    def __init__(
        self, start: Draft, algorithm: Algorithm, least_ratio: Surd, work: int, keep_fate: bool = False
    ) -> None:
        self.current = start
        self.complexity = _complexity(start)
        self.work = work
        self._algorithm = algorithm
        self._least_ratio = least_ratio
        self._fate = fate(start) if keep_fate else None
        self._floats = FloatRunner(algorithm)
        self._share = Surd(1)
        self._settle()

    @property
    def requests(self) -> Requests:
        return self.current.requests

    def allow(self, share: Surd) -> None:
        """Let each step spend this share of the loss that is left, so that the first does not take all."""
        self._share = share
        self._set_bar()

    def reorder(self, order: Sequence[int]) -> None:
        """Go on against another offline order, if it is cheaper."""
        draft = self._exact(self.requests, order)
        if draft is not None and draft.ratio > self.current.ratio:
            self.current = draft
            self._settle()

    def attempt(self, candidates: Iterable[Requests], order: Sequence[int] = ()) -> bool:
        """Take the first candidate that will do, against the present offline order or the one given."""
        order = order or self.current.order
        changed = (each for each in candidates if each != self.requests)
        return any(self._promising(each, order) and self._adopt(each, order) for each in changed)

    def attempt_least(self, levels: range, candidates: Callable[[int], Iterable[Requests]]) -> bool:
        """Take a candidate of the first level that has one. Later levels must be the smaller changes."""

        def works(index: int) -> bool:
            return any(self._promising(each, self.current.order) for each in candidates(levels[index]))

        if not levels or not works(-1):
            return False
        low, high = 0, len(levels) - 1
        while low < high:
            middle = low if low < 2 else (low + high) // 2  # most numbers need no digit or one
            low, high = (low, middle) if works(middle) else (middle + 1, high)
        # The exact run may break a tie the other way, so a later level may be needed after all.
        return any(self.attempt(candidates(level)) for level in levels[low : low + 3])

    def _promising(self, requests: Requests, order: Sequence[int]) -> bool:
        """A cheap guess at whether the requests keep the ratio."""
        if not self._floats_agree:
            draft = self._exact(requests, order)
            return draft is not None and draft.ratio >= self._bar
        self._spend(requests, 1)
        draft = self._floats.draft(requests, order)
        return draft is not None and draft.ratio >= self._float_bar

    def _adopt(self, requests: Requests, order: Sequence[int]) -> bool:
        """Take the step if an exact run shows that it is simpler and keeps the ratio."""
        draft = self._exact(requests, order)
        if draft is None or draft.ratio < self._bar or draft.certified < self.current.certified:
            return False
        if self._fate is not None and fate(draft) != self._fate:
            return False
        if (measure := _complexity(draft)) >= self.complexity:
            return False
        self.current, self.complexity = draft, measure
        self._settle()
        return True

    def _settle(self) -> None:
        self.work -= run_size(len(self.requests), len(self.current.phases))
        rough = self._floats.draft(self.requests, self.current.order)
        self._floats_agree = rough is not None and math.isclose(rough.ratio, self.current.ratio, rel_tol=1e-9)
        self._set_bar()

    def _set_bar(self) -> None:
        ratio = self.current.ratio
        bar = ratio - self._share * (ratio - self._least_ratio)
        self._bar = min(max(exact(float(bar)), self._least_ratio), ratio)  # a short number compares faster
        self._float_bar = float(bar) - _ROUNDING * float(ratio)

    def _exact(self, requests: Requests, order: Sequence[int]) -> Draft | None:
        self._spend(requests, EXACT_RUN_COST)
        return exact_draft(requests, order, self._algorithm)

    def _spend(self, requests: Requests, runs: int) -> None:
        if self.work <= 0:
            raise OutOfWorkError
        self.work -= runs * run_size(len(requests), len(self.current.phases))


def run_size(requests: int, phases: int) -> int:
    """About the microseconds that a float run takes."""
    return 20 + (requests + 10) * (phases + 3) + requests * requests // 8


def _complexity(draft: Draft) -> Complexity:
    return complexity(tuple(draft.requests.values()), len(draft.phases))
