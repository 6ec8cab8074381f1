"""The fair adversary of Blom, Krumke, de Paepe and Stougie (2001).

Its own server stays within the span of 0 and the requests released so far. So at each release it is no
further out than the earlier requests reach, and whatever lies beyond is still a drive away. That only delays
the requests, by times that do not depend on its route.
"""

from collections.abc import Sequence

from solvers.exact import Number
from solvers.instance import Request, by_release
from solvers.restrictions.restriction import Restriction


def fair_times(requests: Sequence[Request], count: int) -> list[Number]:
    """When a fair server can first be at each request's position, once that is released."""
    times = [requests[index].release for index in range(count)]
    # How far the span reaches to each side, and the latest start from 0 that would have kept up with it.
    right = left = right_start = left_start = 0 * requests[0].release
    for index in by_release(requests, count):
        request = requests[index]
        right_start = max(right_start, request.release - right)
        left_start = max(left_start, request.release - left)
        arrival = right_start + request.position if request.position > 0 else left_start - request.position
        times[index] = max(request.release, arrival)
        right = max(right, request.position, request.destination)
        left = max(left, -request.position, -request.destination)
    return times


FAIR = Restriction(
    name="fair",
    summary="the offline server stays within the span of 0 and the requests released so far",
    phrase="against a fair adversary",
    ready=fair_times,
)
