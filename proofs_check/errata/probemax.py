"""Errata of Section 4."""

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution
from exactstoch.probemax.paper import CDF_LOSS
from exactstoch.probemax.problem import ProbeMax, Subset
from exactstoch.probemax.scheme import Parameters, greedy_estimate, preprocess, read_guess
from proofs_check.engine.erratum import Pair, Statement, compare, erratum


@erratum(7, "lemma-4.2")
def no_power_of_two_estimates_the_light_value() -> Pair:
    """At eps = 1/3 the powers of 2 up to 2 eps^2 end at 1/8, below a light probability of 1/5."""
    # With the mass at zero, the two variables are 0 with probabilities 1/2 and 2/5.
    problem = ProbeMax([Distribution({0: "1/4", 1: "3/4"}), Distribution({0: "1/10", 1: "9/10"})], 2)
    both, eps = Subset((0, 1)), Rational(1, 3)
    instance = preprocess(problem.variables, greedy_estimate(problem), Parameters(eps))
    light = instance.maximum(both).cdf(ZERO)
    powers = [power for i in range(8) if eps**problem.k <= (power := Rational(1, 2**i)) <= 2 * eps**2]
    repaired = read_guess(problem, instance, both).estimates[ZERO]
    return Pair(
        printed=Statement(
            f"a power of 2 in [eps^k, 2 eps^2] lies in [{light}, {2 * light}]",
            any(light <= power <= 2 * light for power in powers),
        ),
        repaired=Statement(f"2 eps^2 / 2^i = {repaired} does", light <= repaired <= 2 * light),
    )


@erratum(16, "lemma-4.1")
def the_preprocessing_takes_the_optimum_below_its_estimate() -> Pair:
    """The proof's last step uses E <= M(S*) after the variables have lost value. Half of it is enough."""
    eps = Rational(1, 100)
    instance = preprocess([Distribution({1: 1})], ONE, Parameters(eps))
    best = instance.maximum(Subset((0,))).mean
    return Pair(
        printed=compare("20 eps E <= 20 eps M(S*)", 20 * instance.step, "<=", 20 * eps * best),
        repaired=compare("10 eps E <= 20 eps M(S*)", CDF_LOSS * instance.step, "<=", 20 * eps * best),
    )
