import functools
import math
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import adversary
from adversary.files.numbers import parse_formula, parse_number
from solvers.algorithms.catalogue import BUILT_IN
from solvers.errors import InputError, TooLargeError
from solvers.evaluation import evaluate
from solvers.exact import Surd, exact
from solvers.lemma.family import TINY, InstanceFamily
from solvers.lemma.finding import best_stops, find_family
from solvers.lemma.proof import prove_family
from solvers.lemma.region import ExactRegion
from solvers.lemma.tracing import Allowance
from solvers.symbolic.formula import Symbols

RECORDS = Path(__file__).parents[3] / "studies/records"

# As searches have left them: the algorithm, its options, the rows, and what the lemma must say.
FOUND = {
    "reroute": (
        {"algorithm": "reroute"},
        [(-1.0000000001, 0, 7761797.2), (-1, 0.25, 0.0021), (0.3656854249, 1.0000000001, 0.0021)],
        "(13+9*sqrt(2))/5",
    ),
    "ignore": ({"algorithm": "ignore"}, [(7.3, 7.2999999999, 1, 7.3), (7.3, 7.3, 1, 3.1415)], "5/2"),
    "ignore, open": (
        {"algorithm": "ignore", "objective": "makespan"},
        [(1, 0, 1, 1), (0.5, 1e-18, 1, 1), (0, 1e-18, 1, 0), (1, 1.0000001, 1, 1)],
        "4",
    ),
    "lazy": (
        {"algorithm": "lazy", "parameters": {"alpha": 1.2}, "half_line": True, "vary": "alpha"},
        [(0, 0, 1, 1), (0.5, 0, 1, 5e-11), (1.4, 2.4, 1, 1.4)],
        "2+1/(2*alpha)",
    ),
    "smarterstart, early": (
        {"algorithm": "smarterstart", "parameters": {"theta": 1.5}, "vary": "theta"},
        [(1, 0, 1, 1), (-2, 2.000001, 1, 1)],
        "(2*theta^2-theta+1)/(theta^2-1)",
    ),
    "smarterstart, late": (
        {"algorithm": "smarterstart", "parameters": {"theta": 1.9}, "vary": "theta"},
        [(0, 0, 1, 0.9), (2, 2, 1, 2.8), (-1, 1.000001, 1, -1), (3.333333, 5.33334, 1, 3.333333)],
        "(3*theta^2+3)/(2*theta+1)",
    ),
    "reroute, any beta": (
        {"algorithm": "reroute", "vary": "beta"},
        [(1, 0, 1e-8), (-0.3656854, 2, 1e-8), (1.0000001, 0, 1)],
        "(13+9*sqrt(2)-(6+4*sqrt(2))*beta)/3",
    ),
}


@functools.cache
def found(name):
    options, rows, _ = FOUND[name]
    return adversary.lemma(rows, **options)


@pytest.mark.parametrize("name", FOUND)
def test_a_searchs_decimals_give_the_published_limit(name):
    result, expected = found(name), FOUND[name][2]
    symbols = result.lemma.family.space.symbols
    difference = parse_formula(result.formula or result.limit_exact, symbols) - parse_formula(
        expected, symbols
    )
    assert getattr(difference, "value", difference) == 0
    assert max(len(cell) for row in result.family for cell in row.values()) < 50


@given(
    st.sampled_from(list(FOUND)), st.fractions(0, 1, max_denominator=10**6), st.fractions(0, 1), st.booleans()
)
def test_evaluate_agrees_with_the_expressions_on_any_member(name, share, along, is_moved):
    result, options = found(name), dict(FOUND[name][0])
    values = {"eps": exact(result.eps_max) * (share or 1)}
    if varied := options.pop("vary", None):
        low, high = map(exact, result.valid)
        values[varied] = result.lemma.family.setting[varied]
        if is_moved:  # then all that is promised is a small enough ε
            values = {"eps": values["eps"] / 10**12, varied: low + (high - low) * (along * 98 + 1) / 100}
        options["parameters"] = {varied: values[varied]}
    rows = [[parse_formula(cell, values) for cell in row.values()] for row in result.family]
    member = evaluate(*posed(rows, options))
    assert member.run.cost == parse_formula(result.online_formula, values)
    assert member.offline.cost <= parse_formula(result.offline_formula, values)


def posed(rows, options):
    algorithm = BUILT_IN[options.pop("algorithm")].with_parameters(**options.pop("parameters", {}))
    algorithm = algorithm.with_problem(**options)
    return algorithm.problem.instance(rows), algorithm


ALGORITHMS = st.sampled_from(
    [each for each in BUILT_IN.values() if not each.random and each.problem.predictions is None]
)
LINEAR = ALGORITHMS.filter(lambda algorithm: algorithm.name not in ("mimic", "reopt"))
HALVES = st.integers(-4, 4).map(lambda number: Fraction(number, 2))
ROWS = st.lists(st.tuples(HALVES, HALVES, st.integers(1, 2), HALVES), min_size=1, max_size=3)


@settings(max_examples=60)
@given(ALGORITHMS, ROWS, st.lists(st.integers(0, 9), min_size=12, max_size=12), st.integers(1, 1000))
def test_the_run_of_any_family_holds_up_to_eps_max(algorithm, rows, slopes, thousandths):
    """The families start on ties, and leave them at all kinds of speed."""
    problem, space, slopes = algorithm.problem, Symbols(["eps"]), iter(slopes)
    eps = space.symbols["eps"]
    requests = [
        problem.request_type(*(x + next(slopes) * eps ** (1 + column % 2) for column, x in enumerate(row)))
        for row in map(problem.fitted, rows)
    ]
    family = InstanceFamily(algorithm, requests, ())
    try:
        lemma = prove_family(
            InstanceFamily(algorithm, requests, best_stops(family.member(TINY), algorithm)), Allowance(5)
        )
    except InputError:  # the costs are 0, or there are ever more phases
        assume(False)
    values = {"eps": (lemma.eps_max or Surd(0)) * thousandths / 1000}
    run = evaluate(family.member(values["eps"]), algorithm).run
    assert run.cost == lemma.run.online.at(values)
    assert sorted(run.completions) == sorted(time.at(values) for time in lemma.run.completions)


@settings(max_examples=25)
@given(LINEAR, ROWS)
def test_the_family_that_is_found_reaches_the_supremum_of_the_region(algorithm, rows):
    instance = algorithm.problem.instance(map(algorithm.problem.fitted, rows))
    start = evaluate(instance, algorithm)
    assume(start.run.cost)
    supremum = ExactRegion(instance, algorithm, Allowance(5)).supremum([start.offline.schedule]).ratio
    limit = prove_family(find_family(instance, algorithm, Allowance(5)), Allowance(5)).limit or math.inf
    assert start.ratio <= supremum <= limit


@pytest.mark.parametrize(
    ("name", "limit", "uses"),
    [
        ("mrin", "3/2", 0),
        ("smartstart", "2", 0),
        ("ignore", "5/2", 1),
        ("replan-open-1", "5/2", 1),
        ("returnfirst", "3+2*sqrt(2)", 4),
    ],
)
def test_few_numbers_hold_eps_and_none_where_the_supremum_is_attained(name, limit, uses):
    result = adversary.lemma(RECORDS / f"{name}.json")
    assert parse_number(result.limit_exact) == parse_number(limit)
    assert sum("eps" in cell for row in result.family for cell in row.values()) == uses
    assert (result.eps_max is None) == (uses == 0)


def test_a_chain_of_twelve_gets_a_lemma_just_above_its_record():
    record = RECORDS / "reroute-12.json"
    result = adversary.lemma(record)
    assert len(result.family) == 12 and 0 < result.limit - adversary.evaluate(record).ratio < 1e-5


def apart(requests):
    return all(later.release - earlier.release >= 1 for earlier, later in pairwise(requests))


def late(cost, request, time):
    return cost + min(time, 10)


@pytest.mark.parametrize(
    ("algorithm", "choices", "rows", "limit"),
    [
        ("lazy", {"range": "-4:4", "parameters": {"alpha": 2}}, [(0.1, 0, 1, 3.9)], "3"),
        ("ignore", {"floors": True}, [(3, 2.9, 1, 3), (3, 3, 1, 0)], "5/2"),
        ("mrin", {"fair": True}, [(1, 0, 1), (0.99, 1.98, 1)], "4/3"),
        ("farfirst", {"predictions": 0.2}, [(1, 1.01, 1, 1.1), (-0.1, 0, 1, 0), (0.01, 2.1, 1, 0.1)], "9/5"),
        ("ignore", {"where": apart}, [(3, 1.9, 1, 3), (3, 3, 1, 0)], "5/2"),
        ("reroute", {"objective": late}, [(7, 0, 1)], "2"),
        ("ignore", {"objective": "max-flow"}, [(1, 1.5, 1, 1)], "inf"),
    ],
    ids=lambda value: next(iter(value)) if isinstance(value, dict) else "",
)
def test_a_family_keeps_to_its_problem(algorithm, choices, rows, limit):
    result, start = (
        adversary.lemma(rows, algorithm, **choices),
        adversary.evaluate(rows, algorithm, **choices),
    )
    assert result.limit_exact == limit and (result.limit or math.inf) >= start.ratio
    member = adversary.evaluate(result.lemma.family.member(exact(result.eps_max or 0)), algorithm, **choices)
    assert member.certified and member.exact.run.cost == parse_formula(
        result.online_formula, {"eps": exact(result.eps_max or 0)}
    )


def test_work_past_the_limit_is_refused():
    algorithm = BUILT_IN["reroute"]
    with pytest.raises(TooLargeError, match="limit of about"):
        find_family(algorithm.problem.instance(FOUND["reroute"][1]), algorithm, Allowance(0.001))
