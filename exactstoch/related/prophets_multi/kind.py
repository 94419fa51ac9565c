"""The table row of prophets who take several values."""

from dataclasses import replace

import msgspec

from exactstoch.core.budget import Budget
from exactstoch.core.kind import Kind
from exactstoch.core.outcome import Outcome
from exactstoch.core.phrases import counted
from exactstoch.core.run import Run
from exactstoch.prophets.comparison import prophet_in_words
from exactstoch.related.prophets_multi.problem import MultiUnitProphets, UnitPolicy
from exactstoch.related.prophets_multi.proof.checker import UnitsProof
from exactstoch.related.prophets_multi.wording import describe_units

Found = Outcome[UnitPolicy, UnitsProof]

# The exact prophet takes `units` long divisions for each atom. This many of 1,024 bits take about a second.
_MOST_DIVISIONS = 2**20


class UnitsKind(Kind[MultiUnitProphets, UnitPolicy, UnitsProof]):
    title = "Multi-Unit Prophets"

    def search(self, problem: MultiUnitProphets, run: Run) -> Found:
        from exactstoch.related.prophets_multi.search import search

        return search(problem, run).outcome(run.epsilon)

    def trivial(self, problem: MultiUnitProphets, run: Run) -> Found:
        from exactstoch.related.prophets_multi.search import take_nothing

        return take_nothing(problem).outcome(run.epsilon)

    def annotated(self, problem: MultiUnitProphets, outcome: Found, budget: Budget) -> Found:
        from exactstoch.related.prophets_multi.search import prophet_bounds

        variables = problem.variables
        bits = sum(max(p.denominator.bit_length() for p in x.probabilities) for x in variables)
        divisions = sum(len(x.values) for x in variables) * problem.units * (1 + bits // 1024)
        exact = problem._prophet if divisions <= _MOST_DIVISIONS or problem.units >= len(variables) else None
        short = exact is not None and exact.denominator.bit_length() <= 40
        bounds = (exact, exact) if short else prophet_bounds(problem)
        return replace(
            outcome, details=msgspec.structs.replace(outcome.details, prophet=exact, prophet_bounds=bounds)
        )

    def summarise(self, problem: MultiUnitProphets) -> str:
        variables, units = counted(len(problem.variables), "variable"), counted(problem.units, "unit")
        return f"{variables}, {units}, {problem.arrival} order"

    def describe(self, problem: MultiUnitProphets, outcome: Found) -> list[str]:
        if outcome.solution is None:
            return []
        return describe_units(problem, outcome.solution) + prophet_in_words(outcome)


KIND = UnitsKind()
