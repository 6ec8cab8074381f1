"""The space-time diagram in matplotlib."""

import textwrap
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D, ScaledTranslation

from adversary.pictures import style
from adversary.pictures.axes import Scale
from adversary.pictures.labels import number_requests, phase_bands
from adversary.pictures.scene import Scene, build_scene
from solvers.evaluation import Evaluation

SIZE = (6.5, 4.4)  # inches
_POINTS_PER_INCH = 72
# In a frame narrower than this many points, the title and the key take more lines.
_NARROW = 340

_ONLINE: dict[str, Any] = {"color": style.ONLINE, "linewidth": style.ONLINE_WIDTH}
_OFFLINE: dict[str, Any] = {"color": style.OFFLINE, "linewidth": style.OFFLINE_WIDTH, "dashes": (2.4, 1)}


def plot_diagram(evaluation: Evaluation, ax: Axes | None = None, *, scale: Scale = "auto") -> Axes:
    """Draw both routes, the requests and the phases, with time across and position up.

    The data coordinates are the instance's own. Give `ax` its final size first: the labels are fitted to it.
    """
    scene = build_scene(evaluation, scale)
    if ax is None:
        ax = Figure(figsize=SIZE, layout="constrained").add_subplot()
    _set_axes(ax, scene)
    _draw_routes(ax, scene)
    _draw_requests(ax, scene)
    _draw_title_and_key(ax, scene)
    _settle_layout(ax)
    _draw_phases(ax, scene)
    _draw_numbers(ax, scene)
    return ax


def _frame(ax: Axes) -> tuple[float, float]:
    """The width and height in points."""
    dots_per_point = ax.figure.dpi / _POINTS_PER_INCH
    return ax.bbox.width / dots_per_point, ax.bbox.height / dots_per_point


def _settle_layout(ax: Axes) -> None:
    figure = ax.get_figure(root=True)
    if figure is not None and (engine := figure.get_layout_engine()) is not None:
        engine.execute(figure)


def _set_axes(ax: Axes, scene: Scene) -> None:
    width, height = _frame(ax)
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
    ax.plot(*zip(*scene.offline, strict=True), **_OFFLINE, zorder=4, gid="offline")
    ax.plot(*zip(*scene.online, strict=True), **_ONLINE, zorder=5, gid="online")


def _draw_requests(ax: Axes, scene: Scene) -> None:
    marks = sorted(scene.marks, key=lambda mark: -mark.radius)  # so that no disc hides a smaller one
    positions, releases, online, offline, radii = zip(*marks, strict=True)
    thin = scene.marker_scale
    ax.hlines(
        positions,
        releases,
        [max(times) for times in zip(online, offline, strict=True)],
        colors=style.WAITING,
        linewidths=style.WAITING_WIDTH * thin**2,
        zorder=2,
    )
    areas = [(2 * radius) ** 2 for radius in radii]
    ax.scatter(releases, positions, areas, style.REQUEST, edgecolors=style.INK, linewidths=thin / 2, zorder=3)
    ax.plot(offline, positions, linestyle="", **_offline_marker(thin), zorder=6)
    ax.plot(online, positions, linestyle="", **_online_marker(thin), zorder=7)


def _marker(shape: str, radius: float, fill: str, edge: str, thin: float = 1) -> dict[str, Any]:
    return {"marker": shape, "markersize": 2 * radius * thin, "mfc": fill, "mec": edge, "mew": thin / 2}


def _online_marker(thin: float = 1) -> dict[str, Any]:
    return _marker("o", style.COMPLETION_RADIUS, style.ONLINE, "white", thin)


def _offline_marker(thin: float = 1) -> dict[str, Any]:
    return _marker("D", style.COMPLETION_RADIUS, style.OFFLINE, style.INK, thin)


def _draw_title_and_key(ax: Axes, scene: Scene) -> None:
    width, _ = _frame(ax)
    letters = max(20, int(width / (0.6 * style.FONT_SIZE)))
    title = f"{scene.algorithm}: {scene.verdict}"
    if len(title) > letters:
        name = textwrap.wrap(scene.algorithm, letters, max_lines=3, placeholder="…")
        title = "\n".join(name + textwrap.wrap(scene.verdict, letters))
    ax.set_title(title, fontsize=style.FONT_SIZE, pad=18, parse_math=False, usetex=False)
    entries = [
        Line2D([], [], **_ONLINE, **_online_marker(), label="algorithm"),
        Line2D([], [], **_OFFLINE, **_offline_marker(), label=scene.optimum),
    ]
    for sample in scene.weights:
        disc = _marker("o", sample.radius, style.REQUEST, style.INK)
        entries.append(Line2D([], [], linestyle="", **disc, label=f"release, weight ${sample.label}$"))
    below = ScaledTranslation(0, -30 / _POINTS_PER_INCH, ax.figure.dpi_scale_trans)
    ax.legend(
        handles=entries,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=ax.transAxes + below,
        ncols=2 if width < _NARROW or len(scene.optimum) > len("algorithm") else len(entries),
        frameon=False,
        fontsize=style.SMALL_FONT_SIZE,
        handlelength=2.6,
        handletextpad=0.4,
        columnspacing=1.0,
        labelspacing=1.0,
    )


def _draw_phases(ax: Axes, scene: Scene) -> None:
    bands = phase_bands(scene, _frame(ax)[0])
    for band in bands:
        if band.number % 2:
            ax.axvspan(band.start, band.end, color=style.PHASE, linewidth=0, zorder=0)
        ax.axvline(band.start, color=style.REQUEST, linewidth=0.5, zorder=1)
        if band.numbered:
            _write_above(ax, str(band.number), scene.time.place(band.middle), "center")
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
    in_points = Affine2D().scale(1 / _POINTS_PER_INCH) + ax.figure.dpi_scale_trans
    for label in number_requests(scene, *_frame(ax)):
        mark = scene.marks[label.request]
        around_disc = in_points + ScaledTranslation(mark.release, mark.position, ax.transData)
        ax.text(
            label.offset.real,
            label.offset.imag,
            label.text,
            transform=around_disc,
            horizontalalignment="center",
            verticalalignment="center_baseline",
            fontsize=style.SMALL_FONT_SIZE,
            color=style.INK,
            zorder=8,
            in_layout=False,
            gid=f"request-{label.text}",
        )
        if label.tie:
            across, up = [end.real for end in label.tie], [end.imag for end in label.tie]
            ax.add_artist(Line2D(across, up, transform=around_disc, color=style.INK, linewidth=0.4, zorder=8))
