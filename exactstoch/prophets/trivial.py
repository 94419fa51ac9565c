"""What is known of an instance with no search at all."""

from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.outcome import Bracket
from exactstoch.prophets.problem import Prophets
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.prophets.proof.rules import Level, ProphetsProof, level_bound


def trivial_bracket(problem: Prophets) -> Bracket[StoppingPolicy, ProphetsProof]:
    """Take nothing."""
    bound, level = trivial_level(problem)
    return Bracket(StoppingPolicy((), ()), ZERO, bound, ProphetsProof(level))


def trivial_level(problem: Prophets) -> tuple[Rational, Level]:
    """A bound even on the prophet: the largest value, or the sum of the E[max(X, 0)] if that is less."""
    top = max([ZERO, *(variable.values[-1] for variable in problem.variables)])
    bound, level = min((top, top), (level_bound(problem.variables, ZERO), ZERO))
    return bound, Level(level)
