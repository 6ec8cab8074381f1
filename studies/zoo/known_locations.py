"""Three tries at a low ratio for latency with known locations. studies/records/README.md has the results."""

from solvers.algorithms.prize_collecting import best_schedule


def planner(server, growth=3.0, horizon=1.0, lean=0.0):
    """Mimic, which skips served stops and waits among the locations that are left.

    growth   each phase begins this many times as late as the one before
    horizon  the phase that begins at τ follows the best schedule that ends by this multiple of τ
    lean     it waits at this share of the way from 0 to the middle of those locations
    """
    tau = server.wait_for_first_phase()
    while server.running():
        for position, _ in best_schedule(server.released(), horizon * tau):
            if position in [r.position for r in server.pending()]:
                server.go(position)
        tau = growth * tau
        places = server.expected() + [r.position for r in server.pending()]
        if len(places):
            way, time = lean * (min(places) + max(places)) / 2 - server.position, max(tau - server.time, 0)
            server.go(server.position + max(-time, min(way, time)))
        server.wait_until(tau)


def greedy(server, hope=0.0, lean=0.0, patience=1.0):
    """Heads for the pending request with most weight on the way per distance.

    hope      a location whose request is still to come counts as this share of the least pending weight
    lean      with nothing pending, it waits at this share of the way from 0 to the middle of those locations
    patience  while any are to come, it reaches a request at x no sooner than at this multiple of |x|
    """
    while server.running():
        pending, expected, here = server.pending(), server.expected(), server.position
        if len(pending) == 0:
            if not server.go_until_release(lean * (expected[0] + expected[-1]) / 2):
                server.wait_for_release()
            continue
        guess = hope * min([r.weight for r in pending])
        target, gain, length = here, 0 * here, 1 + 0 * here
        for goal in pending:
            low, high = min(here, goal.position), max(here, goal.position)
            weight = sum([r.weight for r in pending if low <= r.position <= high])
            weight += guess * len([place for place in expected if low <= place <= high])
            if weight * length > gain * (high - low):
                target, gain, length = goal.position, weight, high - low
        if len(expected) == 0 or not server.wait_until_release(patience * abs(target) - length):
            server.go_until_release(target)


def patrol(server, growth=2.0):
    """Zigzags ever farther, but turns at the last location in reach that is still to be served."""
    reach, side = server.wait_for_first_phase(), 1
    while server.running():
        places = [side * place for place in server.expected() + [r.position for r in server.pending()]]
        ahead = [place for place in places if side * server.position < place <= reach]
        if len(ahead):
            server.go(side * max(ahead))
        server.wait_until(reach)
        reach, side = growth * reach, -side
