"""The space-time diagram in matplotlib."""

from typing import Protocol

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D, ScaledTranslation

from adversary.views.pictures import style
from adversary.views.pictures.bands import phase_bands
from adversary.views.pictures.key import draw_key, draw_title
from adversary.views.pictures.labels import number_requests
from adversary.views.pictures.pens import POINTS_PER_INCH, Pens, frame_size
from adversary.views.pictures.scene import Scene, build_scene
from adversary.views.pictures.style import SIZE, Picture, Scale, Size
from solvers.errors import InputError
from solvers.evaluation import Evaluation


class _Result(Protocol):
    @property
    def evaluations(self) -> tuple[Evaluation, ...]: ...


def plot_diagram(
    case: Evaluation | _Result,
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
        ax = Figure(figsize=size or SIZE, layout="constrained").add_subplot()
    elif size is not None:
        raise InputError("size is for a new figure, so it does not go with ax")
    scene = build_scene(case, frame_size(ax), picture)
    _set_axes(ax, scene)
    _draw_routes(ax, scene)
    _draw_requests(ax, scene)
    draw_title(ax, scene)
    draw_key(ax, scene)
    _settle_layout(ax)
    _draw_phases(ax, scene)
    _draw_numbers(ax, scene)
    return ax


def _settle_layout(ax: Axes) -> None:
    figure = ax.get_figure(root=True)
    if figure is not None and (engine := figure.get_layout_engine()) is not None:
        engine.execute(figure)


def _set_axes(ax: Axes, scene: Scene) -> None:
    width, height = frame_size(ax)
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


def _draw_routes(ax: Axes, scene: Scene) -> None:
    pens = Pens(scene)
    ax.plot(*zip(*scene.offline, strict=True), **pens.offline, zorder=4, gid="offline")
    ax.plot(*zip(*scene.online, strict=True), **pens.online, zorder=5, gid="online")


def _draw_requests(ax: Axes, scene: Scene) -> None:
    pens = Pens(scene)
    marks = sorted(scene.marks, key=lambda mark: -mark.radius)  # so that no disc hides a smaller one
    positions, releases, online, offline, radii = zip(*marks, strict=True)
    ax.hlines(positions, releases, [mark.last for mark in marks], **pens.waiting, zorder=2)
    if scene.greatest_loss is not None:
        mark = scene.marks[scene.greatest_loss]
        ax.plot([mark.offline, mark.online], [mark.position] * 2, **pens.loss, zorder=1.5, gid="loss")
    areas = [(2 * radius) ** 2 for radius in radii]
    ax.scatter(releases, positions, areas, style.REQUEST, edgecolors=style.INK, linewidths=pens.rim, zorder=3)
    ax.plot(offline, positions, linestyle="", **pens.offline_done, zorder=6)
    ax.plot(online, positions, linestyle="", **pens.online_done, zorder=7)


def _draw_phases(ax: Axes, scene: Scene) -> None:
    bands = phase_bands(scene, frame_size(ax)[0])
    for band in bands:
        if band.number % 2:
            ax.axvspan(band.start, band.end, color=style.PHASE, linewidth=0, zorder=0)
        ax.axvline(band.start, color=style.REQUEST, linewidth=0.5, zorder=1)
        if band.numbered:
            _write_above(ax, str(band.number), band.middle, "center")
    if bands:
        _write_above(ax, "phase ", 0, "right")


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
    for label in number_requests(scene, *frame_size(ax)):
        mark = scene.marks[label.request]
        colour = style.ONLINE if label.place == "completion" else style.INK
        # matplotlib's stubs ask for an affine transform, but it takes any.
        at_marker = ScaledTranslation(label.time, mark.position, ax.transData)  # type: ignore[arg-type]
        around_marker = in_points + at_marker
        ax.text(
            label.offset.real,
            label.offset.imag,
            str(label.request + 1),
            transform=around_marker,
            horizontalalignment="center",
            verticalalignment="center_baseline",
            fontsize=style.SMALL_FONT_SIZE,
            color=colour,
            zorder=8,
            in_layout=False,
        )
        if label.place == "line":
            half = len(str(label.request + 1)) * style.DIGIT_WIDTH / 2
            gap = [label.offset.real - half, label.offset.real + half]
            ax.add_artist(
                Line2D(gap, [0, 0], transform=around_marker, color="white", linewidth=2, zorder=2.5)
            )
        if label.tie:
            across, up = [end.real for end in label.tie], [end.imag for end in label.tie]
            ax.add_artist(Line2D(across, up, transform=around_marker, color=colour, linewidth=0.4, zorder=8))
