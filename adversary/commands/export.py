"""The worst cases of a study, or the cases of an instance file, as JSON, CSV or a picture."""

import os
from dataclasses import dataclass

from adversary.commands.evaluate import EvaluationResult, algorithm_for, with_beta
from adversary.files.atomic import PathLike
from adversary.files.numbers import parse_number
from adversary.files.reading import Source, read_instances
from adversary.plugins.resolve import AlgorithmLike, Values, resolve_recorded
from adversary.shrink.cases import top_cases
from adversary.shrink.passes import DEFAULT_LOSS, checked_loss
from adversary.views.writing import check_output, write_cases
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.exact import Exactable
from solvers.instance import Rows
from solvers.offline.budget import ProgressCallback
from solvers.simulation.algorithm import Algorithm

MAX_TOP = 500  # so that the file stays within the limits on input


@dataclass(frozen=True)
class ExportResult:
    cases: tuple[EvaluationResult, ...]  # from a study, the worst first
    output: str | None
    notices: tuple[str, ...] = ()


def export(
    instance: Source | None = None,
    *,
    output: PathLike | None = None,
    study: str | None = None,
    storage: PathLike | None = None,
    top: int | None = None,
    simplify: bool = True,
    loss: "Exactable | str | None" = None,
    algorithm: AlgorithmLike | None = None,
    beta: "Exactable | str | None" = None,
    parameters: Values | None = None,
    progress: ProgressCallback | None = None,
) -> ExportResult:
    """A study's `top` different cases (1 by default), or a file's cases as they are. `output` gets them."""
    if top is not None and not 1 <= top <= MAX_TOP:
        raise InputError(f"--top must lie between 1 and {MAX_TOP}, but is {top}")
    if loss is not None and (instance is not None or not simplify):
        raise InputError("--loss is for simplifying a study's cases; the command simplify does so for a file")
    if instance is not None and (study is not None or storage is not None):
        raise InputError("export either a file or a study, not both")
    if output is not None:
        check_output(output, source=instance)
    allowed_loss = checked_loss(DEFAULT_LOSS if loss is None else loss)
    overrides, notices = with_beta(parameters, beta), list[str]()
    if instance is not None:
        file = read_instances(instance)
        notices += file.notices
        chosen = [
            (case.instance, algorithm_for(file, case, algorithm, overrides)) for case in file.cases[:top]
        ]
        cases = [evaluate(*pair, progress=progress) for pair in chosen]
    else:
        ranked, resolved = _read_study(study, storage, top or 1, algorithm, overrides, notices)
        cases = top_cases(ranked, resolved, top or 1, allowed_loss, simplify=simplify)
    if top is not None and len(cases) < top:
        notices.append(f"Found only {len(cases)} of the {top} different cases asked for.")
    if output is not None:
        write_cases(output, cases)
    results = tuple(map(EvaluationResult.of, cases))
    return ExportResult(results, None if output is None else os.fspath(output), tuple(notices))


def _read_study(
    study: str | None,
    storage: PathLike | None,
    count: int,
    named: AlgorithmLike | None,
    overrides: Values,
    notices: list[str],
) -> tuple[list[Rows], Algorithm]:
    # A file needs no database libraries.
    from adversary.engine.store.candidates import best_finds, ranked_instances
    from adversary.engine.store.reading import read_study

    contents = read_study(study, None if storage is None else os.fspath(storage))
    notices += contents.notices
    if not contents.trials:
        raise InputError(f"the study {contents.name!r} has no finished trial yet; run a search first")
    recorded = (contents.algorithm, contents.parameters, contents.fingerprint)
    algorithm = resolve_recorded(*recorded, named, overrides)
    parameters = {name: parse_number(value) for name, value in contents.parameters.items()}
    if (algorithm.fingerprint, algorithm.parameters) != (contents.fingerprint, parameters) or (
        not algorithm.fingerprint and algorithm.name != contents.algorithm
    ):
        notices.append(
            f"The study {contents.name!r} was searched with another algorithm, version or parameter. "
            "The ratios are recomputed for the one given, but these need not be its worst cases."
        )
    finds = best_finds(contents.name, storage) if count > 1 else []
    return ranked_instances(contents, finds), algorithm
