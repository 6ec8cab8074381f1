"""Turns matplotlib figures into the bytes of a file, the same bytes each time."""

import io
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import matplotlib
from matplotlib.backends.backend_pdf import PdfPages
from matplotlib.figure import Figure

from adversary.pictures.diagram import SIZE, plot_diagram
from solvers.evaluation import Evaluation

_PNG_DOTS_PER_INCH = 200


@contextmanager
def _saving() -> Iterator[None]:
    """Publishers refuse Type 3 fonts, and an SVG's ids are random unless they are salted."""
    settings = matplotlib.rc_context({"pdf.fonttype": 42, "svg.hashsalt": "adversary"})
    with settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # in the name of a user's algorithm
        yield


def figure_bytes(figure: Figure, kind: str) -> bytes:
    """The figure as `svg` or `png`."""
    buffer = io.BytesIO()
    with _saving():
        metadata = {"Date": None, "Creator": None, "Type": None, "Format": None} if kind == "svg" else None
        figure.savefig(buffer, format=kind, dpi=_PNG_DOTS_PER_INCH, metadata=metadata)
    return buffer.getvalue()


def stacked_diagrams(evaluations: Sequence[Evaluation], size: tuple[float, float] = SIZE) -> Figure:
    """One diagram of that size below the other."""
    figure = Figure(figsize=(size[0], size[1] * len(evaluations)))
    panels = figure.subfigures(len(evaluations), squeeze=False)
    with _saving():
        for evaluation, panel in zip(evaluations, panels.flat, strict=True):
            # Laying out a single diagram and copying its frame keeps the time linear in their number.
            model = plot_diagram(evaluation, Figure(figsize=size, layout="constrained").add_subplot())
            plot_diagram(evaluation, panel.add_axes(model.get_position().bounds))
    return figure


def pdf_pages(evaluations: Sequence[Evaluation]) -> bytes:
    buffer = io.BytesIO()
    with _saving(), PdfPages(buffer, metadata={"CreationDate": None}) as pages:
        for evaluation in evaluations:
            pages.savefig(plot_diagram(evaluation).figure)
    return buffer.getvalue()
