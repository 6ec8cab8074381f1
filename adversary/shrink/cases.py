"""Picks the different cases out of a study's instances, most of which are near copies of a few."""

from collections.abc import Iterable, Iterator
from itertools import islice

from adversary.shrink.drafts import FloatRunner
from adversary.shrink.passes import DEFAULT_LOSS, checked_loss, draft_of, simplify_evaluation
from adversary.shrink.stories import Story, story
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable
from solvers.instance import Request, Rows, make_instance
from solvers.simulation.algorithm import Algorithm

# Of more instances than this, the best half of that number and an even sample of the others are looked at.
MOST_INSTANCES = 3000
_LOOKS_PER_CASE = 12


def top_cases(
    rows_best_first: Iterable[Rows],
    algorithm: Algorithm,
    count: int,
    loss: Exactable = DEFAULT_LOSS,
    *,
    simplify: bool = True,
) -> list[Evaluation]:
    """Up to `count` cases, no two with one story, the worst first. The first instance is always used."""
    checked_loss(loss)
    cases: dict[Story, Evaluation] = {}
    for rows in islice(_of_new_stories(rows_best_first, algorithm), _LOOKS_PER_CASE * count):
        case = evaluate_stored(rows, algorithm)
        if story(draft_of(case)) in cases:
            continue
        if simplify:
            # A short chain holds a plateau of a higher ratio, and would otherwise turn into that.
            case = simplify_evaluation(case, loss, keep_fate=bool(cases)).evaluation
        cases.setdefault(story(draft_of(case)), case)
        if len(cases) == count:
            break
    return sorted(cases.values(), key=lambda case: case.ratio, reverse=True)


def evaluate_stored(rows: Rows, algorithm: Algorithm) -> Evaluation:
    """A study keeps the rows in the best offline order that the search knew."""
    return evaluate(make_instance(rows), algorithm, hint=range(len(rows)))


def _of_new_stories(rows_best_first: Iterable[Rows], algorithm: Algorithm) -> Iterator[Rows]:
    """The first of each story by a run on floats, and all that floats cannot run."""
    runner = FloatRunner(algorithm)
    seen: set[Story] = set()
    for rows in _thinned(list(dict.fromkeys(rows_best_first))):
        draft = runner.draft({key: Request(*row) for key, row in enumerate(rows)}, ())
        if draft is None:
            yield rows
        elif (told := story(draft)) not in seen:
            seen.add(told)
            yield rows


def _thinned(instances: list[Rows]) -> list[Rows]:
    half = MOST_INSTANCES // 2
    return instances[:half] + instances[half :: max(1, len(instances) // half)]
