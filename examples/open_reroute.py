"""Reroute with its choices left open. The defaults are Reroute at its best β, (19√2 − 12)/17.

adversary tune --algorithm examples/open_reroute.py:open_reroute --time 400 \
    --vary growth=2:3 threshold=0.5:1.3 retreat=0:1 detour=0:1
"""

from solvers import ALPHA, SQRT2, heaviest_interval

BEST_THRESHOLD = 3 - ALPHA * (19 * SQRT2 - 12) / 17


def open_reroute(server, growth=ALPHA, threshold=BEST_THRESHOLD, retreat=0.0, detour=1.0):
    """In each phase, serve the heaviest interval that a route of length T from the origin covers.

    growth     each phase begins this many times as late as the one before
    threshold  the far end comes first once the near end lies so far across the origin
    retreat    the share of the way to the origin that it drives while it waits for the next phase
    detour     if the near end is 0, the share that it drives of the stretch beyond the last request
    """
    T = server.wait_for_first_phase()
    while server.running():
        side = -1 if server.position < 0 else 1
        near, far = heaviest_interval(server.pending(), side, T)
        here = side * server.position
        if near == 0:
            places = [side * r.position for r in server.pending() if 0 <= side * r.position <= far]
            near = (1 - detour) * min(here, min(places, default=here))
        elif near < 0 and here - 3 * near >= threshold * T:
            near, far = far, near
        server.go(side * near)
        server.go(side * far)

        T = growth * T
        way = min(retreat * abs(server.position), max(T - server.time, 0))
        server.go(server.position + way if server.position < 0 else server.position - way)
        server.wait_until(T)
