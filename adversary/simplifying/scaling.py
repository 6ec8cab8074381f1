"""Passes that change the units. A user's algorithm may notice, so they are checked like any other."""

from adversary.simplifying.decimals import FLOAT_DIGITS, nearest
from adversary.simplifying.shrinker import Shrinker
from solvers.instance import Request, first_phase_start

# Quotients seldom end. Rounding them at several places gives a near tie several chances to survive.
_DIGITS = (FLOAT_DIGITS, FLOAT_DIGITS - 1, FLOAT_DIGITS - 2, FLOAT_DIGITS - 3, 2 * FLOAT_DIGITS)


def scale_time(shrinker: Shrinker) -> None:
    """Divide positions and releases by f."""
    requests = shrinker.requests
    first = first_phase_start(tuple(requests.values()))
    if first not in (0, 1):
        shrinker.attempt(
            {
                key: Request(nearest(position / first, digits), nearest(release / first, digits), weight)
                for key, (position, release, weight) in requests.items()
            }
            for digits in _DIGITS
        )


def scale_weights(shrinker: Shrinker) -> None:
    """Divide the weights by the greatest."""
    requests = shrinker.requests
    heaviest = max(request.weight for request in requests.values())
    if heaviest != 1:
        shrinker.attempt(
            {
                key: each._replace(weight=nearest(each.weight / heaviest, digits))
                for key, each in requests.items()
            }
            for digits in _DIGITS
        )


def mirror(shrinker: Shrinker) -> None:
    """Reflect the line, so that mirror images come out alike."""
    if shrinker.complexity.leans_left:
        shrinker.attempt([{key: r._replace(position=-r.position) for key, r in shrinker.requests.items()}])
