"""Turns an instance into a family in ε, and proves the limit of its ratio."""

from __future__ import annotations

import sys
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from adversary.commands.export import read_ranked
from adversary.commands.posing import ProblemKeywords, algorithm_for, choices_from, pose, read_for, with_beta
from adversary.files.atomic import PathLike, write_atomically
from adversary.files.claims import claimed_order
from adversary.files.contents import ALPHA_IS, located
from adversary.files.expressions import keeping_expressions
from adversary.files.json_text import json_text
from adversary.files.lemmas import false_lemma_claims, lemma_json, typed_requests
from adversary.files.reading import ColumnNames, Source, read_instances
from adversary.plugins.resolve import AlgorithmLike, Choices, Values
from adversary.plugins.user_algorithm import silenced
from adversary.results.lemma import LemmaResult
from adversary.shrink.cases import top_cases
from adversary.shrink.passes import DEFAULT_LOSS, checked_loss
from adversary.views.lemma.documents import lemma_tex
from adversary.views.writing import check_output
from solvers.errors import InputError
from solvers.exact import Exactable
from solvers.instance import Instance, Rows
from solvers.lemma.family import TINY, InstanceFamily
from solvers.lemma.finding import MAX_REQUESTS, best_stops, find_family
from solvers.lemma.proof import Lemma, prove_family, refuse_random
from solvers.lemma.tracing import Allowance
from solvers.lemma.varying import prove_varied
from solvers.simulation.algorithm import Algorithm
from solvers.symbolic.number import NonlinearError
from solvers.symbolic.unknown import MIXED, PRODUCT, QUOTIENT

if TYPE_CHECKING:
    from optuna import Study

    from adversary.engine.keeping.storage import Storage

WORK_SECONDS = 25


def lemma(
    instance: Source | Study | None = None,
    algorithm: AlgorithmLike | None = None,
    *,
    study: str | Study | None = None,
    storage: Storage = None,
    vary: str | None = None,
    beta: Exactable | str | None = None,
    parameters: Values | None = None,
    case: int | None = None,
    columns: ColumnNames | None = None,
    output: PathLike | None = None,
    **problem: Unpack[ProblemKeywords],
) -> LemmaResult:
    """Start from a file, a result, rows or a study's worst instance. A family in `eps` is checked as it is.

    `vary` names a parameter that stays a symbol. `output` is a .tex or .json file.
    """
    source: Any = instance
    if study is None and "optuna" in sys.modules and isinstance(source, sys.modules["optuna"].Study):
        source, study = None, source
    if source is not None and (study is not None or storage is not None):
        raise InputError("a lemma starts from either a file or a study, not both")
    if source is None and (columns or case):
        raise InputError("--columns and --case are for a file, not for a study")
    if output is not None and Path(output).suffix.lower() not in (".tex", ".json"):
        raise InputError(f"cannot write {output}: a lemma is written as .tex or .json")
    check_output(output, source=source)
    overrides, choices, notices = with_beta(parameters, beta), choices_from(problem), list[str]()
    if source is None:
        ranked, chosen = read_ranked(study, storage, algorithm, overrides, choices, notices)
        family = InstanceFamily(chosen, typed_requests(_worst(ranked, chosen, notices), chosen, vary), ())
    else:
        family = _read(source, case, columns, algorithm, overrides, choices, vary, notices)
    try:
        proved = _proved(replace(family, algorithm=silenced(family.algorithm)))
    except NonlinearError as error:
        advice = "; a family that you write with eps can still be checked" * str(error).endswith(
            (PRODUCT, QUOTIENT, MIXED)
        )
        raise NonlinearError(f"{error}, which is not linear, so there is no lemma{advice}") from None
    if output is not None:
        is_tex = Path(output).suffix.lower() == ".tex"
        text = lemma_tex(proved) if is_tex else json_text(lemma_json(proved), indent="") + "\n"
        write_atomically(output, text.encode())
    return LemmaResult.of(proved, tuple(notices))


def _worst(ranked: list[Rows], algorithm: Algorithm, notices: list[str]) -> Instance:
    refuse_random(algorithm)
    [worst] = top_cases(ranked, algorithm, 1, checked_loss(DEFAULT_LOSS))
    if len(worst.instance) > MAX_REQUESTS and (
        small := [each for each in ranked if len(each) <= MAX_REQUESTS]
    ):
        notices.append(
            f"The study's worst instance has {len(worst.instance)} requests. "
            f"This starts from its worst of up to {MAX_REQUESTS}, the limit for a lemma."
        )
        return _worst(small, algorithm, notices)
    return worst.instance


def _read(
    source: Source,
    number: int | None,
    columns: ColumnNames | None,
    named: AlgorithmLike | None,
    overrides: Values,
    choices: Choices,
    vary: str | None,
    notices: list[str],
) -> InstanceFamily:
    with keeping_expressions():
        file = read_for(source, columns, named, choices)
    case = file.case(1 if number is None else number)
    algorithm = algorithm_for(file.name, case, named, overrides, choices)
    refuse_random(algorithm)
    if number is None and len(file.cases) > 1:
        notices.append(f"{file.name}: this is case 1 of {len(file.cases)}; --case N picks another")
    if "alpha" in algorithm.parameters:
        file = replace(file, notices=tuple(text for text in file.notices if not text.endswith(ALPHA_IS)))
    family = InstanceFamily(algorithm, typed_requests(case.instance, algorithm, vary), ())
    with located(f"{file.name}, at ε = {TINY:g}" if family.has_eps else file.name):
        member = family.member(TINY)
    given = [name for name in case.instance[0]._fields if name in algorithm.problem.fields]
    rows = (
        row._replace(**{name: getattr(request, name) for name in given})
        for row, request in zip(case.instance, member, strict=True)
    )
    notices += pose(file, replace(case, instance=tuple(rows)), algorithm).notices
    return family


def _proved(family: InstanceFamily) -> Lemma:
    """A family that has a symbol is proved as it is. Any other is an instance, from which one is found."""
    work, algorithm, member = Allowance(WORK_SECONDS), family.algorithm, family.member(TINY)
    if any(number.value is None for request in family.requests for number in request):
        return prove_family(replace(family, stops=best_stops(member, algorithm)), work)
    found = find_family(member, algorithm, work)
    return prove_varied(found, family.varied, work) if family.varied else prove_family(found, work)


def lemma_problems(claim: Mapping[str, Any], requests: Instance, algorithm: Algorithm) -> list[str]:
    """Prove an exported family anew, and give a line for each of the file's claims that does not hold."""
    try:
        with keeping_expressions():
            [rows] = read_instances({"requests": claim.get("family")}, problem=algorithm.problem).instances
        if rows[0]._fields != requests[0]._fields:
            raise InputError("its rows have other keys than the requests")
        varied = None if claim.get("vary") is None else str(claim["vary"])
        stops = claimed_order(claim, len(rows), rides=algorithm.problem.rides, key="family_schedule")
        if stops is None:
            raise InputError("family_schedule does not list each of its stops, counted from 0")
        proved = prove_family(
            InstanceFamily(silenced(algorithm), typed_requests(rows, algorithm, varied), stops),
            Allowance(WORK_SECONDS),
        )
    except ValueError as error:
        return [f"the family is not proved: {error}"]
    return list(false_lemma_claims(claim, requests, proved))
