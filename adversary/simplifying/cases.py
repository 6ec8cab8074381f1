"""Picks the different cases out of a study's trials."""

from collections.abc import Iterable

from adversary.searching.tasks import Rows
from adversary.simplifying.passes import DEFAULT_LOSS, draft_of, simplify_instance
from adversary.simplifying.stories import story
from solvers.evaluation import Evaluation
from solvers.exact import Exactable
from solvers.instance import make_instance
from solvers.online.algorithm import Algorithm


def top_cases(
    rows_best_first: Iterable[Rows], algorithm: Algorithm, count: int, loss: Exactable = DEFAULT_LOSS
) -> list[Evaluation]:
    """Up to `count` different cases, simplified, the worst first."""
    cases = {}
    for _, rows in zip(range(4 * count), rows_best_first, strict=False):
        case = simplify_instance(make_instance(rows), algorithm, loss)
        cases.setdefault(story(draft_of(case)), case)
        if len(cases) == count:
            break
    return sorted(cases.values(), key=lambda case: case.ratio, reverse=True)
