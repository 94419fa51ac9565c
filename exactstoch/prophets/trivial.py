"""What is known of an instance with no search at all."""

from heapq import nlargest

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.limits import FEW_VARIABLES
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import Level, ProphetsProof, level_bound


def trivial_bracket(problem: Prophets) -> Bracket[StoppingPolicy, ProphetsProof]:
    """Look at the few variables that are best by themselves, in the order in which they are listed."""
    variables, (bound, level) = problem.variables, trivial_level(problem)
    few = nlargest(FEW_VARIABLES, range(len(variables)), key=lambda j: variables[j].excess(ZERO))
    policy = problem.best_policy(sorted(few))
    return Bracket(policy, problem.value(policy), bound, ProphetsProof(level))


def trivial_level(problem: Prophets) -> tuple[Rational, Level]:
    """A bound even on the prophet: the largest value, or the sum of the E[max(X, 0)] if that is less."""
    top = max([ZERO, *(variable.values[-1] for variable in problem.variables)])
    bound, level = min((top, top), (level_bound(problem.variables, ZERO), ZERO))
    return bound, Level(level)
