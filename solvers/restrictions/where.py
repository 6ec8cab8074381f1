"""Any restriction that a user can write, as a function `admits(requests)`."""

from functools import partial

from solvers.restrictions.restriction import Restriction, ValuedRestriction
from solvers.user_function import UserFunction


def _admitted_by(function: UserFunction) -> Restriction:
    return Restriction(
        name=f"where {function}",
        phrase=f"as far as {function} admits them",
        admits=function.code or function.is_missing,
        refusal=lambda _: f"{function} (--where) does not admit this instance",
    )


WHERE = ValuedRestriction(
    placeholder="FILE.py:NAME",
    summary="only instances for which your function admits(requests) is true",
    read=partial(UserFunction.of, "where"),
    restriction=_admitted_by,
)
