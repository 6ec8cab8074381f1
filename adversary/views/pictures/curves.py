"""The found ratio and the upper bounds against a parameter, or against the predictions' error."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import groupby
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from adversary.engine.tuning.family import is_error, parameter_symbol, value_of, with_values
from adversary.files.words import algorithm_text, ratio_text
from adversary.results.curves import SweepPoint, TuneResult
from adversary.views.pictures import style
from adversary.views.pictures.figures import drop_failing_tex, figure_to_show, own_settings, users_settings
from adversary.views.pictures.rendering import figure_bytes
from solvers.algorithms.catalogue import BUILT_IN
from solvers.bounds.known import Bound, upper_bounds
from solvers.errors import InputError
from solvers.exact import Surd, exact
from solvers.simulation.algorithm import Algorithm

SIZE = (6.4, 4.2)
_SAMPLES = 200
_COLUMNS = 3
# A ratio this many times the least would flatten the rest of the plot.
_FAR = 10
_SHOWN_SHARE = 0.9
# How far beyond the finite errors ∞ stands, as a share of their range.
_INFINITY_GAP = 0.16
_BLANK = {"facecolor": style.WHITE, "edgecolor": "none", "pad": 0}
# By whether the bound is published.
_BOUND_PENS: dict[bool, dict[str, Any]] = {
    True: {"ls": "--", "color": style.INK, "lw": 1.2, "label": "the published bound"},
    False: {"ls": "-", "color": style.OFFLINE, "lw": 2, "label": "this project's bound (not peer reviewed)"},
}


@users_settings()
def plot_sweep(points: Sequence[SweepPoint], ax: Axes | None = None) -> Axes:
    """The bounds are drawn for every value in the points' range. The found ratios are dots, with no line."""
    if ax is None:
        ax = figure_to_show(SIZE).add_subplot()
    algorithm, name = points[0].evaluation.algorithm, points[0].parameter
    values, ratios = [point.value for point in points], [float(point.found) for point in points]
    finite = [value for value in values if value != math.inf]
    places = list(map(float, finite))
    if finite:
        _plot_bounds(ax, algorithm, name, finite)
    if finite != values:
        places.append(_plot_infinity(ax, places, points[-1]))
    label = "found (certified instances)" if all(point.evaluation.certified for point in points) else "found"
    ax.plot(places, ratios, "o", color=style.ONLINE, markersize=4.5, label=label)
    if max(ratios) > _FAR * min(ratios):
        ax.set_yscale("log")
    _finish(ax, "prediction error η" if points[0].varies_error else name)
    ax.set_ylabel(f"ratio of {algorithm.name}", parse_math=False, usetex=False)
    margin = 0.5 if finite == values else 1.5  # clear of the break in the axis
    ax.legend(loc="best", borderaxespad=margin, fontsize=style.FONT_SIZE, framealpha=1)
    return ax


@users_settings()
def plot_tuning(result: TuneResult, figure: Figure | None = None) -> Figure:
    """Every setting's worst ratio against each parameter, but for the worst tenth."""
    rows, columns, size = _grid(result)
    if figure is None:
        figure = figure_to_show(size)
    winner, least = result.evaluation.algorithm, float(result.ratio)
    settings = [each for each in result.settings if each.ratio is not None]
    ratios = [each.ratio or 0.0 for each in settings]
    height = min(max(ratios[int(_SHOWN_SHARE * len(ratios))], 1.001 * least), _FAR * least) - ratios[0]
    for number, (name, low, high, _) in enumerate(result.ranges):
        ax = figure.add_subplot(rows, columns, number + 1)
        if len(result.ranges) == 1:
            _plot_bounds(ax, winner, name, [low, high])
        values, label = [each.parameters[name] for each in settings], "worst found for a setting"
        ax.plot(values, ratios, "o", color=style.ONLINE, markersize=3, alpha=0.6, label=label)
        best = float(winner.parameters[name])
        ax.plot(best, least, "D", color=style.WHITE, markeredgecolor=style.INK, label="the winner")
        ax.set_ylim(ratios[0] - 0.05 * height, ratios[0] + 1.05 * height)
        _finish(ax, name)
        if number % columns == 0:
            ax.set_ylabel("ratio")
        if number == 0:
            ax.legend(loc="best", fontsize=style.FONT_SIZE, framealpha=1)
    title = f"{algorithm_text(winner)}\n{ratio_text(result.evaluation)} is the worst found, not a proof"
    figure.suptitle(title, fontsize=style.FONT_SIZE, parse_math=False, usetex=False, wrap=True)
    return figure


@own_settings()
def plot_bytes(plotted: Sequence[SweepPoint] | TuneResult, kind: str) -> bytes:
    """The plot as `svg`, `png` or `pdf`."""
    if not isinstance(plotted, Sequence):
        return figure_bytes(
            plot_tuning(plotted, Figure(figsize=_grid(plotted)[2], layout="constrained")), kind
        )
    figure = Figure(figsize=SIZE, layout="constrained")
    plot_sweep(plotted, figure.add_subplot())
    return figure_bytes(figure, kind)


def _grid(result: TuneResult) -> tuple[int, int, style.Size]:
    """The rows and columns of a plot for each parameter, and the size of their figure."""
    rows = math.ceil(len(result.ranges) / _COLUMNS)
    columns = math.ceil(len(result.ranges) / rows)
    return rows, columns, SIZE if columns == 1 else (3.2 * columns, 3.2 * rows + 0.6)


def _plot_bounds(ax: Axes, algorithm: Algorithm, name: str, values: Sequence[Surd]) -> None:
    bounds: dict[Surd, tuple[Bound, ...]] = {}
    for value in _samples(algorithm, name, values):
        with suppress(InputError):  # out of the algorithm's range
            bounds[value] = upper_bounds(with_values(algorithm, {name: value}))
    for published, pen in _BOUND_PENS.items():
        curve = [(x, next((b for b in each if b.published == published), None)) for x, each in bounds.items()]
        # Where another theorem takes over the bound jumps, and no line should bridge the jump.
        for theorem, piece in groupby(curve, key=lambda pair: pair[1] and pair[1].label):
            if theorem:
                xs, ys = zip(*((float(x), float(bound.value)) for x, bound in piece if bound), strict=True)
                ax.plot(xs, ys, **pen)
                pen = pen | {"label": ""}


def _plot_infinity(ax: Axes, finite: Sequence[float], point: SweepPoint) -> float:
    """Give the error ∞ a place beyond a break in the axis, with its bounds. Returns that place."""
    low, high = min(finite, default=0.0), max(finite, default=0.0)
    gap = _INFINITY_GAP * (high - low or 1)
    place, locator = high + gap, MaxNLocator(6, steps=[1, 2, 5, 10])
    ticks = list(finite)
    if low < high:
        ticks = [tick for tick in locator.tick_values(low, high) if low - gap / 9 <= tick <= high + gap / 9]
    ax.set_xticks([*ticks, place], [*(f"{tick:g}" for tick in ticks), r"$\infty$"])
    for bound, pen in ((point.paper_bound, _BOUND_PENS[True]), (point.refined_bound, _BOUND_PENS[False])):
        if bound is not None:
            is_named = pen["label"] in ax.get_legend_handles_labels()[1]
            ends = [place - gap / 4, place + gap / 4]
            ax.plot(ends, [float(bound)] * 2, **(pen | {"label": ""} if is_named else pen))
    if finite:
        middle, on_axis = high + gap / 2, ax.get_xaxis_transform()
        ax.text(middle, 0, "//", transform=on_axis, ha="center", va="center", bbox=_BLANK)
    return place


def _samples(algorithm: Algorithm, name: str, values: Sequence[Surd]) -> Iterable[Surd]:
    """With the default, at which a published bound tends to begin."""
    margin = (max(values) - min(values)) / 100 or exact(0.002)
    low, high = min(values) - margin, max(values) + margin
    default = (
        Surd(0) if is_error(algorithm, name) else value_of(BUILT_IN.get(algorithm.name, algorithm), name)
    )
    samples = {*values, *(low + (high - low) * step / _SAMPLES for step in range(_SAMPLES + 1))}
    return sorted(samples | {default} if low <= default <= high else samples)


def _finish(ax: Axes, name: str) -> None:
    ax.set_xlabel(parameter_symbol(name), usetex=False)  # LaTeX takes no β
    ax.grid(color=style.REQUEST, linewidth=0.5)
    ax.spines[["top", "right"]].set_visible(False)
    drop_failing_tex(ax.figure)
