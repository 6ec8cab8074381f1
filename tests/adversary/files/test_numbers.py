import json
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary.files.json_text import json_text
from adversary.files.numbers import parse_number
from adversary.files.spelling import float_above, float_below, json_number, rounded_down, rounded_up, spell
from solvers.errors import InputError
from solvers.exact import ALPHA, SQRT2, Surd, exact

fractions = st.fractions(min_value=-(10**9), max_value=10**9, max_denominator=10**9)
surds = st.builds(Surd, fractions, fractions | st.just(0))
decimals = st.builds(lambda m, e: f"{m}e{e}", st.integers(-(10**40), 10**40), st.integers(-90, 50))


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0.1", Fraction(1, 10)),
        (" +.5 ", Fraction(1, 2)),
        ("007.", 7),
        ("−1E−3", Fraction(-1, 1000)),
        ("0e999999999", 0),
        ("1/3", Fraction(1, 3)),
        ("1 + 1e-30", 1 + Fraction(1, 10**30)),
        ("1+sqrt(2)", ALPHA),
        ("(3+√2)/5", (3 + SQRT2) / 5),
        ("15-10√2", 5 / ALPHA**2),
        ("5/α²", 5 / ALPHA**2),
        ("2/alpha", 2 / ALPHA),
        ("sqrt(8)-sqrt(1/4)", 2 * SQRT2 - Fraction(1, 2)),
        ("-2^2", -4),
        ("2**-2*3", Fraction(3, 4)),
        ("8/2.0/2", 2),
    ],
)
def test_spellings(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        *(
            (text, "not a number")
            for text in ("", "1,5", "1 2", "0x10", "1_000", "(1", "1/2√2", "2^3^2", "٣")
        ),
        ("__import__('os')", "not a number"),
        ("NaN", "not a finite"),
        ("-inf", "not a finite"),
        ("1/0", "divides by zero"),
        ("0^-1", "divides by zero"),
        ("sqrt(3)", "root"),
        ("sqrt(-4)", "root"),
        ("2^0.5", "whole number"),
        ("2024-01-02", "date"),
        ("1/2/2024", "date"),
        ("1e999999999", "out of range"),
        ("1e-101", "out of range"),
        ("1e100*10", "out of range"),
        ("9^999999999", "too many digits"),
        ("1/3+1e-100", "too many digits"),
        ("0." + "7" * 101, "significant digits"),
        ("1" * 5000, "characters"),
        ("(" * 400 + "1" + ")" * 400, "numbers and signs"),
    ],
    ids=lambda text: text[:20],
)
def test_refusals(text, cause):
    with pytest.raises(InputError, match=cause):
        parse_number(text)


@given(decimals)
def test_a_decimal_is_the_rational_that_it_spells(text):
    assert parse_number(text) == Fraction(text)
    assert parse_number(f"{Decimal(text):f}") == Fraction(text)


@given(surds | decimals.map(parse_number))
def test_what_is_written_reads_back(number):
    assert parse_number(spell(number)) == number
    assert parse_number(json.loads(json_text(json_number(number)), parse_float=str, parse_int=str)) == number


@given(st.lists(st.sampled_from([*"0129.e+-*/^() √α", "sqrt", "99"]), max_size=12).map("".join) | st.text())
def test_any_text_is_refused_or_can_be_written_again(text):
    number = None
    with suppress(InputError):
        number = parse_number(text)
    assert number is None or parse_number(spell(number)) == number


@given(surds)
def test_rounding_goes_the_stated_way(number):
    assert exact(float_below(number)) <= number <= exact(float_above(number))
    down, up = Fraction(rounded_down(number, 4)), Fraction(rounded_up(number, 4))
    assert down <= number <= up <= down + Fraction(1, 10**4)
