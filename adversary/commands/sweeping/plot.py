"""The found ratio and the two upper bounds against β."""

from collections.abc import Sequence
from itertools import groupby

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from adversary.commands.sweeping.points import SweepPoint, paper_and_refined
from adversary.views.pictures import style
from adversary.views.pictures.rendering import figure_bytes
from solvers.algorithms.reroute import DEFAULT_BETA, LEAST_BETA, REROUTE
from solvers.bounds.reroute.partition import lp_applies
from solvers.exact import Surd, exact

SIZE = (6.4, 4.2)
_SAMPLES = 200
_MARGIN = exact(0.002)


def plot_sweep(points: Sequence[SweepPoint], ax: Axes | None = None) -> Axes:
    """The bounds are drawn for every β in the points' range. The found ratios are dots, with no line."""
    if ax is None:
        ax = Figure(figsize=SIZE, layout="constrained").add_subplot()
    bounds = {beta: paper_and_refined(REROUTE.with_parameters(beta=beta)) for beta in _samples(points)}

    # The paper's bound jumps where its LP begins to apply, and no line should bridge the jump.
    for number, (_, piece) in enumerate(groupby(bounds, key=lp_applies)):
        betas = list(piece)
        label = None if number else "the paper's bound"
        paper = [float(bounds[beta][0]) for beta in betas]
        ax.plot(list(map(float, betas)), paper, "--", color=style.INK, linewidth=1.2, label=label)
    refined = [float(value) for _, value in bounds.values()]
    label = "this project's bound (not peer reviewed)"
    ax.plot(list(map(float, bounds)), refined, color=style.OFFLINE, linewidth=2, label=label)
    found = [float(point.beta) for point in points], [float(point.found) for point in points]
    ax.plot(*found, "o", color=style.ONLINE, markersize=4.5, label="found (certified instances)")

    ax.set(xlabel="β", ylabel="ratio of Reroute(β)")
    ax.grid(color=style.REQUEST, linewidth=0.5)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(loc="best", fontsize=style.FONT_SIZE, framealpha=1)
    return ax


def _samples(points: Sequence[SweepPoint]) -> list[Surd]:
    betas = {point.beta for point in points}
    low, high = max(min(betas) - _MARGIN, LEAST_BETA), min(max(betas) + _MARGIN, Surd(1))
    betas.update(low + (high - low) * step / _SAMPLES for step in range(_SAMPLES + 1))
    return sorted(betas | {DEFAULT_BETA} if low <= DEFAULT_BETA <= high else betas)


def plot_bytes(points: Sequence[SweepPoint], kind: str) -> bytes:
    """The plot as `svg`, `png` or `pdf`."""
    figure = Figure(figsize=SIZE, layout="constrained")
    plot_sweep(points, figure.add_subplot())
    return figure_bytes(figure, kind)
