"""FarFirst and NearFirst, reconstructed after Gouleakis, Lakis and Shahkarami (2023)."""

from solvers.exact import Number, Surd, exact
from solvers.problem import Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.server import Server

_CITATION = "Gouleakis, Lakis and Shahkarami, AAAI 2023"


def farfirst(server: Server) -> None:
    predictions, origin = server.predictions(), 0 * server.time
    far = 1 if predictions[-1] >= -predictions[0] else -1
    while server.running():
        pending, expected = [request.position for request in server.pending()], server.expected()
        goal = _outermost(expected, far, origin)
        goal = goal if goal != 0 else _outermost(expected, -far, origin)
        side = _side(server.position, far)
        first, second = (
            _outermost(pending, side, server.position),
            _outermost(pending, _side(goal, -side), goal),
        )
        server.note("it clears its side out to {}, goes to {}, and waits at {}", first, second, goal)
        _go_and_wait(server, first, second, goal)


def nearfirst(server: Server) -> None:
    predictions = server.predictions()
    near = -1 if -min(predictions[0], 0) < max(predictions[-1], 0) else 1
    while server.running():
        pending, expected = [request.position for request in server.pending()], server.expected()
        if len(expected):
            goal = _outermost(expected, near, expected[0])
            first = _outermost(pending, near, goal)
            server.note("it goes out to {}, and waits at the prediction {}", first, goal)
        else:
            is_left_nearer = abs(pending[0] - server.position) < abs(pending[-1] - server.position)
            first, goal = (pending[0], pending[-1]) if is_left_nearer else (pending[-1], pending[0])
            server.note("all is released, so it goes to the nearer end {}, and then to {}", first, goal)
        _go_and_wait(server, first, goal, goal)


def _side(place: Number, at_origin: int) -> int:
    return 1 if place > 0 else -1 if place < 0 else at_origin


def _outermost(places: list[Number], side: int, otherwise: Number) -> Number:
    """Of the sorted places and `otherwise`."""
    if not len(places):
        return otherwise
    return max(places[-1], otherwise) if side > 0 else min(places[0], otherwise)


def _go_and_wait(server: Server, first: Number, second: Number, third: Number) -> None:
    """Until the next release."""
    if not (
        server.go_until_release(first) or server.go_until_release(second) or server.go_until_release(third)
    ):
        server.wait_for_release()


def needs_predictions(problem: Problem) -> str | None:
    return "needs predictions: add --predictions ERROR" if problem.predictions is None else None


def farfirst_bound(problem: Problem) -> Surd | None:
    return exact(min(3 * (1 + problem.predictions) / 2, 3)) if problem.closed else None


def nearfirst_bound(problem: Problem) -> Surd | None:
    if problem.objective != "makespan":
        return None
    error = problem.predictions
    return exact(min(1 + 2 * (1 + error) / (3 - 2 * error), 3) if 3 * error < 2 else 3)


FARFIRST = Algorithm(
    name="farfirst",
    drive=farfirst,
    summary="Wait at the outermost prediction on the far side, and clear that side before the other.",
    citation=_CITATION,
    problem=Problem("closed-makespan", predictions=0),
    objection=needs_predictions,
    bound=farfirst_bound,
    max_requests=6,
)
NEARFIRST = Algorithm(
    name="nearfirst",
    drive=nearfirst,
    summary="Wait at the last prediction on the near side; once all is released, take the nearer end first.",
    citation=_CITATION,
    problem=Problem("makespan", predictions=0),
    objection=needs_predictions,
    bound=nearfirst_bound,
    max_requests=6,
)
