"""The found ratio and the upper bounds against a parameter."""

import math
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from adversary.engine.tuning.family import parameter_symbol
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


@users_settings()
def plot_sweep(points: Sequence[SweepPoint], ax: Axes | None = None) -> Axes:
    """The bounds are drawn for every value in the points' range. The found ratios are dots, with no line."""
    if ax is None:
        ax = figure_to_show(SIZE).add_subplot()
    algorithm, name = points[0].evaluation.algorithm, points[0].parameter
    values, ratios = [point.value for point in points], [float(point.found) for point in points]
    _plot_bounds(ax, algorithm, name, values)
    label = "found (certified instances)" if all(point.evaluation.certified for point in points) else "found"
    ax.plot(list(map(float, values)), ratios, "o", color=style.ONLINE, markersize=4.5, label=label)
    if max(ratios) > _FAR * min(ratios):
        ax.set_yscale("log")
    _finish(ax, name)
    ax.set_ylabel(f"ratio of {algorithm.name}", parse_math=False, usetex=False)
    ax.legend(loc="best", fontsize=style.FONT_SIZE, framealpha=1)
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
            bounds[value] = upper_bounds(algorithm.with_parameters(**{name: value}))
    for published, line, colour, width, label in (
        (True, "--", style.INK, 1.2, "the published bound"),
        (False, "-", style.OFFLINE, 2, "this project's bound (not peer reviewed)"),
    ):
        curve = [(x, next((b for b in each if b.published == published), None)) for x, each in bounds.items()]
        # Where another theorem takes over the bound jumps, and no line should bridge the jump.
        for theorem, piece in groupby(curve, key=lambda pair: pair[1] and pair[1].label):
            if theorem:
                xs, ys = zip(*((float(x), float(bound.value)) for x, bound in piece if bound), strict=True)
                ax.plot(xs, ys, line, color=colour, linewidth=width, label=label)
                label = ""


def _samples(algorithm: Algorithm, name: str, values: Sequence[Surd]) -> Iterable[Surd]:
    """With the default, at which a published bound tends to begin."""
    margin = (max(values) - min(values)) / 100 or exact(0.002)
    low, high = min(values) - margin, max(values) + margin
    default = exact(BUILT_IN.get(algorithm.name, algorithm).parameters[name])
    samples = {*values, *(low + (high - low) * step / _SAMPLES for step in range(_SAMPLES + 1))}
    return sorted(samples | {default} if low <= default <= high else samples)


def _finish(ax: Axes, name: str) -> None:
    ax.set_xlabel(parameter_symbol(name), usetex=False)  # LaTeX takes no β
    ax.grid(color=style.REQUEST, linewidth=0.5)
    ax.spines[["top", "right"]].set_visible(False)
    drop_failing_tex(ax.figure)
