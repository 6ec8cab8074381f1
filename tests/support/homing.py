"""Algorithms for closed problems that come home by themselves, and others that do not."""


def waits_once(server):
    while server.running():
        if not server.pending():
            server.wait_for_release()
            continue
        server.go(server.pending()[-1].position)
        server.wait_until(5 * server.time)
        server.go(0)


def waits_twice(server):
    while server.running():
        if not server.pending():
            server.wait_for_release()
            continue
        server.go(server.pending()[-1].position)
        time = server.time
        server.wait_until(2 * time)
        server.wait_until(5 * time)
        server.go(0)


def lingers(server, rho=1.5):
    while server.running():
        ahead = [r.position for r in server.pending() if r.position > server.position]
        if ahead:
            server.go_until_release(max(ahead))
        elif server.position == 0:
            server.wait_for_release()
        elif not server.wait_until_release(rho * server.optimum() - server.position):
            server.go_until_release(0)


def stays_out(server):
    server.wait_for_first_phase()
    while server.running():
        for request in server.pending():
            server.go(request.position)
        server.wait_until(2 * server.time)


def by_rounds(server, retreat=0):
    rounds = 0
    while server.running():
        for request in server.pending():
            server.go(request.position)
        server.wait_until(2 * server.time + 2)
        rounds += 1
        if retreat and rounds % 2 == 0:
            server.go(0)
