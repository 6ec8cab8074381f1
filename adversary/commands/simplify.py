"""Makes instances small enough to understand, and says what each request does."""

from __future__ import annotations

from dataclasses import replace
from typing import Unpack

from adversary.commands.posing import ProblemKeywords, choices_from, pose, read_for, with_beta
from adversary.files.atomic import PathLike
from adversary.files.reading import ColumnNames, Source
from adversary.plugins.resolve import AlgorithmLike, Values
from adversary.plugins.user_algorithm import silenced
from adversary.results.cases import SimplifiedCase, SimplifyResult
from adversary.shrink.closed_form import QUICK_SECONDS, closed_form, proved_limit
from adversary.shrink.passes import DEFAULT_LOSS, DEFAULT_WORK, checked_loss, simplify_evaluation
from adversary.shrink.roles import describe_roles
from adversary.views.pictures.style import Picture, Scale, Size
from adversary.views.writing import check_output, write_cases
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable, Surd
from solvers.offline.budget import Budget

# Dropping requests makes the offline problem easy soon, so a hard one is not worth a long wait.
_BUDGET = Budget(seconds=10)
_WORK_FOR_A_FILE = 30 * DEFAULT_WORK
_PROVING_SECONDS_FOR_A_FILE = 10


def simplify(
    source: Source,
    algorithm: AlgorithmLike | None = None,
    *,
    beta: Exactable | str | None = None,
    parameters: Values | None = None,
    loss: Exactable | str = DEFAULT_LOSS,
    columns: ColumnNames | None = None,
    output: PathLike | None = None,
    title: str | None = None,
    scale: Scale = "auto",
    size: Size | None = None,
    **problem: Unpack[ProblemKeywords],
) -> SimplifyResult:
    """Simplify each case of a file, or rows (position, release, weight), and write them to `output`.

    The exact ratio falls by `loss` at most. The algorithm is by default the file's own, or else Reroute.
    """
    allowed, picture = checked_loss(loss), Picture(title, scale, size)
    check_output(output, source=source, picture=picture)
    file = read_for(source, columns, algorithm, choices_from(problem))
    posed = [
        pose(file, case, algorithm, with_beta(parameters, beta), choices_from(problem)) for case in file.cases
    ]
    work = min(2 * DEFAULT_WORK, _WORK_FOR_A_FILE // len(file.cases))
    seconds = min(QUICK_SECONDS, _PROVING_SECONDS_FOR_A_FILE / len(file.cases))
    cases = tuple(
        _simplify_case(evaluate(instance, chosen, budget=_BUDGET), allowed, work, seconds)
        for instance, chosen, _ in posed
    )
    write_cases(output, [case.evaluation for case in cases], picture)
    return SimplifyResult(cases, allowed, posed[0].notices)


def _simplify_case(original: Evaluation, loss: Surd, work: int, seconds: float) -> SimplifiedCase:
    simplified = simplify_evaluation(original, loss, work=work, budget=_BUDGET)
    result = simplified.evaluation
    limit = proved_limit(replace(result, algorithm=silenced(result.algorithm)), seconds)
    form = closed_form(max(result, original, key=lambda evaluation: evaluation.ratio), limit)
    return SimplifiedCase(
        original, result, simplified.origins, describe_roles(result), form, simplified.finished, limit
    )
