"""Errata of Section 6.1."""

from itertools import product

from exactstoch.distribution import Distribution
from exactstoch.pandora.paper import to_box_policy
from exactstoch.pandora.problem import Pandora
from exactstoch.prophets.problem.stopping import StoppingPolicy
from proofs_check.engine.erratum import Pair, compare, erratum


@erratum(12, "claim-6.3")
def a_permutation_cannot_skip_a_box() -> Pair:
    """A permutation must pay for a box that the policy for Y passes over. An order of a subset need not."""
    problem = Pandora([Distribution({2: 1}), Distribution({10: 1})], [1, 1])
    sigma = StoppingPolicy((0, 1))
    rules = product(*((*x.values, None) for x in problem.variables))
    without_skipping = max(problem.value(StoppingPolicy(sigma.order, rule)) for rule in rules)
    with_skipping = problem.value(to_box_policy(problem, sigma))
    capped_value = problem.capped.value(sigma)
    return Pair(
        printed=compare("the best rule along sigma earns V_Y", without_skipping, ">=", capped_value),
        repaired=compare("sigma less its useless boxes earns V_Y", with_skipping, ">=", capped_value),
    )
