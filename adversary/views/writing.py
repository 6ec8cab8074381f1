"""Writes evaluated cases to a file, in the format that its extension names."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from adversary.files.atomic import PathLike, check_destination, write_atomically
from adversary.files.contents import claim_path
from adversary.files.documents import cases_as_csv, cases_as_json, claim_as_json
from adversary.views.pictures.style import PLAIN, Picture
from solvers.errors import InputError
from solvers.evaluation import Evaluation

PICTURE_EXTENSIONS = (".svg", ".png", ".pdf", ".tex", ".tikz")
EXTENSIONS = (".json", ".csv", *PICTURE_EXTENSIONS)
# A taller image is of no use, and viewers fail on it.
MOST_STACKED = 30


def check_output(path: PathLike | None, *, source: object = None, picture: Picture = PLAIN) -> None:
    """Refuse, before any work, what `write_cases` would refuse; and to overwrite the input file `source`."""
    if picture != PLAIN and Path(path or "").suffix.lower() not in PICTURE_EXTENSIONS:
        kinds = ", ".join(PICTURE_EXTENSIONS)
        raise InputError(f"--title, --scale and --size are for a picture: add an --output in {kinds}")
    if path is None:
        return
    extension = Path(path).suffix.lower()
    if extension not in EXTENSIONS:
        raise InputError(f"cannot write {path}: the extension must be one of {', '.join(EXTENSIONS)}")
    check_destination(path)
    with suppress(OSError):
        if isinstance(source, str | os.PathLike) and Path(path).samefile(source):
            raise InputError(f"cannot write {path}: it is the input; choose another name")
    if extension == ".csv":
        check_destination(claim_path(path))


def write_cases(path: PathLike | None, evaluations: Sequence[Evaluation], picture: Picture = PLAIN) -> None:
    """Write the cases, if there is a path. A CSV file gets its claim in a second file, at `claim_path`."""
    if path is None:
        return
    check_output(path)
    extension = Path(path).suffix.lower()
    if extension in PICTURE_EXTENSIONS:
        try:
            data = _picture_bytes(extension, evaluations, picture)
        except InputError as error:
            raise InputError(f"{path}: {error}") from None
        write_atomically(path, data)
    elif extension == ".csv":
        claim = claim_as_json(evaluations)
        write_atomically(path, cases_as_csv(evaluations).encode())
        write_atomically(claim_path(path), claim.encode())
    else:
        write_atomically(path, cases_as_json(evaluations).encode())


def _picture_bytes(extension: str, evaluations: Sequence[Evaluation], picture: Picture) -> bytes:
    """Several cases get a page each in .pdf and .tex, and stand one below the other in the other formats."""
    if not evaluations:
        raise InputError("there is no case to draw")
    # These imports are slow, above all matplotlib's, which TikZ need not wait for.
    if extension in (".tex", ".tikz"):
        from adversary.views.pictures.tikz import tikz_document, tikz_pictures

        return (tikz_document if extension == ".tex" else tikz_pictures)(evaluations, picture).encode("ascii")
    if extension != ".pdf" and len(evaluations) > MOST_STACKED:
        raise InputError(f"an image holds at most {MOST_STACKED} cases, not {len(evaluations)}: write a .pdf")

    from adversary.views.pictures.rendering import figure_bytes, pdf_pages, stacked_diagrams

    if extension == ".pdf":
        return pdf_pages(evaluations, picture)
    return figure_bytes(stacked_diagrams(evaluations, picture), extension[1:])
