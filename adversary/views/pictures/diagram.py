"""The space-time diagram in matplotlib."""

import math
import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D, ScaledTranslation

from adversary.files.reading import HasEvaluations
from adversary.views.pictures import style
from adversary.views.pictures.figures import drop_failing_tex, figure_to_show, users_settings
from adversary.views.pictures.labels import number_requests
from adversary.views.pictures.scene import Chart, Lines, Scene, build_scene
from adversary.views.pictures.style import POINTS_PER_INCH, SIZE, Picture, Scale, Size
from solvers.errors import InputError
from solvers.evaluation import Evaluation

# In a frame narrower than this many points, the key has two columns and not three.
_NARROW = 360
_GAP = (math.nan, math.nan)  # lifts the pen
# The z-orders of a faint line, of the gap that a number makes in it, of all other layers, and of the numbers.
_FAINT, _ERASED, _INK, _NUMBERS = 2, 3, 4, 5


@users_settings()
def plot_diagram(
    case: Evaluation | HasEvaluations,
    ax: Axes | None = None,
    *,
    scale: Scale = "auto",
    title: str | None = None,
    size: Size | None = None,
) -> Axes:
    """Draw both routes, the requests and the phases, with time across and position up.

    Of a result it draws the first case. The data coordinates are the instance's own. `size`, in inches, is
    for a new figure. Give an `ax` of your own its final size first: the labels are fitted to it.
    """
    picture = Picture(title, scale, size)
    if not isinstance(case, Evaluation):
        if not hasattr(case, "evaluations"):
            raise InputError("plot_diagram draws a result, such as that of evaluate(instance)")
        case = case.evaluations[0]
    if ax is None:
        ax = figure_to_show(size or SIZE).add_subplot()
    elif size is not None:
        raise InputError("size is for a new figure, so it does not go with ax")
    drop_failing_tex(ax.figure)
    scene = build_scene(case, _frame_size(ax), picture)
    _set_axes(ax, scene)
    _draw_layers(ax, scene)
    _draw_title(ax, scene)
    _draw_key(ax, scene)
    if scene.chart:
        _draw_chart(ax, scene, scene.chart)
    figure = ax.figure.figure  # that of a subfigure is the whole
    if (engine := figure.get_layout_engine()) is not None:
        # What follows needs the frame's final size. A chart shrinks with the frame, so that takes rounds.
        for _ in range(3 if scene.chart else 1):
            engine.execute(figure)
    _draw_bands(ax, scene)
    _draw_numbers(ax, scene)
    return ax


def _frame_size(ax: Axes) -> tuple[float, float]:
    """The width and height in points."""
    dots_per_point = ax.figure.dpi / POINTS_PER_INCH
    return ax.bbox.width / dots_per_point, ax.bbox.height / dots_per_point


def _set_axes(ax: Axes, scene: Scene) -> None:
    width, height = _frame_size(ax)
    for axis, drawn, set_scale, most in (
        (scene.time, ax.xaxis, ax.set_xscale, round(width / 45)),
        (scene.position, ax.yaxis, ax.set_yscale, round(height / 22)),
    ):
        if axis.linear_width:
            set_scale("asinh", linear_width=axis.linear_width)
        ticks = axis.ticks(max(most, 3))
        drawn.set_ticks([tick.value for tick in ticks], [f"${tick.label}$" for tick in ticks])
        drawn.set_ticks([], minor=True)
        drawn.set_label_text(axis.name, fontsize=style.FONT_SIZE)
    ax.set_xlim(scene.time.low, scene.time.high)
    ax.set_ylim(scene.position.low, scene.position.high)
    ax.tick_params(labelsize=style.FONT_SIZE - 1, length=3, width=0.6)
    ax.spines[:].set_linewidth(0.6)
    ax.axhline(0, color=style.REQUEST, linewidth=0.6, zorder=1)


def _pen(scene: Scene, name: str | None, thickness: float = 1) -> dict[str, Any]:
    if name is None:
        return {"linestyle": ""}
    pen = style.PENS[name]
    width, dashes = pen.width * thickness * scene.line_scale, (0, pen.dashes) if pen.dashes else "-"
    return {"color": pen.colour, "linewidth": width, "linestyle": dashes, "solid_capstyle": "butt"}


def _draw_layers(ax: Axes, scene: Scene) -> None:
    for layer in scene.layers:
        if isinstance(layer, Lines):
            points = [point for path in layer.paths for point in (_GAP, *path)][1:]
            depth = _FAINT if style.PENS[layer.name].faint else _INK
            pen = _pen(scene, layer.name, layer.thickness)
            ax.plot(*zip(*points, strict=True), **pen, zorder=depth, gid=layer.name)
        else:
            marker = style.MARKERS[layer.name]
            dots = sorted(layer.dots, key=lambda dot: -dot[1])  # so that no disc hides a smaller one
            ax.scatter(
                [time for (time, _), _ in dots],
                [position for (_, position), _ in dots],
                [(2 * radius) ** 2 for _, radius in dots],
                marker.fill,
                marker="D" if marker.diamond else "o",
                edgecolors=marker.edge,
                linewidths=style.RIM * scene.line_scale,
                zorder=_INK,
                gid=layer.name,
            )


def _draw_chart(ax: Axes, scene: Scene, chart: Chart) -> None:
    side = ax.inset_axes((1 + style.CHART_GAP, 0, style.CHART_WIDTH, 1))
    for name, paths, _ in chart.lines:
        points = [point for path in paths for point in (_GAP, *path)][1:]
        side.plot(*zip(*points, strict=True), **_pen(scene, name), gid=f"chart {name}")
    side.yaxis.set(ticks_position="right", label_position="right")
    for axis, drawn, most in ((chart.draw, side.xaxis, 4), (chart.ratio, side.yaxis, 8)):
        ticks = axis.ticks(most)
        drawn.set_ticks([tick.value for tick in ticks], [f"${tick.label}$" for tick in ticks])
        drawn.set_label_text(axis.name, fontsize=style.FONT_SIZE)
    side.set(xlim=(chart.draw.low, chart.draw.high), ylim=(chart.ratio.low, chart.ratio.high))
    side.tick_params(labelsize=style.FONT_SIZE - 1, length=3, width=0.6)
    side.spines[:].set_linewidth(0.6)


def _draw_title(ax: Axes, scene: Scene) -> None:
    letters = max(20, int(_frame_size(ax)[0] / (0.56 * style.FONT_SIZE)))
    title = ": ".join(scene.title)
    if len(title) > letters:
        parts = (textwrap.wrap(part, letters, max_lines=3, placeholder="…") for part in scene.title)
        title = "\n".join(line for part in parts for line in part)
    ax.set_title(title, fontsize=style.FONT_SIZE, pad=18, parse_math=False, usetex=False)


def _draw_key(ax: Axes, scene: Scene) -> None:
    entries = []
    for text, pen, name, radius in scene.key:
        entries.append(entry := Line2D([], [], **_pen(scene, pen), label=text))
        if name is not None:
            marker = style.MARKERS[name]
            size = 2 * (radius or marker.radius * scene.marker_scale)
            entry.set(
                marker="D" if marker.diamond else "o", markersize=size, mfc=marker.fill, mec=marker.edge
            )
            entry.set_markeredgewidth(style.RIM * scene.line_scale)
    below = ScaledTranslation(0, -35 / POINTS_PER_INCH, ax.figure.dpi_scale_trans)
    narrow = _frame_size(ax)[0] < _NARROW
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


def _draw_bands(ax: Axes, scene: Scene) -> None:
    bands = list(scene.bands(_frame_size(ax)[0]))
    for band in bands:
        start, end = scene.time.value_at(band.start), scene.time.value_at(band.end)
        if band.shaded:
            ax.axvspan(start, end, color=style.PHASE, linewidth=0, zorder=0)
        ax.axvline(start, color=style.REQUEST, linewidth=0.5, zorder=1)
        if band.number:
            _write_above(ax, band.number, band.number_at, "center")
    if bands:
        _write_above(ax, f"{scene.stage} ", 0, "right")


def _write_above(ax: Axes, text: str, across: float, alignment: str) -> None:
    ax.annotate(
        text,
        (across, 1),
        (0, 4),
        xycoords="axes fraction",
        textcoords="offset points",
        horizontalalignment=alignment,
        fontsize=style.SMALL_FONT_SIZE,
        color=style.INK,
    ).set_in_layout(False)


def _draw_numbers(ax: Axes, scene: Scene) -> None:
    in_points = Affine2D().scale(1 / POINTS_PER_INCH) + ax.figure.dpi_scale_trans
    for label in number_requests(scene, *_frame_size(ax)):
        colour = style.ONLINE if label.place == "completion" else style.INK
        # matplotlib's stubs ask for an affine transform, but it takes any.
        at_marker = ScaledTranslation(*label.anchor, ax.transData)  # type: ignore[arg-type]
        around_marker = in_points + at_marker
        ax.text(
            label.offset.real,
            label.offset.imag,
            label.text,
            transform=around_marker,
            horizontalalignment="center",
            verticalalignment="center_baseline",
            fontsize=style.SMALL_FONT_SIZE,
            color=colour,
            zorder=_NUMBERS,
            in_layout=False,
        )
        if label.place == "line":
            gap = [label.offset.real - label.width / 2, label.offset.real + label.width / 2]
            ax.add_artist(
                Line2D(gap, [0, 0], transform=around_marker, color="white", linewidth=2, zorder=_ERASED)
            )
        if label.tie:
            across, up = [end.real for end in label.tie], [end.imag for end in label.tie]
            tie = Line2D(across, up, transform=around_marker, color=colour, linewidth=0.4, gid="tie")
            ax.add_artist(tie).set_zorder(_NUMBERS)
