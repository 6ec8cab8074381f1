"""A user's own cost, as a function `charge(cost, request, time)`, and the tests that it must pass."""

import functools
import itertools
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from solvers.errors import InputError
from solvers.exact import Number, Surd, exact
from solvers.instance import Request, Ride, earliest_delivery
from solvers.objectives.costs import named_for
from solvers.objectives.objective import Charge, Objective
from solvers.user_function import UserFunction

# Of a cost that is computed in floats, this share may be rounding.
_NOISE = Fraction(1, 10**9)
_DELAYS = (0, Fraction(1, 100), Fraction(1, 2), 1, 2, 3, 5, 10, 30, 100)


def users_objective(function: UserFunction, rides: bool) -> Objective:
    """Nothing is assumed but what `check_charge` tests. Whether it adds up only steers searches and views."""
    charge = _on_requests(function.code or function.is_missing, function.fingerprint, rides)
    return Objective(
        name=function.name,
        summary=f"what {function} charges",
        charge=charge,
        adds_up=function.code is not None and _adds_up(charge),
        weighted=True,
        is_regular=False,
        max_requests=12,
    )


@functools.cache
def _on_requests(code: Callable[..., Any], fingerprint: str, rides: bool) -> Charge:
    """The user sees a visit or a ride, whatever record the caller keeps it in."""

    def charge_visit(cost: Number, request: Request, time: Number) -> Number:
        return code(cost, Request(request.position, request.release, request.weight), time)

    def charge_ride(cost: Number, ride: Request, time: Number) -> Number:
        return code(cost, Ride(ride.position, ride.release, ride.weight, ride.destination), time)

    return named_for(charge_ride if rides else charge_visit, fingerprint)


@functools.cache
def _adds_up(charge: Charge) -> bool:
    request, time = Request(Surd(1), Surd(1), Surd(1)), Surd(50)
    part = charge(Surd(0), request, time)
    return bool(abs(charge(Surd(1000), request, time) - 1000 - part) <= _NOISE * (1000 + part))


def check_charge(objective: Objective, requests: Sequence[Request], *completions: Sequence[Number]) -> None:
    """Refuse a cost on which the optimum would be wrong, if it shows on these requests.

    Each is tried at the given completion times, and without any at a range of times after its earliest.
    """
    charge, total, lasts = objective.charge, Surd(0), []

    def refuse_if(low: Number, high: Number, fault: str) -> None:
        if low - high > _NOISE * abs(high):
            raise InputError(f"the objective {objective.name} {fault}")

    for index, request in enumerate(requests):
        delayed = [] if completions else [earliest_delivery(request) + delay for delay in _DELAYS]
        times = sorted([*delayed, *(each[index] for each in completions)])
        which = f"the request ({', '.join(f'{number:.6g}' for number in request)})"
        alone, after = ([exact(charge(cost, request, time)) for time in times] for cost in (Surd(0), total))
        refuse_if(0, min(alone), f"gives a cost below 0: {min(alone):.6g} for {which}")
        for costs in (alone, after):
            for (early, before), (late, then) in itertools.pairwise(zip(times, costs, strict=True)):
                fall = f"{which} costs {before:.6g} at time {early:.6g}, but {then:.6g} at time {late:.6g}"
                refuse_if(before, then, f"must not fall as time rises: {fall}")
        refuse_if(alone[-1], after[-1], f"must not fall as the cost so far rises, but does for {which}")
        lasts.append(times[len(times) // 2])
        total = exact(charge(total, request, lasts[-1]))
    backward = Surd(0)
    for request, time in zip(reversed(requests), reversed(lasts), strict=True):
        backward = exact(charge(backward, request, time))
    difference = f"the same completions cost {total:.6g} in one order, and {backward:.6g} in another"
    refuse_if(
        max(total, backward), min(total, backward), f"must not depend on the order of its calls: {difference}"
    )
