"""Runs the product's Reroute, and writes its exact completion times as goals for Replay.v."""

import random
from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

import adversary


class Surd(NamedTuple):
    rational: Fraction
    root2: Fraction = Fraction(0)

    def for_product(self) -> str:
        return f"({self.rational})+({self.root2})*sqrt(2)"

    def for_coq(self) -> str:
        return "(Surd {} {})".format(*(f"({part.numerator} # {part.denominator})" for part in self))


Row = tuple[Surd, Surd, Surd]


def surd(rational: str | int, root2: str | int = 0) -> Surd:
    return Surd(Fraction(rational), Fraction(root2))


def row(position: str | int | Surd, release: str | int | Surd, weight: int = 1) -> Row:
    place, time = (value if isinstance(value, Surd) else surd(value) for value in (position, release))
    return place, time, surd(weight)


DEFAULT_BETA = surd("3/5", "1/5")
BETAS = (DEFAULT_BETA, surd(-2, 2), surd("0.9"), surd(1))
RANDOM_INSTANCES = 200
MOST_PHASES = 20
# FIRST leads the server to 1. The second phase starts there at time α, and at the default β it takes the
# far end first if the near end is at −m = (1 − 2√2)/5 or beyond. Each case is also run mirrored.
FIRST = row(1, 0)
CASES = {
    "far end first": [FIRST, row("-0.5", 2), row("1.4", 2)],
    "far end first, at the threshold": [FIRST, row(surd("0.2", "-0.4"), 2), row("1.5", 2)],
    "near end first, just short of it": [FIRST, row(surd("0.200000000001", "-0.4"), 2), row("1.5", 2)],
    "near end first, across the origin": [FIRST, row("-0.25", 2), row("1.5", 2)],
    "near end first, on the same side": [FIRST, row("0.25", 2), row("-1.5", 2)],
    "detour through the origin": [FIRST, row(2, 0)],
    "ends equally far": [FIRST, row("-0.25", 2), row("0.25", 2), row(-1, 3), row(1, 3)],
    "tie in weight": [FIRST, row("-1.5", 2), row(2, 2)],
    "tie in weight and length": [FIRST, row(-2, 2), row(2, 2)],
    "tie with the server at the origin": [FIRST, row(-1, 0)],
    "released and in reach just as a phase starts": [FIRST, row(surd(1, 1), surd(1, 1))],
    "met on the way and while waiting": [FIRST, row(0, 0), row("0.5", "1.25"), row(1, "2.25")],
}


def instances() -> Iterator[tuple[str, Surd, list[Row]]]:
    for name, rows in CASES.items():
        yield name, DEFAULT_BETA, rows
        yield f"{name}, mirrored", DEFAULT_BETA, [(Surd(-x.rational, -x.root2), t, w) for x, t, w in rows]
    # A coarse grid makes ties and coincidences common.
    draw = random.Random(1).randint
    for number in range(RANDOM_INSTANCES):
        rows = [row(f"{draw(-12, 12)}/4", f"{draw(0, 24)}/2", draw(1, 3)) for _ in range(draw(3, 8))]
        yield f"random instance {number}", BETAS[number % len(BETAS)], rows


def agreement_goal(name: str, beta: Surd, rows: list[Row]) -> str:
    result = adversary.evaluate(
        [[number.for_product() for number in request] for request in rows],
        "reroute",
        beta=None if beta == DEFAULT_BETA else beta.for_product(),
    )
    times = [Surd(time.rational, time.root2) for time in result.exact.run.completions]
    claims = "; ".join(
        "Claim " + " ".join(number.for_coq() for number in (*request, time))
        for request, time in zip(rows, times, strict=True)
    )
    return (
        f"Goal completions_agree {beta.for_coq()} [{claims}].\n"
        f"Proof. apply (confirmed {MOST_PHASES}). vm_compute.\n"
        f'  reflexivity || fail "the product and Statement.v differ on: {name}". Qed.'
    )


def agreement_goals() -> list[str]:
    return [agreement_goal(*instance) for instance in instances()]
