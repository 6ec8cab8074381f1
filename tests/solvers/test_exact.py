import math
import operator
import pickle
from decimal import Decimal, localcontext
from fractions import Fraction

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from solvers.errors import InputError
from solvers.exact import ALPHA, SQRT2, Surd, exact, watch_rounding
from solvers.instance import make_instance

fractions = st.builds(Fraction, st.integers(-(10**6), 10**6), st.integers(1, 1000))
surds = st.builds(Surd, fractions, fractions)
ARITHMETIC = [operator.add, operator.sub, operator.mul, operator.truediv]
COMPARISONS = [operator.lt, operator.le, operator.eq, operator.ne, operator.ge, operator.gt]


def as_decimal(number):
    a, b = number.rational, number.root2
    return Decimal(a.numerator) / a.denominator + Decimal(b.numerator) / b.denominator * Decimal(2).sqrt()


@given(fractions, fractions.filter(bool))
def test_rationals_behave_as_fractions(x, y):
    for apply in [*ARITHMETIC, operator.floordiv, operator.mod, *COMPARISONS]:
        assert apply(Surd(x), Surd(y)) == apply(Surd(x), y) == apply(x, Surd(y)) == apply(x, y)
    for apply in (hash, math.floor, math.ceil, math.trunc, round, float, abs):
        assert apply(Surd(x)) == apply(x)


@given(surds, surds)
def test_irrationals_behave_as_long_decimals(x, y):
    assume(y)
    with localcontext(prec=80):
        for apply in ARITHMETIC:
            assert abs(as_decimal(apply(x, y)) - apply(as_decimal(x), as_decimal(y))) < Decimal("1e-50")
        for apply in COMPARISONS:
            assert apply(x, y) == apply(as_decimal(x), as_decimal(y))
        assert math.floor(x) == math.floor(as_decimal(x))
        assert float(x) == float(as_decimal(x))
    assert pickle.loads(pickle.dumps(x)) == x


@pytest.mark.parametrize("exponent", [-300, -40, 0, 40, 300])
def test_powers_of_alpha_convert_without_cancellation(exponent):
    with localcontext(prec=80):
        assert float(ALPHA**exponent) == float((1 + Decimal(2).sqrt()) ** exponent)
    assert ALPHA**exponent * ALPHA**-exponent == 1


def test_a_float_means_its_decimal():
    assert exact(0.1) + 0.2 == Fraction(3, 10)
    assert exact(math.sqrt(2)) != SQRT2
    assert -math.inf < ALPHA**1000 < math.inf


def test_rounding_is_noticed_but_formatting_is_not():
    with watch_rounding() as watch:
        assert f"{ALPHA:.3f}" == "2.414"
        assert not watch.rounded
        math.log(ALPHA)
        assert watch.rounded


@pytest.mark.parametrize(
    ("row", "cause"),
    [((math.nan, 0, 1), "position"), ((1, -1, 1), "release"), ((1, 0, 0), "weight"), ((1, 0), "2 values")],
)
def test_a_bad_request_is_named(row, cause):
    with pytest.raises(InputError, match=f"request 2: .*{cause}"):
        make_instance([(1, 0, 1), row])
