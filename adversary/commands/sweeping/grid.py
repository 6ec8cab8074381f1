"""The values of β that a sweep visits."""

from __future__ import annotations

from collections.abc import Iterable

from adversary.plugins.resolve import resolve_algorithm
from adversary.shrink.decimals import length, magnitude
from solvers.algorithms.reroute import LEAST_BETA
from solvers.errors import InputError
from solvers.exact import Exactable, Surd, exact

DEFAULT_STEPS = 16
MAX_VALUES = 1000
_SHORT = 8


def sweep_values(
    betas: Iterable[Exactable | str],
    first: Exactable | str | None,
    last: Exactable | str | None,
    steps: int | None,
) -> list[Surd]:
    """The listed values and those of the range, in rising order. A list alone leaves the range out."""
    values = {_checked(beta) for beta in ([betas] if isinstance(betas, str) else betas)}
    if not values or (first, last, steps) != (None, None, None):
        low, high = _checked(LEAST_BETA if first is None else first), _checked(1 if last is None else last)
        values.update(_spaced(low, high, DEFAULT_STEPS if steps is None else steps))
    if len(values) > MAX_VALUES:
        raise InputError(f"a sweep takes at most {MAX_VALUES} values of β, not {len(values)}")
    return sorted(values)


def _checked(beta: Exactable | str) -> Surd:
    return exact(resolve_algorithm(None, {"beta": beta}).parameters["beta"])


def _spaced(low: Surd, high: Surd, steps: int) -> list[Surd]:
    """The ends are exact. Values between them become short decimals, so that a user can type them."""
    if low >= high:
        raise InputError(f"--from must be less than --to, but they are {low:.9g} and {high:.9g}")
    if not isinstance(steps, int) or not 2 <= steps <= MAX_VALUES:
        raise InputError(f"--steps counts both ends, so it must be from 2 to {MAX_VALUES}, but is {steps}")
    step = (high - low) / (steps - 1)
    inner = (low + index * step for index in range(1, steps - 1))
    return [
        low,
        *(beta if length(beta) <= _SHORT else round(beta, 1 - magnitude(step)) for beta in inner),
        high,
    ]
