"""Ranges, floors, the fair adversary, max-flow, and a user's own restriction and objective."""

import json
import math
from fractions import Fraction
from pathlib import Path

import joblib
import pytest

import adversary
from adversary.engine.keeping.history import plain_rows
from adversary.engine.method.annealing.scoring import judges
from adversary.engine.method.first import first_instance
from adversary.engine.method.tasks import RESTART, Settings, TrialTask
from adversary.engine.method.trial import run_trial
from adversary.plugins.resolve import resolve_algorithm
from solvers.bounds.known import lower_bound, upper_bounds
from solvers.errors import InputError
from solvers.problem import Problem
from tests.support.searches import best_trial

RULES = """
import math
import pathlib

pathlib.Path("ran").touch()

def positive(requests):
    return all(request.position >= 0 for request in requests)

def nothing(requests):
    return False

def fourth(requests):
    return requests[3].position > 0

def forgetful(requests):
    len(requests) > 1

def squares(cost, request, time):
    return cost + request.weight * time * time

def latest(cost, request, time):
    return max(cost, time)

def roots(cost, request, time):
    return cost + math.sqrt(time)

def falls(cost, request, time):
    return cost + 1 / (1 + time)
"""
TABLE = "position,release,weight\n1,1,1\n-2,9,1\n"
QUICK = ("--trials", 1, "--jobs", 1, "--seed", 0)


@pytest.fixture
def posing(cli):
    Path("rules.py").write_text(RULES)
    Path("two.csv").write_text(TABLE)
    return cli


def lift(server):
    """One floor at a time, so it swings past any request that lies between two."""
    direction = 1
    while server.running():
        pending = server.pending()
        if not pending:
            server.wait_for_release()
            continue
        if not any((request.position - server.position) * direction > 0 for request in pending):
            direction = -direction
        server.go(server.position + direction)


def positive(requests):
    return all(request.position >= 0 for request in requests)


@pytest.mark.parametrize(
    ("choices", "same"),
    [
        ({"range": "0:inf"}, {"half_line": True}),
        ({"range": "-inf:inf"}, {}),
        ({"range": "-3:9", "half_line": True}, {"range": (0, 9)}),
        ({"range": ":1/2"}, {"range": (-math.inf, 0.5)}),
    ],
)
def test_equal_problems_are_written_alike(choices, same):
    problem = Problem(**choices)
    assert problem == Problem(**same) == Problem.from_json(json.loads(json.dumps(problem.to_json())))


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--range 0:9", "two.csv: request 2: position must lie in the range 0:9, but is -2"),
        ("--range -1:9", "request 2: position must lie in the range -1:9"),
        ("--range 1:9", "hold 0, where the server starts"),
        ("--range 9", "range must be LOW:HIGH"),
        ("--range 0:1e999999999", "range must be LOW:HIGH"),
        ("--algorithm mrin --range -5:5", "needs the half-line"),
        ("--where rules.py:positive", "two.csv: rules.py:positive (--where) does not admit this instance"),
        ("--where rules.py:fourth", "rules.py, line 14: the restriction raised IndexError"),
        ("--where rules.py:forgetful", "the restriction must return True or False, not None"),
        ("--where rules.py", "name the function in the file too"),
        ("--objective rules.py:positive", "it must be a function of (cost, request, time)"),
        ("--objective rules.py:falls", "the objective rules.py:falls must not fall as time rises"),
    ],
)
def test_a_refusal_names_its_cause(posing, flags, message):
    outcome = posing("evaluate", "two.csv", *flags.split())
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert message in outcome.err


def test_floors_are_whole():
    with pytest.raises(InputError, match=r"destination must be a whole number.* but is 2.5"):
        adversary.evaluate([(1, 0.5, 1, 2.5)], "ignore", floors=True)


def test_the_search_keeps_a_lift_to_its_floors():
    posed = resolve_algorithm(lift, choices={"objective": "makespan", "floors": True, "range": "0:9"})
    best = best_trial(posed, 2, max_requests=3)
    assert all(position in range(10) for position, _, _ in best.rows)
    proof = adversary.prove(posed, max_requests=3, range="0:3", jobs=1, time=60, decisions=12)
    assert proof.upper_bound - 1e-6 < best.ratio <= 3


def test_the_search_keeps_within_an_end_that_no_float_holds():
    problem = Problem(range=(Fraction(-2, 3), Fraction(5, 7)))
    best = best_trial(resolve_algorithm("reroute", problem=problem), 2, max_requests=3)
    assert best.ratio > (13 + 9 * 2**0.5) / 5 - 1e-4  # the most on three requests
    assert problem.admits(problem.requests(best.rows))


@pytest.mark.parametrize(
    ("name", "ratio"), [("mrin", Fraction(4, 3)), ("wait-smartly", Fraction("1.280777"))]
)
def test_search_and_proof_meet_the_published_ratios_against_a_fair_adversary(name, ratio):
    assert best_trial(resolve_algorithm(name, choices={"fair": True}), 1).ratio > ratio - 1e-6
    assert adversary.prove(name, fair=True, max_requests=2, jobs=1).upper_bound == ratio


def test_waiting_too_little_is_punished():
    """One request at 1, and another there once the server has left, costs 2(ρ + 1)/(2ρ + 1) or more."""
    rho = Fraction(11, 10)
    proof = adversary.prove("wait-smartly", parameters={"rho": rho}, max_requests=2, jobs=1)
    assert proof.upper_bound == 2 * (rho + 1) / (2 * rho + 1)


def test_bounds_are_shown_only_where_they_hold():
    def bounds(name, **choices):
        algorithm = resolve_algorithm(name, choices=choices)
        lower = lower_bound(algorithm)
        return lower and round(float(lower.value), 4), [
            round(float(b.value), 4) for b in upper_bounds(algorithm)
        ]

    assert bounds("ignore") == (1.75, [2.5])
    assert bounds("ignore", range="-5:5") == bounds("ignore", floors=True) == (None, [2.5])
    assert bounds("ignore", fair=True) == (1.2808, [2.5])
    assert bounds("zigzag", where=positive) == (None, [9])
    assert bounds("zigzag", objective="max-flow") == bounds("lazy", fair=True) == (None, [])
    assert bounds("wait-smartly", fair=False) == (1.5, [])


def test_a_users_restriction_finds_and_proves_what_the_built_in_one_does():
    own, built_in = (resolve_algorithm(choices=each) for each in ({"where": positive}, {"half_line": True}))
    assert judges(own.problem).interpreted_because is None
    ratios = [float(best_trial(each, 1, max_requests=4).ratio) for each in (own, built_in)]
    assert ratios[0] == pytest.approx(ratios[1], abs=1e-6)
    proofs = [adversary.prove(each, decisions=4, jobs=1).upper_bound for each in (own, built_in)]
    assert proofs[0] == proofs[1] > 4


def test_a_restriction_that_cannot_be_compiled_still_holds():
    def in_digits(requests):
        return len(requests) > 1 and all(repr(float(each.release)) == "0.0" for each in requests)

    posed = resolve_algorithm(choices={"where": in_digits})
    assert "python:in_digits runs in plain Python" in judges(posed.problem).interpreted_because
    best = best_trial(posed, 1, max_requests=3)
    assert best.ratio > 2 and {release for _, release, _ in best.rows} == {0}


def test_a_restriction_may_ask_for_weights_above_one():
    """Only the quotients of weights matter, so the same ratio is there to be found with lighter ones."""

    def heavy(requests):
        return all(2 <= request.weight <= 20 for request in requests)

    def light(requests):
        return all(0.1 <= request.weight <= 1 for request in requests)

    ratios = [
        best_trial(resolve_algorithm(choices={"where": each}), 2, max_requests=2).ratio
        for each in (heavy, light)
    ]
    unit = best_trial(resolve_algorithm(choices={"unit_weights": True}), 2, max_requests=2).ratio
    assert float(ratios[0]) == pytest.approx(float(ratios[1]), abs=1e-4) and ratios[0] > unit + 0.1


def test_a_restart_ends_although_no_random_instance_is_admitted():
    def together(requests):
        return len(requests) > 2 and requests[0].release == requests[-1].release

    posed = resolve_algorithm(choices={"where": together})
    first = plain_rows(first_instance(posed, 4))
    result = run_trial(TrialTask(posed, 0, 4, Settings(4, RESTART), starts=(first,)))
    assert result.ratio > 2 and together(
        sorted(posed.problem.requests(result.rows), key=lambda each: each.release)
    )


def test_a_restriction_that_admits_nothing_is_named(posing):
    outcome = posing(
        "search", "--where", "rules.py:nothing", "--max-requests", 3, "--storage", "s.db", *QUICK
    )
    assert outcome.status == 2 and "rules.py:nothing (--where) admits none" in outcome.err
    assert not Path("s.db").exists()


def test_a_users_objective_is_proved_as_the_built_in_one_is(posing):
    def proved(objective):
        flags = ("--algorithm", "replan", "--capacity", "none", "--objective", objective, "--jobs", 1)
        return posing("prove", *flags, "--json").json["by_size"][-1]["upper_bound"]

    assert proved("rules.py:latest") == proved("makespan") == 2
    refusal = posing("prove", "--objective", "rules.py:squares", "--unit-weights").err
    assert "rules.py, line 20: the objective multiplies two unknowns" in refusal


def test_an_objective_that_rounds_is_not_certified(posing):
    outcome = posing("evaluate", "two.csv", "--objective", "rules.py:roots")
    assert "NOT certified" in outcome.out and "The objective rules.py:roots rounds numbers" in outcome.out


def test_a_study_and_its_export_record_functions_and_never_run_them(posing):
    own = ("--where", "rules.py:positive", "--objective", "rules.py:squares")
    found = posing("search", *own, "--max-requests", 3, "--storage", "s.db", *QUICK, "--json").json
    # Squares of times give the square of the half-line's ratio, since one weight may dwarf all others.
    assert found["ratio"] == pytest.approx((3 + 2**0.5) ** 2, abs=1e-3)
    assert posing("export", "--storage", "s.db", "--output", "worst.json", *own).status == 0
    export = json.loads(Path("worst.json").read_text())
    assert (export["format"], export["problem"]["where"]) == (3, "rules.py:positive")
    assert export["problem"]["fingerprints"].keys() == {"where", "objective"}

    Path("ran").unlink()
    assert "rules.py:squares" in posing("studies", "--storage", "s.db", "--json").out
    for command in (
        "verify worst.json",
        "evaluate worst.json",
        "export --storage s.db",
        "report --storage s.db",
    ):
        assert (
            "code runs only if you name it: add --objective rules.py:squares" in posing(*command.split()).err
        )
    assert not Path("ran").exists()

    assert posing("verify", "worst.json", *own).status == 0
    Path("rules.py").write_text(f"{RULES}\n# edited")
    assert "is not the code that this file was made with" in posing("verify", "worst.json", *own).err
    assert "is not the code that study" in posing("export", "--storage", "s.db", *own).err
    resumed = posing("search", *own, "--study", found["study"], "--storage", "s.db", *QUICK)
    assert "has changed since study" in resumed.err


def test_max_flow_is_unbounded(posing):
    flags = ("--algorithm", "reopt", "--objective", "max-flow")
    found = posing("search", *flags, "--storage", "s.db", "--time", 60, "--jobs", 1, "--json").json
    assert (found["ratio"], found["offline_cost"], found["stopped_by"]) == (math.inf, 0, "infinite")
    assert "The ratio is unbounded" in found["unbounded"] and len(found["requests"]) == 1
    assert "infinite" in posing("studies", "--storage", "s.db").out
    assert adversary.prove("reopt", objective="max-flow", jobs=1).unbounded
    refusal = posing("sweep", "--objective", "max-flow", "--steps", 2, "--storage", ":memory:", *QUICK)
    assert "the ratio is infinite at beta" in refusal.err


@pytest.mark.parametrize("name", ["reopt", "random-zigzag"])
@pytest.mark.parametrize("output", ["case.json", "case.csv"])
def test_an_infinite_ratio_is_exported_and_verified(posing, name, output):
    flags = ("--algorithm", name, "--objective", "max-flow")
    assert "infinite" in posing("evaluate", "two.csv", *flags, "--output", output).out
    assert posing("verify", output).status == 0
    claim = Path(output if output.endswith(".json") else f"{output}.claim")
    claim.write_text(claim.read_text().replace('"ratio": 1e999', '"ratio": 7'))
    assert posing("verify", output).status == 1


@pytest.mark.parametrize(
    "posed",
    [
        {"algorithm": "mrin", "fair": True, "floors": True, "range": "0:9"},
        {"algorithm": "nearfirst", "predictions": "inf"},
        {"algorithm": "reopt", "objective": "max-flow", "fair": True},
    ],
    ids=str,
)
def test_a_studys_cases_are_exported_drawn_and_verified(cli, posed):
    with joblib.parallel_config("sequential"):
        found = adversary.search(**posed, storage="s.db", trials=1, seed=0, max_requests=3)
    for output in ("cases.json", "cases.csv", "cases.tex"):
        exported = adversary.export(storage="s.db", top=3, output=output)
        assert exported.ratio >= found.ratio - 1e-5 and len(exported.cases) > 1
    assert adversary.verify("cases.json", "cases.csv").verified
