"""A greedy algorithm to attack: adversary search --algorithm examples/densest.py:densest"""


def densest(server):
    """Heads for the most weight per distance, and thinks again at each release."""
    while server.running():
        here, pending = server.position, server.pending()
        if pending:
            server.go_until_release(min(pending, key=lambda r: abs(r.position - here) / r.weight).position)
        else:
            server.wait_for_release()
