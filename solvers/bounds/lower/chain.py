"""The chains that the adversary of docs/lower-bound.md plays. studies/proof/find_chain.py finds them."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import pairwise

MILLION = 10**6
WEIGHT_UNIT = Fraction(1, 10_000)


@dataclass(frozen=True)
class Chain:
    """A plan that claims to force more than `ratio` on every deterministic algorithm.

    A bait of weight 1 waits at −1 from time 0. If the server's time plus position reaches `checkpoints[j]`
    at time t, and the bait is still waiting, a request of `weights[j]` appears at position t. A server that
    keeps to the cone cannot complete it before it has reached checkpoint j + `lead`.
    """

    ratio: Fraction
    lead: int
    first: int  # the first checkpoint, in millionths
    growth: int  # each checkpoint over the one before, in millionths
    knots: tuple[tuple[int, int], ...]  # (j, weight in WEIGHT_UNIT); linear between them, and 0 at the last

    @cached_property
    def weights(self) -> tuple[Fraction, ...]:
        """The last `lead` checkpoints release nothing."""
        units = [
            here + (there - here) * step // (end - start)
            for (start, here), (end, there) in pairwise(self.knots)
            for step in range(end - start)
        ]
        return tuple(each * WEIGHT_UNIT for each in units + [0] * self.lead)

    @cached_property
    def checkpoints(self) -> tuple[Fraction, ...]:
        millionths = [self.first]
        for _ in self.weights[1:]:
            millionths.append(millionths[-1] * self.growth // MILLION)
        return tuple(Fraction(each, MILLION) for each in millionths)

    @property
    def cone(self) -> Fraction:
        """An algorithm of that ratio keeps to |position| ≤ cone × time."""
        return self.ratio - 2


# studies/proof/Chain.v has the same numbers, and `make proof` compares every checkpoint and weight.
PROVED_CHAIN = Chain(
    ratio=Fraction("2.51"),
    lead=50,
    first=250_000,
    growth=1_013_557,
    knots=(
        *((0, 47619), (1, 1374), (49, 1476), (50, 1538), (100, 1963), (200, 3237), (300, 5338), (400, 8445)),
        *((500, 13073), (1000, 12880), (2200, 9262), (3450, 3619), (3800, 1165), (3950, 0)),
    ),
)

# Short enough to play and to read.
DUEL_CHAIN = Chain(
    ratio=Fraction("2.451"),
    lead=2,
    first=600_000,
    growth=1_489_000,
    knots=(
        *((0, 68583), (1, 43526), (2, 74203), (3, 59995), (4, 81177), (5, 82694), (8, 129627), (13, 222734)),
        *((14, 220338), (20, 83616), (24, 22605), (26, 0)),
    ),
)
