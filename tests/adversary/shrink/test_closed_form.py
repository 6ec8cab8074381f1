import random

import pytest

from adversary.files.numbers import parse_number
from adversary.shrink.closed_form import guess_closed_form, simple_limit, spell_closed_form
from solvers.algorithms.catalogue import BUILT_IN
from solvers.exact import exact
from tests.support.worst_cases import evaluated, known_rows

FORMS = {
    "(13+9*sqrt(2))/5": "(13 + 9√2)/5",
    "(11+9*sqrt(2))/5": "(11 + 9√2)/5",
    "19/5+sqrt(2)": "(19 + 5√2)/5",
    "1+3*sqrt(2)": "1 + 3√2",
    "3+2*sqrt(2)": "3 + 2√2",
    "1+sqrt(2)": "1 + √2",
    "15-10*sqrt(2)": "15 − 10√2",
    "2*sqrt(2)": "2√2",
    "7/2": "7/2",
    "4": "4",
    "9": "9",
}


@pytest.mark.parametrize("gap", [0, 1e-10, 1e-7, 5e-6, 1.1e-5])
@pytest.mark.parametrize("text", FORMS)
def test_simple_limits_are_recognised_from_below(text, gap):
    form = parse_number(text)
    assert simple_limit(form - gap) == form
    assert spell_closed_form(form) == FORMS[text]


@pytest.mark.parametrize("text", FORMS)
def test_a_number_is_no_limit_of_what_lies_above_it_or_far_below(text):
    form = parse_number(text)
    assert form not in (simple_limit(form + 1e-14), simple_limit(form - 1e-4))


def test_a_longer_form_needs_a_closer_fit():
    form = parse_number("(17+20*sqrt(2))/9")
    assert simple_limit(form - 1e-10) == form
    assert simple_limit(form - 1e-6) is None


def test_fewer_than_one_in_a_hundred_random_numbers_get_a_guess():
    chance = random.Random(0)
    guesses = [simple_limit(exact(chance.uniform(1, 10))) for _ in range(10_000)]
    assert sum(guess is not None for guess in guesses) < 100


def test_the_plateau_gets_a_guess_and_a_chain_that_is_still_short_gets_none():
    assert guess_closed_form(evaluated(known_rows("plateau"))) == parse_number("(13+9*sqrt(2))/5")
    assert guess_closed_form(evaluated(known_rows("chain of 14"))) is None


def test_huge_ratios_get_no_guess():
    assert simple_limit(exact(10**400)) is None


def test_a_makespan_gets_fractions_but_no_root_that_the_algorithm_does_not_use():
    # One visit at 1, released at r, has the ratio (r + 2)/(r + 1).
    fraction, root = (evaluated([(1, r, 1)], BUILT_IN["mrin"]) for r in (2.000001, 1.414214))
    assert guess_closed_form(fraction) == parse_number("4/3")
    assert simple_limit(root.ratio) == parse_number("sqrt(2)")
    assert guess_closed_form(root) is None
