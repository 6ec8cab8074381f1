from adversary.engine.method.unbounded import binding_limit
from adversary.plugins.resolve import resolve_algorithm
from tests.support.searches import best_trial


def cow_path(server, start=0.0):
    """With a fixed first step, the ratio grows as a request comes nearer to the origin."""
    reach = start if start > 0 else server.wait_for_first_phase()
    while server.running():
        server.go(reach)
        reach = -2 * reach


def notice(start):
    algorithm = resolve_algorithm(cow_path, {"start": start})
    best = best_trial(algorithm, 2, max_requests=4)
    return binding_limit(best.rows, float(best.ratio), algorithm, 4)


def test_a_ratio_that_grows_with_the_range_is_called_unbounded():
    assert "range of distances" in notice(1)


def test_a_ratio_that_only_converges_at_the_limits_is_not():
    assert notice(0) is None
