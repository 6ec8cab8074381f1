"""What an objective must say about itself."""

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple, TypeAlias

from solvers.exact import Exactable, Number, Surd
from solvers.restrictions.half_line import HALF_LINE
from solvers.restrictions.restriction import Restriction

Charge: TypeAlias = Callable[[Number, Number, Number], Number]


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
    half_line: bool = False  # its instances keep to the half-line
    needs_full_server: bool = False  # it holds only for rides, with a finite capacity

    def holds_under(self, restriction: Restriction) -> bool:
        return restriction.keeps_lower_bounds or (self.half_line and restriction is HALF_LINE)


@dataclass(frozen=True)
class Objective:
    """`charge(cost, weight, time)` is the cost once a request of that weight is completed at that time.

    It starts from 0, must not fall as `cost` or `time` grows, and must not depend on the order of the
    requests. The end of the run is charged too, with weight 0. It is a plain function, which runs compiled
    on floats, on exact numbers and on traced forms. Scaling all times, or all weights, must keep ratios.
    """

    name: str
    summary: str
    charge: Charge
    _: KW_ONLY
    adds_up: bool  # the cost is a sum, in which each request has a part to itself
    degree: int  # scaling all times by s scales the cost by s ** degree
    weighted: bool = False
    closed: bool = False  # the run ends only when the server is back at the origin
    lower_bounds: tuple[LowerBound, ...] = ()
