"""Faults in the scheme for Adaptive ProbeMax."""

from exactstoch.adaptive import lemmas, scheme
from exactstoch.adaptive.kind import KIND
from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.adaptive.scheme import blocking, expansion, guesses
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from proofs_check.attacks.adaptive import overfull
from proofs_check.engine.fault import fault, run_scheme


def solve_example(ledger: Ledger) -> None:
    """After a middling first value the best policy gambles, and after 0 it plays safe."""
    first = Distribution({0: "1/2", 12: "1/2"})
    safe, gamble = Distribution({7: 1}), Distribution({0: "19/20", 100: "1/20"})
    run_scheme(KIND, AdaptiveProbeMax([first, safe, gamble], 2), ledger, Rational(1, 20))


@fault(blocking._Grouper._can_wait, "if v > level", "if v < level", caught_by="lemma-5.1")
def blocks_merged_at_any_cost(ledger: Ledger) -> None:
    """Probes are merged although a rise in the first should have changed the second."""
    solve_example(ledger)


@fault(expansion._moves, "bisect_right(instance.levels, value) - 1", "0", caught_by="lemma-5.1")
def expansion_ignores_what_it_sees(ledger: Ledger) -> None:
    """The ordinary policy takes the lowest branch whatever the value."""
    solve_example(ledger)


@fault(
    guesses.quota_for,
    "round_up(probability, delta_squared)",
    "round_up(probability, delta_squared) - delta_squared",
    caught_by="lemma-5.2",
)
def estimate_rounded_down(ledger: Ledger) -> None:
    """The CDF is under-estimated, so T* misses its own demand."""
    solve_example(ledger)


@fault(scheme.santa_instance, "whole if own is None", "ZERO if own is None", caught_by="lemma-5.2")
def infinite_load_read_as_none(ledger: Ledger) -> None:
    """A variable that is sure to pass a level gets no load there."""
    solve_example(ledger)


@fault(
    scheme.santa_instance, "if v in quota.cdf else", "if v + 1 in quota.cdf else", caught_by="corollary-5.3"
)
def heavy_value_left_out(ledger: Ledger) -> None:
    """The program has no constraint at the last critical level."""
    variables = [Distribution({1: "1/2", 4: "1/2"}), Distribution({1: "9/10", 4: "1/10"})]
    for order in (variables, variables[::-1]):
        instance = scheme.discretise(
            AdaptiveProbeMax(order, 1), scheme.Parameters.for_epsilon(Rational(1, 2))
        )
        for guess in scheme.every_guess(instance):
            scheme.from_guess(instance, guess, Run(ledger=ledger))


@fault(
    scheme.sparsify,
    "if policy.probes <= instance.k:",
    "if len(policy.blocks) <= instance.k:",
    caught_by="corollary-5.3",
)
def blocks_counted_for_probes(ledger: Ledger) -> None:
    """An overfull policy passes for feasible, and is not sparsified."""
    instance, _, _, assigned = overfull(Distribution({0: "99/100", 1: "1/100"}), 20, 41)
    draws = scheme.sparsify(instance, assigned, Run())
    lemmas.feasible_on_every_path(ledger, instance, draws[-1] if draws else assigned)
