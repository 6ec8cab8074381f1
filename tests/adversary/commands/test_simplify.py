import json
import random
from pathlib import Path

import pytest

from adversary.commands.simplify import simplify
from tests.support.instance_files import with_defaults
from tests.support.worst_cases import known_rows, untidy_plateau


def as_case(rows, **keys):
    return {
        "requests": [dict(zip(("position", "release", "weight"), row, strict=True)) for row in rows],
        **keys,
    }


def save(document, name="in.json"):
    Path(name).write_text(json.dumps(document))
    return name


def test_the_result_is_written_and_verifies(cli):
    outcome = cli("simplify", save(as_case(untidy_plateau(3))), "--output", "out.json", "--json")
    result = outcome.json
    assert outcome.status == 0
    assert len(result["requests"]) == len(result["roles"]) == 3
    assert result["ratio"] >= result["original_ratio"] - result["loss"] > 5.14557
    assert result["closed_form_guess"] == result["limit_exact"] == "13/5+9/5*sqrt(2)"
    assert cli("verify", "out.json").status == 0
    assert cli("evaluate", "out.json", "--json").json["exact"] == result["exact"]


def test_the_table_names_the_roles_and_the_proved_limit(cli):
    text = cli("simplify", save(as_case(untidy_plateau(4)))).out
    assert "7 before, 3 now" in text
    assert "costs most" in text
    assert "Proved: a family of instances like this one comes to (13 + 9√2)/5" in text
    assert "adversary lemma" in text and "guess" not in text


def test_a_limit_that_is_not_proved_is_marked_as_a_guess(cli):
    case = save(as_case([(0, 1, 1e-7), (1, 0, 1)], algorithm="mimic"))
    assert "A guess, not proved: this approaches 4." in cli("simplify", case).out
    result = cli("simplify", case, "--json").json
    assert (result["closed_form_guess"], result["limit"], result["limit_exact"]) == ("4", None, None)


def test_each_case_keeps_its_own_algorithm(cli):
    rows = known_rows("plateau")
    cases = [
        as_case(rows, algorithm="returnfirst"),
        as_case(rows, algorithm="reroute", parameters={"beta": 0.84}),
    ]
    results = cli("simplify", save(cases), "--json").json["cases"]
    assert [(case["algorithm"], case["parameters"]) for case in results] == [
        ("returnfirst", {}),
        ("reroute", {"beta": "0.84"}),
    ]


def test_the_loss_can_be_set(cli):
    name = save(as_case(known_rows("plateau")))
    none, some = (cli("simplify", name, "--loss", loss, "--json").json for loss in ("0", "1/10"))
    assert none["ratio"] >= none["original_ratio"] > some["ratio"] + 0.001
    assert some["ratio"] >= some["original_ratio"] - 0.1


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["missing.json"], "missing.json"),
        (["in.json", "--loss", "-1"], "--loss"),
        (["in.json", "--loss", "nan"], "--loss"),
        (["in.json", "--beta", "2"], "beta"),
        (["in.json", "--output", "out.doc"], "extension"),
        (["in.json", "--output", "in.json"], "it is the input"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(cli, arguments, cause):
    before = Path(save(as_case(known_rows("plateau")))).read_text()
    outcome = cli("simplify", *with_defaults(arguments, output="out.json"))
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert cause in outcome.err
    assert [path.read_text() for path in Path().iterdir()] == [before]


def test_a_plateau_is_found_among_hundreds_of_requests():
    chance = random.Random(0)
    junk = [(chance.choice((-1, 1)) * chance.uniform(10, 900), 0, 1e-13) for _ in range(300)]
    result = simplify([(1, 0, 1e-9), (1.0000001, 0, 1), *junk])
    assert result.ratio > 4.4142
    assert result.cases[0].origins == (0, 1)
