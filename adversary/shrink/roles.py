"""What each request of an instance does, read from the run with it and the run without it."""

from dataclasses import dataclass

from adversary.files.words import counted, number_text
from adversary.shrink.drafts import Draft, draft_of, renumbered
from adversary.shrink.shrinker import waits_for_f
from solvers.errors import InputError
from solvers.evaluation import Evaluation, evaluate
from solvers.exact import Surd
from solvers.instance import earliest_pickup, first_phase_start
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
    draft, clock = draft_of(evaluation), _clock(evaluation)
    costliest, costs_add_up = draft.costliest, draft.problem.minimised.adds_up
    roles = []
    for index, request in enumerate(evaluation.instance):
        pending_until = (evaluation.run.pickups or evaluation.run.completions)[index]
        rest = _left_out(evaluation, index)
        deeds = ["sets f"] if index == clock else []
        if not costs_add_up:
            deeds += ["ends last"] if draft.cost_of(index) == draft.cost_of(costliest) else []
            deeds += _effect_on_costs(evaluation, rest) if rest else []
        elif index == costliest:
            deeds.append("costs most")
        elif rest is not None:
            deeds += _effect_on_others(evaluation, rest, index, costliest)
        # Unlike those that it waited, these leave out the phases in which it was simply too far away.
        if passed := _phases_between(draft, earliest_pickup(request), pending_until):
            deeds.append(f"passed over in {counted(passed, 'phase')}")
        idle = "adds its own cost" if costs_add_up else "changes neither cost" if rest else "ends early"
        ratio = rest.ratio if rest is not None and rest.offline.optimal else None
        waited = _phases_between(draft, request.release, pending_until)
        roles.append(Role(evaluation.shares[index], waited, ratio, ", ".join(deeds) or idle))
    return tuple(roles)


def _phases_between(draft: Draft, since: Surd, until: Surd) -> int:
    """How many phases began at or after `since`, and ended before `until`."""
    return max(0, draft.phase_of(until) - 1 - draft.phase_of(since))


def _clock(evaluation: Evaluation) -> int | None:
    """The one request that sets f, if the algorithm's first phase starts then."""
    first, earliest = first_phase_start(evaluation.instance), evaluation.algorithm.problem.earliest_completion
    setters = [index for index, each in enumerate(evaluation.instance) if earliest(each) == first]
    return setters[0] if len(setters) == 1 and waits_for_f(evaluation) else None


def _left_out(evaluation: Evaluation, index: int) -> Evaluation | None:
    if not 1 < len(evaluation.instance) <= MOST_REQUESTS_LEFT_OUT:
        return None
    rest = {other: request for other, request in enumerate(evaluation.instance) if other != index}
    hint = renumbered(evaluation.offline.schedule, rest)
    try:
        return evaluate(tuple(rest.values()), evaluation.algorithm, hint=hint, budget=_BUDGET)
    except InputError:  # a user's algorithm may fail on the rest
        return None


def _effect_on_costs(evaluation: Evaluation, rest: Evaluation) -> list[str]:
    """Where requests have no costs of their own, what one does to the algorithm's and to the optimum."""
    changes = {"online": evaluation.run.cost - rest.run.cost}
    if evaluation.offline.optimal and rest.offline.optimal:
        changes["offline"] = evaluation.offline.cost - rest.offline.cost
    return [
        f"{'adds' if change > 0 else 'saves'} {number_text(abs(change))} {whose}"
        for whose, change in changes.items()
        if change
    ]


def _effect_on_others(evaluation: Evaluation, rest: Evaluation, index: int, costliest: int) -> list[str]:
    """What the request does to the costliest one, or else to the others."""
    with_it = [time for other, time in enumerate(evaluation.run.completions) if other != index]
    delays = [late - early for late, early in zip(with_it, rest.run.completions, strict=True)]
    delay = delays[costliest - (costliest > index)]
    if delay > 0:
        return [f"delays #{costliest + 1} by {number_text(delay)}"]
    delayed = sum(delay > 0 for delay in delays)
    return [f"delays {counted(delayed, 'other')}"] if delayed else []
