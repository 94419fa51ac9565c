"""The Adaptive ProbeMax instance."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Generic, SupportsIndex

from exactstoch.adaptive.problem.on_laws import next_probe_on_laws
from exactstoch.adaptive.problem.policy import AdaptivePolicy, PolicyNode, policy_value
from exactstoch.adaptive.problem.stepping import next_probe
from exactstoch.arithmetic.parsing import Number, whole_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.terms import Fallback, OnVariables, Sense, reflected, stated
from exactstoch.core.variables import USE_VALUE_BOUNDS, validated
from exactstoch.distribution import L_co
from exactstoch.pickles import public

__all__ = ["AdaptivePolicy", "AdaptiveProbeMax", "PolicyNode"]


@public
@dataclass(frozen=True, init=False)
class AdaptiveProbeMax(OnVariables[AdaptivePolicy], Generic[L_co]):
    """Probe at most `k` independent variables, each chosen after seeing the last, and keep the largest.

    Parameters
    ----------
    variables : iterable of Distribution, or of any laws of `exactstoch.laws`
    k : int
        The most variables on any path of the policy.
    sense : "max" or "min", optional
        With "min", values are costs, and the least expectation is best.
    fallback : number or None, optional
        What taking nothing is worth. With `None`, something must be taken. It is 0 for "max" and `None` for
        "min" unless given. With either argument, values may be negative.

    Raises
    ------
    InputError
        If a finite variable has a negative value, or `k` is not a whole number of 0 or more.

    Examples
    --------
    >>> coin, sure = Distribution({0: "1/2", 200: "1/2"}), Distribution({100: 1})
    >>> long_shot = Distribution({0: "9/10", 400: "1/10"})
    >>> policy = solve(AdaptiveProbeMax([sure, coin, long_shot], k=2)).solution
    >>> policy.next_probe(), policy.next_probe([0]), policy.next_probe([200])
    (1, 0, 2)
    """

    problem_name = "adaptive-probemax"
    _probes = True
    variables: tuple[L_co, ...]
    k: int

    def __init__(
        self,
        variables: Iterable[L_co],
        k: SupportsIndex,
        *,
        sense: Sense | None = None,
        fallback: Fallback = "default",
    ) -> None:
        self._freeze(
            variables=validated(variables, allow_negative=stated(sense, fallback)), k=whole_number(k, "k")
        )
        self._set_terms(sense, fallback)

    @reflected
    def value(self, solution: AdaptivePolicy) -> Rational:
        """The exact expected largest value seen. Raises `InfeasibleSolution`."""
        return policy_value(self._finite("value", USE_VALUE_BOUNDS), self.k, solution)

    @reflected
    def next_probe(self, policy: AdaptivePolicy, seen: Iterable[Number | float] = ()) -> int | None:
        """The variable to probe next, also after values that the variables do not list.

        While every value seen is one that its variable lists, this is `policy.next_probe(seen)`. From
        the first that is not, each step takes the branch of its node with the greatest exact
        E[max(best value seen, values still to be seen)]. A tie goes to the nearest listed value's branch.
        If some law has infinitely many values, the policy's ranges decide, and otherwise the nearest value.

        Parameters
        ----------
        policy : AdaptivePolicy
        seen : list of numbers
            The values seen so far, in the order of probing. A float is read as its shortest decimal.

        Returns
        -------
        int or None
            The position of a variable, or `None` to stop.

        Raises
        ------
        InfeasibleSolution
            If the policy does not fit this instance.
        InputError
            If an entry of `seen` is no number, or comes after the policy has stopped.

        Examples
        --------
        >>> coin, long_shot = Distribution({0: "1/2", 2: "1/2"}), Distribution({0: "9/10", 4: "1/10"})
        >>> problem = AdaptiveProbeMax([coin, Distribution({1: 1}), long_shot], 2)
        >>> policy = AdaptivePolicy([PolicyNode(0, {0: 1, 2: 2}), PolicyNode(1), PolicyNode(2)])
        >>> problem.next_probe(policy, [0.6]), problem.next_probe(policy, [0.7])
        (1, 2)
        """
        if not self._is_finite:
            return next_probe_on_laws(self.variables, self.k, policy._under(self), seen)
        return next_probe(self._finite("next_probe", ""), self.k, policy, seen)
