"""Faults in the search for prophets, each of which the checker of its proof must catch."""

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.budget import Budget
from exactstoch.distribution import Distribution
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.proof.gambles import Gambles
from exactstoch.prophets.proof.regions import Region
from exactstoch.prophets.proof.rules import Count, Evaluate, ProphetsProof, Step, Tree, check_bound
from exactstoch.prophets.relaxation.nodes import steps_for
from exactstoch.prophets.search import search
from exactstoch.prophets.search.counting import Counting
from exactstoch.prophets.search.incumbent import Cutoff, Incumbent
from exactstoch.prophets.search.shortcuts import Shortcuts
from exactstoch.prophets.search.table import tabulate
from exactstoch.prophets.search.tree import BranchAndBound
from proofs_check.engine.fault import fault, run_search

# So many variables get a table, and so many a tree.
FEW, MANY = 4, 24


def variables(count: int) -> Prophets:
    coins = Coins(0, "prophets")
    laws = ([(coins.below(1000), 1 + coins.below(9)) for _ in range(6)] for _ in range(count))
    return Prophets(Distribution(law, normalize=True) for law in laws)


@fault(tabulate, "first = max(options, key=options.__getitem__)", "first = min(options)", caught_by="checker")
def table_keeps_the_given_order(ledger: Ledger) -> None:
    """The subset DP looks first at the lowest index, not at the best variable."""
    run_search(variables(FEW), ledger)


@fault(search, "Bracket(policy, value, value,", "Bracket(policy, value + 1, value + 1,", caught_by="checker")
def value_overstated(ledger: Ledger) -> None:
    """The search reports more than its policy is worth."""
    run_search(variables(FEW), ledger)


@fault(BranchAndBound._explore, "tuple(sorted(dropped))", "(*dropped, max(shares))", caught_by="checker")
def gamble_dropped_without_regret(ledger: Ledger) -> None:
    """The highest gamble of the tangent's own point is dropped with those that the tangent rules out."""
    run_search(variables(MANY), ledger)


@fault(BranchAndBound._ceiling_closes, "region.ceiling() <=", "0 <=", caught_by="checker")
def ceiling_taken_on_trust(ledger: Ledger) -> None:
    """A region too narrow for the precision is closed without its exact ceiling."""
    almost_sure = [Distribution({0: "1/1000", 1000 + i: "999/1000"}) for i in range(30)]
    run_search(Prophets([*almost_sure, *variables(MANY).variables]), ledger)


@fault(BranchAndBound.bound, "Rational(self._loss(),", "Rational(self._loss() + 1,", caught_by="checker")
def bound_rounded_down(ledger: Ledger) -> None:
    """The bound is one unit in its last place lower than the tangents prove."""
    run_search(variables(MANY), ledger, Rational(1, 100))


@fault(steps_for, "waiting += parts", "waiting += parts[-1:]", caught_by="checker")
def half_of_a_split_forgotten(ledger: Ledger) -> None:
    """The proof covers only the smaller part of each split."""
    run_search(variables(MANY), ledger)


def run_shortcuts(problem: Prophets) -> None:
    """Cover all choices with shortcuts alone, starting from no policy, and check the steps."""
    region, incumbent = Region.of_all_choices(Gambles(problem.variables), 128), Incumbent(problem.variables)
    cutoff, steps = Cutoff(region, incumbent, ZERO), list[Step]()
    shortcuts = Shortcuts(cutoff, Budget())
    while True:
        step = shortcuts.step(region, {}, shortcuts.work) or Evaluate()
        steps.append(step)
        if not isinstance(step, Count) or len(step.gambles) == len(region.widths):
            break
        region = region.without(set(step.gambles))
    check_bound(problem, cutoff.bound(), ProphetsProof(Tree(128, tuple(steps))))


@fault(Shortcuts._sweep, "self._cutoff.bound()", "region.gambles.top", caught_by="checker")
def sweep_at_the_wrong_bound(ledger: Ledger) -> None:
    """A sweep looks only for choices that beat the top prize."""
    run_shortcuts(Prophets([*variables(FEW).variables, *(Distribution({100 * i: 1}) for i in range(1, 10))]))


@fault(Counting.step, "tuple(sorted(dropped))", "tuple(region.widths)", caught_by="checker")
def count_drops_every_gamble(ledger: Ledger) -> None:
    """A count also drops the gambles of the best choice."""
    laws = ({0: 20, 300 + i: 2, 1000 + i * i % 7: 1} for i in range(8))
    run_shortcuts(Prophets(Distribution(law, normalize=True) for law in laws))


@fault(Shortcuts._halves, "(region, pairs,", "(region, pairs[1:],", caught_by="checker")
def halves_miss_a_variable(ledger: Ledger) -> None:
    """One variable is in neither half."""
    # With these laws, the two prizes of every variable are 1 and 2/3.
    factors = (1 + Rational(i, 40) for i in range(1, 8))
    laws = ({ZERO: 1 / a**2, (2 - a) / 3: (a - 1) / a**2, ONE: (a - 1) / a} for a in factors)
    run_shortcuts(Prophets(map(Distribution, laws)))
