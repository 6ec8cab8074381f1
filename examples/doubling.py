"""An online algorithm to attack: adversary search --algorithm examples/doubling.py:doubling"""


def weight_between(requests, low, high):
    return sum(r.weight for r in requests if low <= r.position <= high)


def doubling(server, growth=2.0):
    """In each phase, sweep the heavier side of the origin as far as the phase allows, and return."""
    T = server.wait_for_first_phase()
    while server.running():
        reach = (growth - 1) * T / 2
        pending = server.pending()
        if weight_between(pending, 0, reach) >= weight_between(pending, -reach, 0):
            server.go(reach)
        else:
            server.go(-reach)
        server.go(0)
        T = growth * T
        server.wait_until(T)
