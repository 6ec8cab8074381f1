"""The adaptive adversary of the 1 + √2 lower bound, played against an algorithm."""

from typing import Unpack

from adversary.commands.posing import ProblemKeywords, choices_from, with_beta
from adversary.files.atomic import PathLike
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_algorithm
from adversary.results.cases import EvaluationResult
from adversary.views.pictures.style import Picture, Scale, Size
from adversary.views.writing import check_output, write_cases
from solvers.duel import duel_instance
from solvers.evaluation import evaluate
from solvers.exact import Exactable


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
) -> EvaluationResult:
    """The instance that the adversary builds. Its ratio is at least 1 + √2 − 10⁻⁵, if it is deterministic."""
    picture = Picture(title, scale, size)
    check_output(output, picture=picture)
    resolved = resolve_algorithm(algorithm, with_beta(parameters, beta), choices_from(problem))
    evaluation = evaluate(duel_instance(resolved), resolved)
    write_cases(output, [evaluation], picture)
    return EvaluationResult.of(evaluation)
