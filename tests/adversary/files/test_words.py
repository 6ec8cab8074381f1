from dataclasses import replace
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary.files.words import number_text, ratio_text
from solvers.exact import ALPHA, Surd, exact
from tests.support.pictured import gallery


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (1000, "1000"),
        (-0.25, "-0.25"),
        (ALPHA, "2.414214"),
        (1.000000001, "1.000000001"),
        (0.99999999, "0.99999999"),
        (18738638.62, "18738638.6"),
        (1e-14, "1e-14"),
        (Surd(10) ** 400 / 3, "3.333333e399"),
        (ALPHA**-200, f"{(1 + 2**0.5) ** -200:.7g}"),
    ],
)
def test_numbers_are_short_unless_that_misleads(value, text):
    assert number_text(exact(value)) == text


@given(st.fractions(), st.fractions())
def test_a_number_reads_back_to_seven_digits(rational, root2):
    value = Surd(rational, root2)
    assert abs(Fraction(number_text(value)) - value) <= abs(value) * 5e-7


def test_a_ratio_is_rounded_down_and_keeps_its_reservations():
    case = gallery("plateau")  # 5.1455837…
    assert ratio_text(case) == "5.145583"
    assert ratio_text(replace(case, run=replace(case.run, exact=False))) == "5.145583 (not certified)"
    bracketed = replace(case, offline=replace(case.offline, lower_bound=case.offline.cost / 2, optimal=False))
    assert ratio_text(bracketed) == "5.145583 to 10.291168"
