"""Families and lemmas in files: reading the one, and writing and checking the other."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from adversary.files.contents import located
from adversary.files.documents import evaluation_json, export_json, limit_json
from adversary.files.expressions import Expression
from adversary.files.formulas import PYTHON
from adversary.files.json_text import json_text
from adversary.files.numbers import holds_eps, parse_formula, quoted
from adversary.files.spelling import json_number
from solvers.errors import InputError
from solvers.exact import Number, Surd, exact
from solvers.instance import Instance, Request, Ride
from solvers.lemma.family import EPS
from solvers.lemma.interval import float_ends
from solvers.lemma.proof import Lemma
from solvers.simulation.algorithm import Algorithm
from solvers.symbolic.formula import Symbols

_EXACT_CLAIMS = ("limit", "limit_exact", "online_formula", "offline_formula", "formula", "valid_exact")


def typed_requests(instance: Instance, algorithm: Algorithm, varied: str | None) -> list[Request]:
    """In formulas. A parameter's name stands for its value, or for its symbol if it is varied."""
    if varied is not None and varied not in algorithm.parameters:
        known = ", ".join(algorithm.parameters) or "none"
        raise InputError(
            f"--vary: {algorithm.name} has no parameter {quoted(varied)} (its parameters: {known})"
        )
    if holds_eps(varied):
        raise InputError(f"--vary: {varied} means ε in a lemma, so give the parameter another name")
    if isinstance(instance[0], Ride) and not algorithm.problem.rides:
        algorithm.problem.check(instance)  # for its refusal
    space = Symbols([EPS, varied] if varied else [EPS])
    names, make = _names(algorithm, space), algorithm.problem.request_type._make

    def formula(cell: Number) -> Number:
        if not isinstance(cell, Expression):
            return space.constant(cell)
        try:
            return space.constant(parse_formula(cell.text.replace(",", "."), names))
        except InputError as error:
            advice = f"; it may hold {', '.join(names)}" * ("is not a number" in str(error))
            raise InputError(f"{cell.place} {error}{advice}") from None

    # A further place that a row lacks is its position, as in any instance.
    return [
        make(formula(getattr(row, name, row.position)) for name in algorithm.problem.fields)
        for row in instance
    ]


def _names(algorithm: Algorithm, space: Symbols) -> dict[str, Number]:
    return {name: exact(value) for name, value in algorithm.parameters.items()} | space.symbols


def lemma_json(lemma: Lemma) -> dict[str, Any]:
    """An export of one member, so that every command reads it, and the lemma beside that."""
    family, run, spell = lemma.family, lemma.run, PYTHON.near(lemma.family.setting)
    keys = limit_json(lemma.limit or math.inf) | {
        "eps_max": lemma.eps_max and json_number(lemma.eps_max),
        "eps": lemma.eps_max and json_number(lemma.eps),
        "family": [{name: spell(x) for name, x in request._asdict().items()} for request in family.requests],
        "family_schedule": [int(stop) for stop in family.stops],
        "online_formula": spell(run.online),
        "offline_formula": spell(run.offline),
    }
    if lemma.interval:
        low, high = lemma.interval
        keys |= {
            "vary": family.varied,
            "formula": "inf" if run.limit is None else spell(run.limit),
            "valid": list(float_ends(lemma.interval)),
            "valid_exact": f"{'(['[low.included]}{low.value}, {high.value}{')]'[high.included]}",
        }
    return export_json([evaluation_json(lemma.member) | keys])


def false_lemma_claims(claim: Mapping[str, Any], requests: Instance, lemma: Lemma) -> Iterator[str]:
    """A line for each claim that the fresh proof of the file's family does not bear out."""
    truth, space = lemma_json(lemma), lemma.family.space
    names = _names(lemma.family.algorithm, space)

    def read(value: Any) -> Number:
        try:
            return space.constant(parse_formula(str(value), names))
        except InputError:
            return None

    def number(value: Any) -> Surd | None:
        return getattr(read(value), "value", None)

    def differs(key: str) -> str:
        said, true = (quoted(_shown(keys.get(key))) for keys in (claim, truth))
        return f"{key} is claimed to be {said}, but what is proved is {true}"

    for key in _EXACT_CLAIMS:
        said, true = claim.get(key), truth.get(key)
        if (
            key in claim
            and _shown(said) != _shown(true)
            and (read(said) is None or read(said) is not read(true))
        ):
            yield differs(key)
    # A smaller range is true as well.
    if lemma.eps_max and "eps_max" in claim and not 0 < (number(claim["eps_max"]) or 0) <= lemma.eps_max:
        yield differs("eps_max")
    if "valid" in claim and not _lies_within(claim["valid"], truth.get("valid"), number):
        yield differs("valid")
    try:
        with located("the family"):
            is_member = lemma.family.member(number(claim.get("eps")) or Surd(0)) == requests
    except InputError:
        is_member = False
    if not is_member:
        yield "the requests are not the family's member for that eps"


def _lies_within(said: Any, true: Sequence[float] | None, number: Any) -> bool:
    ends: list[Any] = list(map(number, said)) if isinstance(said, list) and len(said) == 2 else [None]
    return bool(true and all(end is not None for end in ends) and true[0] <= ends[0] <= ends[1] <= true[1])


def _shown(value: Any) -> str:
    return value if isinstance(value, str) else json_text(value).replace('"', "")
