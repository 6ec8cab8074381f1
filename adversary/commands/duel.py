"""The adaptive adversary of the lower bound, played against an algorithm."""

from dataclasses import replace
from typing import Unpack

from adversary.commands.posing import ProblemKeywords, choices_from, with_beta
from adversary.files.atomic import PathLike
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_algorithm
from adversary.results.bounds import DuelResult
from adversary.shrink.passes import simplify_evaluation
from adversary.views.pictures.style import Picture, Scale, Size
from adversary.views.writing import check_output, write_cases
from solvers.duel import DUEL_RATIO, play_duel
from solvers.evaluation import evaluate
from solvers.exact import Exactable, Surd


def duel(
    algorithm: AlgorithmLike | None = None,
    *,
    beta: "Exactable | str | None" = None,
    parameters: Values | None = None,
    output: PathLike | None = None,
    title: str | None = None,
    scale: Scale = "auto",
    size: Size | None = None,
    **problem: Unpack[ProblemKeywords],
) -> DuelResult:
    """The instance that the adversary builds, made as small as a ratio of 2.45 allows."""
    picture = Picture(title, scale, size)
    check_output(output, picture=picture)
    resolved = resolve_algorithm(algorithm, with_beta(parameters, beta), choices_from(problem))
    ending = play_duel(resolved)
    evaluation = evaluate(ending.instance, resolved, hint=ending.schedule)
    if ending.links:
        spare = max(Surd(0), evaluation.ratio - DUEL_RATIO)
        evaluation = simplify_evaluation(evaluation, spare).evaluation
    write_cases(output, [evaluation], picture)
    notices = (f"The duel ended before it forced {float(DUEL_RATIO)}: {ending.cut_short}.",)
    return replace(DuelResult.of(evaluation, notices if ending.cut_short else ()), ending=ending)
