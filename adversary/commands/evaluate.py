"""An algorithm's exact ratio on a given instance."""

from dataclasses import dataclass, field, replace
from html import escape
from typing import Unpack

from adversary.commands.posing import ProblemKeywords, choices_from, pose, read_for, with_beta
from adversary.commands.result import Result
from adversary.files.atomic import PathLike
from adversary.files.reading import ColumnNames, Source
from adversary.files.spelling import float_above, float_below
from adversary.plugins.resolve import AlgorithmLike, Values
from adversary.views.pictures.style import Picture, Scale, Size
from adversary.views.writing import check_output, write_cases
from solvers import evaluation as solver
from solvers.exact import Exactable
from solvers.offline.budget import DEFAULT_BUDGET, Budget, ProgressCallback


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
    exact: solver.Evaluation
    notices: tuple[str, ...] = ()
    explained: bool = False  # it shows its `explanation` wherever it shows itself

    @property
    def evaluations(self) -> tuple[solver.Evaluation, ...]:
        return (self.exact,)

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
    def of(cls, evaluation: solver.Evaluation, notices: tuple[str, ...] = ()) -> "EvaluationResult":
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


def evaluate(
    instance: Source,
    algorithm: AlgorithmLike | None = None,
    *,
    beta: "Exactable | str | None" = None,
    parameters: Values | None = None,
    case: int | None = None,
    explain: bool = False,
    columns: ColumnNames | None = None,
    output: PathLike | None = None,
    title: str | None = None,
    scale: Scale = "auto",
    size: Size | None = None,
    time: float = DEFAULT_BUDGET.seconds,
    memory: float = DEFAULT_BUDGET.megabytes,
    progress: ProgressCallback | None = None,
    **problem: Unpack[ProblemKeywords],
) -> EvaluationResult:
    """Evaluate a file, a result or rows (position, release, weight), with its own algorithm or Reroute.

    `case` counts from 1. `time` in seconds and `memory` in megabytes bound the offline solver.
    The arguments of `solvers.Problem`, or a whole `problem`, choose the problem.
    Every result has an `explanation`; with `explain`, `print` and a notebook show it too.
    """
    budget, picture = Budget(time, memory), Picture(title, scale, size)
    check_output(output, source=instance, picture=picture)
    file = read_for(instance, columns, algorithm, choices_from(problem))
    chosen = file.case(1 if case is None else case)
    posed = pose(file, chosen, algorithm, with_beta(parameters, beta), choices_from(problem))
    notices = list(posed.notices)
    if case is None and len(file.cases) > 1:
        notices.append(f"{file.name}: this is case 1 of {len(file.cases)}; --case N picks another")
    evaluation = solver.evaluate(posed.instance, posed.algorithm, budget=budget, progress=progress)
    write_cases(output, [evaluation], picture)
    return replace(EvaluationResult.of(evaluation, tuple(notices)), explained=explain)
