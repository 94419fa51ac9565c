"""Faults in the ProbeMax scheme."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.probemax.paper import assigned, load_vector, rung
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.scheme import (
    Parameters,
    cap_large_values,
    from_guess,
    preprocess,
    read_guess,
    round_to_grid,
    santa_instance,
)
from proofs_check.engine.fault import fault, run_scheme

EPSILON = Rational(1, 10)
PRIZES = ProbeMax(
    [
        Distribution({0: "1/3", 4: "2/3"}),
        Distribution({0: "9999/10000", 30_000: "1/10000"}),
        Distribution({0: "1/2", 3: "1/2"}),
    ],
    2,
)


@fault(cap_large_values, "mass * value / top", "mass", caught_by="lemma-4.1")
def large_values_cut_off(ledger: Ledger) -> None:
    """A rare prize keeps its probability at the cap, and so loses its expectation."""
    run_scheme(PRIZES, ledger, EPSILON)


@fault(round_to_grid, "round_down(value, step)", "-round_down(-value, step)", caught_by="lemma-4.1")
def values_rounded_up(ledger: Ledger) -> None:
    """The rounded variables promise more than the true ones pay."""
    run_scheme(PRIZES, ledger, EPSILON)


@fault(rung, "ceil(units)", "floor(units)", caught_by="lemma-4.2")
def estimates_rounded_down(ledger: Ledger) -> None:
    """The guess asks for a lower CDF than the optimum has."""
    run_scheme(PRIZES, ledger, EPSILON)


@fault(load_vector, "variable.cdf(value)", "variable.cdf(value + 1)", caught_by="lemma-4.2")
def loads_at_the_wrong_value(ledger: Ledger) -> None:
    """A load misses the atoms just above its value, so the optimum falls short of the demands."""
    problem = ProbeMax([Distribution({0: "1/2", 1: "1/2"})], 1)
    run_scheme(problem, ledger, EPSILON)


@fault(assigned, "machine is not None", "machine", caught_by="corollary-4.3")
def machine_zero_taken_for_none(ledger: Ledger) -> None:
    """The only machine has number 0, so every job seems unassigned."""
    run_scheme(PRIZES, ledger, EPSILON)


@fault(santa_instance, "guess.dimensions", "guess.dimensions[:1]", caught_by="corollary-4.3")
def constraints_dropped(ledger: Ledger) -> None:
    """Only the lowest critical value is constrained, so a likely small prize passes for a large one."""
    problem = ProbeMax([Distribution({1: 1}), Distribution({0: "1/2", 1: "1/4", 9: "1/4"})], 1)
    instance = preprocess(problem.variables, Rational(2), Parameters("1/10"))
    from_guess(problem, instance, read_guess(problem, instance, Subset((1,))), Run(ledger=ledger))


@fault(cap_large_values, "mass * value / top", "4 * mass * value / top", caught_by="lemma-4.1")
def large_values_overrated_with_no_reference(ledger: Ledger) -> None:
    """A rare prize gains at the cap, on a run from the relaxation, where only the promise can tell."""
    run_scheme(PRIZES, ledger, EPSILON, "relaxation")


@fault(
    santa_instance,
    "load_vector(variable, levels, delta)",
    "load_vector(variable, [0] * len(levels), delta)",
    caught_by="corollary-4.3",
)
def loads_overrated_with_no_reference(ledger: Ledger) -> None:
    """Every load is that at the value 0, so a small prize seems to meet the demands of a large one."""
    problem = ProbeMax([Distribution({1: 1}), Distribution({0: "1/2", 1: "1/4", 9: "1/4"})], 1)
    instance = preprocess(problem.variables, Rational(2), Parameters("1/10", violation="1/10"))
    from_guess(problem, instance, read_guess(problem, instance, Subset((1,))), Run(ledger=ledger))
