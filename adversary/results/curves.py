"""The worst ratios found at many values of the parameters."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from adversary.engine.keeping.study import default_name
from adversary.engine.running.stopping import Reason
from adversary.engine.tuning.family import ParameterRange, is_error, value_of
from adversary.results.result import Result
from solvers.bounds.known import upper_bounds
from solvers.evaluation import Evaluation
from solvers.exact import Surd


@dataclass(frozen=True)
class SweepPoint:
    """What is found and what is proved at one value."""

    evaluation: Evaluation  # of the worst instance found
    study: str
    paper_bound: Surd | None  # the tightest that is published
    refined_bound: Surd | None  # this project's; not peer reviewed
    parameter: str = "beta"

    @staticmethod
    def of(evaluation: Evaluation, parameter: str) -> SweepPoint:
        bounds = upper_bounds(evaluation.algorithm)
        paper, own = (next((b.value for b in bounds if b.published == kind), None) for kind in (True, False))
        return SweepPoint(evaluation, default_name(evaluation.algorithm), paper, own, parameter)

    @property
    def value(self) -> Surd:
        """An error may be math.inf."""
        return value_of(self.evaluation.algorithm, self.parameter)

    beta = value

    @property
    def varies_error(self) -> bool:
        """Whether the value is the greatest error of the predictions, and not a parameter's."""
        return is_error(self.evaluation.algorithm, self.parameter)

    @property
    def found(self) -> Surd:
        return self.evaluation.ratio

    @property
    def gap(self) -> Surd | None:
        """Up to the lesser bound."""
        bounds = (bound for bound in (self.paper_bound, self.refined_bound) if bound is not None)
        return min((bound - self.found for bound in bounds), default=None)

    @property
    def above_a_bound(self) -> bool:
        return (self.gap or 0) < 0


@dataclass(frozen=True)
class SweepResult(Result):
    points: tuple[SweepPoint, ...]  # by rising value
    missing: tuple[Surd, ...]  # the values that have no trial yet, or at which the algorithm failed
    storage: str  # without any password
    interrupted: bool
    notices: tuple[str, ...] = ()

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return tuple(point.evaluation for point in self.points)

    @property
    def best_by_found(self) -> SweepPoint:
        """Found ratios are lower bounds, so a value may owe this place to a search that was too short."""
        return min(self.points, key=lambda point: point.found)

    @property
    def best_by_paper(self) -> SweepPoint | None:
        return self._best_by("paper_bound")

    @property
    def best_by_refined(self) -> SweepPoint | None:
        return self._best_by("refined_bound")

    def _best_by(self, bound: str) -> SweepPoint | None:
        points = (point for point in self.points if getattr(point, bound) is not None)
        return min(points, key=lambda point: getattr(point, bound), default=None)


@dataclass(frozen=True)
class TriedSetting:
    parameters: Mapping[str, float]  # those that vary
    ratio: float | None  # the worst found, as it was certified in its trial; None if the algorithm failed
    trials: int
    failure: str | None


@dataclass(frozen=True)
class TuneResult(Result):
    evaluation: Evaluation  # of the winner's worst instance, simplified
    ranges: tuple[ParameterRange, ...]
    settings: tuple[TriedSetting, ...]  # all within the ranges, by rising ratio
    withstood: int  # full attacks on the winner since its ratio last rose by 0.01%
    settled: bool
    unbounded: str | None  # which limit holds the winner's ratio down, if it looks unbounded
    study: str
    storage: str  # without any password
    trials: int  # finished, in the whole study
    pruned: int  # of those
    # These five are about this run.
    new_trials: int
    candidates: int
    seconds: float  # without compiling
    seed: int
    stopped_by: Reason
    notices: tuple[str, ...] = ()

    @property
    def parameters(self) -> dict[str, float]:
        """All of the winner's, ready for `parameters=` of the other commands."""
        return self.evaluation.algorithm.rounded_parameters

    @property
    def interrupted(self) -> bool:
        return self.stopped_by == "interrupt"

    def _remark(self) -> str:
        return "the worst found, not a proof" + ("" if self.settled else "; not settled")
