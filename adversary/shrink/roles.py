"""What each request of an instance does, read from the run with it and the run without it."""

from dataclasses import dataclass

from adversary.files.words import counted, number_text
from adversary.shrink.dropping import without
from adversary.shrink.stories import phase_of
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Surd
from solvers.instance import earliest_completion, first_phase_start
from solvers.offline.budget import Budget

# Each ratio without a request takes an offline solve, so larger instances go without.
MOST_REQUESTS_LEFT_OUT = 40
_BUDGET = Budget(seconds=2)


@dataclass(frozen=True)
class Role:
    share: Surd  # of the online cost
    phases_waited: int  # that began with the request pending and ended without serving it
    ratio_without: Surd | None  # None if the request is the only one, or the ratio was not established
    summary: str


def describe_roles(evaluation: Evaluation) -> tuple[Role, ...]:
    """One role for each request, in the instance's order."""
    starts = [phase.start for phase in evaluation.run.phases]
    costliest = max(range(len(evaluation.instance)), key=evaluation.shares.__getitem__)
    clock = _clock(evaluation)
    roles = []
    for index, request in enumerate(evaluation.instance):
        served = evaluation.run.completions[index]
        waited = _phases_between(starts, request.release, served)
        rest = _left_out(evaluation, index)
        deeds = ["sets f"] if index == clock else []
        if index == costliest:
            deeds.append("costs most")
        elif rest is not None:
            deeds += _effect(evaluation, rest, index, costliest)
        # Unlike those that it waited, these leave out the phases in which it was simply too far away.
        if passed := _phases_between(starts, earliest_completion(request), served):
            deeds.append(f"passed over in {counted(passed, 'phase')}")
        ratio = rest.ratio if rest is not None and rest.offline.optimal else None
        roles.append(Role(evaluation.shares[index], waited, ratio, ", ".join(deeds) or "adds its own cost"))
    return tuple(roles)


def _phases_between(starts: list[Surd], since: Surd, served: Surd) -> int:
    """How many phases began at or after `since`, and ended before `served`."""
    return max(0, phase_of(starts, served) - 1 - phase_of(starts, since))


def _clock(evaluation: Evaluation) -> int | None:
    """The one request that sets f, if the algorithm's first phase starts then."""
    first, phases = first_phase_start(evaluation.instance), evaluation.run.phases
    setters = [index for index, each in enumerate(evaluation.instance) if earliest_completion(each) == first]
    return setters[0] if len(setters) == 1 and phases and phases[0].start == first else None


def _left_out(evaluation: Evaluation, index: int) -> Evaluation | None:
    if not 1 < len(evaluation.instance) <= MOST_REQUESTS_LEFT_OUT:
        return None
    rest = tuple(without(dict(enumerate(evaluation.instance)), {index}).values())
    hint = [other - (other > index) for other in evaluation.offline.order if other != index]
    try:
        return evaluate(rest, evaluation.algorithm, hint=hint, budget=_BUDGET)
    except InputError:  # a user's algorithm may fail on the rest
        return None


def _effect(evaluation: Evaluation, rest: Evaluation, index: int, costliest: int) -> list[str]:
    """What the request does to the costliest one, or else to the others."""
    with_it = [time for other, time in enumerate(evaluation.run.completions) if other != index]
    delays = [late - early for late, early in zip(with_it, rest.run.completions, strict=True)]
    delay = delays[costliest - (costliest > index)]
    if delay > 0:
        return [f"delays #{costliest + 1} by {number_text(delay)}"]
    delayed = sum(delay > 0 for delay in delays)
    return [f"delays {counted(delayed, 'other')}"] if delayed else []
