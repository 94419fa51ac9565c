import contextlib
from decimal import Decimal
from fractions import Fraction

import flint
import gmpy2
import numpy
import pytest
import sympy
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import InputError, Rational
from exactstoch.arithmetic.display import decimal, percent, readable
from exactstoch.arithmetic.parsing import exact, exact_or_decimal, parse_number, whole_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("7", "7"),
        ("-101/2", "-101/2"),
        ("0.1", "1/10"),
        ("-.5", "-1/2"),
        ("5.", "5"),
        ("+1.5E+2", "150"),
        ("25e-3", "1/40"),
        ("12.5 %", "1/8"),
        ("010", "10"),
        (" \N{MINUS SIGN}6/04 ", "-3/2"),
    ],
)
def test_numbers_are_read_exactly(text, value):
    assert str(parse_number(text)) == value


@pytest.mark.parametrize(
    "text",
    [
        "",
        ".",
        "1 2/3",
        "1e",
        "1/0",
        "1/-2",
        "nan",
        "inf",
        "0x10",
        "1_000",
        "1,5",
        "1e999999999",
        "9" * 20_001,
    ],
)
def test_what_gmpy2_would_misread_is_refused(text):
    with pytest.raises(InputError):
        parse_number(text)


def test_integers_past_pythons_digit_limit_are_read():
    assert parse_number("1" + "0" * 9999) == Rational(10) ** 9999


@settings(max_examples=1000)
@given(st.text("0123456789+-./eE% _,x", max_size=6))
def test_any_text_is_refused_or_means_what_it_means_to_fraction(text):
    with contextlib.suppress(InputError):
        value = parse_number(text)
        expected = Fraction(text.replace("%", "").replace(" ", "")) / (100 if "%" in text else 1)
        assert value == exact(expected)


@pytest.mark.parametrize(
    "quarter", [Fraction(1, 4), Decimal("0.25"), gmpy2.mpq(1, 4), flint.fmpq(1, 4), sympy.Rational(1, 4)]
)
def test_every_exact_type_is_accepted(quarter):
    assert exact(quarter) == Rational(1, 4)
    assert type(exact(quarter)) is Rational


@pytest.mark.parametrize("inexact", [0.25, numpy.float32(0.25), sympy.Float(0.25), gmpy2.mpfr(0.25)])
def test_a_float_is_refused_with_the_way_out(inexact):
    with pytest.raises(InputError, match=r"Distribution\.from_floats"):
        exact(inexact)


@pytest.mark.parametrize("tenth", [0.1, numpy.float64(0.1), numpy.float32(0.1)])
def test_a_float_in_an_answer_is_its_shortest_decimal(tenth):
    assert exact_or_decimal(tenth) == Rational(1, 10)


@pytest.mark.parametrize("count", [-1, "1/2", True, None, 2.0, 10**5000], ids=type)
def test_a_count_must_be_whole(count):
    with pytest.raises(InputError, match="k is"):
        whole_number(count, "k")


@given(st.fractions().filter(bool), st.integers(-40, 40))
def test_the_decimal_beside_a_fraction_is_right_to_seven_digits(value, power):
    number = exact(value) * Rational(10) ** power
    assert abs(parse_number(decimal(number)) - number) <= abs(number) * Rational(5, 10**7)


@given(st.fractions(min_value=0, max_value=1))
def test_a_printed_gap_never_claims_more_than_is_proved(gap):
    assert parse_number(percent(exact(gap))) >= exact(gap)


def test_long_fractions_are_shortened():
    assert readable(Rational(17, 4)) == "17/4 (4.25)"
    assert readable(Rational(10**40, 7)) == "100000...0000[41 digits]/7 (1.428571e39)"
