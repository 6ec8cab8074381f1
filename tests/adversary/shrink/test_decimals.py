from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary.shrink.decimals import ENDLESS, length, magnitude, roundings
from solvers.exact import ALPHA, Surd, exact

decimals = st.builds(
    lambda digits, exponent: Decimal(f"{digits}e{exponent}"),
    st.integers(-(10**20), 10**20).filter(bool),
    st.integers(-400, 400),
)


@given(decimals)
def test_length_and_magnitude_agree_with_the_decimal_module(number):
    assert length(exact(number)) == len(number.normalize().as_tuple().digits)
    assert magnitude(exact(number)) == number.adjusted()


@given(decimals, st.integers(1, 22))
def test_roundings_agree_with_the_decimal_module(number, digits):
    expected = {exact(Context(digits, way).plus(number)) for way in (ROUND_FLOOR, ROUND_CEILING)}
    found = roundings(exact(number), digits)
    assert set(found) == expected
    assert abs(found[0] - number) <= abs(found[-1] - number)


@pytest.mark.parametrize("number", [ALPHA, Surd(Fraction(1, 3)), ALPHA**-40])
def test_numbers_that_never_end_lie_between_their_roundings(number):
    low, high = sorted(roundings(number, 5))
    assert length(number) == ENDLESS
    assert low < number < high < low * exact(1.0001)
