"""The memory of a burst.

A candidate lives in a STATE record, its requests in the order in which the offline schedule serves them.
That order is mutated with the rest: any order bounds the ratio from below, so no candidate needs the optimum.
"""

from typing import Any, TypeAlias

import numpy as np

from adversary.engine.limits import MAX_REQUESTS
from solvers.jit.server import REQUEST

# The best candidate of one niche, that is, of one lag and one number of requests.
ELITE = np.dtype(
    [
        ("count", "i8"),  # 0 while the niche is empty
        ("ratio", "f8"),
        ("bar", "f8"),  # what a newcomer must beat: this elite, and the smaller ones of its lag
        ("improved", "i8"),
        ("requests", REQUEST, (MAX_REQUESTS,)),
    ],
    align=True,
)

BURST = np.dtype(
    [
        ("random", "u8"),
        ("address", "i8"),  # of the compiled algorithm
        # Settings
        ("max_requests", "i8"),
        ("least_weight", "f8"),
        ("max_span", "f8"),
        ("parent_lag", "i8"),
        ("parent_size", "i8"),
        ("walk_length", "f8"),
        ("temperature", "f8"),
        ("structure_share", "f8"),
        ("persistence", "f8"),
        ("use_niches", "i8"),
        ("use_phases", "i8"),
        ("use_splice", "i8"),
        # The walk in progress
        ("current", "i8"),  # which of the two STATE records holds it; the other is for proposals
        ("ratio", "f8"),
        ("stage", "i8"),
        ("least_lag", "i8"),
        ("steps_left", "i8"),
        ("heat", "f8"),
        ("cooling", "f8"),
        # Totals
        ("top_lag", "i8"),
        ("candidates", "i8"),
        ("work", "i8"),
    ],
    align=True,
)

Burst: TypeAlias = Any
Candidate: TypeAlias = Any  # a STATE record, or an ELITE where only `count` and `requests` are read
Elites: TypeAlias = Any  # an array of ELITE, indexed by lag and number of requests
