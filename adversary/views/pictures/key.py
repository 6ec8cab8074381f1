"""The title above a matplotlib diagram, and the key below it."""

import textwrap

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import ScaledTranslation

from adversary.views.pictures import style
from adversary.views.pictures.pens import POINTS_PER_INCH, Pens, frame_size
from adversary.views.pictures.scene import Scene

# In a frame narrower than this many points, the key has two columns and not three.
_NARROW = 360


def draw_title(ax: Axes, scene: Scene) -> None:
    letters = max(20, int(frame_size(ax)[0] / (0.56 * style.FONT_SIZE)))
    title = ": ".join(scene.title)
    if len(title) > letters:
        parts = (textwrap.wrap(part, letters, max_lines=3, placeholder="…") for part in scene.title)
        title = "\n".join(line for part in parts for line in part)
    ax.set_title(title, fontsize=style.FONT_SIZE, pad=18, parse_math=False, usetex=False)


def draw_key(ax: Axes, scene: Scene) -> None:
    pens = Pens(scene)
    entries = [
        Line2D([], [], **pens.online, **pens.online_done, label="algorithm"),
        Line2D([], [], **pens.offline, **pens.offline_done, label=scene.optimum),
        Line2D([], [], **pens.waiting, label=style.WAITING_TEXT),
    ]
    if scene.greatest_loss is not None:
        entries.append(Line2D([], [], **pens.loss, label=style.LOSS_TEXT))
    entries += [
        Line2D([], [], linestyle="", **pens.release(size), label=text) for text, size in scene.weights
    ]
    below = ScaledTranslation(0, -35 / POINTS_PER_INCH, ax.figure.dpi_scale_trans)
    narrow = frame_size(ax)[0] < _NARROW
    ax.legend(
        handles=entries,
        loc="upper right" if narrow else "upper center",
        bbox_to_anchor=(1 if narrow else 0.5, 0),
        bbox_transform=ax.transAxes + below,
        ncols=2 if narrow else 3,
        frameon=False,
        fontsize=style.SMALL_FONT_SIZE,
        handlelength=2.2,
        handletextpad=0.5,
        columnspacing=0.6 if narrow else 2,
        labelspacing=1.05,
        borderpad=0,
    )
