"""Faults in the Top-r scheme."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.distribution import Distribution
from exactstoch.topr.lemmas_large_r import promise
from exactstoch.topr.paper import (
    Grid,
    demands_of,
    read_pooled_guess,
    rounded_pool,
    rounded_profile,
    subset_of,
)
from exactstoch.topr.paper_large_r import linear_program, paper_algorithm, redraw
from exactstoch.topr.problem import TopR
from proofs_check.engine.fault import fault, run_scheme
from proofs_check.faults.probemax import EPSILON, PRIZES

SMALL = TopR(PRIZES.variables, 2, 2)
# At epsilon = 1/2, any r above 8 is large.
LARGE = TopR([Distribution({0: "1/4", 10 + j: "3/4"}) for j in range(20)], 14, 9)
LIGHT = TopR([Distribution({0: 1})] * 50 + [Distribution({0: "19/20", 10: "1/20"})] * 60, 50, 2)
HALF = Rational(1, 2)


@fault(Grid.profile, "variable.excess(self.top)", "0 * self.top", caught_by="lemma-6.4")
def excess_forgotten(ledger: Ledger) -> None:
    """What a rare prize has above the support counts for nothing."""
    run_scheme(SMALL, ledger, EPSILON)


@fault(
    rounded_profile,
    "round_down(profile.law.tail(level), unit)",
    "-round_down(-profile.law.tail(level), unit)",
    caught_by="lemma-6.4",
)
def tails_rounded_up(ledger: Ledger) -> None:
    """The guess asks for more than the optimum's variables have."""
    run_scheme(TopR([Distribution({0: "4/7", 1: "3/7"})], 1, 1), ledger, EPSILON)


@fault(read_pooled_guess, "chance[j] > grid.eps", "chance[j] > 1", caught_by="lemma-6.4")
def heavy_variables_pooled(ledger: Ledger) -> None:
    """A likely prize is guessed only through a sum, which many unlikely ones could make up."""
    run_scheme(SMALL, ledger, EPSILON)


@fault(rounded_pool, "Rational(grid.crowd)", "Rational(grid.r)", caught_by="lemma-6.4")
def pool_capped_at_r(ledger: Ledger) -> None:
    """A level passes for crowded as soon as r variables are expected to reach it."""
    run_scheme(LIGHT, ledger, HALF)


@fault(
    demands_of,
    "[] if pool is None else [pool]",
    "[] if pool is None else [NO_POOL]",
    caught_by="lemma-6.4",
)
def pool_demands_nothing(ledger: Ledger) -> None:
    """The pool's machine has room, but no demand."""
    run_scheme(LIGHT, ledger, HALF)


@fault(subset_of, "if machine is not None", "if machine", caught_by="lemma-6.4")
def first_machine_left_out(ledger: Ledger) -> None:
    """The set lacks the variables of machine 0. With no reference, only the run's own promise shows it."""
    run_scheme(LIGHT, ledger, HALF, "relaxation")


@fault(redraw, "best, value = drawn, worth", "best, value = drawn, worth * 3 / 4", caught_by="lemma-6.5")
def draw_undervalued(ledger: Ledger) -> None:
    """A draw is said to be worth less than its own sums of tails promise, though still half of LP."""
    run_scheme(LARGE, ledger, HALF)


@fault(promise, "min(demands.tail(v), loads.tail(v))", "2 * demands.tail(v)", caught_by="lemma-6.5")
def demands_promised(ledger: Ledger) -> None:
    """A draw is promised more than the LP's solution asks for, whatever it reached."""
    run_scheme(LARGE, ledger, HALF)


@fault(linear_program, "(None, Rational(problem.k))", "(None, None)", caught_by="lemma-6.5")
def budget_constraint_dropped(ledger: Ledger) -> None:
    """The LP may probe every variable."""
    run_scheme(TopR(LARGE.variables, 9, 9), ledger, HALF)


@fault(
    linear_program, "(None, Rational(problem.r))", "(None, Rational(problem.r - 3))", caught_by="lemma-6.5"
)
def too_few_values_kept(ledger: Ledger) -> None:
    """The LP keeps fewer than r values, so it is no longer an upper bound."""
    run_scheme(LARGE, ledger, HALF)


@fault(paper_algorithm, "(1 - eps) * x", "eps * x", caught_by="lemma-6.5")
def coin_swapped(ledger: Ledger) -> None:
    """A variable is kept with the probability with which it should be dropped."""
    run_scheme(LARGE, ledger, HALF)
