"""Writes diagrams to a file, in the format that its extension names."""

from collections.abc import Sequence
from pathlib import Path

from adversary.files.atomic import PathLike, write_atomically
from adversary.views.pictures.tikz import tikz_document, tikz_pictures
from adversary.views.writing import PICTURE_EXTENSIONS
from solvers.errors import InputError
from solvers.evaluation import Evaluation

# A taller image is of no use, and viewers fail on it.
MOST_STACKED = 30


def write_picture(path: PathLike, evaluations: Sequence[Evaluation]) -> None:
    """Several cases get a page each in .pdf and .tex, and stand one below the other in the other formats."""
    path = Path(path)
    try:
        data = picture_bytes(path.suffix.lower(), evaluations)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    write_atomically(path, data)


def picture_bytes(extension: str, evaluations: Sequence[Evaluation]) -> bytes:
    if extension not in PICTURE_EXTENSIONS:
        raise InputError(f"a picture's name must end in one of {', '.join(PICTURE_EXTENSIONS)}")
    if not evaluations:
        raise InputError("there is no case to draw")
    if extension in (".tex", ".tikz"):
        return (tikz_document if extension == ".tex" else tikz_pictures)(evaluations).encode("ascii")
    if extension != ".pdf" and len(evaluations) > MOST_STACKED:
        raise InputError(f"an image holds at most {MOST_STACKED} cases, not {len(evaluations)}: write a .pdf")

    # Importing matplotlib takes about a second, which TikZ need not wait for.
    from adversary.views.pictures.rendering import figure_bytes, pdf_pages, stacked_diagrams

    if extension == ".pdf":
        return pdf_pages(evaluations)
    return figure_bytes(stacked_diagrams(evaluations), extension[1:])
