"""Compares what a file claims of a case with a fresh evaluation of it."""

import math
from collections.abc import Iterator, Mapping
from typing import Any

from adversary.files.documents import enclosures, evaluation_json
from adversary.files.json_parsing import Numeral
from adversary.files.json_text import json_text
from adversary.files.numbers import parse_number, quoted
from adversary.files.spelling import rounded_down, rounded_up, spell
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.exact import Surd

CLAIM_KEYS = (
    *("ratio", "online_cost", "offline_cost", "completions", "offline_completions"),
    *("pickups", "offline_pickups", "certified", "lower_bound", "upper_bound", "error"),
)
# For a claim made by another program, whose floats may be off in their last digits. An export has none.
_FOREIGN_TOLERANCE = 1e-12


def makes_claim(claim: Mapping[str, Any]) -> bool:
    keys = ("ratio", "online_cost", "offline_cost", "completions", "exact", "enclosure")
    return any(key in claim for key in keys) or claims_lemma(claim)


def claims_lemma(claim: Mapping[str, Any]) -> bool:
    return any(key in claim for key in ("family", "eps_max", "formula", "valid"))


def claimed_order(
    claim: Mapping[str, Any], count: int, *, rides: bool = False, key: str = ""
) -> tuple[int, ...] | None:
    """The offline server's stops, if they name each of `count` requests once, or each ride twice."""
    order = claim.get(key or ("offline_schedule" if rides else "offline_order"))
    expected = sorted([*map(str, range(count))] * (2 if rides else 1))
    return tuple(map(int, order)) if isinstance(order, list) and sorted(map(str, order)) == expected else None


def false_claims(claim: Mapping[str, Any], claimed: Evaluation, solved: Evaluation) -> list[str]:
    """One line for each claim that does not hold.

    `claimed` follows the file's offline order, which may be another optimum than the one in `solved`.
    """
    truth = evaluation_json(claimed)
    tolerance = 0 if "exact" in claim else _FOREIGN_TOLERANCE
    keys, count = [key for key in CLAIM_KEYS if key in claim], len(solved.instance)
    # An export keeps the lower bound of its day, which still holds once a better one is known.
    if 0 < _as_float(claim.get("lower_bound")) < (truth.get("lower_bound") or 0):
        keys = [key for key in keys if key != "lower_bound"]
    problems = [_difference(key, claim[key], truth.get(key), tolerance) for key in keys]
    problems += _false_spellings(claim.get("exact", {}), claimed)
    problems += _false_enclosures(claim["enclosure"], claimed) if "enclosure" in claim else ()
    if claim.get("driven_home", helps := truth.get("driven_home", [])) != helps:
        problems.append(
            f"driven_home is claimed to be {_shown(claim['driven_home'])}, but is {json_text(helps)}"
        )
    order = claimed_order(claim, count)
    if "offline_order" in claim and order is None:
        problems.append("offline_order does not list each request once, counted from 0")
    if "offline_schedule" in claim and claimed_order(claim, count, rides=True) is None:
        problems.append("offline_schedule does not list each ride twice, counted from 0")
    # Rides are held to their schedule, so their order is a claim of its own.
    served = order if order and claimed.algorithm.problem.rides else claimed.offline.order
    times = [claimed.offline.completions[index] for index in served]
    if times != sorted(times):
        problems.append("offline_order is not the order in which its own route completes the requests")
    problems += _false_optimality(claim, claimed, solved)
    return [problem for problem in problems if problem]


def _difference(key: str, said: Any, true: Any, tolerance: float) -> str | None:
    if isinstance(true, list):
        if not isinstance(said, list) or len(said) != len(true):
            return f"{key} must list {len(true)} numbers, one for each request"
        pairs = enumerate(zip(said, true, strict=True))
        return next(filter(None, (_difference(f"{key}[{at}]", *pair, tolerance) for at, pair in pairs)), None)
    holds = math.isclose(_as_float(said), true, rel_tol=tolerance) if type(true) is float else said is true
    return None if holds else f"{key} is claimed to be {_shown(said)}, but is {json_text(true)}"


def _false_spellings(said: Any, evaluation: Evaluation) -> Iterator[str]:
    if not isinstance(said, Mapping):
        yield "exact must be an object that spells the ratio and both costs"
        return
    run, offline = evaluation.run, evaluation.offline
    for key, true in {
        "ratio": evaluation.ratio,
        "online_cost": run.cost,
        "offline_cost": offline.cost,
    }.items():
        if key in said and key != "offline_cost" and run.cost != run.cost_at_most:
            yield f"exact.{key} is claimed, but this expectation is known only within an enclosure"
        # A true cost may be longer than input is allowed to be.
        elif key in said and said[key] != spell(true) and _as_exact(said[key]) != true:
            yield f"exact.{key} is claimed to be {_shown(said[key])}, but is {quoted(spell(true))}"


def _false_enclosures(said: Any, evaluation: Evaluation) -> Iterator[str]:
    """A claimed enclosure holds if the one that is computed here lies within it."""
    for key, (low, high) in enclosures(evaluation).items():
        ends = said.get(key) if isinstance(said, Mapping) else None
        if ends == [spell(low), spell(high)]:  # it may be longer than input is allowed to be
            continue
        numbers = [_as_exact(end) for end in ends] if isinstance(ends, list) else []
        if len(numbers) != 2 or numbers[0] is None or numbers[1] is None:
            yield f"enclosure.{key} must list its lower end and its upper end"
        elif not numbers[0] <= low <= high <= numbers[1]:
            yield (
                f"enclosure.{key} is not confirmed: the value lies between "
                f"{rounded_down(low, 20)} and {rounded_up(high, 20)}"
            )


def _false_optimality(claim: Mapping[str, Any], claimed: Evaluation, solved: Evaluation) -> Iterator[str]:
    optimal = claim.get("optimal", True)
    if optimal is not False:
        if optimal is not True:
            yield f"optimal must be true or false, but is {_shown(optimal)}"
        elif solved.offline.cost < claimed.offline.cost:
            saving = claimed.offline.cost - solved.offline.cost
            yield f"offline_order is not optimal: another order costs {saving:.6g} less"
        elif not solved.offline.optimal:
            yield f"the offline cost is not confirmed as optimal {_within_budget(solved)}"
    elif "ratio_at_most" not in claim:
        yield "optimal is false, but no ratio_at_most closes the bracket"
    if "ratio_at_most" in claim:
        said, upper_end = claim["ratio_at_most"], _as_exact(claim["ratio_at_most"])
        if upper_end is None or upper_end < solved.ratio:
            reached = rounded_down(solved.ratio)
            yield f"ratio_at_most is claimed to be {_shown(said)}, but the ratio reaches {reached}"
        elif upper_end < solved.ratio_at_most:
            yield f"ratio_at_most is not confirmed {_within_budget(solved)}"


def _within_budget(solved: Evaluation) -> str:
    ends = f"{rounded_down(solved.ratio)} and {rounded_up(solved.ratio_at_most)}"
    return f"within the budget (the ratio lies between {ends}); raise --time or --memory"


def _as_exact(said: Any) -> Surd | None:
    try:
        return parse_number(said) if isinstance(said, str) else None
    except InputError:
        return None


def _as_float(said: Any) -> float:
    if isinstance(said, Numeral):
        return float(said)
    number = _as_exact(said)
    return math.nan if number is None else float(number)


def _shown(said: Any) -> str:
    if isinstance(said, Numeral):
        return said[:40]
    return quoted(said) if isinstance(said, str) else json_text(said)[:40]
