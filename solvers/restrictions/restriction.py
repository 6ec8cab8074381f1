"""What a restriction must say about itself."""

from dataclasses import dataclass

from solvers.fields import Kind, Range


@dataclass(frozen=True, kw_only=True)
class Restriction:
    """It keeps all of a request's fields of one `kind` within a `range`."""

    name: str  # in the name of a problem
    summary: str  # the help of its flag
    phrase: str  # follows "Visits" in a problem's description
    kind: Kind
    range: Range
    demand: str  # follows a field's name in a refusal
    # Whether the adversary loses no power by it. If not, a lower bound holds only if it says so itself.
    keeps_lower_bounds: bool = False
