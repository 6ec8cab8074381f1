"""An algorithm for the half-line that trusts its predictions more or less. See docs/predictions.md.

adversary tune --algorithm examples/trusting.py:trusting --objective closed-makespan --half-line \
    --predictions 0.3 --vary trust=0:1
"""


def trusting(server, trust=0.5):
    """Serve what is pending on the right. Then go to the farthest prediction that is still to come.

    trust  the speed at which it drives outward for a mere prediction, from 0 to 1
    """
    while server.running():
        goal, here = max([0, *server.expected()]), server.position
        farthest = max([0, *(request.position for request in server.pending())])
        if farthest > here:
            server.go_until_release(farthest)
        elif goal < here:
            server.go_until_release(goal)
        elif goal > here and trust > 0:
            server.go_until_release(goal, speed=trust)
        else:
            server.wait_for_release()
