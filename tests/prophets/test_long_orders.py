"""Long orders are followed in rounded numbers, which must change no policy and no value."""

from unittest.mock import patch

from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Prophets, Rational
from exactstoch.arithmetic.rational import ZERO
from exactstoch.prophets.problem import stopping
from exactstoch.prophets.wording import describe_policy
from tests.families import family
from tests.support import awkward_variables


@given(
    awkward_variables(8, negative=True),
    st.data(),
    st.sampled_from([Rational(1, 1000), Rational(1), Rational(4)]),
)
def test_rounding_however_coarse_changes_nothing(variables, data, step):
    costs = [data.draw(st.sampled_from([ZERO, Rational(1, 3), Rational(4)])) for _ in variables]
    order = range(len(variables))
    exact = stopping.best_policy(variables, costs, order)
    with patch.multiple(stopping, _MOST_EXACT_STEPS=0, shortened=lambda x, rounding: rounding(x, step)):
        assert stopping.best_policy(variables, costs, order) == exact


def test_a_long_order_needs_no_exact_pass_and_reads_the_same(monkeypatch):
    problem, order = Prophets(family("rare", 300)), range(300)
    policy = problem.best_policy(order)
    words = describe_policy(problem.variables, policy)
    roundings, backwards = [], stopping._backwards
    monkeypatch.setattr(stopping, "_MOST_EXACT_STEPS", 100)
    monkeypatch.setattr(
        stopping, "_backwards", lambda *given: roundings.append(given[3]) or backwards(*given)
    )
    assert problem.best_policy(order) == policy
    assert len(roundings) == 2 and None not in roundings
    assert describe_policy(problem.variables, policy) == words
    rounded = stopping.waiting_values(problem.variables, [ZERO] * 300, policy, exact=False)
    assert max(cutoff.denominator.bit_length() for cutoff in rounded) <= 1024
