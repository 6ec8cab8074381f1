"""New matplotlib figures, and the settings under which they are drawn."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module

import matplotlib
import matplotlib.style
from matplotlib.figure import Figure, FigureBase
from matplotlib.texmanager import TexManager
from matplotlib.text import Text

from adversary.views.pictures.style import Size
from adversary.views.surroundings import in_notebook


def figure_to_show(size: Size) -> Figure:
    """A notebook shows only pyplot's figures. Elsewhere pyplot would keep them alive, and pick a backend."""
    make = import_module("matplotlib.pyplot").figure if in_notebook() else Figure
    figure: Figure = make(figsize=size, layout="constrained")
    return figure


@contextmanager
def own_settings() -> Iterator[None]:
    """For the files that we write: no matplotlibrc changes them, and they have the same bytes each time."""
    # Publishers refuse Type 3 fonts, and an SVG's ids are random unless they are salted.
    settings = matplotlib.style.context(["default", {"pdf.fonttype": 42, "svg.hashsalt": "adversary"}])
    with settings, warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing from")  # in the name of a user's algorithm
        yield


@contextmanager
def users_settings() -> Iterator[None]:
    """For a figure that the user gets: their style holds, as far as it lets the figure be drawn."""
    with matplotlib.rc_context({"text.usetex": _uses_tex(), "text.parse_math": True}):
        yield


def drop_failing_tex(figure: FigureBase) -> None:
    """From the texts that the user's figure had before it came to us, and so from its later ticks."""
    asking = [text for text in figure.figure.findobj(Text) if text.get_usetex()]
    for text in asking if asking and not _tex_works() else ():
        text.set_usetex(False)


def _uses_tex() -> bool:
    return bool(matplotlib.rcParams["text.usetex"]) and _tex_works()


@cache
def _tex_works() -> bool:
    try:
        TexManager().get_grey("lp")
    except (OSError, RuntimeError):
        return False
    return True
