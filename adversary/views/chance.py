"""How a random algorithm's run depends on its draws, in one form that words and pictures share."""

import itertools
from dataclasses import replace
from typing import NamedTuple

from adversary.files.words import number_text
from adversary.views.routes import route_between
from solvers.evaluation import Evaluation
from solvers.exact import Surd
from solvers.expectation import ExpectedRun, Piece
from solvers.simulation.draws import TYPICAL, Luck
from solvers.simulation.run import Run, simulate
from solvers.simulation.server import Waypoint

_OTHER_ROUTES = 4


class RatioCurve(NamedTuple):
    """The ratio against the draw, or against the probability if the runs have no draw in common."""

    name: str
    paths: list[list[tuple[float, float]]]  # one for each piece
    mean: float


def ratio_curve(evaluation: Evaluation, run: ExpectedRun) -> RatioCurve:
    pieces, distribution = run.pieces, run.pieces[0].distribution
    if distribution and all(piece.distribution == distribution for piece in pieces):
        name = "draw"
        spans = [
            (distribution.value(start), distribution.value(end)) for start, end in (p.places for p in pieces)
        ]
    else:
        name, spans = "probability", _shares(run)
    paths = [
        [(float(x), float(evaluation.ratio_of(cost))) for x, cost in zip(span, piece.costs, strict=True)]
        for span, piece in zip(spans, pieces, strict=True)
    ]
    return RatioCurve(name, paths, float(evaluation.ratio))


def _shares(run: ExpectedRun) -> list[tuple[Surd, Surd]]:
    """The pieces side by side between 0 and 1, each as wide as it is likely."""
    ends = itertools.accumulate((piece.probability for piece in run.pieces), initial=Surd(0))
    return list(itertools.pairwise(ends))


def other_routes(evaluation: Evaluation, run: ExpectedRun) -> list[list[Waypoint]]:
    """Those of a few draws that are spread evenly over all."""
    lucks = []
    for share in (Surd(2 * step + 1) / (2 * _OTHER_ROUTES) for step in range(_OTHER_ROUTES)):
        piece, (low, high) = next(
            each for each in zip(run.pieces, _shares(run), strict=True) if share < each[1][1]
        )
        # Off the piece's ends, which are ties.
        along, (start, end) = (1 + 98 * (share - low) / (high - low)) / 100, piece.places
        lucks.append(Luck(piece.luck.coins, start + (end - start) * round(along, 3)))
    runs = (simulate(evaluation.instance, replace(evaluation.algorithm, replays=0), luck) for luck in lucks)
    routes = (tuple(route_between(each.route, Surd(0), each.end)) for each in runs)
    return [list(route) for route in dict.fromkeys(routes)]


def piece_text(evaluation: Evaluation, piece: Piece) -> str:
    parts = _coins_text(piece.coins)
    if piece.distribution:
        parts.append(
            "draw from {} to {}".format(*(number_text(piece.distribution.value(at)) for at in piece.places))
        )
    first, last = (number_text(evaluation.ratio_of(cost)) for cost in piece.costs)
    ratio = first if first == last else f"from {first} to {last}"
    return f"{', '.join(parts) or 'nothing is drawn'}: ratio {ratio}"


def typical_text(typical: Run) -> str:
    """What the typical run draws."""
    parts = _coins_text((False,) * typical.coin_count)
    if typical.distribution:
        parts.append(f"draw {number_text(typical.distribution.value(TYPICAL.place))}")
    return ", ".join(parts) or "no draw"


def _coins_text(coins: tuple[bool, ...]) -> list[str]:
    return [f"coin{'s' * (len(coins) > 1)} {' '.join(map(str, coins))}"] if coins else []
