"""The found ratio among the proved bounds."""

from typing import NamedTuple

from adversary.files.spelling import rounded_down, rounded_up
from solvers.bounds.known import LOWER_BOUND, upper_bounds
from solvers.evaluation import Evaluation


class Rung(NamedTuple):
    kind: str  # lower, found or upper
    value: str
    label: str
    source: str
    percent: float  # of the greatest rung


def bracket(best: Evaluation) -> list[Rung]:
    """From the least value to the greatest."""
    checked = "exact for its instance" if best.certified else "not certified: the algorithm rounds numbers"
    entries = [
        (LOWER_BOUND.value, "lower", f"1 + √2, the {LOWER_BOUND.label}", LOWER_BOUND.source),
        (best.ratio, "found", "found in this study", checked),
        *((bound.value, "upper", bound.label, bound.source) for bound in upper_bounds(best.algorithm)),
    ]
    entries.sort(key=lambda entry: entry[0])
    return [
        Rung(
            kind,
            f"≤ {rounded_up(value)}" if kind == "upper" else f"≥ {rounded_down(value)}",
            label,
            source,
            round(float(100 * value / entries[-1][0]), 2),
        )
        for value, kind, label, source in entries
    ]
