"""Evaluations as JSON and CSV: what `--json` prints, and what an export holds."""

import math
from collections.abc import Sequence
from typing import Any

from adversary.files.contents import FORMAT, NEWEST_FORMAT
from adversary.files.json_text import json_text
from adversary.files.spelling import float_above, float_below, json_number, rounded_down, rounded_up, spell
from solvers.bounds.known import lower_bound, published_bound
from solvers.errors import InputError
from solvers.evaluation import Evaluation
from solvers.exact import Number, Surd
from solvers.instance import Instance
from solvers.problem import DEFAULT_PROBLEM, Problem
from solvers.simulation.algorithm import Algorithm
from solvers.simulation.escorts import Help

_ENCLOSURE_PLACES = 20


def algorithm_json(algorithm: Algorithm) -> dict[str, Any]:
    parameters = {name: spell(value) for name, value in algorithm.parameters.items()}
    version = {"fingerprint": algorithm.fingerprint} if algorithm.fingerprint else {}
    problem = {} if algorithm.problem == DEFAULT_PROBLEM else {"problem": algorithm.problem.to_json()}
    random = {"random": True} if algorithm.random else {}
    return {"algorithm": algorithm.name, "parameters": parameters, **version, **problem, **random}


def bounds_json(algorithm: Algorithm) -> dict[str, Any]:
    """The published bounds on the algorithm's ratio."""
    lower, upper = lower_bound(algorithm), published_bound(algorithm)
    return {
        "lower_bound": float_below(lower.value) if lower else None,
        "upper_bound": float_above(upper.value) if upper else None,
    }


def driven_home_json(helps: Sequence[Help]) -> dict[str, Any]:
    """No key where the simulator never drives."""
    note = " ".join(help.sentence for help in helps)
    return {"driven_home": [help.value for help in helps], "driven_home_note": note} if helps else {}


def limit_json(limit: Number | None) -> dict[str, Any]:
    """Of a family. JSON has no number for an infinite one."""
    return {
        "limit": float_below(limit) if isinstance(limit, Surd) else None,
        "limit_exact": limit and str(limit),
    }


def requests_json(instance: Instance) -> list[dict[str, Any]]:
    return [{name: json_number(value) for name, value in request._asdict().items()} for request in instance]


def evaluation_json(evaluation: Evaluation) -> dict[str, Any]:
    """A request may hold a Decimal that no float prints as, so write this with `json_text`."""
    run, offline = evaluation.run, evaluation.offline
    exact = {"ratio": evaluation.ratio, "online_cost": run.cost, "offline_cost": offline.cost}
    if run.cost != run.cost_at_most:
        exact = {"offline_cost": offline.cost}
    bracket = {} if offline.optimal else {"ratio_at_most": float_above(evaluation.ratio_at_most)}
    loading = {
        "pickups": [float(time) for time in run.pickups],
        "offline_pickups": [float(time) for time in offline.pickups],
        "offline_schedule": [int(index) for index in offline.schedule],
    }
    return {
        **algorithm_json(evaluation.algorithm),
        "ratio": float_below(evaluation.ratio),
        **bracket,
        "online_cost": float(run.cost),
        "offline_cost": float(offline.cost),
        "certified": evaluation.certified,
        **driven_home_json(evaluation.driven_home),
        "optimal": offline.optimal,
        **({"checked_exactly": False} if offline.optimal and not offline.checked_exactly else {}),
        **bounds_json(evaluation.algorithm),
        **({} if evaluation.error is None else {"error": float(evaluation.error)}),
        "requests": requests_json(evaluation.instance),
        "completions": [float(time) for time in run.completions],
        "offline_completions": [float(time) for time in offline.completions],
        "offline_order": [int(index) for index in offline.order],
        **(loading if evaluation.algorithm.problem.rides else {}),
        "exact": {name: spell(value) for name, value in exact.items()},
        **({"enclosure": _enclosure_json(evaluation)} if evaluation.expectation else {}),
    }


def enclosures(evaluation: Evaluation) -> dict[str, tuple[Surd, Surd]]:
    """Of a random algorithm's expected cost, and of its quotient by the offline cost."""
    low, high = evaluation.run.cost, evaluation.run.cost_at_most
    return {"ratio": (evaluation.ratio, evaluation.ratio_of(high)), "online_cost": (low, high)}


def _enclosure_json(evaluation: Evaluation) -> dict[str, list[str]]:
    ratio, cost = enclosures(evaluation).values()
    outward = rounded_down(ratio[0], _ENCLOSURE_PLACES), rounded_up(ratio[1], _ENCLOSURE_PLACES)
    outward = ("inf", "inf") if ratio[0] == math.inf else outward
    return {"ratio": list(outward), "online_cost": list(map(spell, cost))}


def export_json(cases: Sequence[dict[str, Any]]) -> dict[str, Any]:
    """The first case stands at the top level, so that a script need not know how many there are."""
    return {
        "format": max(map(_least_format, cases)),
        **cases[0],
        **({"cases": list(cases)} if len(cases) > 1 else {}),
    }


def _least_format(case: dict[str, Any]) -> int:
    """A file has the oldest format that can hold it, so that older versions read all that they can."""
    if not Problem.from_json(case.get("problem", {})).is_of_format_2 or case.get("ratio") == math.inf:
        return NEWEST_FORMAT
    return 2 if "problem" in case or "random" in case else FORMAT


def cases_as_json(evaluations: Sequence[Evaluation]) -> str:
    return _export_text([evaluation_json(evaluation) for evaluation in evaluations])


def cases_as_csv(evaluations: Sequence[Evaluation]) -> str:
    """Every cell is a number, so none needs quotes."""
    if len({evaluation.algorithm.problem.fields for evaluation in evaluations}) > 1:
        raise InputError("one table cannot hold requests of two kinds; write JSON")
    rows: list[tuple[str, ...]] = [("case", *evaluations[0].algorithm.problem.fields)]
    for number, evaluation in enumerate(evaluations, start=1):
        rows += [(str(number), *map(spell, request)) for request in evaluation.instance]
    first_column = 0 if len(evaluations) > 1 else 1
    return "".join(",".join(row[first_column:]) + "\n" for row in rows)


def claim_as_json(evaluations: Sequence[Evaluation]) -> str:
    """An export without its requests: those of the CSV file are the only ones."""
    cases = [evaluation_json(evaluation) for evaluation in evaluations]
    for case in cases:
        del case["requests"]
    return _export_text(cases)


def instance_as_json(instance: Instance, algorithm: Algorithm | None) -> str:
    """An instance file that claims nothing."""
    recorded = algorithm_json(algorithm) if algorithm else {}
    return _export_text([{**recorded, "requests": requests_json(instance)}])


def _export_text(cases: Sequence[dict[str, Any]]) -> str:
    return json_text(export_json(cases), indent="") + "\n"
