import operator
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from adversary.files.formulas import PLAIN, PYTHON, TEX
from adversary.files.numbers import parse_formula
from solvers.errors import InputError
from solvers.exact import SQRT2, Surd
from solvers.symbolic.formula import Symbols

SPACE = Symbols(["eps", "theta"])
POINT = {"eps": Surd(Fraction(3, 101)), "theta": Surd(Fraction(173, 97))}
SETTING = {"theta": POINT["theta"]}

# Each formula with its value at the point, which is computed without any formula.
LEAVES = st.sampled_from(
    [(SPACE.symbols[name], value) for name, value in POINT.items()] * 2
    + [(SPACE.constant(value), value) for value in (Surd(1), Surd(-3), Surd(7) / 40, SQRT2, 1 - SQRT2)]
)


def combined(operation, one, other):
    return (operation(one[0], other[0]), operation(one[1], other[1])) if other[1] else one


OPERATIONS = st.sampled_from([operator.add, operator.sub, operator.mul, operator.truediv])
FORMULAS = st.recursive(LEAVES, lambda each: st.builds(combined, OPERATIONS, each, each), max_leaves=6)


@given(FORMULAS)
def test_a_formula_and_its_spellings_have_the_value_of_the_same_arithmetic_on_numbers(pair):
    formula, value = pair
    assert formula.at(POINT) == value
    assert parse_formula(PYTHON.near(SETTING)(formula), POINT) == value
    # People leave out the sign of a product.
    plain = PLAIN.near(SETTING)(formula).replace("⁴", "^4").replace("⁵", "^5").replace("⁶", "^6")
    assert parse_formula(plain, POINT) == value


@pytest.mark.parametrize(
    ("typed", "plain", "tex"),
    [
        ("(4theta+1)/(2θ)", "2 + 1/(2θ)", r"2 + \frac{1}{2 \theta}"),
        ("(theta+4)/(theta+1)", "1 + 3/(θ + 1)", r"1 + \frac{3}{\theta + 1}"),
        ("1/(1-theta) - ε²/2", "−1/(θ − 1) − ε²/2", r"-\frac{1}{\theta - 1} - \frac{\varepsilon^{2}}{2}"),
        ("13/5+9/5*sqrt(2)+2epsilon", "(13 + 9√2)/5 + 2ε", r"\frac{13 + 9 \sqrt{2}}{5} + 2 \varepsilon"),
    ],
)
def test_it_is_spelled_as_in_a_paper(typed, plain, tex):
    formula = parse_formula(typed, SPACE.symbols)
    assert (PLAIN.near(SETTING)(formula), TEX.near(SETTING)(formula)) == (plain, tex)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("__import__('os').getcwd()", "is not a number"),
        ("eps.real", "is not a number"),
        ("((1+eps)^20)^20", "degree above the limit"),
        ("(eps-eps+9)^999999", "too many digits"),
        ("2^eps", "not a whole number"),
        ("sqrt(eps)", "root of a symbol"),
        ("1/(eps-eps)", "divides by zero"),
    ],
)
def test_only_arithmetic_is_read(text, reason):
    with pytest.raises(InputError, match=reason):
        parse_formula(text, SPACE.symbols)
