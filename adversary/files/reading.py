"""The one way in for instances: from a file, from standard input, or from a Python caller's rows."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Protocol, TypeAlias

from adversary.files import limits
from adversary.files.atomic import PathLike
from adversary.files.columns import ASSUMED_ORDER
from adversary.files.contents import Case, InstanceFile, RecordedAlgorithm, claim_path, located
from adversary.files.decoding import STANDARD_INPUT, read_text
from adversary.files.json_parsing import parse_json
from adversary.files.json_reading import case_documents, read_json, recorded_algorithm
from adversary.files.json_requests import read_requests
from adversary.files.table_reading import read_table
from solvers.errors import InputError
from solvers.evaluation import Evaluation


class Result(Protocol):
    @property
    def evaluations(self) -> tuple[Evaluation, ...]: ...


Source: TypeAlias = PathLike | Iterable[Any] | Evaluation | Result
ColumnNames: TypeAlias = str | Mapping[str, str]

# Past any comments, a brace, or a bracket that does not open a title such as [draft].
_JSON_START = re.compile(r"(?:\s|(?://|#).*|/\*(?s:.*?)\*/)*+(?:\{|\[(?! *[^\W\d]))")


def read_instances(source: Source, columns: ColumnNames | None = None) -> InstanceFile:
    """The cases in a file, told apart by content; "-" is standard input. Rows are read as one case."""
    if (
        isinstance(source, Evaluation)
        or hasattr(type(source), "evaluations")
        or "evaluations" in getattr(source, "__dict__", ())
    ):
        return _read_result(getattr(source, "evaluations", (source,)))
    if columns:
        raise InputError("columns cannot be renamed; name them position, release, weight")
    file = _read_file(source) if isinstance(source, str | os.PathLike) else _read_rows(source)
    with located(file.name):
        for instance in file.instances:
            limits.check_request_count(len(instance))
            limits.check_denominators(instance)
    return replace(file, notices=tuple(f"{file.name}: {text}" for text in file.notices + file.contradictions))


def _read_result(evaluations: Iterable[Any]) -> InstanceFile:
    cases = []
    for evaluation in evaluations:
        ran = evaluation.algorithm
        recorded = RecordedAlgorithm(ran.name, ran.parameters, ran.fingerprint)
        cases.append(Case(evaluation.instance, recorded, ran=ran))
    if not cases:
        raise InputError("the result holds no instance")
    return InstanceFile("the result", tuple(cases))


def _read_file(path: PathLike) -> InstanceFile:
    name = "standard input" if path == STANDARD_INPUT else _printable(os.fspath(path))
    with located(name):
        text = read_text(path)
    if _JSON_START.match(text):
        return read_json(name, text)
    table = read_table(name, text)
    has_claim = path != STANDARD_INPUT and os.path.isfile(claim_path(path))  # noqa: PTH113 (never raises)
    return _with_claim(table, claim_path(path)) if has_claim else table


def _read_rows(rows: Any) -> InstanceFile:
    if hasattr(rows, "columns") and hasattr(rows, "to_dict"):  # a pandas DataFrame
        rows = rows.to_dict("records")
    if isinstance(rows, dict):
        rows = rows.get("requests")
    if not isinstance(rows, Iterable):
        raise InputError("an instance is a file's path, or rows (position, release, weight)")
    instance, notices = read_requests("rows", list(rows))
    return InstanceFile("rows", (Case(instance),), tuple(text for text in notices if text != ASSUMED_ORDER))


def _with_claim(table: InstanceFile, path: Path) -> InstanceFile:
    name = _printable(str(path))
    with located(name):
        text = read_text(path)
    documents, contradictions = case_documents(name, parse_json(name, text))
    if len(documents) != len(table.cases):
        mismatch = f"it holds {len(table.cases)} cases, but {name} speaks of {len(documents)} and is ignored"
        return replace(table, contradictions=(mismatch,))
    cases = tuple(
        Case(instance, recorded_algorithm(name, document), document)
        for instance, document in zip(table.instances, documents, strict=True)
    )
    notices = (*table.notices, f"its algorithm is recorded in {name}")
    return InstanceFile(table.name, cases, notices, contradictions)


def _printable(name: str) -> str:
    return name if name.isprintable() and name else repr(name)
