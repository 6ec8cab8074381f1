"""How Section 4.1 of the paper cuts each phase into parts."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from solvers.algorithms.reroute import DEFAULT_BETA, check_beta
from solvers.errors import InputError
from solvers.exact import ALPHA, Surd

PAPER_PARTS, MAX_PARTS = 3, 10
LP_NEEDS = f"it needs β ≥ (3+sqrt(2))/5 ≈ {DEFAULT_BETA:.12f}"


def tau(beta: Surd, xi: Surd) -> Surd:
    """Equation (4): what Reroute(β) serves after ξ·α^i is at least τ·α^(i−1) from the origin."""
    return (5 * beta * ALPHA**2 - 9 * ALPHA - 1) / (3 * ALPHA) + (xi - beta) * ALPHA


def lp_applies(beta: Surd) -> bool:
    """The paper needs 1/α ≤ τ(β) ≤ τ(ξ) ≤ 1. For β ≤ ξ ≤ 1 only the first of these can fail."""
    return tau(beta, beta) >= 1 / ALPHA


def check_xi(cut_before: Surd, xi: Surd) -> None:
    if not cut_before <= xi <= 1:
        raise InputError(f"xi must lie between {cut_before:.12g} and 1, but is {xi:.12g}")


@dataclass(frozen=True)
class Partition:
    """Reroute's phase i is cut at β·α^i and each ξ·α^i, the optimum's at τ of each. The paper has one ξ."""

    beta: Surd
    xis: tuple[Surd, ...]

    def __post_init__(self) -> None:
        check_beta(self.beta)
        if not lp_applies(self.beta):
            raise InputError(f"the paper's LP does not apply at beta = {self.beta:.12g}: {LP_NEEDS}")
        for before, xi in pairwise((self.beta, *self.xis)):
            check_xi(before, xi)

    @property
    def parts(self) -> int:
        return len(self.xis) + 2

    @cached_property
    def online_ends(self) -> tuple[Surd, ...]:
        """When each of Reroute's parts ends, as a share of α^i: β, ξ, 1."""
        return self.beta, *self.xis, Surd(1)

    @cached_property
    def offline_starts(self) -> tuple[Surd, ...]:
        """When each of the optimum's parts starts, as a share of α^i: 1/α, τ(β), τ(ξ)."""
        return 1 / ALPHA, *(tau(self.beta, cut) for cut in (self.beta, *self.xis))


def check_parts(parts: int) -> None:
    if not 2 <= parts <= MAX_PARTS:
        raise InputError(f"parts must lie between 2 and {MAX_PARTS}, but is {parts}")


def make_partition(beta: Surd, xi: Surd | None = None, parts: int = PAPER_PARTS) -> Partition:
    """By default ξ = β + (1 − β)/α, as in Lemma 5. Further parts divide what lies after ξ evenly."""
    check_parts(parts)
    if parts == 2:
        if xi is not None:
            raise InputError("xi needs at least 3 parts: with 2, a phase is cut at beta alone")
        return Partition(beta, ())
    first = beta + (1 - beta) / ALPHA if xi is None else xi
    return Partition(beta, tuple(first + (1 - first) * step / (parts - 2) for step in range(parts - 2)))
