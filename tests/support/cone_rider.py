"""Algorithms that never leave the cone |position| ≤ cone × time, so that no heavy request can punish them."""

from fractions import Fraction


def drive(server, target, cone):
    """At full speed up to the cone's edge, and then along it, until the next release."""
    side = 1 if target > server.position else -1
    room = cone * server.time - side * server.position
    if room > 0:
        server.go_until_release(
            server.position + side * min(abs(target - server.position), room / (1 - cone))
        )
    else:
        server.go_until_release(target, cone)


def rider(server, cone=Fraction(45, 100), turn=100):
    """It prefers the right until the time `turn`, and then the left."""
    while server.running():
        pending = server.pending()
        if len(pending) == 0:
            server.wait_for_release()
            continue
        left, right = pending[0].position, pending[-1].position
        drive(server, right if right > server.position and server.time < turn else left, cone)


def feinter(server, cone=Fraction(45, 100), serves=5, feint=Fraction(0)):
    """It turns left as it completes its last of `serves` requests, which is the best moment.

    After each earlier one it feigns to, and drives that share of the way to the origin.
    """
    while server.running():
        pending = server.pending()
        if len(pending) == 0:
            server.wait_for_release()
            continue
        ahead = [request.position for request in pending if request.position > server.position]
        if len(ahead) == 0 or len(server.released()) - len(pending) >= serves:
            drive(server, pending[0].position, cone)
            continue
        drive(server, ahead[0], cone)
        if server.position == ahead[0] and feint > 0:
            server.go(server.position * (1 - feint))
