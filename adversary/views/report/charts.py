"""The best ratio against time and against the number of requests."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullLocator

from adversary.views.pictures import style
from adversary.views.report.findings import Findings
from solvers.bounds.known import upper_bounds

_LEAST_SECONDS = 0.01
# An upper bound more than this factor above the best ratio would flatten the chart, and is left out.
_NEAR = 1.15


def plot_progress(findings: Findings, ax: Axes) -> None:
    seconds = [max(milestone.seconds, _LEAST_SECONDS) for milestone in findings.milestones]
    ratios = [float(milestone.evaluation.ratio) for milestone in findings.milestones]
    end = max(findings.seconds, _LEAST_SECONDS)
    ax.plot([*seconds, end], [*ratios, ratios[-1]], drawstyle="steps-post", color=style.ONLINE)
    ax.plot(seconds, ratios, "o", color=style.ONLINE, markersize=3)
    ax.set_xscale("log")
    ax.set_xlim(seconds[0] / 1.6, end * 1.6)
    ax.xaxis.set_major_locator(LogLocator(subs=(1,) if end > 100 * seconds[0] else (1, 2, 5)))
    ax.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.12g}"))
    ax.xaxis.set_minor_locator(NullLocator())
    _finish(ax, findings, "seconds of searching", ratios)


def plot_by_size(findings: Findings, ax: Axes) -> None:
    sizes = [len(evaluation.instance) for evaluation in findings.by_size]
    ratios = [float(evaluation.ratio) for evaluation in findings.by_size]
    ax.plot(sizes, ratios, "o-", drawstyle="steps-post", color=style.ONLINE, markersize=4, linewidth=1)
    ax.set_xlim(sizes[0] - 0.9, sizes[-1] + 0.9)
    ax.xaxis.set_major_locator(MaxNLocator(8, integer=True, min_n_ticks=1))
    _finish(ax, findings, "requests", ratios)


def _finish(ax: Axes, findings: Findings, across: str, ratios: Sequence[float]) -> None:
    bounds = upper_bounds(findings.best.algorithm)
    if bounds and bounds[0].value < _NEAR * max(ratios):
        label = "upper bound" if bounds[0].published else "upper bound, not peer reviewed"
        ax.axhline(float(bounds[0].value), color=style.OFFLINE, dashes=(3, 1.5), label=label, zorder=1)
        ax.legend(loc="lower right", bbox_to_anchor=(1, 1), borderaxespad=0, frameon=False, fontsize=8)
    if max(ratios) > 30 * min(ratios):
        ax.set_yscale("log")
    else:
        # Ratios that agree to many digits would get tick labels as long.
        low, high = ax.get_ylim()
        widening = max(0.0, 1e-3 * high - (high - low)) / 2
        ax.set_ylim(low - widening, high + widening)
        ax.ticklabel_format(axis="y", useOffset=False)
    ax.set_xlabel(across, fontsize=style.FONT_SIZE)
    ax.set_ylabel("best ratio", fontsize=style.FONT_SIZE)
    ax.tick_params(labelsize=style.FONT_SIZE)
    ax.grid(color=style.PHASE)
    ax.set_axisbelow(True)
    ax.spines[["top", "right"]].set_visible(False)
