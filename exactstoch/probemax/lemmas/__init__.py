"""The statements of Section 4, for anyone's guess and sets. The proofs are in docs/schemes/probemax.md.

A set enters most statements only through the law of its maximum, which `Preprocessed.maximum` gives.
M is that law's mean, and F its CDF.
"""

from exactstoch.arithmetic.enclosures import log_bounds
from exactstoch.arithmetic.rational import ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.distribution import Distribution
from exactstoch.probemax.lemmas.objects import Guess, Preprocessed
from exactstoch.probemax.lemmas.parameters import CDF_LOSS, ESTIMATE_RATIO, LOSS
from exactstoch.probemax.problem import Subset, expected_maximum
from exactstoch.santa.problem import SantaClaus

__all__ = [
    "cdf_equivalence",
    "corollary_4_3",
    "covers",
    "describes",
    "guarantee",
    "is_cdf_equivalent",
    "lemma_4_1",
    "lemma_4_2",
    "preprocessing_losses",
]


def describes(instance: Preprocessed, guess: Guess, reference: Distribution) -> bool:
    """Whether Section 4.2 allows this guess for a reference whose maximum has this law."""
    unit = instance.eps**2
    cdf = {level: reference.cdf(level) for level in instance.levels}
    light = max((level for level, p in cdf.items() if p < 2 * unit), default=None)
    critical = {level for level, p in cdf.items() if 2 * unit <= p < 1 - unit or level == light}
    return (guess.light, set(guess.estimates)) == (light, critical) and all(
        cdf[level] <= p <= 2 * cdf[level] if level == light else cdf[level] <= p < cdf[level] + unit
        for level, p in guess.estimates.items()
    )


def allowed_cdf(eps: Rational, estimate: Rational) -> Rational:
    """The most that a CDF-equivalent set may have where the guess has `estimate`."""
    return (1 + eps**2) * estimate + eps**2


def is_cdf_equivalent(eps: Rational, guess: Guess, chosen: Distribution) -> bool:
    return all(chosen.cdf(level) <= allowed_cdf(eps, p) for level, p in guess.estimates.items())


def preprocessing_losses(ledger: Ledger, instance: Preprocessed, chosen: Subset) -> None:
    """No step of Section 4.1 moves the value of any set far. This is counted under Lemma 4.1."""
    stages = instance.original, instance.capped, instance.rounded, instance.variables
    original, capped, rounded, thinned = (expected_maximum(s[j] for j in chosen.subset) for s in stages)
    uncapped = all(instance.original[j].values[-1] <= instance.top for j in chosen.subset)
    for statement, one, other in (
        ("capping: 1 / M' <= 1 / M + eps / E", capped, original),
        ("capping: 1 / M <= 1 / M' + eps / E", original, capped),
    ):
        ledger.at_least("lemma-4.1", statement, one, other / (1 + other / instance.top), vacuous=uncapped)
    ledger.reaches("lemma-4.1", "rounding: M' >= M - eps E", rounded, capped - instance.step)
    ledger.reaches("lemma-4.1", "rounding: M >= M'", capped, rounded)
    ledger.reaches("lemma-4.1", "mass at zero: M' >= (1 - eps) M", thinned, (1 - instance.eps) * rounded)
    ledger.reaches("lemma-4.1", "mass at zero: M >= M'", rounded, thinned)


def lemma_4_1(
    ledger: Ledger, instance: Preprocessed, guess: Guess, reference: Distribution, chosen: Distribution
) -> bool:
    """A set that is CDF-equivalent for a guess that describes the reference is nearly as good.

    Returns whether those hypotheses hold. Both laws must lie on the instance's levels.
    """
    eps, printed = instance.eps, "M(S) >= (1 - 20 eps) M(S*)"
    on_support = {*reference.values, *chosen.values} <= set(instance.levels)
    if not (on_support and describes(instance, guess, reference) and is_cdf_equivalent(eps, guess, chosen)):
        ledger.skip("lemma-4.1", printed)
        return False
    for level in chosen.values:
        most = (1 + eps**2) * reference.cdf(level) + 9 * eps**2
        statement = "F_S(v) <= (1 + eps^2) F_S*(v) + 9 eps^2"
        ledger.at_most("lemma-4.1", statement, chosen.cdf(level), most, vacuous=most >= 1)
    ledger.reaches(
        "lemma-4.1", "M(S) >= M(S*) - 10 eps E", chosen.mean, reference.mean - CDF_LOSS * instance.step
    )
    # The proof takes E <= M(S*), which the preprocessing can break. Half of that is enough.
    if instance.estimate <= 2 * reference.mean:
        ledger.reaches("lemma-4.1", printed, chosen.mean, (1 - 20 * eps) * reference.mean)
    else:
        ledger.skip("lemma-4.1", printed)
    return True


def guarantee(
    ledger: Ledger, instance: Preprocessed, guess: Guess, reference: Subset, chosen: Subset
) -> None:
    """Lemma 4.1, and what it gives on the original variables once the preprocessing is paid for."""
    statement = "on the original variables, M(S) >= M(S*) - 16 eps max(M(S*), E)"
    target, value = (expected_maximum(instance.original[j] for j in s.subset) for s in (reference, chosen))
    applies = lemma_4_1(ledger, instance, guess, instance.maximum(reference), instance.maximum(chosen))
    if applies and target <= ESTIMATE_RATIO * instance.estimate:
        ledger.reaches(
            "lemma-4.1", statement, value, target - LOSS * instance.eps * max(target, instance.estimate)
        )
    else:
        ledger.skip("lemma-4.1", statement)


def lemma_4_2(
    ledger: Ledger, instance: Preprocessed, guess: Guess, reference: Subset, program: SantaClaus
) -> None:
    """The reference is a feasible solution of the program of any guess that describes it."""
    statement = "the reference's load >= ln(1 / p)"
    if not describes(instance, guess, instance.maximum(reference)):
        ledger.skip("lemma-4.2", statement)
        return
    (machine,) = program.machines
    size, room = len(reference.subset), program.capacities[0]
    ledger.at_most("lemma-4.2", "|S*| <= k", size, room, vacuous=not size or room >= len(program.jobs))
    for d, demand in enumerate(machine.demand):
        load = sum((program.jobs[j].loads[0][d] for j in reference.subset), ZERO)
        ledger.reaches("lemma-4.2", statement, load, demand)


def covers(delta: Rational, guess: Guess, chosen: Distribution) -> bool:
    """Whether the set's true logarithmic loads meet every demand to 1 - delta, for delta = 1/q."""
    return all(load >= demand for load, demand in _loads_and_demands(delta, guess, chosen))


def corollary_4_3(ledger: Ledger, instance: Preprocessed, k: int, guess: Guess, chosen: Subset) -> None:
    """The set has at most k variables, meets every demand to 1 - delta, and so is CDF-equivalent."""
    law = instance.maximum(chosen)
    ledger.at_most("corollary-4.3", "|S| <= k", len(chosen.subset), k, vacuous=k >= len(instance.variables))
    for load, demand in _loads_and_demands(instance.parameters.delta, guess, law):
        ledger.reaches("corollary-4.3", "load >= (1 - delta) ln(1 / p)", load, demand)
    cdf_equivalence(ledger, instance, guess, law)


def cdf_equivalence(ledger: Ledger, instance: Preprocessed, guess: Guess, chosen: Distribution) -> None:
    """Section 4.5: a set that `covers` the guess to delta = eps^3 / 6 is CDF-equivalent."""
    statement = "F_S(v) <= (1 + eps^2) p + eps^2"
    if not covers(instance.parameters.delta, guess, chosen):
        ledger.skip("corollary-4.3", statement)
        return
    for level, estimate in guess.estimates.items():
        most = allowed_cdf(instance.eps, estimate)
        ledger.at_most("corollary-4.3", statement, chosen.cdf(level), most, vacuous=most >= 1)


def _loads_and_demands(
    delta: Rational, guess: Guess, chosen: Distribution
) -> list[tuple[Rational, Rational]]:
    """One pair for each different constraint. A CDF of 0 is an infinite load, which meets any demand."""
    pairs = dict.fromkeys((chosen.cdf(level), estimate) for level, estimate in guess.estimates.items())
    return [_logarithms(cdf, estimate, delta) for cdf, estimate in pairs if cdf]


def _logarithms(cdf: Rational, estimate: Rational, delta: Rational) -> tuple[Rational, Rational]:
    """ln(1 / cdf) and (1 - delta) ln(1 / estimate), near enough to compare as the true numbers do."""
    q, bits = int(delta.denominator), 64
    # They are equal only if the estimate is a q-th power, and then its denominator has more than q bits.
    equal = q < estimate.denominator.bit_length() and cdf**q == estimate ** (q - 1)
    while True:
        low, high = log_bounds(1 / cdf, bits)
        least, most = ((1 - delta) * bound for bound in log_bounds(1 / estimate, bits))
        if equal:
            return low, low
        if low >= most or high < least:
            return low, most
        bits *= 2
