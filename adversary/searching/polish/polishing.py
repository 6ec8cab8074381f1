"""Polishes one instance inside a burst."""

from adversary.searching.burst import Burst
from adversary.searching.kernel.walk import POLISHED
from adversary.searching.polish.corners import better_times, better_weights
from adversary.searching.tasks import Rows
from solvers.online.algorithm import Algorithm


def polish(rows: Rows, burst: Burst, algorithm: Algorithm) -> None:
    """The programs only propose: a real run scores each candidate, and the burst keeps what leads a niche."""
    ratio = burst.offer(rows)
    for better in (better_times, better_weights):
        for candidate in better(rows, algorithm):
            if (polished := burst.offer(candidate, POLISHED)) > ratio:
                rows, ratio = candidate, polished
                break
