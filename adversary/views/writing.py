"""Writes evaluated cases to a file, in the format that its extension names."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from adversary.files.atomic import PathLike, check_destination, write_atomically
from adversary.files.contents import claim_path
from adversary.files.documents import evaluation_json, export_json
from adversary.files.json_text import json_text
from adversary.files.spelling import spell
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.instance import Request

PICTURE_EXTENSIONS = (".svg", ".png", ".pdf", ".tex", ".tikz")
EXTENSIONS = (".json", ".csv", *PICTURE_EXTENSIONS)


def check_output(path: PathLike, *, source: object = None) -> None:
    """Refuse, before any work, what `write_cases` would refuse; and to overwrite the input file `source`."""
    extension = Path(path).suffix.lower()
    if extension not in EXTENSIONS:
        raise InputError(f"cannot write {path}: the extension must be one of {', '.join(EXTENSIONS)}")
    check_destination(path)
    with suppress(OSError):
        if isinstance(source, str | os.PathLike) and Path(path).samefile(source):
            raise InputError(f"cannot write {path}: it is the input; choose another name")
    if extension == ".csv":
        check_destination(claim_path(path))


def write_cases(path: PathLike, evaluations: Sequence[Evaluation]) -> None:
    """Write the cases, worst first. A CSV file gets its claim in a second file, at `claim_path`."""
    check_output(path)
    extension = Path(path).suffix.lower()
    if extension in PICTURE_EXTENSIONS:
        from adversary.views.pictures.writing import write_picture  # matplotlib is slow to import

        write_picture(Path(path), evaluations)
    elif extension == ".csv":
        claim = _claim_as_json(evaluations)
        write_atomically(path, cases_as_csv(evaluations).encode())
        write_atomically(claim_path(path), claim.encode())
    else:
        write_atomically(path, cases_as_json(evaluations).encode())


def cases_as_json(evaluations: Sequence[Evaluation]) -> str:
    return json_text(export_json([evaluation_json(each) for each in evaluations]), indent="") + "\n"


def cases_as_csv(evaluations: Sequence[Evaluation]) -> str:
    """Every cell is a number, so none needs quotes."""
    rows: list[tuple[str, ...]] = [("case", *Request._fields)]
    for number, evaluation in enumerate(evaluations, start=1):
        rows += [(str(number), *map(spell, request)) for request in evaluation.instance]
    first_column = 0 if len(evaluations) > 1 else 1
    return "".join(",".join(row[first_column:]) + "\n" for row in rows)


def _claim_as_json(evaluations: Sequence[Evaluation]) -> str:
    """An export without its requests: those of the CSV file are the only ones."""
    cases = [evaluation_json(evaluation) for evaluation in evaluations]
    for case in cases:
        del case["requests"]
    return json_text(export_json(cases), indent="") + "\n"
