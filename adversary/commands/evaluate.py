"""An algorithm's exact ratio on a given instance."""

from dataclasses import replace
from typing import Unpack

from adversary.commands.posing import ProblemKeywords, choices_from, pose, read_for, with_beta
from adversary.files.atomic import PathLike
from adversary.files.reading import ColumnNames, Source
from adversary.plugins.resolve import AlgorithmLike, Values
from adversary.results.cases import EvaluationResult
from adversary.views.pictures.style import Picture, Scale, Size
from adversary.views.writing import check_output, write_cases
from solvers import evaluation as solver
from solvers.exact import Exactable
from solvers.offline.budget import DEFAULT_BUDGET, Budget, ProgressCallback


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
