"""Writes a study as one HTML page."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from optuna import Study

from adversary.engine.keeping.storage import Storage
from adversary.engine.keeping.study import StudyContents, Subject, read_study
from adversary.files.atomic import PathLike, check_destination, write_atomically
from adversary.plugins.resolve import AlgorithmLike, Choices
from adversary.results.cases import ReportResult
from adversary.views.report.findings import gather_findings
from solvers.choices import edited_functions
from solvers.errors import InputError
from solvers.simulation.algorithm import Algorithm

MOST_CASES = 30


def report(
    output: PathLike = "report.html",
    *,
    study: str | Study | None = None,
    storage: Storage = None,
    top: int = 5,
    algorithm: AlgorithmLike | None = None,
    progress: Callable[[str], object] | None = None,
    where: str | Callable[..., Any] | None = None,
    objective: str | Callable[..., Any] | None = None,
) -> ReportResult:
    """Write a page that needs no other file and no network, with up to `top` different cases.

    A study of your own code needs `algorithm`, `where` or `objective`: the ratios are recomputed, and only
    what you name runs.
    """
    if Path(output).suffix.lower() not in (".html", ".htm"):
        raise InputError(f"cannot write {output}: a report's name must end in .html")
    if not 1 <= top <= MOST_CASES:
        raise InputError(f"--top must lie between 1 and {MOST_CASES}, but is {top}")
    check_destination(output)
    contents = read_study(study, storage)
    if not contents.trials:
        raise InputError(f"the study {contents.name!r} has no finished trial yet; run a search first")
    resolved = _algorithm_of(contents, algorithm, {"where": where, "objective": objective})
    tell = progress or (lambda _: None)
    tell("Recomputing ratios and simplifying cases")
    findings = gather_findings(contents, resolved, top)
    tell("Drawing")

    from adversary.views.report.page import report_page  # matplotlib is slow to import

    write_atomically(output, report_page(findings).encode(errors="replace"))
    notices = (*contents.notices, *filter(None, [findings.discrepancy]))
    return ReportResult(
        Path(output), contents.name, len(contents.trials), findings.best, tuple(findings.cases), notices
    )


def _algorithm_of(study: StudyContents, named: AlgorithmLike | None, choices: Choices) -> Algorithm:
    """The study's history says nothing of any other algorithm, nor of an edited one."""
    algorithm = study.subject.resolve(named, None, choices)
    held, given = study.subject, Subject.of(algorithm)
    if held.is_same(given):
        return algorithm
    if edited := edited_functions(held.problem, given.problem):
        raise InputError(f"{edited} is not the code that study {study.name!r} was made with; search again")
    if given.is_edit_of(held):
        raise InputError(
            f"{held.algorithm} has changed since study {study.name!r} was made: "
            "search again, or name the earlier version with --algorithm"
        )
    raise InputError(f"study {study.name!r} holds {held}, not {given}")
