"""The one way in for instances. Each source becomes named columns, and `read_table` does the rest."""

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import IO, Any, NamedTuple, Protocol, TypeAlias

from adversary.files import limits
from adversary.files.atomic import PathLike
from adversary.files.columns import (
    FIELDS,
    VISIT,
    ColumnNames,
    Renaming,
    assumed_order,
    fields_named,
    header_advice,
    listed,
    parse_renaming,
    wanted_header,
)
from adversary.files.contents import (
    AskProblem,
    FileCase,
    InstanceFile,
    RecordedAlgorithm,
    claim_path,
    located,
)
from adversary.files.decoding import STANDARD_INPUT, plain_text, read_bytes
from adversary.files.headers import NoTableError
from adversary.files.json_parsing import JSON_START, comments_in, parse_json
from adversary.files.markup import plain_lines
from adversary.files.names import LABEL, REMARK, plain_name, usual_role
from adversary.files.numbers import looks_numeric, quoted
from adversary.files.objects import is_listing, object_table, place_of
from adversary.files.remarks import check_remarks
from adversary.files.settings import (
    READ_KEYS,
    check_choices,
    check_keys,
    is_choice,
    recorded_algorithm,
    refuse_other_problems,
)
from adversary.files.table import Table, read_table
from adversary.files.text_tables import text_table
from adversary.files.workbooks import ZIP_MARK, Sheet, sheets_as_text
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.problem import DEFAULT_PROBLEM, Problem

__all__ = ["ColumnNames", "Source", "read_instances"]


class HasEvaluations(Protocol):
    @property
    def evaluations(self) -> tuple[Evaluation, ...]: ...


Source: TypeAlias = PathLike | IO[Any] | Iterable[Any] | Evaluation | HasEvaluations
# The problem that is posed, given the algorithm that the file records.
ProblemOf: TypeAlias = Callable[[RecordedAlgorithm | None], Problem]
_Document: TypeAlias = tuple[str, dict[str, Any]]  # a case's place, and its keys in lower case


def read_instances(
    source: Source, columns: ColumnNames | None = None, problem: Problem | ProblemOf | None = None
) -> InstanceFile:
    """The cases in a file or stream, told apart by content; in a table or rows; or in a result.

    "-" is standard input. `columns` says which column is which, as in "position=x,release=t".
    `problem` decides which columns are needed, and what a refusal advises. By default it is the file's own.
    """
    renaming = parse_renaming(columns)
    problem_of = (lambda _: problem) if isinstance(problem, Problem) else problem or _own_problem
    if isinstance(source, Evaluation) or "evaluations" in dir(source):
        return _read_result(getattr(source, "evaluations", [source]))
    if isinstance(source, str | os.PathLike) or hasattr(source, "read"):
        file = _read_file(source, renaming, problem_of)
    else:
        file = _read_object("rows", source, renaming, problem_of)
        ordered = (assumed_order(VISIT), assumed_order(FIELDS))  # in Python that is no assumption
        file = replace(file, notices=tuple(text for text in file.notices if text not in ordered))
    assumed = file.notices_under(_own_problem(file.algorithm))
    notices = dict.fromkeys(f"{file.name}: {text}" for text in assumed + file.contradictions)
    return replace(file, notices=tuple(notices))


def _own_problem(recorded: RecordedAlgorithm | None) -> Problem:
    return (recorded and recorded.problem) or DEFAULT_PROBLEM


def _asking(problem_of: ProblemOf, document: _Document | None) -> AskProblem:
    recorded = _recorded_in(document)
    return cache(lambda: problem_of(recorded))


def _recorded_in(document: _Document | None) -> RecordedAlgorithm | None:
    return _described(FileCase(()), document).algorithm


def _read_result(evaluations: Iterable[Any]) -> InstanceFile:
    cases = []
    for evaluation in evaluations:
        ran = evaluation.algorithm
        recorded = RecordedAlgorithm(ran.name, ran.parameters, ran.fingerprint, ran.problem)
        cases.append(FileCase(evaluation.instance, recorded, ran=ran))
    if not cases:
        raise InputError("the result holds no instance")
    return InstanceFile("the result", tuple(cases))


def _read_file(source: Any, renaming: Renaming, problem_of: ProblemOf) -> InstanceFile:
    path = os.fspath(source) if isinstance(source, str | os.PathLike) else getattr(source, "name", None)
    path = path if isinstance(path, str) else "the stream"
    name = "standard input" if path == STANDARD_INPUT else _printable(path)
    with located(name):
        data = read_bytes(source)
        sheets = sheets_as_text(data) if data.startswith(ZIP_MARK) else None
        text = plain_text(data) if sheets is None else ""
    if sheets is not None:
        return _read_sheets(name, sheets, renaming, _asking(problem_of, None))
    if JSON_START.match(text):
        root = parse_json(name, text)
        if not renaming and _is_bare_triples(root) and (asked := problem_of(None)).rides:
            raise InputError(f"{name}: {header_advice(asked)}")
        file = _read_object(name, root, renaming, problem_of)
        remarks = check_remarks(name, comments_in(text), cache(lambda: problem_of(file.algorithm)))
        return replace(file, notices=(*file.notices, *remarks))
    has_claim = path != STANDARD_INPUT and os.path.isfile(claim_path(path))  # noqa: PTH113 (never raises)
    claim = _read_claim(str(claim_path(path)), problem_of) if has_claim else None
    problem = _asking(problem_of, claim.documents[0] if claim else None)
    file = _from_tables(name, [(text_table(name, text, renaming, problem), None, problem)], renaming)
    return _with_claim(file, claim) if claim else file


def _is_bare_triples(root: Any) -> bool:
    """Rides are written in many orders, so only the key "requests" vouches for ours."""
    first = root[0] if isinstance(root, list) and root else None
    return isinstance(first, list) and len(first) == len(VISIT) and all(map(looks_numeric, first))


def _from_tables(
    name: str, tables: Iterable[tuple[Table, _Document | None, AskProblem]], renaming: Renaming
) -> InstanceFile:
    cases, notices, count = list[FileCase](), list[str](), 0
    for table, document, problem in tables:
        limits.check_table_size(table.place, count := count + len(table.rows), 0)
        instances, assumed = read_table(table, renaming, problem)
        cases += [_described(FileCase(instance), document) for instance in instances]
        notices += assumed
        with located(name):
            limits.check_case_count(len(cases))
            for instance in instances:
                limits.check_denominators(instance)
    return InstanceFile(name, tuple(cases), tuple(notices))


def _described(case: FileCase, document: _Document | None) -> FileCase:
    if document is None:
        return case
    with located(document[0]):
        return replace(case, algorithm=recorded_algorithm(document[1]), claim=document[1])


def _read_sheets(name: str, sheets: Sequence[Sheet], renaming: Renaming, problem: AskProblem) -> InstanceFile:
    """Every sheet that holds a table is a case."""
    tables, notices = [], []
    for title, text, unseen in sheets:
        notices += unseen
        if not text.strip():
            continue
        with located(place := f"{name}, sheet {quoted(title)}"):
            text = plain_text(text.encode())
        try:
            tables.append(text_table(place, text, renaming, problem))
        except NoTableError:
            notices.append(f"the sheet {quoted(title)} holds no table, and is skipped")
            notices += check_remarks(place, plain_lines(place, text), problem)
    if not tables:
        raise InputError(f"{name}: no visible sheet has {wanted_header(problem())}")
    if len(tables) > 1:
        notices.append(f"each of its {len(tables)} sheets with a table is read as a case")
    file = _from_tables(name, [(table, None, problem) for table in tables], renaming)
    return replace(file, notices=(*notices, *file.notices))


def _read_object(name: str, root: Any, renaming: Renaming, problem_of: ProblemOf) -> InstanceFile:
    documents, contradictions = _documents(name, root)
    posed = ((document, _asking(problem_of, document)) for document in documents)
    tables = ((_table_in(name, each, renaming, problem), each, problem) for each, problem in posed)
    return replace(_from_tables(name, tables, renaming), contradictions=contradictions)


def _table_in(name: str, document: _Document, renaming: Renaming, problem: AskProblem) -> Table:
    place, keys = document
    if not is_listing(keys.get("requests")):
        raise InputError(f'{place}: expected a table, or the key "requests" with a list of requests')
    table = object_table(name, keys["requests"], renaming)
    # Rows of four numbers are as a result lists them: rides, unless the problem has another fourth field.
    is_open = assumed_order(FIELDS) in table.notices and not _own_problem(_recorded_in(document)).rides
    if is_open and len(problem().fields) == len(FIELDS):
        table.names = problem().fields
    others = [key for key in keys if key not in READ_KEYS]
    missing = set(FIELDS) - fields_named(table.names, renaming) if any(table.names) else ()
    for key in others:
        if usual_role(key, loosely=False) in FIELDS or (
            usual_role(key) in missing and type(keys[key]) is not str
        ):
            raise InputError(f"{place}: {quoted(key)} must stand in each of the requests, not beside them")
    table.notices += check_choices(place, keys, problem)
    # Beside a ratio, the other keys are the rest of a claim.
    ignored = [] if "ratio" in keys else [key for key in others if not is_choice(key)]
    if numbers := [quoted(key) for key in ignored if looks_numeric(keys[key])]:
        table.notices.append(f"ignored, although they hold numbers: {listed(numbers)}")
    if rest := [quoted(key) for key in ignored if not looks_numeric(keys[key]) and not _is_remark(key)]:
        table.notices.append(f"ignored keys: {listed(rest)}")
    return table


def _is_remark(key: str) -> bool:
    """Also `random`, which we write beside the algorithm's name."""
    return key == "random" or any(pattern.fullmatch(plain_name(key)) for pattern in (LABEL, REMARK))


def _documents(name: str, root: Any) -> tuple[list[_Document], tuple[str, ...]]:
    """The keys of each case, and where the file contradicts itself."""
    if isinstance(root, list) and root and all(_has_key(item, "requests") for item in root):
        root = {"cases": root}
    elif not isinstance(root, Mapping):
        root = {"requests": root}
    elif root and not _has_key(root, "requests", "cases", "ratio"):
        # A table by columns, perhaps beside settings; or a single request.
        columns = {key: value for key, value in root.items() if is_listing(value) and key not in READ_KEYS}
        lists = {key: value for key, value in columns.items() if not isinstance(value, Mapping)}
        if columns := lists or columns:
            with located(place_of(name, root)):
                check_keys({str(next(iter(columns))): None})  # "reqests" is no column
            root = {key: value for key, value in root.items() if key not in columns} | {"requests": columns}
        elif not columns and not _has_key(root, *READ_KEYS):
            root = {"requests": [root]}
    place, top = _document(name, root)
    if "cases" not in top:
        return [(place, top)], ()
    given = top.pop("cases")
    with located(place):
        if not isinstance(given, list) or not given:
            raise InputError('"cases" must be a list that is not empty')
        limits.check_case_count(len(given))
    cases = [_document(name, case) for case in given]
    if "requests" not in top and "ratio" not in top:
        return [(place, top | case) for place, case in cases], ()  # the algorithm may be named once for all
    differing = ", ".join(quoted(key) for key, value in cases[0][1].items() if value != top.get(key))
    contradiction = f"the top level, taken as case 1, differs from the first of the cases in {differing}"
    return [(place, top), *cases[1:]], (contradiction,) if differing else ()


def _has_key(value: Any, *keys: str) -> bool:
    return isinstance(value, Mapping) and any(str(key).strip().lower() in keys for key in value)


def _document(name: str, value: Any) -> _Document:
    with located(place := place_of(name, value)):
        if not isinstance(value, Mapping):
            raise InputError('expected an object with the key "requests"')
        if len(value) > limits.MAX_KEYS:
            raise InputError(f"more keys than the limit of {limits.MAX_KEYS}")
        keys = {str(key).strip().lower(): each for key, each in value.items()}
        check_keys(keys)
        if len(keys) < len(value):
            raise InputError("duplicate key: two differ only in letter case or spacing")
    refuse_other_problems(place, keys)
    return place, keys


class _Claim(NamedTuple):
    name: str
    documents: list[_Document]
    contradictions: tuple[str, ...]


def _read_claim(path: str, problem_of: ProblemOf) -> _Claim:
    with located(name := _printable(path)):
        text = plain_text(read_bytes(path))
    claim = _Claim(name, *_documents(name, parse_json(name, text)))
    for document in claim.documents:
        check_choices(*document, _asking(problem_of, document))
    return claim


def _with_claim(table: InstanceFile, claim: _Claim) -> InstanceFile:
    name, documents, contradictions = claim
    if len(documents) != len(table.cases):
        mismatch = f"it holds {len(table.cases)} cases, but {name} speaks of {len(documents)} and is ignored"
        return replace(table, contradictions=(mismatch,))
    notices = (*table.notices, f"its algorithm is recorded in {name}")
    return InstanceFile(table.name, tuple(map(_described, table.cases, documents)), notices, contradictions)


def _printable(name: str) -> str:
    return name if name.isprintable() and name else repr(name)
