"""Faults in the scheme and the search for Adaptive ProbeMax."""

from exactstoch.adaptive import lemmas, scheme
from exactstoch.adaptive.graph import Blocks
from exactstoch.adaptive.paper import estimates_for
from exactstoch.adaptive.problem import AdaptiveProbeMax
from exactstoch.adaptive.relaxation.states import StatePricing
from exactstoch.adaptive.scheme import blocking
from exactstoch.adaptive.search import stages
from exactstoch.adaptive.search.exact import ExactSearch
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.santa.problem import Assignment
from proofs_check.attacks.adaptive import overfull
from proofs_check.engine.fault import fault, run_scheme, run_search


def solve_example(ledger: Ledger) -> None:
    """After a middling first value the best policy gambles, and after 0 it plays safe."""
    first = Distribution({0: "1/2", 12: "1/2"})
    safe, gamble = Distribution({7: 1}), Distribution({0: "19/20", 100: "1/20"})
    run_scheme(AdaptiveProbeMax([first, safe, gamble], 2), ledger, Rational(1, 20))


def run_each_guess(ledger: Ledger) -> None:
    """One of two variables is much the better, and a faulty program may take either for it."""
    variables = [Distribution({1: "1/2", 4: "1/2"}), Distribution({1: "9/10", 4: "1/10"})]
    for order in (variables, variables[::-1]):
        instance = scheme.discretise(
            AdaptiveProbeMax(order, 1), scheme.Parameters.for_epsilon(Rational(1, 2))
        )
        for guess in scheme.grid_guesses(instance):
            scheme.from_guess(instance, guess, Run(ledger=ledger))


@fault(blocking._Grouper._can_wait, "if v > level", "if v < level", caught_by="lemma-5.1")
def blocks_merged_at_any_cost(ledger: Ledger) -> None:
    """Probes are merged although a rise in the first should have changed the second."""
    solve_example(ledger)


@fault(Blocks._moves, "bisect_right(self.levels, value) - 1", "0", caught_by="lemma-5.1")
def expansion_ignores_what_it_sees(ledger: Ledger) -> None:
    """The ordinary policy takes the lowest branch whatever the value."""
    solve_example(ledger)


@fault(
    estimates_for,
    "round_up(probability, delta_squared)",
    "round_up(probability, delta_squared) - delta_squared",
    caught_by="lemma-5.2",
)
def estimate_rounded_down(ledger: Ledger) -> None:
    """The CDF is under-estimated, so T* misses its own demand."""
    solve_example(ledger)


@fault(scheme.santa_instance, "whole if size is None", "ZERO if size is None", caught_by="lemma-5.2")
def infinite_load_read_as_none(ledger: Ledger) -> None:
    """A variable that is sure to pass a level gets no load there."""
    solve_example(ledger)


@fault(
    scheme.santa_instance, "if v in quota.cdf else", "if v + 1 in quota.cdf else", caught_by="corollary-5.3"
)
def heavy_value_left_out(ledger: Ledger) -> None:
    """The program has no constraint at the last critical level."""
    run_each_guess(ledger)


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


@fault(
    scheme.santa_instance,
    "load(probability, precision)",
    "9 * load(probability, precision)",
    caught_by="lemma-5.1",
)
def loads_overstated(ledger: Ledger) -> None:
    """Too little passes for enough. With no reference, only the run's own promise shows it in the value."""
    run_each_guess(ledger)


@fault(
    lemmas.promise,
    "guessed.expected(blocks[block], rising)",
    "guessed.expected(blocks[block], after)",
    caught_by="lemma-5.1",
)
def promise_counts_on_bad_luck(ledger: Ledger) -> None:
    """The promise forgets erratum 10: only a first 0 leads to the prize, and the draw never gives 0."""
    coin, sure, prize = Distribution({0: "1/2", 1: "1/2"}), Distribution({1: 1}), Distribution({10: 1})
    parameters = scheme.Parameters.for_epsilon(Rational(4, 5))
    instance = scheme.discretise(AdaptiveProbeMax([coin, sure, prize], 2), parameters)
    structure = scheme.Structure(((1, None, None), (None, None, None)))
    guess = scheme.read_guess(instance, scheme.BlockPolicy(structure, ((0,), (2,))))
    policy = scheme.to_blocks(guess, Assignment((None, 0, 1)))
    lemmas.keeps_promise(ledger, instance, guess, scheme.santa_instance(instance, guess), policy)


def close_laws(count: int, k: int) -> AdaptiveProbeMax:
    """Long shots of nearly equal mean: too many for the plain table, and a trap for a fixed set."""
    prizes = [(10 + 3 * j, 40 + 17 * (7 * j % count)) for j in range(count)]
    atoms = [{low: Rational(2, low), high: Rational(3 + j % 2, high)} for j, (low, high) in enumerate(prizes)]
    return AdaptiveProbeMax([Distribution({0: 1 - sum(law.values(), ZERO), **law}) for law in atoms], k)


@fault(ExactSearch._refine, "and not unused:", "and (not unused or node.used):", caught_by="checker")
def unused_laws_pruned(ledger: Ledger) -> None:
    """Once a case has a used variable, it drops every law as if that law had run out."""
    run_search(close_laws(9, 4), ledger)


@fault(ExactSearch._refine, "|= successor.support", "|= 0", caught_by="checker")
def conflict_ignored(ledger: Ledger) -> None:
    """A solved case is reused although its policy needs a variable that is gone."""
    run_search(close_laws(9, 4), ledger)


@fault(stages._price_laws, "budget) / finest.unit", "budget) / (finest.unit + 1)", caught_by="checker")
def priced_bound_rounded_down(ledger: Ledger) -> None:
    """The bound by prices is reported slightly too low."""
    run_search(close_laws(60, 10), ledger, Rational(1, 30))


@fault(StatePricing.proved, "tuple(self.core), sets)", "tuple(self.core[1:]), sets)", caught_by="checker")
def core_law_forgotten(ledger: Ledger) -> None:
    """The bound counts on probing a law only once, but the proof lets it be probed again."""
    run_search(close_laws(60, 10), ledger, Rational(1, 400))


@fault(
    StatePricing.proved,
    "bound_by_state_prices(self.laws, blocks,",
    "bound_by_state_prices(self.laws, ((1, now) for now in prices),",
    caught_by="checker",
)
def curvature_of_a_block_not_paid(ledger: Ledger) -> None:
    """The bound takes each step's own rises, but the proof gives only the ends of each block."""
    run_search(close_laws(90, 55), ledger, Rational(1, 150))
