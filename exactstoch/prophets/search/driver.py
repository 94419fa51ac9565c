"""The search: the subset DP on small instances, and a sorted order on the others."""

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.core.run import Run
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.proof import ProphetsProof
from exactstoch.prophets.stopping import StoppingPolicy


def search(problem: Prophets, run: Run) -> Bracket[StoppingPolicy, ProphetsProof]:
    """A policy, its exact value and a proved bound."""
    variables = problem.variables
    if len(variables) > 14:
        policy = problem.best_policy(sorted(range(len(variables)), key=lambda j: -variables[j].values[-1]))
        value = problem.value(policy)
        return Bracket(
            policy, value, value + sum((x.excess(value) for x in variables), ZERO), ProphetsProof(value)
        )
    best: list[tuple[Rational, tuple[int, ...]]] = [(ZERO, ())]
    for subset in range(1, 1 << len(variables)):
        options = ((j, best[subset ^ 1 << j]) for j in range(len(variables)) if subset >> j & 1)
        best.append(max((variables[j].expected_max(worth), (j, *order)) for j, (worth, order) in options))
    value, order = best[-1]
    return Bracket(problem.best_policy(order), value, value, ProphetsProof())
