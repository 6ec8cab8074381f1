"""The best ratio on Reroute against time: this search, with each part switched off, and general optimisers.

Every run has one core and starts from nothing. The plot goes to docs/power.svg.
"""

import math
import statistics
from pathlib import Path

import numpy as np
from joblib import Parallel, delayed
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from solvers.algorithms.reroute import REROUTE
from solvers.bounds.known import upper_bounds
from studies.benchmarks.baselines import BASELINES, Baseline
from studies.benchmarks.variants import VARIANTS, WHOLE, Trace, run_variant

SECONDS = 8
SEEDS = range(8001, 8021)
# The baselines do best on few requests, but nothing known leaves the plateau with fewer than ten.
BASELINE_SIZES = (5, 12)
BASELINE_SEEDS = SEEDS[:5]
TARGETS = (5.1455, 5.21, 5.2142)
PLOT = Path(__file__).parents[2] / "docs" / "power.svg"
COLOURS = ("#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9")
DASHES = ("-", "--", "-.", ":", (0, (5, 1)), (0, (3, 1, 1, 1, 1, 1)), (0, (1, 1)))


def run_baseline(baseline: Baseline, requests: int, seed: int) -> Trace:
    return [(step.seconds, step.ratio) for step in baseline(requests, seed, SECONDS).trace]


def measure() -> dict[str, list[Trace]]:
    # Seed by seed, so that a slow spell of the machine hits all methods alike.
    jobs = []
    for seed in SEEDS:
        jobs += [(name, delayed(run_variant)(name, seed, SECONDS, TARGETS[-1])) for name in VARIANTS]
        for size in BASELINE_SIZES if seed in BASELINE_SEEDS else ():
            jobs += [(f"{b.name}, {size} requests", delayed(run_baseline)(b, size, seed)) for b in BASELINES]
    traces: dict[str, list[Trace]] = {}
    for (name, _), trace in zip(jobs, Parallel(n_jobs=-1)(job for _, job in jobs), strict=True):
        traces.setdefault(name, []).append(trace)
    return traces


def median_best(traces: list[Trace], seconds: float) -> float:
    return statistics.median(max((r for t, r in trace if t <= seconds), default=1.0) for trace in traces)


def time_cell(traces: list[Trace], target: float) -> str:
    times = [next((t for t, r in trace if r >= target and t <= SECONDS), math.inf) for trace in traces]
    median, reached = statistics.median(times), f"{sum(map(math.isfinite, times))}/{len(times)}"
    return f"{reached}, {median:.1f} s" if math.isfinite(median) else reached


def print_table(traces: dict[str, list[Trace]]) -> None:
    print(f"| Method | {' | '.join(map(str, TARGETS))} | Median best |\n|---|---|---|---|---|")
    for name, runs in traces.items():
        cells = " | ".join(time_cell(runs, target) for target in TARGETS)
        print(f"| {name} | {cells} | {math.floor(median_best(runs, SECONDS) * 1e5) / 1e5:.5f} |")


def plot(traces: dict[str, list[Trace]], ax: Axes) -> None:
    limit, times = float(upper_bounds(REROUTE)[0].value), np.geomspace(0.1, SECONDS, 80)
    for (name, runs), colour, dashes in zip(traces.items(), COLOURS, DASHES, strict=False):
        gaps = [limit - median_best(runs, seconds) for seconds in times]
        ax.plot(times, gaps, label=name, color=colour, linestyle=dashes)
    ticks = (1, 4.5, 5.1456, 5.21, 5.214, 5.2142)
    ax.set(xscale="log", yscale="log", xlabel="seconds on one core", ylim=(5, 4e-6))
    ax.set_yticks([limit - ratio for ratio in ticks], labels=map(str, ticks))
    ax.set_xticks([0.1, 1, SECONDS], labels=["0.1", "1", str(SECONDS)])
    ax.tick_params(axis="y", which="minor", left=False)
    ax.grid(axis="y", linewidth=0.3)
    ax.legend(loc="upper center", bbox_to_anchor=(0.5, -0.17), frameon=False, fontsize=9)


def main() -> None:
    traces = measure()
    print_table(traces)
    figure = Figure(figsize=(9, 5.4), layout="constrained")
    left, right = figure.subplots(1, 2, sharey=True)
    plot({name: runs for name, runs in traces.items() if name == WHOLE or name not in VARIANTS}, left)
    plot({name: traces[name] for name in VARIANTS}, right)
    left.set_ylabel("median best ratio")
    figure.savefig(PLOT, metadata={"Date": None})


if __name__ == "__main__":
    main()
