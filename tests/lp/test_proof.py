from dataclasses import replace
from fractions import Fraction

import pytest

from exactstoch import Point, Rational, load, solve
from exactstoch.core.outcome import Outcome
from exactstoch.errors import InfeasibleSolution, InvalidProof
from exactstoch.lp import reference
from exactstoch.lp.proof.rules import (
    LinearProof,
    check_farkas,
    check_outcome,
    check_point,
    check_ray,
    dual_bound,
)
from tests.lp.programs import program
from tests.support import TINY, accepted_tamperings

OPTIMAL = program("max", [(3, 0, 2), (1, None, None)], [([1, 1], 1, 4), ([1, -1], -3, None)])
NEGATIVE = program("min", [(1, -5, None), (2, -1, 3)], [([1, 1], -4, None)])
INFEASIBLE = program("min", [(1,), (0, 0, 1)], [([1, 1], None, 2), ([1, -1], 3, None)])
UNBOUNDED = program("max", [(1,), (0, None, 0)], [([1, 1], -1, 1)])
UP_TO_TEN = program("max", [(1,)], [([1], None, 10)])


def numbers(*values):
    return tuple(map(Rational, values))


def outcome(status, x=None, value=None, bound=None, epsilon=0, y=(1,), ray=None):
    return Outcome(
        status=status,
        solution=None if x is None else Point({"x0": Rational(x)}),
        value=None if value is None else Rational(value),
        bound=None if bound is None else Rational(bound),
        epsilon=Rational(epsilon),
        proof=LinearProof(y and numbers(*y), ray and numbers(*ray)),
    )


@pytest.mark.parametrize("problem", [OPTIMAL, NEGATIVE, INFEASIBLE, UNBOUNDED])
def test_tampered_certificates_verify_only_when_true(problem):
    for changed in accepted_tamperings(solve(problem).certificate()):
        instance, result = load(changed["instance"]), changed["result"]
        truth = reference.optimum(instance)
        assert (truth if isinstance(truth, str) else "optimal") == result["status"].replace(
            "approximate", "optimal"
        )
        if result["status"] in ("optimal", "approximate"):
            assert Fraction(result["value"]) == truth == Fraction(result["bound"])
        if result.get("solution"):
            point = Point({name: Rational(x) for name, x in result["solution"]["columns"].items()})
            assert instance.value(point) == truth or truth == "unbounded"


@pytest.mark.parametrize(
    "true",
    [
        outcome("optimal", 10, 10, 10),
        outcome("approximate", 9, 9, 10, "1/10"),
        outcome("undecided", 1, 1, 20, y=(2,)),
        outcome("undecided", 1, None, 21, y=(2,)),
        outcome("undecided", y=None),
    ],
)
def test_true_outcomes_pass(true):
    assert check_outcome(UP_TO_TEN, true) is None


@pytest.mark.parametrize(
    ("false", "reason"),
    [
        (outcome("optimal", 9, 10, 10), "no solution that is worth 10"),
        (outcome("undecided", 10, 9), "no solution that is worth 9"),
        (outcome("optimal", None, 10, 10), "no solution that is worth 10"),
        (outcome("optimal", 9, 9, 9), "prove the bound 10, not 9"),
        (outcome("undecided", bound=10 - TINY), "prove the bound 10"),
        (outcome("optimal", 9, 9, 9, y=("9/10",)), "upper bound of column 0"),
        (outcome("optimal", 0, 0, 0, y=(-1,)), "lower bound of row 0"),
        (outcome("optimal", 0, 0, 0, y=(-TINY,)), "lower bound of row 0"),
        (outcome("optimal", 10, 10, 10, y=None), "a multiplier for each"),
        (outcome("optimal", 10, 10, 10, y=()), "a multiplier for each"),
        (outcome("optimal", 10, 10, 10, y=(1, 0)), "a multiplier for each"),
        (outcome("optimal", 9, 9, 10, "1/2"), "do not show the status optimal"),
        (outcome("approximate", 9 - TINY, 9 - TINY, 10, "1/10"), "do not show the status approximate"),
        (outcome("optimal", 9, 9), "needs a value, a bound"),
        (outcome("optimal", 10, None, 10), "needs a value, a bound"),
        (outcome("feasible", 10, 10, 10), "needs a value, a bound"),
        (outcome("infeasible"), "0 <= 10"),
        (outcome("infeasible", y=(0,)), "0 <= 0"),
        (outcome("unbounded", 0), "needs a solution and a ray"),
        (outcome("unbounded", 0, ray=(1,)), "a bound of row 0"),
        (outcome("unbounded", 0, ray=(-1,)), "a bound of column 0"),
        (outcome("unbounded", 0, ray=(0,)), "does not improve"),
        (outcome("unbounded", 0, ray=(1, 1)), "2 numbers are given for 1"),
        (outcome("unbounded", 0, ray=()), "0 numbers are given for 1"),
    ],
)
def test_forged_outcomes_are_refused(false, reason):
    with pytest.raises(InvalidProof, match=reason):
        check_outcome(UP_TO_TEN, false)


def test_a_ray_proves_nothing_without_a_feasible_point():
    empty = program("max", [(1,)], [([0], 1, None)])
    with pytest.raises(InvalidProof, match="needs a solution"):
        check_outcome(empty, outcome("unbounded", ray=(1,)))
    with pytest.raises(InfeasibleSolution):
        check_outcome(empty, outcome("unbounded", 0, ray=(1,)))


def test_epsilon_is_relative_to_the_size_of_a_bound_of_either_sign():
    from_ten, close = (
        program("min", [(1,)], [([1], 10, None)]),
        outcome("approximate", 11, 11, 10, "1/10", (-1,)),
    )
    check_outcome(from_ten, close)
    with pytest.raises(InvalidProof, match="do not show"):
        check_outcome(from_ten, replace(close, epsilon=Rational(1, 11)))
    with pytest.raises(InvalidProof, match="prove the bound 10, not 11"):
        check_outcome(from_ten, replace(close, bound=Rational(11)))


@pytest.mark.parametrize("sign", [1, -1])
def test_the_smallest_step_toward_a_bound_spoils_a_ray(sign):
    model = program("max", [(1,), (0, *((None, 0), (0, None))[sign < 0])]).model
    check_ray(model, numbers(TINY, -sign * TINY))
    with pytest.raises(InvalidProof, match="column 1"):
        check_ray(model, numbers(1, sign * TINY))


def test_the_smallest_contradiction_is_enough():
    check_farkas(program("max", [(0,)], [([1], None, -TINY)]).model, {0: Rational(1)})
    check_farkas(program("max", [(0, TINY, 0)]).model, {})
    with pytest.raises(InvalidProof):
        check_farkas(program("max", [(0, 1, 1)]).model, {})


@pytest.mark.parametrize("row", [-1, 1])
def test_a_multiplier_must_be_for_a_row(row):
    with pytest.raises(InvalidProof, match="none of the 1 rows"):
        dual_bound(UP_TO_TEN.model, {row: Rational(1)})


@pytest.mark.parametrize(("x", "place"), [(-TINY, "column 0"), (10 + TINY, "row 0")])
def test_a_point_just_outside_is_refused(x, place):
    with pytest.raises(InvalidProof, match=place):
        check_point(UP_TO_TEN.model, numbers(x))
