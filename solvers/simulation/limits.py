"""The sizes past which the exact simulator refuses an instance, so that no run takes hours."""

import math

from solvers.errors import TooLargeError
from solvers.exact import Surd
from solvers.instance import Instance, earliest_delivery, first_phase_start
from solvers.simulation.algorithm import Algorithm

MAX_PHASES = 1_000
MAX_REQUESTS_TIMES_PHASES = 500_000


def check_size(instance: Instance, algorithm: Algorithm) -> None:
    count = len(instance)
    if algorithm.size_limit is not None and count > algorithm.size_limit:
        raise TooLargeError(
            f"{algorithm.name} handles up to {algorithm.size_limit} requests, but the instance has {count:,}"
        )
    phases, limit = phases_spanned(instance), min(MAX_PHASES, MAX_REQUESTS_TIMES_PHASES // count)
    if phases > limit:
        raise TooLargeError(
            f"from its earliest request to its latest the instance spans about {phases:,} phases, "
            f"but the limit for {count:,} requests is {limit:,}"
        )


def phases_spanned(instance: Instance) -> int:
    """About log_α of the last earliest completion over the first, whatever their size."""
    first = first_phase_start(instance)
    if first == 0:
        return 0
    span: Surd = max(map(earliest_delivery, instance)) / first
    return math.ceil(math.log(math.floor(span), 1 + math.sqrt(2)))
