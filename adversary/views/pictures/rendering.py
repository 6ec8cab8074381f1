"""Turns matplotlib figures into the bytes of a file, the same bytes each time."""

import io
from collections.abc import Sequence
from functools import partial

from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from adversary.views.pictures.diagram import plot_diagram
from adversary.views.pictures.figures import own_settings
from adversary.views.pictures.style import PLAIN, SIZE, Picture
from solvers.evaluation import Evaluation

_PNG_DOTS_PER_INCH = 200
_GAP = 0.3  # inches between stacked diagrams


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """The figure as `svg` or `png`."""
    buffer = io.BytesIO()
    with own_settings():
        metadata = {"Date": None, "Creator": None, "Type": None, "Format": None} if kind == "svg" else None
        figure.savefig(buffer, format=kind, dpi=_PNG_DOTS_PER_INCH, metadata=metadata)
    return buffer.getvalue()


def stacked_diagrams(evaluations: Sequence[Evaluation], picture: Picture = PLAIN) -> Figure:
    """One diagram below the other."""
    size, draw = picture.size or SIZE, partial(plot_diagram, title=picture.title, scale=picture.scale)
    with own_settings():
        singles = [Figure(figsize=size, layout="constrained") for _ in evaluations]
        frames = [
            draw(evaluation, single.add_subplot()).get_position().bounds
            for evaluation, single in zip(evaluations, singles, strict=True)
        ]
        if len(singles) == 1:
            singles[0].set_layout_engine("none")  # it is laid out already
            return singles[0]
        # One layout for all would be solved anew for each diagram; copying the frames keeps the time linear.
        pitch = 1 + _GAP / size[1]
        total = pitch * (len(singles) - 1) + 1
        figure = Figure(figsize=(size[0], size[1] * total))
        for row, (evaluation, (left, bottom, width, height)) in enumerate(
            zip(evaluations, frames, strict=True)
        ):
            bottom += total - 1 - row * pitch
            draw(evaluation, figure.add_axes((left, bottom / total, width, height / total)))
    return figure


def pdf_pages(evaluations: Sequence[Evaluation], picture: Picture) -> bytes:
    buffer = io.BytesIO()
    with own_settings(), PdfPages(buffer, metadata={"CreationDate": None}) as pages:
        for evaluation in evaluations:
            pages.savefig(stacked_diagrams([evaluation], picture))
    return buffer.getvalue()
