"""Picks the different cases out of a study's trials, most of which are near copies of a few."""

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from itertools import islice

from adversary.searching.tasks import Rows
from adversary.simplifying.drafts import Draft, FloatRunner
from adversary.simplifying.passes import (
    DEFAULT_LOSS,
    STRUCTURE,
    checked_loss,
    draft_of,
    repeat,
    simplify_evaluation,
)
from adversary.simplifying.shrinker import OutOfWorkError, Shrinker
from adversary.simplifying.stories import Story, story
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Exactable, exact
from solvers.instance import Request, earliest_completion, make_instance
from solvers.online.algorithm import Algorithm

# A request that adds less than this part to the ratio is padding, and does not make a case different.
PADDING = exact(0.002)
# Of more trials than this, the best half of that number and an even sample of the others are looked at.
MOST_TRIALS = 3000
_OUTLINE_SHARE, _OUTLINE_LATENESS = 0.1, 10
_LOOKS_PER_CASE = 12
_WORK_PER_LOOK = 400_000


def top_cases(
    rows_best_first: Iterable[Rows], algorithm: Algorithm, count: int, loss: Exactable = DEFAULT_LOSS
) -> list[Evaluation]:
    """Up to `count` different cases, simplified, the worst first. The best trial is always among them."""
    checked_loss(loss)
    cases: list[Evaluation] = []
    cores: set[Story] = set()
    looks = _LOOKS_PER_CASE * (count + 2) if count > 0 else 0
    for rows in islice(_worth_a_look(rows_best_first, algorithm), looks):
        evaluation = evaluate(make_instance(rows), algorithm, hint=range(len(rows)))
        if (core := core_story(evaluation)) not in cores:
            case = simplify_evaluation(evaluation, loss).evaluation
            # Shorter numbers leave more room, so padding may come off only now.
            if (final := core_story(case)) not in cores:
                cases.append(case)
            cores |= {core, final}
        if len(cases) == count:
            break
    return sorted(cases, key=lambda case: case.ratio, reverse=True)


def core_story(evaluation: Evaluation) -> Story:
    """The story of the instance without its padding."""
    least_ratio = evaluation.ratio * (1 - PADDING)
    shrinker = Shrinker(draft_of(evaluation), evaluation.algorithm, least_ratio, _WORK_PER_LOOK)
    with suppress(OutOfWorkError):
        repeat(STRUCTURE, shrinker)
    return story(shrinker.current)


def _worth_a_look(rows_best_first: Iterable[Rows], algorithm: Algorithm) -> Iterator[Rows]:
    """Of the trials whose costly requests fare alike in one float run: the 1st, 4th, 16th, and so on."""
    runner = FloatRunner(algorithm)
    seen: Counter[Hashable] = Counter()
    for rows in _thinned(list(dict.fromkeys(rows_best_first))):
        draft = runner.draft({key: Request(*row) for key, row in enumerate(rows)}, ())
        outline = _outline(draft) if draft else None
        seen[outline] += 1
        if outline is None or _is_power_of_four(seen[outline]):
            yield rows


def _outline(draft: Draft) -> Hashable:
    """The costly requests' story, and roughly by what factor the costliest is late."""
    key = draft.costliest
    lateness = draft.completions[key] / (earliest_completion(draft.requests[key]) or 1)
    return story(draft, _OUTLINE_SHARE), round(min(lateness, _OUTLINE_LATENESS), 1)


def _thinned(trials: list[Rows]) -> list[Rows]:
    half = MOST_TRIALS // 2
    return trials[:half] + trials[half :: max(1, len(trials) // half)]


def _is_power_of_four(number: int) -> bool:
    return number.bit_count() == 1 and number.bit_length() % 2 == 1
