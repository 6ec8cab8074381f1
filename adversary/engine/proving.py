"""A proof under way: it goes through all instances of one size after another, in slices of time.

Between any two calls, each instance of the current size has a ratio of at most `worst`, or takes too many
decisions, or lies in one of the `regions`. A region leaves only when a slice's result takes its place. So a
slice that is lost costs only time, and a copy of the state is all that is needed to go on.
"""

import gc
import math
import time
from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from itertools import count

from solvers.bounds.exhaustive.exploring import Explored, OpenRegion, all_regions, explore
from solvers.bounds.exhaustive.ratios import Worst
from solvers.bounds.exhaustive.runs import Scope
from solvers.bounds.failure import ProofError
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.exact import Number, Surd
from solvers.jit.cache import solvers_digest
from solvers.simulation.escorts import Help

# A size that takes no longer than this needs no workers.
_FIRST_SLICE_SECONDS = 1.5
# A slice starts with empty tables and drops them at its end, which bounds the memory.
_SLICE_SECONDS = 5.0
# Names for regions. None is used twice, so a late result cannot be taken for that of another region.
_KEYS = count()


@dataclass(frozen=True)
class SizeBound:
    """The supremum of the ratio, or math.inf, on up to `max_requests` requests."""

    max_requests: int
    supremum: Number
    complete: bool  # whether no run had too many decisions
    cases: int


@dataclass
class Proof:
    scope: Scope
    sizes: list[SizeBound] = field(default_factory=list)  # that have been gone through
    worst: Worst = field(default_factory=lambda: Worst(Surd(1)))
    cases: int = 0
    cut_off: bool = False  # whether any run had too many decisions
    helps: frozenset[Help] = frozenset()  # that any run has had
    found: Evaluation | None = None  # the search's best, if it is in scope
    regions: dict[int, OpenRegion] = field(init=False)

    def __post_init__(self) -> None:
        self.regions = {} if self.finished else keyed(all_regions(self.current))

    @property
    def finished(self) -> bool:
        return len(self.sizes) == self.scope.count

    @property
    def current(self) -> Scope:
        return replace(self.scope, count=len(self.sizes) + 1)

    @property
    def share(self) -> float:
        """Roughly how much of the current size is done."""
        return max(0, 1 - sum(region.share for region in self.regions.values()))

    def slice_seconds(self, deadline: float) -> float:
        """A size's first slices are short, to give all workers regions. All report back before the end."""
        is_first = self.cases == (self.sizes[-1].cases if self.sizes else 0)
        return min(_FIRST_SLICE_SECONDS if is_first else _SLICE_SECONDS, 0.8 * (deadline - time.monotonic()))

    def go_on_alone(self, deadline: float) -> None:
        """In this process, for as long as each size takes one slice."""
        for size in range(len(self.sizes), self.scope.count):
            if len(self.sizes) == size:
                regions, seconds = list(self.regions.values()), self.slice_seconds(deadline)
                self.absorb(list(self.regions), _explore(self.current, regions, self.worst, seconds))

    def absorb(self, keys: Iterable[int], explored: Explored) -> None:
        """Put a slice's result in place of the regions that it was given."""
        if self.finished:  # Another slice has found that the ratio is infinite.
            return
        self.worst = max(self.worst, explored.worst, key=lambda worst: worst.ratio)
        self.cases += explored.cases
        self.cut_off |= explored.cut_off
        self.helps |= explored.helps
        self.regions |= keyed(explored.left)
        for key in keys:
            del self.regions[key]
        while not self.finished and (not self.regions or self.worst.ratio == math.inf):
            self.sizes.append(SizeBound(self.current.count, self.worst.ratio, not self.cut_off, self.cases))
            self.__post_init__()

    def start_from(self, found: Evaluation) -> None:
        """Regions that cannot beat it need less splitting, and the bracket gets a good lower end."""
        if self.current == self.scope and self.scope.allows(found.instance):
            self.found = found
            self.worst = max(self.worst, Worst(found.ratio), key=lambda worst: worst.ratio)


def keyed(regions: Iterable[OpenRegion]) -> dict[int, OpenRegion]:
    return {next(_KEYS): region for region in regions}


def explore_in_worker(
    scope: Scope, regions: list[OpenRegion], worst: Worst, seconds: float, digest: str
) -> Explored | InputError | ProofError:
    """Gives the errors that another try would not cure."""
    if digest != solvers_digest():
        return InputError("a worker has another version of adversary, so it cannot share in a proof")
    try:
        return _explore(scope, regions, worst, seconds)
    except (InputError, ProofError) as error:
        return error


def _explore(scope: Scope, regions: list[OpenRegion], worst: Worst, seconds: float) -> Explored:
    """The tables only grow until the slice ends, so looking for garbage before that is wasted."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        return explore(scope, regions, worst, seconds)
    finally:
        if was_enabled:
            gc.enable()
            gc.collect(0)
