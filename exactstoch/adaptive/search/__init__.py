"""The fast solver."""

from contextlib import suppress

from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.proof import AdaptiveProof, CommonPrice
from exactstoch.adaptive.relaxation import Game, all_values, common_price_bound
from exactstoch.adaptive.search.exact import ExactSearch
from exactstoch.adaptive.search.graph import fixed_policy
from exactstoch.arithmetic.rational import ZERO
from exactstoch.core.outcome import Bracket, Details
from exactstoch.core.run import Run
from exactstoch.errors import LimitReached
from exactstoch.probemax.greedy import greedy
from exactstoch.probemax.problem import ProbeMax


def search(problem: AdaptiveProbeMax, run: Run) -> Bracket[AdaptivePolicy, AdaptiveProof]:
    fixed = ProbeMax(problem.variables, problem.k)
    subset = greedy(fixed)
    policy, value = fixed_policy(problem.variables, subset.subset), fixed.value(subset)
    details = Details(fixed_subset=subset.subset, fixed_value=value)
    bound, proof = common_price_bound(problem, ZERO), AdaptiveProof(CommonPrice(ZERO))
    with suppress(LimitReached):
        if not run.satisfied(value, bound):
            exact = ExactSearch(problem, Game(problem, all_values(problem)), run.budget)
            exact.run(value)
            if (found := exact.policy()) and found[1] > value:
                policy, value = found
            bound, proof = exact.bound(), AdaptiveProof(exact.proof())
    return Bracket(policy, value, bound, proof, details)
