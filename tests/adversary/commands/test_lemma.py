import json
import subprocess
import sys
from pathlib import Path

import pytest

import adversary
from tests.support.pictured import write_study

ROOT = Path(__file__).parents[3]
RECORDS = ROOT / "studies/records"
LAZY = ("--algorithm", "lazy", "--param", "alpha=1.2", "--half-line")
PAPERS_FAMILY = "from,to,time\n0,1,0\n1,0,0\n1,2-eps,0\n4*alpha-2,4α-2,4alpha\n"
MINE = r'''
import math

def _first(server):
    while not server.pending() and server.running():
        server.wait_for_release()
    return server.pending()[:1]

def dawdle(server, wait_1=1.5):
    """Waits 100% of $x & {co} \\input{nowhere} <b>"""
    while server.running():
        for request in _first(server):
            server.note("#{} \\end{proof} {}", request.position, "a&b%")
            server.wait_until(server.time + wait_1)
            server.go(request.position)

def root(server):
    while server.running():
        for request in _first(server):
            server.wait_until(math.sqrt(abs(request.position)))
            server.go(request.position)

def any_of_a_set(server):
    while server.running():
        if _first(server):
            server.go(set(server.pending()).pop().position)

def sly(server):
    while server.running():
        for request in _first(server):
            if type(request.position).__name__ != "Surd":
                server.wait_until(server.time + abs(request.position))
            server.go(request.position)
'''


@pytest.fixture
def files(cli):
    Path("paper.csv").write_text(PAPERS_FAMILY, encoding="utf-8")
    Path("mine.py").write_text(MINE)
    Path("two.csv").write_text("position,release,weight\n1,0,1\n-2,0,3\n")


def test_a_family_from_a_paper_is_checked_as_it_is(cli, files):
    result = cli("lemma", "paper.csv", *LAZY, "--vary", "alpha", "--json").json
    assert (result["formula"], result["limit_exact"]) == ("2 + 1/(2*alpha)", "29/12")
    assert result["valid_exact"] == "[1, 1/2 + sqrt(3)/2)"
    assert result["valid"] == pytest.approx([1, 1.366025], abs=1e-6) and result["valid"][1] < 1.3660254
    assert result["family"][2] == {"position": "1", "release": "0", "weight": "1", "destination": "2 - eps"}
    text = cli("lemma", "paper.csv", *LAZY, "--explain").out
    assert "0 < ε ≤ 1/5" in text and "It loads #4." in text and "tends to 29/12" in text


@pytest.mark.parametrize("command", ["evaluate", "simplify", "export", "verify"])
def test_commands_that_need_numbers_say_what_to_do_with_a_family(cli, files, command):
    outcome = cli(command, "paper.csv", "--algorithm", "lazy")
    assert (outcome.status, outcome.err.count("\n")) == (2, 1)
    assert "line 4" in outcome.err and "adversary lemma" in outcome.err


def test_a_study_and_a_result_are_starts_too(cli):
    rows = [(1, 0, 1e-8), (-0.3656854, 2, 1e-8), (1.0000001, 0, 1)]
    write_study("s.db", [[(1, 0, 1)], rows])
    assert (
        cli("lemma", "--storage", "s.db", "--study", "s", "--json").json["limit_exact"] == "13/5+9/5*sqrt(2)"
    )
    result = adversary.lemma(adversary.evaluate(rows))
    assert 0 < result.limit - adversary.evaluate(result).ratio < 1e-4
    assert (
        r"\frac{13 + 9 \sqrt{2}}{5}" in result._repr_latex_()
        and r"\(1 + \varepsilon\)" in result._repr_html_()
    )


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    path = tmp_path_factory.mktemp("lemma") / "lemma.json"
    adversary.lemma(RECORDS / "lazy-half-line-1.2.json", vary="alpha", output=path)
    return json.loads(path.read_text())


def verified(cli, document):
    Path("lemma.json").write_text(json.dumps(document))
    return cli("verify", "lemma.json")


def test_an_export_verifies_and_so_does_a_weaker_claim(cli, exported):
    assert verified(cli, exported).status == 0
    weaker = {"eps_max": 0.01, "valid": [1.1, 1.3], "formula": "(4*alpha+1)/(2*alpha)"}
    assert verified(cli, exported | weaker).status == 0


@pytest.mark.parametrize(
    "change",
    [
        {"limit": 2.42},
        {"limit_exact": "5/2"},
        {"eps_max": 0.9},
        {"eps_max": None},
        {"formula": "2 + 1/alpha"},
        {"valid": [0.5, 1.5]},
        {"valid_exact": "[1, 2]"},
        {"online_formula": "5*alpha"},
        {"offline_formula": "alpha"},
        {"vary": None},
        {"family_schedule": [0, 1, 0, 1, 2, 2]},
        {"family": "__import__('os')"},
        {"family": [{"position": "1", "release": "eps", "weight": "1", "destination": "0"}] * 3},
    ],
    ids=lambda change: next(iter(change)),
)
def test_a_tampered_export_fails(cli, exported, change):
    outcome = verified(cli, exported | change)
    assert outcome.status == 1 and "FAILED" in outcome.out


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("two.csv", "--algorithm", "mimic"), "multiplies two unknowns, which is not linear"),
        (("two.csv", "--algorithm", "mine.py:root"), "mine.py, line 20: the algorithm turns an unknown into"),
        (("two.csv", "--algorithm", "mine.py:any_of_a_set"), "the order of a set"),
        (("two.csv", "--algorithm", "mine.py:sly"), "another route on symbols"),
        (("two.csv", "--algorithm", "random-zigzag"), "is random"),
        ((RECORDS / "reroute.json",), "the limit for a lemma is 16"),
        (("two.csv", "--vary", "theta"), "has no parameter 'theta' (its parameters: beta)"),
        (("two.csv", "--output", "lemma.pdf"), ".tex or .json"),
    ],
)
def test_a_refusal_is_one_line_that_says_why(cli, files, arguments, reason):
    outcome = cli("lemma", *arguments)
    assert (outcome.status, outcome.out, outcome.err.count("\n")) == (2, "", 1)
    assert reason in outcome.err


def test_an_end_of_the_interval_that_is_a_cube_root_is_rounded_inward():
    rows = [(1, 0, 1, 1), (0, "alpha^4/2 + eps", 1, 0)]
    result = adversary.lemma(rows, "lazy", parameters={"alpha": 1.2}, vary="alpha")
    assert "≤ α ≤ 1.2599 " in result.statement and result.valid[1] == 1.2599 < 2 ** (1 / 3)


def test_a_family_with_ever_more_phases_has_no_lemma():
    with pytest.raises(adversary.InputError, match="ever more as ε shrinks"):
        adversary.lemma([("eps", 0, 1), (1, 0, 1)])


def test_a_ratio_without_bound_is_proved_too_and_a_users_text_stays_text(cli, files):
    result = adversary.lemma("two.csv", "mine.py:dawdle", vary="wait_1", output="lemma.tex")
    assert (result.limit, result.limit_exact, result.formula) == (None, "inf", "inf")
    tex = Path("lemma.tex").read_text()
    assert r"100\% of \$x \& \{co\} \textbackslash{}input" in tex and tex.count(r"\end{proof}") == 1
    assert "<b>Lemma" in result._repr_html_() and "&lt;b&gt;" in result._repr_html_()


@pytest.mark.rendering
@pytest.mark.parametrize(
    "arguments",
    [
        ("two.csv", "--algorithm", "mine.py:dawdle", "--vary", "wait_1"),
        ("paper.csv", *LAZY, "--vary", "alpha"),
        (RECORDS / "reroute-12.json",),
    ],
)
def test_pdflatex_takes_the_document(cli, files, arguments):
    assert cli("lemma", *arguments, "--output", "lemma.tex").status == 0
    log = subprocess.run(
        ["pdflatex", "-halt-on-error", "lemma.tex"], capture_output=True, text=True, check=False
    )
    assert log.returncode == 0, log.stdout[-2000:]


def test_sympy_is_loaded_only_for_a_lemma():
    script = (
        "import sys, adversary; adversary.search, adversary.simplify, adversary.verify; print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert "adversary.commands.search" in loaded.stdout.split() and "sympy" not in loaded.stdout.split()
