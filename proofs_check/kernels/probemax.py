"""The mean of a product of CDFs, which is the value of a subset."""

from itertools import accumulate, product
from operator import itemgetter

from exactstoch.arithmetic.rational import ZERO
from exactstoch.probemax.problem import cdf_product_mean
from proofs_check.engine.inputs import Inputs
from proofs_check.engine.kernel import kernel


@kernel("lemma-4.1")
def cdf_product_is_the_expected_maximum(given: Inputs) -> bool:
    """For non-negative laws on up to 3 and up to 2 atoms, it is the mean of the maximum over all outcomes."""
    laws = [given.law("X", 3), given.law("Y", 2)]
    given.assume(all(law[0][0] >= 0 for law in laws))
    jumps = [
        (value, cdf - mass, cdf)
        for law in laws
        for (value, mass), cdf in zip(law, accumulate(mass for _, mass in law), strict=True)
    ]
    defined = sum((max(x, y) * p * q for (x, p), (y, q) in product(*laws)), ZERO)
    return cdf_product_mean(sorted(jumps, key=itemgetter(0)), ZERO) == defined
