import pytest

from exactstoch import Draws, Edge, Rational, Rounding
from exactstoch.core.outcome import Outcome
from exactstoch.errors import InfeasibleSolution, InvalidProof
from exactstoch.rounding.proof.rules import RoundingProof, check_draws

# The edges are parallel, so any one or two of them keep the degrees.
PROBLEM = Rounding([Edge("a", "x", 1), Edge("a", "x", 0), Edge("a", "x", "1/2")], draws=3)
TRUE = ((0,), (0, 2), (0,))


def outcome(draws=TRUE, status="feasible", **figures):
    return Outcome(status=status, proof=RoundingProof(), solution=draws and Draws(draws), **figures)


@pytest.mark.parametrize("true", [outcome(), outcome(TRUE[:2], "undecided")])
def test_true_outcomes_pass(true):
    assert check_draws(PROBLEM, true) is None


@pytest.mark.parametrize(
    ("false", "reason"),
    [
        (outcome(status="optimal"), "never optimal"),
        (outcome(value=Rational(0)), "no value and no bound"),
        (outcome(bound=Rational(0)), "no value and no bound"),
        (outcome(None), "must give its draws"),
        (outcome(TRUE[:2]), "has 2 draws"),
        (outcome(TRUE * 2, "undecided"), "has 6 draws"),
        (outcome(((0,), (0,), (2,))), "weight 1, but is in 2 of 3"),
        (outcome(((0,), (0,), (0, 1))), "weight 0, but is in 1 of 3"),
    ],
)
def test_forged_outcomes_are_refused(false, reason):
    with pytest.raises((InvalidProof, InfeasibleSolution), match=reason):
        check_draws(PROBLEM, false)
