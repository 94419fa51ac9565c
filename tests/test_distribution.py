import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, Rational
from tests.support import awkward_law


def test_repeats_are_merged_and_zeros_dropped():
    law = Distribution([(2, "1/4"), ("2.0", "25%"), (9, 0), (-1, "1/2")])
    assert law == Distribution({-1: "1/2", 2: "1/2"})


def test_a_wrong_sum_is_shown_with_the_fix():
    with pytest.raises(InputError, match=r"9/10.*--normalize"):
        Distribution({0: "0.4", 1: "0.5"})
    assert Distribution({0: "0.4", 1: "0.5"}, normalize=True).mean == Rational(5, 9)


@pytest.mark.parametrize("atoms", [{}, {1: 0}, {0: -1, 1: 2}, [1, 2], 5, {0.5: 1}, {"nan": 1}])
def test_what_is_no_law_is_refused_even_when_normalizing(atoms):
    with pytest.raises(InputError):
        Distribution(atoms, normalize=True)


def test_floats_are_rescaled_only_for_rounding():
    assert Distribution.from_floats({0.1: 1 / 3, 0.2: 1 / 3, 0.3: 1 / 3}).mean == Rational(1, 5)
    with pytest.raises(InputError, match="normalize"):
        Distribution.from_floats({0.1: 0.33, 0.2: 0.66})


@given(awkward_law(negative=True), st.integers(-8, 9).map(Rational))
def test_the_summaries_match_their_definitions(law, level):
    assert law.cdf(level) == sum(p for x, p in law.atoms if x <= level)
    assert law.tail(level) == sum(p for x, p in law.atoms if x >= level)
    assert law.expected_max(level) == sum(p * max(x, level) for x, p in law.atoms)
    assert law.excess(level) == sum(p * max(x - level, 0) for x, p in law.atoms)
