"""CrossHair must find planted bugs, and must confirm nothing that it has not followed to the end."""

import pytest

from exactstoch.arithmetic.grid import ceil_quotient
from exactstoch.arithmetic.rational import Rational
from exactstoch.errors import InternalError
from exactstoch.lp.search.simplex.kernels import flips_before_pivot, pivot_row, ratio_test, subtract_multiple
from exactstoch.pandora.problem import weitzman_index
from exactstoch.probemax.problem import cdf_product_mean
from exactstoch.prophets.problem.stopping import stopping_step
from exactstoch.rounding.search.cycles import fair_shift, room, rounding_step
from proofs_check.command import main
from proofs_check.engine.check import Depth
from proofs_check.engine.kernel import kernel
from proofs_check.engine.planting import Edit
from proofs_check.kernels import arithmetic, lp, pandora, probemax, prophets, rounding

BUGS = [
    (arithmetic.grid_rounding, ceil_quotient, "-(-dividend // divisor)", "dividend // divisor + 1"),
    (prophets.stopping_step_is_best_at_the_continuation, stopping_step, ">= threshold:", "> threshold:"),
    (prophets.a_higher_continuation_ends_higher_and_gains_less, stopping_step, "passed * cont", "cont"),
    (pandora.weitzman_index_repays_the_cost, weitzman_index, "mass + probability", "mass"),
    (probemax.cdf_product_is_the_expected_maximum, cdf_product_mean, "before / after", "after / before"),
    (rounding.rounding_step_keeps_the_means, fair_shift, "flip(down /", "flip(up /"),
    (rounding.rounding_step_keeps_the_degrees, room, "max(rising)", "min(rising)"),
    (rounding.rounding_step_correlates_negatively, rounding_step, "weight - shift", "weight + shift"),
    (lp.pivot_solves_for_a_column, subtract_multiple, "del vector[index]", "pass"),
    (lp.pivot_solves_for_a_row, pivot_row, "own - entry", "own + entry"),
    (lp.ratio_test_stops_at_the_first_bound, ratio_test, "step < shortest", "step > shortest"),
    (
        lp.dual_ratio_test_flips_while_violated,
        flips_before_pivot,
        "relief >= violation",
        "relief > violation",
    ),
]


def examined(holds, budget=1):
    return kernel("p1")(holds).run(Depth(Rational(budget)))


@pytest.mark.parametrize(
    ("check", "function", "old", "new"), BUGS, ids=[bug[0].holds.__name__ for bug in BUGS]
)
def test_a_bug_planted_in_a_kernel_is_refuted(check, function, old, new):
    with Edit(function, old, new).planted():
        assert check.run(Depth()).outcome == "refuted"


def test_the_command_tells_confirmed_from_not_refuted_and_exits_1_on_a_refutation(capsys):
    arguments = ["--only", "kernels", "--module", "pandora"]
    assert main(arguments) == 0
    assert "Kernels: confirmed over all paths (1)" in capsys.readouterr().out
    assert main([*arguments, "--budget", "1/400"]) == 0
    assert "Kernels: not refuted (1)" in capsys.readouterr().out
    with Edit(weitzman_index, "top * mass - cost", "top * mass").planted():
        assert main(arguments) == 1
    assert "cost = " in capsys.readouterr().out


def test_one_bad_rational_is_found_and_shown():
    finding = examined(lambda given: 7 * given.number("x") != Rational(-(10**30), 3))
    assert finding.outcome == "refuted"
    assert finding.details[0].endswith(f"x = -{10**30}/21")


def test_an_irrational_counterexample_neither_refutes_nor_confirms():
    assert examined(lambda given: (x := given.number("x")) * x != 2).outcome == "not refuted"


def test_a_division_by_zero_refutes():
    assert examined(lambda given: (x := given.number("x")) / x == 1).outcome == "refuted"


def test_assumptions_that_nothing_meets_fail_the_check():
    def impossible(given):
        x = given.number("x")
        given.assume(x * x < 0)
        return False

    assert examined(impossible).outcome == "never held"


def test_two_inputs_cannot_share_a_name():
    with pytest.raises(InternalError, match="two inputs"):
        examined(lambda given: given.number("x") == given.number("x"))


@pytest.mark.parametrize(("a", "b"), [(Rational(3, 4), Rational(-2, 5)), (Rational(-1), Rational(7, 3))])
def test_symbolic_numbers_compute_as_rationals_do(a, b):
    def results(x, y):
        return [x + y, x - y, 2 - x, x * y, x / y, y / x, 3 / y, -(x / y) + 1 / x, (x / y) / (y / x)]

    def relations(x, y):
        return [x < y, x <= y, x > y, x >= y, x == y, x != y, bool(x - y)]

    def agrees(given):
        x, y = given.numbers("x", 2)
        given.assume(x == a and y == b)
        pairs = list(zip(results(x, y), results(a, b), strict=True))
        return all(
            relations(symbolic, other) == relations(plain, other)
            for symbolic, plain in pairs
            for other in (plain - 1, plain, plain + 1)
        )

    assert examined(agrees).outcome == "confirmed over all paths"
