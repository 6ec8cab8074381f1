"""The results that are one or more evaluated instances."""

from dataclasses import dataclass, field
from html import escape
from pathlib import Path
from typing import Self

from adversary.files.spelling import float_above, float_below
from adversary.results.result import Result
from adversary.shrink.roles import Role
from solvers.evaluation import Evaluation
from solvers.exact import Number, Surd


@dataclass(frozen=True)
class EvaluationResult(Result):
    """One case in floats. `exact` has the same in exact numbers, with both routes."""

    algorithm: str
    # `field()` keeps the inherited properties from being taken for defaults.
    ratio: float = field()  # type: ignore[assignment]  # never above the instance's true ratio
    ratio_at_most: float  # equal to `ratio` if `optimal`, unless the algorithm is random
    online_cost: float  # a random algorithm's is a mean, as are its completions
    offline_cost: float
    certified: bool  # the algorithm decided in exact arithmetic
    optimal: bool  # the offline solver finished within its budget
    requests: tuple[tuple[float, ...], ...] = field()  # (position, release, weight), and a ride's destination
    completions: tuple[float, ...]
    offline_completions: tuple[float, ...]
    offline_order: tuple[int, ...]
    exact: Evaluation
    notices: tuple[str, ...] = ()
    explained: bool = False  # it shows its `explanation` wherever it shows itself

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return (self.exact,)

    @property
    def error(self) -> float | None:
        """That of the instance's predictions, if it has any."""
        return None if self.exact.error is None else float(self.exact.error)

    def __str__(self) -> str:
        return f"{self.explanation}\n{self!r}" if self.explained else repr(self)

    def _repr_html_(self) -> str:
        story = (
            f'<pre class="tex2jax_ignore mathjax_ignore">{escape(self.explanation)}</pre>'
            if self.explained
            else ""
        )
        return story + super()._repr_html_()

    @classmethod
    def of(cls, evaluation: Evaluation, notices: tuple[str, ...] = ()) -> Self:
        run, offline, ratio = evaluation.run, evaluation.offline, float_below(evaluation.ratio)
        is_point = offline.optimal and run.cost == run.cost_at_most
        return cls(
            algorithm=evaluation.algorithm.name,
            ratio=ratio,
            ratio_at_most=ratio if is_point else float_above(evaluation.ratio_at_most),
            online_cost=float(run.cost),
            offline_cost=float(offline.cost),
            certified=evaluation.certified,
            optimal=offline.optimal,
            requests=tuple(tuple(map(float, request)) for request in evaluation.instance),
            completions=tuple(map(float, run.completions)),
            offline_completions=tuple(map(float, offline.completions)),
            offline_order=offline.order,
            exact=evaluation,
            notices=notices,
        )


@dataclass(frozen=True)
class ExportResult(Result):
    cases: tuple[EvaluationResult, ...]  # from a study, the worst first
    output: str | None
    notices: tuple[str, ...] = ()

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return tuple(case.exact for case in self.cases)


@dataclass(frozen=True)
class ReportResult(Result):
    output: Path
    study: str
    trials: int  # finished
    evaluation: Evaluation  # of the worst instance
    cases: tuple[Evaluation, ...]
    notices: tuple[str, ...]


@dataclass(frozen=True)
class SimplifiedCase(Result):
    original: Evaluation
    evaluation: Evaluation  # of the simpler instance
    origins: tuple[int, ...]  # each remaining request's index in the original
    roles: tuple[Role, ...]
    closed_form: Surd | None  # what the ratio approaches: `limit`, or a guess
    finished: bool  # False if the limit on work ended it; simplifying the result again goes on
    limit: Number | None = None  # proved of a family of instances like this one, and perhaps math.inf
    notices = ()


@dataclass(frozen=True)
class SimplifyResult(Result):
    cases: tuple[SimplifiedCase, ...]  # one for each case of the file
    loss: Surd
    notices: tuple[str, ...]  # what was assumed in reading

    @property
    def evaluation(self) -> Evaluation:
        return self.cases[0].evaluation

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return tuple(case.evaluation for case in self.cases)


@dataclass(frozen=True)
class CheckedCase:
    """What became of the claims about one case."""

    file: str
    case: int  # counted from 1
    problems: tuple[str, ...]  # a line for each claim that is false, or could not be confirmed
    recomputed: EvaluationResult

    @property
    def verified(self) -> bool:
        return not self.problems


@dataclass(frozen=True)
class Verification(Result):
    """True if every claim holds."""

    cases: tuple[CheckedCase, ...]
    notices: tuple[str, ...] = ()

    @property
    def verified(self) -> bool:
        return all(verdict.verified for verdict in self.cases)

    @property
    def evaluations(self) -> tuple[Evaluation, ...]:
        return tuple(verdict.recomputed.exact for verdict in self.cases)

    def _remark(self) -> str:
        failed = [problem for verdict in self.cases for problem in verdict.problems]
        return f"FAILED: {failed[0]}" if failed else "verified"

    def __bool__(self) -> bool:
        return self.verified
