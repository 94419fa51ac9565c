"""The prophet's value on any laws, in words. It is an enclosure, so `details.prophet` cannot hold it."""

from contextlib import suppress

from exactstoch.arithmetic.display import between
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.errors import LimitReached
from exactstoch.infinite.problem import Instance
from exactstoch.infinite.proof.probing import SetValuation
from exactstoch.probemax.problem import ProbeMax, Subset

# Words have no time limit, so the enclosure is given only where it takes a fraction of a second.
_MOST_VARIABLES = 12
_WIDTH = Rational(1, 10_000)


def prophet_in_words(problem: Instance, value: Rational, bound: Rational) -> list[str]:
    """The prophet probes every variable and keeps the largest value, or 0."""
    n = len(problem.variables)
    if not problem.problem_name.startswith("prophets") or n > _MOST_VARIABLES or value <= 0:
        return []
    from exactstoch.infinite.search.driver import fineness_for

    clipped = (
        Distribution((max(v, ZERO), p) for v, p in x.atoms) if isinstance(x, Distribution) else x
        for x in problem.variables
    )
    probing, everything = ProbeMax(clipped, n), Subset(range(n))
    with suppress(LimitReached):
        valuation, fineness = SetValuation(probing), fineness_for(probing, everything, Run(epsilon=_WIDTH))
        low = max(valuation.at_least(everything, fineness), value)
        high = valuation.at_most(everything, fineness)
        ratio = between(value / high, min(bound / low, ONE))
        return [
            "",
            f"A prophet, who sees every value in advance, gets {between(low, high)}.",
            f"The ratio of the value to the prophet's is {ratio}.",
        ]
    return []
