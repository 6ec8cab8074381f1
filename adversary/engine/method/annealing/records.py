"""The annealer's memory.

A candidate carries its own offline schedule, which is mutated with the rest. Any schedule bounds the ratio
from below, so no candidate needs the optimum. The schedule picks the requests up in the order in which they
stand, and keeps a ride on board for the next `stay` pickups; the fraction of a stay orders the deliveries.
"""

from dataclasses import fields
from typing import Any, TypeAlias

import numpy as np

from adversary.engine.method.limits import MAX_LAG, MAX_REQUESTS
from adversary.engine.method.tactics import Tactics
from solvers.jit.server import REQUEST, STATE

KINDS_OF_MOVE, MAX_MOVES = 4, 32
_EACH_REQUEST = (MAX_REQUESTS,)

# It begins as a STATE, so the compiled algorithm plays it in place.
CANDIDATE = np.dtype(
    [
        *((name, STATE[name]) for name in STATE.names or ()),
        ("ratio", "f8"),
        ("lag", "i8"),
        ("offline_cost", "f8"),
        ("offline_completions", "f8", _EACH_REQUEST),
        ("stays", "f8", _EACH_REQUEST),
        ("held", REQUEST, (1,)),  # a request on its way to another place in the order
        ("due", "f8", _EACH_REQUEST),
        ("stops", "i8", (2 * MAX_REQUESTS,)),
    ],
    align=True,
)

# The best candidate of one niche, that is, of one lag and one number of requests.
ELITE = np.dtype(
    [
        ("count", "i8"),  # 0 while the niche is empty
        ("ratio", "f8"),
        ("bar", "f8"),  # what a newcomer must beat: this elite, and the smaller ones of its lag
        ("improved", "i8"),
        ("requests", REQUEST, _EACH_REQUEST),
        ("stays", "f8", _EACH_REQUEST),
    ],
    align=True,
)

SEARCH = np.dtype(
    [
        ("random", "u8"),
        # C functions of a candidate
        ("play", "i8"),
        ("price_online", "i8"),  # 0 if playing has priced it
        ("price_offline", "i8"),
        ("admits", "i8"),  # 0 if every instance within the ranges is allowed
        # What the adversary may choose
        ("size_limit", "i8"),
        ("least_weight", "f8"),  # 1 where weights play no part
        ("most_weight", "f8"),
        ("max_span", "f8"),
        ("seats", "i8"),
        *((name, "f8") for name in ("least_place", "most_place", "least_time", "most_time")),
        ("whole_places", "?"),
        ("prediction_error", "f8"),  # the greatest
        ("scales", "?"),
        ("unit", "f8"),  # of a random instance
        # Settings
        ("parent_lag", "i8"),
        ("walk_length", "f8"),
        ("temperature", "f8"),
        ("counts_legs", "?"),
        ("tactics", [(field.name, "f8") for field in fields(Tactics)]),
        # For each kind of move, the running sums of the moves' chances
        ("chances", "f8", (KINDS_OF_MOVE, MAX_MOVES)),
        # The job in progress
        ("job", "i8"),
        ("goal", "i8"),  # of work
        ("halted", "?"),
        ("failed", "?"),
        ("current", "i8"),  # which of the first two candidates holds it; the other is for proposals
        ("max_requests", "i8"),
        ("heat", "f8"),
        ("watches", "?"),
        # Totals
        ("top_lag", "i8"),
        ("best_ratio", "f8"),
        ("best_lags", "i8", (MAX_REQUESTS + 1,)),  # of each size
        ("candidates", "i8"),
        ("work", "i8"),
        ("work_by_size", "i8", (MAX_REQUESTS + 1,)),  # of the descents' parents
        ("free_work", "f8"),  # by how much descents that may grow freely are ahead of their share
        ("cost_by_delay", "f8", (MAX_LAG,)),
    ],
    align=True,
)

Search: TypeAlias = Any
Candidate: TypeAlias = Any  # or an ELITE, where only `count`, `requests` and `stays` are used
Elites: TypeAlias = Any  # an array of ELITE, indexed by lag and number of requests
RequestRecord: TypeAlias = Any
