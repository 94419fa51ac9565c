"""Faults in the search of ProbeMax and ProbeTop-r. Each cuts a corner, and the checker must notice."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.distribution import Distribution
from exactstoch.probemax.problem import ProbeMax
from exactstoch.probemax.relaxation.splitting import branching, narrowing
from exactstoch.probemax.relaxation.tree import Tree
from exactstoch.probemax.search.driver import Explorer, branch_and_bound
from exactstoch.topr.problem import TopR
from exactstoch.topr.search.slopes import Envelope
from proofs_check.engine.fault import fault, run_search


def gambles(count: int) -> list[Distribution]:
    """The less likely a prize, the larger it is, so that no variable dominates another."""
    return [Distribution({0: 2 + j, 100 + 4 * j: 18 - j}, normalize=True) for j in range(count)]


def two_kinds(count: int) -> list[Distribution]:
    """Small prizes that are nearly certain, and as many large ones that are unlikely."""
    likely = [{0: 1 + j, 100 + j: 99} for j in range(count)]
    unlikely = [{0: 150 + 5 * j, 400 + 15 * j: 10} for j in range(count)]
    return [Distribution(law, normalize=True) for law in likely + unlikely]


@fault(branch_and_bound, "for s in sets)", "for s in sets[:-1])", caught_by="checker")
def last_set_skipped(ledger: Ledger) -> None:
    """Enumeration stops one set early."""
    run_search(ProbeMax(gambles(3)[::-1], 1), ledger)


@fault(Explorer._learn, "plane.height * plane.unit", "(plane.height - 1) * plane.unit", caught_by="checker")
def bound_rounded_down(ledger: Ledger) -> None:
    """A plane is reported one last place too low."""
    run_search(ProbeMax(gambles(12), 4), ledger, Rational(1, 100))


@fault(
    narrowing,
    "height_with(position)) <= allowed",
    "height_with(position) * 99 // 100) <= allowed",
    caught_by="checker",
)
def narrowed_too_far(ledger: Ledger) -> None:
    """Sets that might beat the best by under 1% are ruled out."""
    run_search(TopR(gambles(12), 5, 2), ledger)


@fault(
    branching,
    "dominates(variables[pivot], variables[j], level)",
    "variables[pivot].mean >= variables[j].mean",
    caught_by="checker",
)
def mean_taken_for_dominance(ledger: Ledger) -> None:
    """Dropping a variable also drops every variable of lower mean."""
    run_search(TopR(gambles(12), 5, 2), ledger)


@fault(
    Envelope.__init__,
    "table = stretch.tables[law]",
    "table = stretch.tables[law] = stretch.tables[law][:2]",
    caught_by="checker",
)
def likely_variables_undercounted(ledger: Ledger) -> None:
    """An anchored line is held only against the sets with at most one variable at the top anchor."""
    run_search(TopR(two_kinds(20), 20, 5), ledger, Rational(1, 100))


@fault(Tree.split, "for node in nodes:", "for node in nodes[:1]:", caught_by="checker")
def branch_forgotten(ledger: Ledger) -> None:
    """The sets without the pivot are never looked at."""
    run_search(TopR(gambles(12), 5, 2), ledger)


@fault(Tree.close, "self._advance(task, task.bound)", "self._advance(task, ZERO)", caught_by="checker")
def pruned_bound_forgotten(ledger: Ledger) -> None:
    """A node pruned within epsilon is left out of the bound, so the result is called optimal."""
    run_search(ProbeMax(gambles(12), 4), ledger, Rational(1, 100))
