"""Which method runs when. Counts of work decide, never the clock."""

from contextlib import suppress

from exactstoch.arithmetic.rational import Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.gambles import Gambles
from exactstoch.prophets.proof.rules import Level, ProphetsProof, Table, Tree, level_bound, most_precision
from exactstoch.prophets.proof.subsets import MAX_TABLE_BYTES, Subsets
from exactstoch.prophets.relaxation.level import best_level, order_at
from exactstoch.prophets.search.incumbent import Incumbent
from exactstoch.prophets.search.table import table_work, tabulate
from exactstoch.prophets.search.tree import BranchAndBound

# A table this small is done before a tree has started. Nine different variables are about this size.
_SMALL_TABLE_WORK = 3000
# The checker takes as long over a table as the search did, and both must fit in the time limit.
_LARGEST_TABLE_WORK = 16_000_000
_WORK_PER_REPORT = 10_000


def search(problem: Prophets, run: Run) -> Bracket[StoppingPolicy, ProphetsProof]:
    """A policy, its exact value and a proved bound. They meet `run.epsilon` unless a limit comes first."""
    subsets = Subsets(problem.variables)
    work = table_work(subsets)
    if work <= _SMALL_TABLE_WORK:
        with suppress(LimitReached):
            order, table = tabulate(subsets, run.budget)
            policy = problem.best_policy(order)
            value = problem.value(policy)
            return Bracket(policy, value, value, ProphetsProof(table))
    state = _Search(problem, run)
    with suppress(LimitReached):
        room = min(MAX_TABLE_BYTES, run.budget.memory_bytes)
        fits = work <= _LARGEST_TABLE_WORK and subsets.table_bytes <= room
        # Trees are weak on near-ties and tables are not, so a tree gets a part of a table's time.
        state.grow_trees(work // 4 if fits else None)
        if fits and not state.satisfied():
            state.fill_table(subsets)
    return state.bracket()


class _Search:
    """Holds a true bracket at every moment, starting from the one that a level gives."""

    def __init__(self, problem: Prophets, run: Run) -> None:
        self._problem, self._run, variables = problem, run, problem.variables
        level = best_level(variables)
        self.bound = level_bound(variables, level)
        self.argument: Level | Table | Tree = Level(level)
        self.incumbent = Incumbent(variables)
        self.incumbent.offer(order_at(variables, level))

    def bracket(self, tree: BranchAndBound | None = None) -> Bracket[StoppingPolicy, ProphetsProof]:
        """The incumbent under the least bound, which may be that of a tree still growing."""
        bound, argument = self._least(tree) if tree else (self.bound, self.argument)
        return Bracket(self.incumbent.policy, self.incumbent.value, bound, ProphetsProof(argument))

    def satisfied(self) -> bool:
        return self._run.satisfied(self.incumbent.value, self.bound)

    def grow_trees(self, work: int | None) -> None:
        """Branch and bound, with more precision whenever it runs out, until satisfied or out of work."""
        if self.satisfied():
            return
        self._run.budget.report("preparing the bound", self.incumbent.value, self.bound)
        gambles = Gambles(self.incumbent.variables, self._run.budget.check)
        precision = least = gambles.bits + 2 * len(gambles).bit_length() + 128
        while not self.satisfied():
            self._run.budget.check()
            tree = BranchAndBound(gambles, min(precision, most_precision(gambles)), self.incumbent, self._run)
            self._grow(tree, work)
            if not tree.too_coarse:
                return
            precision = max(2 * precision, least + 5 * self.incumbent.depth() // 4)

    def fill_table(self, subsets: Subsets) -> None:
        order, self.argument = tabulate(subsets, self._run.budget)
        self.incumbent.offer(order)
        self.bound = self.incumbent.value

    def _grow(self, tree: BranchAndBound, work: int | None) -> None:
        try:
            while not tree.finished and (work is None or tree.work < work):
                value, bound = self.incumbent.value, min(self.bound, tree.bound())
                if self._run.satisfied(value, bound):
                    break
                self._run.budget.report(counted(tree.nodes, "region"), value, bound)
                self._run.offer(self._problem, lambda: self.bracket(tree))
                if work is None and tree.stalled:
                    # A shortcut at the root discards the splits, and for a time the bound that they gave.
                    self.bound, self.argument = self._least(tree)
                    tree.take_shortcuts()
                else:
                    tree.advance(_WORK_PER_REPORT)
        except LimitReached:
            # Not `finally`: any other exception may have come in the middle of a step, and left half a tree.
            self._conclude(tree)
            raise
        self._conclude(tree)

    def _conclude(self, tree: BranchAndBound) -> None:
        if not self._run.satisfied(self.incumbent.value, tree.bound()):
            tree.abridge()
        self.bound, self.argument = self._least(tree)

    def _least(self, tree: BranchAndBound) -> tuple[Rational, Level | Table | Tree]:
        return (tree.bound(), tree.proof()) if tree.bound() < self.bound else (self.bound, self.argument)
