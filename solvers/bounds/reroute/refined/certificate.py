"""What the refined bound claims. Lengths are in units of T/α, so the phase runs from time α to α²."""

from dataclasses import dataclass
from itertools import combinations
from typing import NamedTuple

from solvers.algorithms.reroute import LEAST_BETA
from solvers.exact import ALPHA, Number, Surd


class Ramp(NamedTuple):
    """The function d ↦ min(start + d, cap)."""

    start: Number
    cap: Number


@dataclass(frozen=True)
class Certificate:
    """Claims that Reroute(`beta`) meets the deadlines of `ramps`, and that its ratio is at most `R`."""

    beta: Number
    ramps: tuple[Ramp, ...]
    R: Number

    def deadline(self, distance: Number) -> Number:
        """g(d). By its form it never falls, and never rises faster than d: the proof relies on both."""
        return max(min(ramp.start + distance, ramp.cap) for ramp in self.ramps)


def deadline_ramps(beta: Number) -> tuple[Ramp, Ramp]:
    """The deadlines on a route that takes the far end first, and on one that takes the near end first."""
    c = beta * ALPHA**2 - 2 * ALPHA
    m = (ALPHA - c - 1) / 3  # from p = 1, Reroute turns the route around once |x| reaches m
    return Ramp(3 * ALPHA - 1 - 4 * m, 2 * ALPHA + c), Ramp(ALPHA + 1 + 2 * m, ALPHA**2)


def worst_cases(beta: Number) -> tuple[Number, Number, Number]:
    """The limits of the three families of bad instances: the two plateaus, and the chain."""
    far_first, near_first = deadline_ramps(beta)
    return far_first.cap, near_first.start + 1, ALPHA + (1 - 1 / ALPHA) * far_first.start


def make_certificate(beta: Number) -> Certificate:
    return Certificate(beta, deadline_ramps(beta), max(worst_cases(beta)))


def best_refined_beta() -> Surd:
    """The β with the least refined bound. The bound is the greatest of three lines: try where they cross."""
    lines = zip(worst_cases(Surd(0)), worst_cases(Surd(1)), strict=True)
    crossings = [(b0 - a0) / ((a1 - a0) - (b1 - b0)) for (a0, a1), (b0, b1) in combinations(lines, 2)]
    candidates: list[Surd] = [LEAST_BETA, Surd(1), *(beta for beta in crossings if LEAST_BETA <= beta <= 1)]
    return min(candidates, key=lambda beta: max(worst_cases(beta)))
