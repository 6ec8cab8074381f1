"""Polishes one instance inside a burst."""

from adversary.engine.annealing.walk import POLISHED
from adversary.engine.burst import Burst
from adversary.engine.polish.corners import better_times, better_weights
from solvers.instance import Rows
from solvers.simulation.algorithm import Algorithm


def polish(rows: Rows, burst: Burst, algorithm: Algorithm) -> None:
    """The programs only propose: a real run scores each candidate, and the burst keeps what leads a niche."""
    ratio = burst.offer(rows)
    for better in (better_times, better_weights):
        for candidate in better(rows, algorithm):
            if (polished := burst.offer(candidate, POLISHED)) > ratio:
                rows, ratio = candidate, polished
                break
