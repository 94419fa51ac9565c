"""Faults in the four steps of the Santa Claus scheme, and in the search."""

from collections.abc import Iterable
from functools import cached_property
from typing import cast

from exactstoch.arithmetic.coins import Coins
from exactstoch.arithmetic.parsing import Number
from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.core.budget import Budget
from exactstoch.core.run import Run
from exactstoch.rounding.lemmas import EdgeSum
from exactstoch.rounding.search.cycles import fair_shift
from exactstoch.santa import lemmas, scheme
from exactstoch.santa.paper import quota_for
from exactstoch.santa.problem import Assignment, Job, Machine, SantaClaus
from exactstoch.santa.proof.rows import Rows
from exactstoch.santa.proof.rules import SantaProof, check_infeasible
from exactstoch.santa.scheme.guesses import GuessTree
from exactstoch.santa.scheme.program import BlockProgram, _solve_class
from exactstoch.santa.search.covers.generation import Generation
from exactstoch.santa.search.covers.pricing import Pricing
from exactstoch.santa.search.covers.tree import CoverTree
from exactstoch.santa.search.goal import Goal
from exactstoch.santa.search.tree import Tree
from proofs_check.engine.fault import fault, run_scheme, run_search

HALF = Rational(1, 2)
_STEP = cast("cached_property[Rational]", vars(scheme.Types)["step"]).func


def shared(loads: Iterable[Number], demands: list[int], capacity: int | None = None) -> SantaClaus:
    """One dimension, in which a job has the same load on every machine."""
    machines = [Machine(capacity, [demand]) for demand in demands]
    return SantaClaus(machines, [Job([[load]] * len(demands)) for load in loads])


def follow(problem: SantaClaus, taken: int, ledger: Ledger, delta: Rational | None = None) -> None:
    """Run the scheme from the reference that gives the last `taken` jobs to machine 0."""
    reference = Assignment((None,) * (len(problem.jobs) - taken) + (0,) * taken)
    scheme.from_reference(problem, reference, HALF, Run(ledger=ledger), delta=delta)


@fault(scheme.segment, "1 + parameters.eps", "2 + parameters.eps", caught_by="claim-2.5")
def segments_too_wide(ledger: Ledger) -> None:
    """A job passes for one half as heavy again."""
    follow(shared([6, 9], [9], 1), 1, ledger, Rational(1, 2))


@fault(scheme.needed_delta, "eps**3", "eps", caught_by="claim-2.4")
def delta_too_large(ledger: Ledger) -> None:
    """Jobs count as small that are too large for their sum to concentrate."""
    follow(shared([1] * 50, [50]), 50, ledger)


@fault(scheme.needed_delta, "16 * max", "max", caught_by="lemma-2.3")
def delta_without_its_constant(ledger: Ledger) -> None:
    """The tail bounds of the dimensions add up to more than a half."""
    jobs = [Job([[1] * 8])] * 180 + [Job([[0] * 8])] * 20
    follow(SantaClaus([Machine(None, [180] * 8)], jobs), 200, ledger)


@fault(_STEP, "/ max(len(self.classes), 1)", "", caught_by="lemma-2.3")
def grid_of_small_loads_too_coarse(ledger: Ledger) -> None:
    """With steps of eps in place of eps/T, each of five classes has its small load rounded to 0."""
    jobs = [Job([[1, 2**k]]) for k in range(5)] * 4
    follow(SantaClaus([Machine(None, [20, 16])], jobs), 20, ledger, Rational(1, 20))


@fault(quota_for, "round_down(min(load, ONE),", "round_down(load + types.step,", caught_by="lemma-2.2")
def small_load_rounded_up(ledger: Ledger) -> None:
    """The guess asks for more than the reference has."""
    follow(shared([1] * 10, [10]), 10, ledger, Rational(1, 10))


@fault(quota_for, "max(ladder(types.parameters, count))", "count + 1", caught_by="theorem-2.1")
def count_rounded_up(ledger: Ledger) -> None:
    """N-up passes the reference's count, and so the capacity."""
    follow(shared([1] * 12, [10], 10), 10, ledger, HALF)


@fault(BlockProgram._model, "[(None, ONE)]", "[(None, None)]", caught_by="lemma-2.2")
def s2_dropped(ledger: Ledger) -> None:
    """The LP gives the same small jobs to both machines."""
    types = scheme.classify(shared([1] * 10, [10, 10]), HALF, delta=Rational(1, 10))
    guess = {(i, 0): scheme.Quota(10, 10, {0: Rational(1)}) for i in range(2)}
    scheme.from_guess(types, guess, Run(ledger=ledger))


@fault(_solve_class, "lower=Rational(quota.lower),", "", caught_by="claim-2.5")
def s3_without_its_lower_bound(ledger: Ledger) -> None:
    """The LP need not take the large jobs that were guessed."""
    follow(shared([3, 3, 4], [7]), 2, ledger)


@fault(_solve_class, "totals += ", "_ = ", caught_by="lemma-2.2")
def s4_dropped(ledger: Ledger) -> None:
    """The LP fills its count with small jobs that carry nothing."""
    follow(shared([0] * 10 + [1] * 10, [10], 10), 10, ledger, Rational(1, 10))


def one_of_two_jobs(ledger: Ledger) -> None:
    """At delta = 1, the machine gets the job that meets its demand with probability 9/10, or else nothing."""
    types = scheme.classify(shared([1, 0], [1], 1), HALF, delta=Rational(1))
    guess = {(0, 0): scheme.Quota(1, 1, {0: Rational(3, 4)})}
    lemmas.miss_chance(ledger, types, guess, {(0, 0): Rational(9, 10), (0, 1): Rational(1, 10)})


@fault(EdgeSum.__init__, "ordered[: floor(degree)]", "ordered[-floor(degree) :]", caught_by="claim-2.4")
def worst_draw_overrated(ledger: Ledger) -> None:
    """The bound takes the heaviest jobs for the lightest, so it rules out a draw that the law has."""
    one_of_two_jobs(ledger)


@fault(fair_shift, "flip(down /", "flip(up /", caught_by="lemma-2.3")
def demand_missed_too_often(ledger: Ledger) -> None:
    """A coin with its odds reversed misses the demand more often than the LP solution's bound allows."""
    one_of_two_jobs(ledger)


@fault(lemmas.promised_loads, "min(guessed,", "max(guessed,", caught_by="theorem-2.1")
def guessed_load_promised(ledger: Ledger) -> None:
    """An unlucky draw is promised the load that was guessed, and not the one that it reached."""
    problem = SantaClaus([Machine(2, [1, 1])], [Job([[1, 0]]), Job([[0, 1]])] * 2)
    for seed in range(20):
        run = Run(seed=seed, ledger=ledger)
        scheme.from_reference(problem, Assignment((0, 0, None, None)), HALF, run, delta=Rational(1))


@fault(GuessTree._by_ranges, "in _halves(unsettled)", "in _halves(unsettled)[:0]", caught_by="theorem-2.1")
def guesses_pruned_without_proof(ledger: Ledger) -> None:
    """The tree drops a node whose counts are fractional, so it loses a feasible instance."""
    run_scheme(shared([2] * 9 + [3] * 9, [22, 23]), ledger, Rational(1, 100), "exhaustive")


@fault(Tree._backtrack, "if not self.node.exclude(", "if False and self.node.exclude(", caught_by="checker")
def other_side_of_a_branch_forgotten(ledger: Ledger) -> None:
    """The search declares an instance infeasible after its first leaf."""
    run_search(shared([3, 3, 3, 5], [7, 7]), ledger)


@fault(Tree._refute, "return any(", "return True or any(", caught_by="checker")
def node_pruned_without_prices(ledger: Ledger) -> None:
    """The search closes a node that its LP does not refute."""
    run_search(shared([3, 3, 3, 5], [7, 7]), ledger)


@fault(Goal.accept, "self._problem.coverage(solution) >= 1 - self._epsilon", "True", caught_by="checker")
def rounded_loads_believed(ledger: Ledger) -> None:
    """Loads rounded up meet a demand that the true loads miss by 10^-25."""
    run_search(shared([1 - Rational(1, 10**25), 1, 1, 1], [2, 2]), ledger)


def by_covers(problem: SantaClaus) -> None:
    """Run the tree of covers alone, which `solve` would do only on a hard instance, and check its proof."""
    units = (Rational(1),) * len(problem.active)
    rows = Rows(problem, units)
    tree = CoverTree(rows, [1] * len(rows.needs), Coins(0), Budget(60))
    list(tree.walk())
    if tree.is_proof:
        check_infeasible(problem, SantaProof(units, tuple(tree.steps)))


@fault(Pricing._by_table, "int(cheapest[need])", "limit", caught_by="checker")
def cheap_covers_overlooked(ledger: Ledger) -> None:
    """A machine's covers are said to cost what the LP hoped, although cheaper ones were found."""
    by_covers(SantaClaus([Machine(None, [3])] * 2, [Job([[3], [3]]), Job([[2], [1]]), Job([[2], [1]])]))


@fault(Generation._step, "- sum(costs)", "- sum(costs) // 2", caught_by="checker")
def jobs_undervalued(ledger: Ledger) -> None:
    """The least costs of the covers are lowered so far that the jobs are enough to pay them."""
    by_covers(shared([3, 3, 3, 5], [7, 7]))
