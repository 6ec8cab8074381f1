"""Pictures under a user's matplotlibrc."""

import io

import matplotlib
import pytest
from matplotlib.figure import Figure

from adversary import plot_diagram, plot_sweep
from adversary.results.curves import SweepPoint
from adversary.views.pictures.curves import plot_bytes
from adversary.views.pictures.rendering import figure_bytes, stacked_diagrams
from tests.support.pictured import gallery

# The preamble fails where LaTeX is installed, too.
NO_TEX = {"text.usetex": True, "text.latex.preamble": r"\usepackage{not-installed}"}
STYLE = {"font.size": 30, "savefig.bbox": "tight", "axes.facecolor": "black", "text.parse_math": False}


def test_no_setting_changes_a_file_that_we_write():
    def files():
        case = gallery("plateau")
        return figure_bytes(stacked_diagrams([case]), "svg"), plot_bytes([SweepPoint.of(case, "beta")], "svg")

    plain = files()
    with matplotlib.rc_context(NO_TEX | STYLE):
        assert files() == plain


@pytest.mark.parametrize("own_axes", [False, True])
def test_a_users_figure_keeps_their_style_and_does_without_a_failing_tex(own_axes):
    case = gallery("plateau")
    with matplotlib.rc_context(NO_TEX | {"axes.facecolor": "black"}):
        for plot, shown in ((plot_diagram, case), (plot_sweep, [SweepPoint.of(case, "beta")])):
            ax = plot(shown, Figure(layout="constrained").add_subplot() if own_axes else None)
            ax.figure.savefig(picture := io.BytesIO(), format="png", dpi=30)
            assert picture.getvalue().startswith(b"\x89PNG")
            assert ax.get_facecolor() == (0, 0, 0, 1)
        assert matplotlib.rcParams["text.usetex"]
