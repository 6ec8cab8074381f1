"""The one order of "simpler". A step is taken only if it goes down in it, so simplification ends."""

from typing import NamedTuple

from adversary.shrink.decimals import ENDLESS, length, magnitude
from solvers.instance import Instance, earliest_completion, first_phase_start


class Complexity(NamedTuple):
    """Compared field by field; less is simpler."""

    requests: int
    endless_numbers: int  # those that are no terminating decimals
    phases: int
    first_phase_not_at_one: bool
    heaviest_weight_not_one: bool
    digits: int  # significant ones, in all numbers together
    different_weights: int
    weight_spread: int  # the powers of ten between each weight and 1, added up
    leans_left: bool  # the request that must cost most lies left of the origin; its mirror image is simpler


def complexity(instance: Instance, phases: int) -> Complexity:
    """`phases` is the number of phases that the algorithm begins on the instance."""
    lengths = [length(number) for request in instance for number in request]
    weights = [request.weight for request in instance]
    costliest = max(instance, key=lambda request: request.weight * earliest_completion(request))
    return Complexity(
        requests=len(instance),
        endless_numbers=lengths.count(ENDLESS),
        phases=phases,
        first_phase_not_at_one=first_phase_start(instance) not in (0, 1),
        heaviest_weight_not_one=max(weights) != 1,
        digits=sum(lengths),
        different_weights=len(set(weights)),
        weight_spread=sum(abs(magnitude(weight)) for weight in weights),
        leans_left=costliest.position < 0,
    )
