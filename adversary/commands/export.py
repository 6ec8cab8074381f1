"""The worst cases of a study, or the cases of an instance file, as JSON, CSV or a picture."""

from __future__ import annotations

import os
import sys
from typing import TYPE_CHECKING, Any, Unpack

from adversary.commands.posing import ProblemKeywords, choices_from, pose, read_for, with_beta
from adversary.files.atomic import PathLike
from adversary.files.reading import ColumnNames, Source
from adversary.plugins.resolve import AlgorithmLike, Choices, Values
from adversary.results.cases import EvaluationResult, ExportResult
from adversary.shrink.cases import top_cases
from adversary.shrink.passes import DEFAULT_LOSS, checked_loss
from adversary.views.pictures.style import Picture, Scale, Size
from adversary.views.writing import check_output, write_cases
from solvers.choices import edited_functions
from solvers.errors import InputError
from solvers.evaluation import evaluate
from solvers.exact import Exactable
from solvers.instance import Rows
from solvers.offline.budget import ProgressCallback
from solvers.simulation.algorithm import Algorithm

if TYPE_CHECKING:
    from optuna import Study

    from adversary.engine.keeping.storage import Storage

MAX_TOP = 500  # so that the file stays within the limits on input


def export(
    instance: Source | Study | None = None,
    *,
    output: PathLike | None = None,
    study: str | Study | None = None,
    storage: Storage = None,
    top: int | None = None,
    simplify: bool = True,
    loss: Exactable | str | None = None,
    algorithm: AlgorithmLike | None = None,
    beta: Exactable | str | None = None,
    parameters: Values | None = None,
    columns: ColumnNames | None = None,
    title: str | None = None,
    scale: Scale = "auto",
    size: Size | None = None,
    progress: ProgressCallback | None = None,
    **problem: Unpack[ProblemKeywords],
) -> ExportResult:
    """A study's `top` different cases (1 by default), or those of a file or a result as they are."""
    source: Any = instance
    if study is None and "optuna" in sys.modules and isinstance(source, sys.modules["optuna"].Study):
        source, study = None, source
    if top is not None and not 1 <= top <= MAX_TOP:
        raise InputError(f"--top must lie between 1 and {MAX_TOP}, but is {top}")
    if loss is not None and (source is not None or not simplify):
        raise InputError("--loss is for simplifying a study's cases; the command simplify does so for a file")
    if source is not None and (study is not None or storage is not None):
        raise InputError("export either a file or a study, not both")
    if columns and source is None:
        raise InputError("--columns names the columns of a file, and a study has none")
    picture = Picture(title, scale, size)
    check_output(output, source=source, picture=picture)
    allowed_loss = checked_loss(DEFAULT_LOSS if loss is None else loss)
    overrides, choices, notices = with_beta(parameters, beta), choices_from(problem), list[str]()
    if source is not None:
        file = read_for(source, columns, algorithm, choices)
        posed = [pose(file, case, algorithm, overrides, choices) for case in file.cases[:top]]
        notices += dict.fromkeys(text for case in posed for text in case.notices)
        cases = [evaluate(case.instance, case.algorithm, progress=progress) for case in posed]
    else:
        ranked, resolved = read_ranked(study, storage, algorithm, overrides, choices, notices)
        cases = top_cases(ranked, resolved, top or 1, allowed_loss, simplify=simplify)
    if top is not None and len(cases) < top:
        notices.append(f"Found only {len(cases)} of the {top} different cases asked for.")
    write_cases(output, cases, picture)
    results = tuple(map(EvaluationResult.of, cases))
    return ExportResult(results, None if output is None else os.fspath(output), tuple(notices))


def read_ranked(
    study: str | Study | None,
    storage: Storage,
    named: AlgorithmLike | None,
    overrides: Values,
    choices: Choices,
    notices: list[str],
) -> tuple[list[Rows], Algorithm]:
    """A study's instances from the worst on, and its algorithm."""
    # A file needs no database libraries.
    from adversary.engine.keeping.history import ranked_instances
    from adversary.engine.keeping.study import Subject, read_study

    contents = read_study(study, storage)
    notices += contents.notices
    if not contents.trials:
        raise InputError(f"the study {contents.name!r} has no finished trial yet; run a search first")
    algorithm = contents.subject.resolve(named, overrides, choices)
    if edited := edited_functions(contents.subject.problem, algorithm.problem):
        raise InputError(f"{edited} is not the code that study {contents.name!r} was made with; search again")
    if algorithm.problem != contents.subject.problem:
        raise InputError(
            f"study {contents.name!r} is about {contents.subject.problem}, not {algorithm.problem}; "
            "export it as it is and evaluate the file, or choose another --study"
        )
    if not contents.subject.is_same(Subject.of(algorithm)):
        notices.append(
            f"The study {contents.name!r} was searched with another algorithm, version or parameter. "
            "The ratios are recomputed for the one given, but these need not be its worst cases."
        )
    return ranked_instances(contents.trials), algorithm
