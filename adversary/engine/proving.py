"""Goes through all instances of one size after another, in slices of time that run on the pool."""

import gc
import math
import time
from collections.abc import Callable
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import cached_property, partial

from adversary.engine.pool import Pool
from adversary.files.spelling import rounded_down
from adversary.files.words import counted
from solvers.bounds.exhaustive.exploring import Explored, Region, all_regions, explore
from solvers.bounds.exhaustive.ratios import Worst
from solvers.bounds.exhaustive.runs import Scope
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.exact import Number, Surd
from solvers.simulation.escorts import Help

# A size that takes no longer than this needs no workers.
_ALONE_SECONDS = 1.5
# A slice starts with empty tables and drops them at its end, which bounds the memory.
_SLICE_SECONDS = 5.0
# The search has to be compiled first, which only a long proof can afford.
_SEARCH_AFTER_SECONDS, _SEARCH_NEEDS_SECONDS = 20.0, 60.0
_BAR_WIDTH = 20


@dataclass(frozen=True)
class SizeBound:
    """The supremum of the ratio, or math.inf, on up to `max_requests` requests."""

    max_requests: int
    supremum: Number
    complete: bool  # whether no run had too many decisions
    cases: int


@dataclass(frozen=True)
class ProofProgress:
    requests: int
    share: float  # a rough one, of the work on this many requests
    cases: int
    ratio: Surd

    def __str__(self) -> str:
        bar = ("#" * int(_BAR_WIDTH * self.share)).ljust(_BAR_WIDTH, ".")
        counts = f"{counted(self.requests, 'request')}, {counted(self.cases, 'case')}"
        return f"[{bar}] {counts}, worst so far {rounded_down(self.ratio, 7)}"


def _explore(scope: Scope, regions: list[Region], worst: Worst, seconds: float) -> Explored:
    """The tables only grow until the slice ends, so looking for garbage before that is wasted."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        return explore(scope, regions, worst, seconds)
    finally:
        if was_enabled:
            gc.enable()
            gc.collect(0)


class Prover:
    """What has been reached stays valid however `run` ends."""

    def __init__(
        self,
        scope: Scope,
        seconds: float,
        jobs: int | None,
        search: Callable[[], Evaluation | None],
        progress: Callable[[ProofProgress], None],
    ) -> None:
        self._scope, self._jobs, self._search, self._progress = scope, jobs, search, progress
        self._start, self._seconds, self._closing = time.monotonic(), seconds, ExitStack()
        self._has_searched = self._cut_off = False
        self.worst, self.cases = Worst(Surd(1)), 0
        self.found: Evaluation | None = None  # the search's best, if it is in scope
        self.sizes: list[SizeBound] = []
        self.helps: set[Help] = set()  # that any run has had

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._start

    @cached_property
    def _pool(self) -> Pool:
        return self._closing.enter_context(closing(Pool(self._jobs)))

    def run(self) -> None:
        with self._closing:
            for count in range(1, self._scope.count + 1):
                if not self._go_through(replace(self._scope, count=count)):
                    return
                self.sizes.append(SizeBound(count, self.worst.ratio, not self._cut_off, self.cases))

    def _go_through(self, scope: Scope) -> bool:
        """False if the time ran out."""
        left = self._absorb(_explore(scope, all_regions(scope), self.worst, self._at_most(_ALONE_SECONDS)))
        running: dict[Future[Explored], list[Region]] = {}
        while (left or running) and self.worst.ratio != math.inf:
            if self.elapsed >= self._seconds:
                return False
            share = sum(region.share for regions in (left, *running.values()) for region in regions)
            self._progress(ProofProgress(scope.count, max(0, 1 - share), self.cases, self.worst.ratio))
            if scope == self._scope:
                self._start_from_search()
            while left and len(running) < (slots := max(1, self._pool.slots())):
                regions = left[::slots]  # large and small ones alike
                del left[::slots]
                task = partial(_explore, scope, regions, self.worst, self._at_most(_SLICE_SECONDS))
                running[self._pool.submit(task)] = regions
            for future in wait(running, 1, FIRST_COMPLETED).done:
                del running[future]
                try:
                    left += self._absorb(future.result())
                except BrokenExecutor:
                    raise InputError("a worker process died, perhaps for lack of memory") from None
        return True

    def _at_most(self, seconds: float) -> float:
        """A slice must report back before the end."""
        return min(seconds, 0.8 * (self._seconds - self.elapsed))

    def _absorb(self, explored: Explored) -> list[Region]:
        self.worst = max(self.worst, explored.worst, key=lambda worst: worst.ratio)
        self.cases += explored.cases
        self._cut_off |= explored.cut_off
        self.helps |= explored.helps
        return explored.left

    def _start_from_search(self) -> None:
        """Regions that cannot beat its best need less splitting, and the bracket gets a good lower end."""
        if (
            self._has_searched
            or not _SEARCH_AFTER_SECONDS < self.elapsed < self._seconds - _SEARCH_NEEDS_SECONDS
        ):
            return
        self._has_searched, found = True, self._search()
        if found is not None and self._scope.allows(found.instance):
            self.found = found
            self.worst = max(self.worst, Worst(found.ratio), key=lambda worst: worst.ratio)
