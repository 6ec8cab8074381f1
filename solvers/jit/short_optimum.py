"""The least makespan of a few visits, or of rides with one seat, from a table that needs no lists.

An algorithm may ask for the optimum at every release. On so few requests the general planner would spend
two thirds of its time on allocating.
"""

import math
from typing import Any

MOST_REQUESTS = 8
TABLE_SHAPE = (2**MOST_REQUESTS, MOST_REQUESTS)


def least_makespan(state: Any) -> float:
    """`table[served, last]` is the earliest end of a schedule for the set `served` that ends with `last`."""
    table, count = state.table, int(state.released_count)
    for served in range(1, 1 << count):
        for last in range(count):
            if not served >> last & 1:
                continue
            ride, before = state.requests[state.arrivals[last]], served ^ 1 << last
            arrival = math.inf if before else abs(ride.position)
            for other in range(count):
                if before >> other & 1:
                    place = state.requests[state.arrivals[other]].destination
                    arrival = min(arrival, table[before, other] + abs(ride.position - place))
            table[served, last] = max(arrival, ride.release) + abs(ride.destination - ride.position)
    least = math.inf if count else 0.0
    for last in range(count):
        way_home = abs(state.requests[state.arrivals[last]].destination) if state.closed else 0.0
        least = min(least, table[(1 << count) - 1, last] + way_home)
    return least
