"""What a search returns."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from adversary.engine.running.stopping import Reason
from adversary.results.result import Result
from adversary.shrink.cases import evaluate_stored
from solvers.bounds.known import Bound
from solvers.evaluation import Evaluation
from solvers.exact import Number, Surd
from solvers.instance import Rows

if TYPE_CHECKING:  # which would load Optuna
    from adversary.engine.keeping.verdict import LastRise, Verdict


@dataclass(frozen=True)
class SearchResult(Result):
    evaluation: Evaluation  # of the study's worst instance, simplified
    found: Evaluation  # of that instance as the study holds it
    closed_form: Surd | None  # what the ratio approaches, once the search has settled: `limit`, or a guess
    unbounded: str | None  # which limit holds the ratio down, if it looks unbounded
    study: str
    storage: str  # without any password
    trials: int  # finished, in the whole study
    # These five are about this run.
    new_trials: int
    candidates: int
    seconds: float  # without compiling
    seed: int
    stopped_by: Reason
    last_rise: LastRise  # of the study's best ratio
    bound: Bound | None  # the proved upper bound that the ratio is within 1e-5 of
    disagreements: int  # instances on which the compiled and the exact algorithm differed
    notices: tuple[str, ...]
    verdict: Verdict  # the evidence on whether a longer or a larger search would find more
    _rows_by_size: Sequence[Rows] = field(repr=False)
    limit: Number | None = None  # proved of a family of instances like this one, and perhaps math.inf

    @property
    def still_rising(self) -> bool:
        """Whether a longer search may well find more: it has neither met a bound nor settled."""
        return self.bound is None and not self.verdict.is_settled

    @property
    def rises_with_size(self) -> bool:
        """Whether a search with more requests may well find more."""
        return self.bound is None and self.verdict.rises_with_size

    @cached_property
    def best_by_size(self) -> dict[int, Surd]:
        """Exact ratios by number of requests, for the sizes that no smaller instance beats."""
        algorithm = self.found.algorithm
        return {len(rows): evaluate_stored(rows, algorithm).ratio for rows in self._rows_by_size}

    def _remark(self) -> str:
        return "interrupted" if self.interrupted else "still rising" if self.still_rising else ""

    @property
    def interrupted(self) -> bool:
        return self.stopped_by == "interrupt"

    @property
    def candidates_per_second(self) -> float:
        return self.candidates / self.seconds if self.seconds else 0.0
