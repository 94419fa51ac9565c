"""Faults in the searches for max-min allocation, for fixed and random orders, and for boxes with recall."""

from exactstoch.arithmetic.rational import Rational
from exactstoch.claims import Ledger
from exactstoch.distribution import Distribution
from exactstoch.oracle.solve import solve
from exactstoch.pandora.problem import weitzman_index
from exactstoch.prophets.comparison import affordable_prophet
from exactstoch.related.max_min import search as max_min
from exactstoch.related.max_min.problem import MaxMin
from exactstoch.related.pandora_recall import search as recall
from exactstoch.related.pandora_recall.problem import PandoraWithRecall
from exactstoch.related.prophets_fixed import search as fixed_order
from exactstoch.related.prophets_fixed.problem import FixedOrderProphets
from exactstoch.related.prophets_random import search as random_order
from exactstoch.related.prophets_random.problem import RandomOrderProphets
from exactstoch.santa.problem import Job, Machine
from proofs_check.engine.fault import fault, run_search

PRIZES = [Distribution({0: "1/2", 10: "1/2"}), Distribution({4: "9/10", 20: "1/10"})]


def uneven_jobs() -> MaxMin:
    """The greedy start is worth 5, and the optimum is 6."""
    return MaxMin([Machine(None, [1])] * 2, [Job([[size]] * 2) for size in (3, 3, 2, 2, 2)])


@fault(max_min._narrowed, "_attainable(problem, level)", "known.value", caught_by="checker")
def refutation_overstated(ledger: Ledger) -> None:
    """A refuted level is taken to show that nothing beats the best assignment so far."""
    run_search(uneven_jobs(), ledger)


@fault(max_min.greedy, "room[i] -= 1", "pass", caught_by="checker")
def capacity_not_counted(ledger: Ledger) -> None:
    """The first assignment fills a machine past its capacity."""
    run_search(MaxMin([Machine(1, [1]), Machine(1, [1])], [Job([[1], [0]])] * 2), ledger)


@fault(fixed_order.search, "range(n))", "range(n - 1))", caught_by="checker")
def last_variable_forgotten(ledger: Ledger) -> None:
    """The best rule for all but the last variable is called optimal."""
    run_search(FixedOrderProphets(PRIZES), ledger)


@fault(
    affordable_prophet, "problem.prophet_value", "max(x.mean for x in problem.variables)", caught_by="checker"
)
def greatest_mean_for_the_prophet(ledger: Ledger) -> None:
    """The details give the greatest of the means for the mean of the greatest."""
    solve(FixedOrderProphets(PRIZES))


@fault(random_order.search, "table.exact(-1,", "table.exact(-2,", caught_by="checker")
def wrong_set_read(ledger: Ledger) -> None:
    """The value is read from the table with one variable gone."""
    run_search(RandomOrderProphets(PRIZES), ledger)


@fault(random_order.interval, "free.bound, OrderProof", "value, OrderProof", caught_by="checker")
def thresholds_called_optimal(ledger: Ledger) -> None:
    """Past the table's reach, the value of fixed thresholds is given as the bound."""
    prizes = [Distribution({0: Rational(9, 10), 10 + j: Rational(1, 10)}) for j in range(30)]
    run_search(RandomOrderProphets(prizes), ledger)


@fault(
    recall.search, "IndexPolicy(problem.indices)", "IndexPolicy(problem.indices[::-1])", caught_by="checker"
)
def indices_exchanged(ledger: Ledger) -> None:
    """Each box gets the other's index, and the policy is still called optimal."""
    run_search(PandoraWithRecall(PRIZES, [1, "1/2"]), ledger)


@fault(weitzman_index, "top * mass - cost", "top * mass - cost - cost", caught_by="checker")
def recall_with_a_low_index(ledger: Ledger) -> None:
    """The caps are too low, so a prophet on the capped variables bounds nothing."""
    run_search(PandoraWithRecall(PRIZES, [1, "1/2"]), ledger)
