"""What an objective must say about itself."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple, TypeAlias

from solvers.exact import Exactable, Number, Surd
from solvers.instance import Request
from solvers.restrictions.restriction import Restriction

Charge: TypeAlias = Callable[[Number, Request, Number], Number]


@dataclass(frozen=True)
class Bound:
    """A proved bound on a competitive ratio. `label` says whose it is, and `source` where its proof is."""

    value: Surd
    label: str
    source: str
    published: bool


class LowerBound(NamedTuple):
    """No deterministic algorithm does better. A value outside the field of √2 is rounded down."""

    value: Exactable
    source: str
    under: tuple[str, ...] = ()  # the restrictions that its adversary keeps to, by their names' first words
    needs_full_server: bool = False  # it holds only for rides, with a finite capacity

    def holds_under(self, restriction: Restriction) -> bool:
        return restriction.keeps_lower_bounds or restriction.name.split()[0] in self.under


@dataclass(frozen=True)
class Objective:
    """`charge(cost, request, time)` is the cost once the request is completed at that time.

    It starts from 0, must not fall as `cost` or `time` grows, and must not depend on the order of the
    requests. It is a plain function, which runs compiled on floats, on exact numbers and on unknowns.
    """

    name: str
    summary: str
    charge: Charge
    _: KW_ONLY
    adds_up: bool  # the cost is a sum, in which each request has a part to itself
    # Scaling all times, or all weights, keeps ratios. And the cost is linear in the weights, and built of
    # sums, products and `max`, so it has no jump. The optimum and `prove` take shortcuts for such a cost.
    is_regular: bool = True
    weighted: bool = False
    closed: bool = False  # the cost is at least the time at which the server is back at the origin
    max_requests: int | None = None  # a search grows no further by itself, if the optimum is slow to find
    lower_bounds: tuple[LowerBound, ...] = ()
