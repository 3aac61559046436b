import math
from fractions import Fraction

import pytest

from design.text.numbers import parse_integers, parse_number, parse_rate, parse_rates
from search_spaces.errors import InputError


@pytest.mark.parametrize(
    "text", ["-sqrt(2)", "-sqrt 2", "\u2212\u221a2", r"$-\sqrt{2}$", "-np.sqrt(2)", "-2^0.5", "-2**(1/2)", "-2/sqrt2"]
)
def test_spellings_of_a_root(text):
    assert parse_number(text, "h") == pytest.approx(-math.sqrt(2))


@pytest.mark.parametrize(
    "text", ["3/4", r"\frac{3}{4}", r"\frac34", "0,75", "0{,}75", "75e-2", ".75", "75%", "np.float64(0.75)"]
)
def test_spellings_of_a_fraction(text):
    assert parse_number(text, "h") == 0.75


@pytest.mark.parametrize(
    "text", ["", "nan", "inf", "1e999", "1/0", "sqrt(-1)", "9^9^9", "1 2", "(" * 150, "exit()", "1/2 sqrt 2", "1,414"]
)
def test_bad_numbers_name_the_argument(text):
    with pytest.raises(InputError, match=r"^h (must be a finite|is ambiguous)"):
        parse_number(text, "h")


@pytest.mark.parametrize(
    ("value", "rate"),
    [
        *((value, "2/3") for value in ("2/3", "0.667", "0.67", "0,666", "66.7%", 2 / 3, Fraction(2, 3))),
        *((value, "1/2") for value in ("1 / 2", "0,5", "50%", 0.5, "\u00bd")),
        ("0.83", "5/6"),
        ("0.47", "47/100"),
        ("0.45", "9/20"),
        ("67/100", "67/100"),
        ("0.99", "99/100"),
    ],
)
def test_rates(value, rate):
    assert parse_rate(value) == Fraction(rate)


@pytest.mark.parametrize("value", ["0", "1", "3/2", "-1/2", "1/0", "half", "1e-9", math.nan, Fraction(1)])
def test_bad_rates(value):
    with pytest.raises(InputError, match="strictly between 0 and 1"):
        parse_rate(value)


@pytest.mark.parametrize(
    "text", ["1/2,4/5", "0.5,0.8", "0,5;0,8", "0,5,0,8", "[1/2, 0.8]", "50% 80 %", "0.50,4/5", "5/10,80%"]
)
def test_lists_of_rates(text):
    assert parse_rates(text) == [Fraction(1, 2), Fraction(4, 5)]


def test_whole_percentages_are_not_joined():
    assert parse_rates("50%,80%") == [Fraction(1, 2), Fraction(4, 5)]


@pytest.mark.parametrize("text", ["4,5,6", "4-6", "4\u20136", "[4, 5..6]", "4:5; 6"])
def test_integers(text):
    assert parse_integers(text, "checks") == [4, 5, 6]


@pytest.mark.parametrize("text", ["", "4.5", "8-4", "1-99999999999", "four"])
def test_bad_integers(text):
    with pytest.raises(InputError, match=r"^checks must"):
        parse_integers(text, "checks")
