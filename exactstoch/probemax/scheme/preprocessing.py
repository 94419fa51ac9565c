"""Section 4.1: an estimate of the optimum, a common support, and mass at zero."""

from collections.abc import Sequence

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.grid import log_size, round_down
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.core.budget import Budget
from exactstoch.distribution import Distribution
from exactstoch.errors import InputError
from exactstoch.probemax.greedy import greedy
from exactstoch.probemax.lemmas.objects import Preprocessed
from exactstoch.probemax.lemmas.parameters import Parameters
from exactstoch.probemax.problem import Probing

_ESTIMATE_BITS = 24


def greedy_estimate(problem: Probing, budget: Budget | None = None) -> Rational:
    """The value E of the greedy set, so that 0.63 OPT <= E <= OPT.

    Parameters
    ----------
    problem : ProbeMax or TopR
    budget : Budget, optional

    Returns
    -------
    Rational

    Raises
    ------
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> print(greedy_estimate(ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)))
    4
    """
    return short_estimate(problem.value(greedy(problem, budget)))


def short_estimate(value: Rational) -> Rational:
    """A long fraction is cut to its leading bits, because every value of the support is a multiple of it."""
    if value.denominator.bit_length() <= _ESTIMATE_BITS:
        return value
    return round_down(value, Rational(2) ** (log_size(value) - _ESTIMATE_BITS))


def preprocess(
    variables: Sequence[Distribution],
    estimate: Rational,
    parameters: Parameters,
    budget: Budget | None = None,
) -> Preprocessed:
    """Variables on the support {0, eps E, ..., E / eps}, each of which is 0 with probability eps or more.

    The estimate E must be positive, and no mean may be above E / eps.

    Parameters
    ----------
    variables : sequence of Distribution
    estimate : Rational
    parameters : Parameters
    budget : Budget, optional

    Returns
    -------
    Preprocessed
        The variables after `cap_large_values`, `round_to_grid` and `add_mass_at_zero`.

    Raises
    ------
    InputError
        If the estimate is too small.
    LimitReached
        If the budget ends.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> print(instance.step, instance.top, *instance.variables[1].probabilities)
    2/5 40 1/10 9/10
    """
    if estimate <= 0:
        raise InputError(f"the estimate is {readable(estimate)}; give a positive one")
    eps, budget = parameters.eps, budget or Budget()
    capped, rounded, thinned = [], [], []
    for variable in variables:
        budget.check()
        capped.append(cap_large_values(variable, estimate / eps))
        rounded.append(round_to_grid(capped[-1], eps * estimate))
        thinned.append(add_mass_at_zero(rounded[-1], eps))
    return Preprocessed(estimate, parameters, tuple(variables), tuple(capped), tuple(rounded), tuple(thinned))


def cap_large_values(variable: Distribution, top: Rational) -> Distribution:
    """Move each value above `top` onto it, with a probability raised so as to keep its expectation.

    The other values give up that mass in proportion. For any set of variables, the expected
    maximum before and after differ by at most 1 / top in their reciprocals.
    """
    if variable.values[-1] <= top:
        return variable
    raised = sum((mass * value / top for value, mass in variable.atoms if value > top), ZERO)
    if raised > 1:
        raise InputError(f"the cap {readable(top)} is below a variable's mean; give a larger estimate")
    kept = [
        (value, mass * (1 - raised) / variable.cdf(top)) for value, mass in variable.atoms if value <= top
    ]
    return Distribution([*kept, (top, raised)], name=variable.name)


def round_to_grid(variable: Distribution, step: Rational) -> Distribution:
    """Round each value down to a multiple of `step`. Any maximum loses less than one step."""
    return Distribution(
        ((round_down(value, step), mass) for value, mass in variable.atoms), name=variable.name
    )


def add_mass_at_zero(variable: Distribution, eps: Rational) -> Distribution:
    """Replace the variable by 0 with probability `eps`. Any expected maximum keeps 1 - eps of its worth."""
    kept = [(value, (1 - eps) * mass) for value, mass in variable.atoms]
    return Distribution([(ZERO, eps), *kept], name=variable.name)
