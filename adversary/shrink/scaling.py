"""Passes that change the units. A user's algorithm may notice, so they are checked like any other."""

from collections.abc import Sequence

from adversary.files.limits import in_range
from adversary.shrink.decimals import FLOAT_DIGITS, nearest
from adversary.shrink.shrinker import Shrinker
from solvers.exact import Surd
from solvers.instance import Request, first_phase_start

# Quotients seldom end. Rounding them at several places gives a near tie several chances to survive.
_DIGITS = (FLOAT_DIGITS, FLOAT_DIGITS - 1, FLOAT_DIGITS - 2, FLOAT_DIGITS - 3, 2 * FLOAT_DIGITS)


def scale_time(shrinker: Shrinker) -> None:
    """Divide positions and releases by f."""
    _divide(shrinker, ("position", "release"), first_phase_start(tuple(shrinker.requests.values())))


def scale_weights(shrinker: Shrinker) -> None:
    """Divide the weights by the greatest."""
    _divide(shrinker, ("weight",), max(request.weight for request in shrinker.requests.values()))


def mirror(shrinker: Shrinker) -> None:
    """Reflect the line, so that mirror images come out alike."""
    if shrinker.complexity.leans_left:
        shrinker.attempt([{key: r._replace(position=-r.position) for key, r in shrinker.requests.items()}])


def _divide(shrinker: Shrinker, fields: Sequence[str], unit: Surd) -> None:
    if unit in (0, 1):
        return
    requests = shrinker.requests

    def divided(request: Request, digits: int) -> Request:
        return request._replace(**{name: nearest(getattr(request, name) / unit, digits) for name in fields})

    # A result must be one that can be read from a file again.
    if all(in_range(getattr(request, name) / unit) for request in requests.values() for name in fields):
        shrinker.attempt({key: divided(each, digits) for key, each in requests.items()} for digits in _DIGITS)
