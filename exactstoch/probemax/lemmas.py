"""The statements of Section 4, for anyone's guess and sets. The proofs are in docs/schemes/probemax.md.

A set enters most statements only through the law of its maximum, which `Preprocessed.maximum` gives.
M is that law's mean, and F its CDF.

No object is believed. Variables that are not made from the originals, a list that is not a set of them,
and a law that no set can have meet no hypothesis, so the claims about them are skipped.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from itertools import accumulate, pairwise

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.enclosures import exp_bounds, log_bounds
from exactstoch.arithmetic.grid import ceil
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import ClaimId, Ledger, Promise
from exactstoch.distribution import Distribution
from exactstoch.moved import keep_old_names
from exactstoch.probemax.paper import CDF_LOSS, ESTIMATE_RATIO, LOSS, Guess, Preprocessed
from exactstoch.probemax.problem import ProbeMax, Subset, expected_maximum
from exactstoch.prophets.lemmas import is_fractional_assignment
from exactstoch.santa.problem import Assignment, SantaClaus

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

ENOUGH_LOAD = "load >= (1 - delta) ln(1 / p)"
PRINTED_LOSS = "M(S) >= (1 - 20 eps) M(S*)"


def describes(instance: Preprocessed, guess: Guess, reference: Distribution) -> bool:
    """Whether Section 4.2 allows this guess for a reference whose maximum has this law."""
    return misdescription(instance, guess, reference) is None


def misdescription(instance: Preprocessed, guess: Guess, reference: Distribution) -> str | None:
    """What is wrong with the guess, if anything. It may leave out values that no variable takes."""
    unit = instance.eps**2
    if not all(map(instance.on_support, guess.estimates)):
        return "a critical value is not on the support"
    cdf = {level: reference.cdf(level) for level in sorted({*instance.levels, *guess.estimates})}
    light = max((level for level, p in cdf.items() if p < 2 * unit), default=None)
    if guess.light != light:
        return "there is no light value" if light is None else f"the light value is {readable(light)}"
    for level, p in cdf.items():
        critical, guessed = 2 * unit <= p < 1 - unit or level == light, guess.estimates.get(level)
        if critical != (guessed is not None):
            return f"the value {readable(level)} is {'critical, but missing' if critical else 'not critical'}"
        if guessed is not None and not (p <= guessed <= 2 * p if level == light else p <= guessed < p + unit):
            most = "at most twice that" if level == light else "less than eps^2 above that"
            return f"the cdf at {readable(level)} must be at least {readable(p)}, and {most}"
    return None


def allowed_cdf(eps: Rational, estimate: Rational) -> Rational:
    """The most that a CDF-equivalent set may have where the guess has `estimate`."""
    return (1 + eps**2) * estimate + eps**2


def is_cdf_equivalent(eps: Rational, guess: Guess, chosen: Distribution) -> bool:
    """Whether the law of a set's maximum has no CDF above (1 + eps^2) p + eps^2 where the guess has p."""
    return all(chosen.cdf(level) <= allowed_cdf(eps, p) for level, p in guess.estimates.items())


def preprocessing_losses(ledger: Ledger, instance: Preprocessed, chosen: Subset) -> None:
    """No step of Section 4.1 moves the value of any set far. This is counted under Lemma 4.1.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    instance : Preprocessed
    chosen : Subset

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> ledger = Ledger(problem)
    >>> preprocessing_losses(ledger, instance, Subset([0]))
    >>> ledger.tallies()["lemma-4.1"].held > 0
    True
    """
    if not (has_originals(ledger, instance) and is_set(instance, chosen)):
        ledger.skip("lemma-4.1", "the losses of preprocessing")
        return
    _refuse(ledger, "lemma-4.1", instance.fault)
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

    Returns whether those hypotheses hold. Both laws must pass `Preprocessed.can_have`.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    instance : Preprocessed
    guess : Guess
    reference, chosen : Distribution
        The laws of the two sets' maxima.

    Returns
    -------
    bool

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> best, ledger = Subset([0]), Ledger(problem)
    >>> guess = read_guess(problem, instance, best)
    >>> lemma_4_1(ledger, instance, guess, instance.maximum(best), instance.maximum(best))
    True
    """
    eps, printed = instance.eps, PRINTED_LOSS
    possible = is_genuine(ledger, instance) and instance.can_have(reference) and instance.can_have(chosen)
    if not (possible and describes(instance, guess, reference) and is_cdf_equivalent(eps, guess, chosen)):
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
        ledger.skip("lemma-4.1", printed, "the reference is worth less than half of the estimate")
    return True


def guarantee(
    ledger: Ledger, instance: Preprocessed, guess: Guess, reference: Subset, chosen: Subset
) -> None:
    """Lemma 4.1, and what it gives on the original variables once the preprocessing is paid for.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    instance : Preprocessed
    guess : Guess
    reference, chosen : Subset

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> best, ledger = Subset([0]), Ledger(problem)
    >>> guess = read_guess(problem, instance, best)
    >>> guarantee(ledger, instance, guess, best, best)
    >>> ledger.tallies()["lemma-4.1"].held > 0
    True
    """
    statement = "on the original variables, M(S) >= M(S*) - 16 eps max(M(S*), E)"
    if not (
        has_originals(ledger, instance)
        and all(is_set(instance, s, known_k(ledger)) for s in (reference, chosen))
    ):
        ledger.skip("lemma-4.1", statement)
        return
    _refuse(ledger, "lemma-4.1", instance.fault and f"for a loss of 16 eps, {instance.fault}")
    target, value = (expected_maximum(instance.original[j] for j in s.subset) for s in (reference, chosen))
    applies = lemma_4_1(ledger, instance, guess, instance.maximum(reference), instance.maximum(chosen))
    if applies and target <= ESTIMATE_RATIO * instance.estimate:
        ledger.reaches(
            "lemma-4.1", statement, value, target - LOSS * instance.eps * max(target, instance.estimate)
        )
    else:
        ledger.skip("lemma-4.1", statement)


def lemma_4_2(
    ledger: Ledger,
    instance: Preprocessed,
    guess: Guess,
    reference: Subset,
    program: SantaClaus,
    k: int | None = None,
) -> None:
    """The reference is a feasible solution of the program of any guess that describes it.

    Every load and demand must be the logarithm that it stands for, and the capacity must be `k`, which is
    by default that of the ledger's instance.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    instance : Preprocessed
    guess : Guess
    reference : Subset
    program : SantaClaus
    k : int, optional

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> best, ledger = Subset([0]), Ledger(problem)
    >>> guess = read_guess(problem, instance, best)
    >>> lemma_4_2(ledger, instance, guess, best, santa_instance(problem, instance, guess))
    >>> ledger.tallies()["lemma-4.2"].held > 0
    True
    """
    statement = "the reference's load >= ln(1 / p)"
    genuine = is_genuine(ledger, instance) and is_set(instance, reference)
    if not (genuine and describes(instance, guess, instance.maximum(reference))):
        ledger.skip("lemma-4.2", statement)
        return
    _refuse(ledger, "lemma-4.2", false_program(instance, guess, program, known_k(ledger) if k is None else k))
    (machine,) = program.machines
    size, room = len(reference.subset), program.capacities[0]
    ledger.at_most("lemma-4.2", "|S*| <= k", size, room, vacuous=not size or room >= len(program.jobs))
    for d, demand in enumerate(machine.demand):
        load = sum((program.jobs[j].loads[0][d] for j in reference.subset), ZERO)
        ledger.reaches("lemma-4.2", statement, load, demand)


def lemma_4_2_relaxed(ledger: Ledger, program: SantaClaus, point: Mapping[int, Rational]) -> None:
    """The fractional set that a guess was read off meets its demands, by the same proof."""
    if not is_fractional_assignment(program, {(0, j): weight for j, weight in point.items()}):
        ledger.holds("lemma-4.2", "the weights are from 0 to 1, and add up to at most k", False)
    for d, demand in enumerate(program.machines[0].demand):
        load = sum((weight * program.jobs[j].loads[0][d] for j, weight in point.items()), ZERO)
        ledger.reaches("lemma-4.2", "the fractional set's load >= ln(1 / p)", load, demand)


def covers(delta: Rational, guess: Guess, chosen: Distribution) -> bool:
    """Whether the set's true logarithmic loads meet every demand to 1 - delta, for delta = 1/q."""
    return all(load >= demand for load, demand in _loads_and_demands(delta, guess, chosen))


def corollary_4_3(ledger: Ledger, instance: Preprocessed, k: int, guess: Guess, chosen: Subset) -> None:
    """The set has at most k variables, meets every demand to 1 - delta, and so is CDF-equivalent.

    Parameters
    ----------
    ledger : Ledger
        Where each check is counted as held, vacuous or skipped.
    instance : Preprocessed
    k : int
    guess : Guess
    chosen : Subset

    Raises
    ------
    ClaimViolation
        If the claim is false.

    Examples
    --------
    >>> problem = ProbeMax([Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})], k=1)
    >>> instance = preprocess(problem.variables, Rational(4), Parameters("1/10"))
    >>> best, ledger = Subset([0]), Ledger(problem)
    >>> guess = read_guess(problem, instance, best)
    >>> corollary_4_3(ledger, instance, 1, guess, best)
    >>> ledger.tallies()["corollary-4.3"].held > 0
    True
    """
    if not (is_genuine(ledger, instance) and _is_guess(instance, guess)):
        ledger.skip("corollary-4.3", ENOUGH_LOAD)
        return
    _refuse(ledger, "corollary-4.3", None if is_set(instance, chosen) else "S must list variables, each once")
    law, true_k = instance.maximum(chosen), known_k(ledger)
    k = k if true_k is None else min(k, true_k)
    ledger.at_most("corollary-4.3", "|S| <= k", len(chosen.subset), k, vacuous=k >= len(instance.variables))
    for load, demand in _loads_and_demands(instance.parameters.delta, guess, law):
        ledger.reaches("corollary-4.3", ENOUGH_LOAD, load, demand)
    cdf_equivalence(ledger, instance, guess, law)


def cdf_equivalence(ledger: Ledger, instance: Preprocessed, guess: Guess, chosen: Distribution) -> None:
    """Section 4.5: a set that `covers` the guess to delta = eps^3 / 6 is CDF-equivalent."""
    statement = "F_S(v) <= (1 + eps^2) p + eps^2"
    possible = is_genuine(ledger, instance) and _is_guess(instance, guess) and instance.can_have(chosen)
    if not (possible and covers(instance.parameters.delta, guess, chosen)):
        ledger.skip("corollary-4.3", statement)
        return
    for level, estimate in guess.estimates.items():
        most = allowed_cdf(instance.eps, estimate)
        ledger.at_most("corollary-4.3", statement, chosen.cdf(level), most, vacuous=most >= 1)


def cdf_ceilings(
    instance: Preprocessed,
    guess: Guess,
    program: SantaClaus,
    drawn: Assignment,
    levels: Sequence[Rational] | None = None,
) -> dict[Rational, Rational]:
    """Section 4.5 for any draw: F_S(v) <= max(p, exp(-load)) at the `levels` of the program's dimensions.

    The loads are first lowered by as much as `false_program` lets their logarithms be off. A load beyond
    its demand earns nothing, so this says how nearly the guess was met, and not what the set is worth.
    """
    delta, levels = instance.parameters.delta, _levels_of(guess, program) if levels is None else levels
    true_loads = ((load - delta * instance.eps**2 / 16) / (1 + delta / 8) for load in program.loads(drawn)[0])
    bits = ceil(1 / delta).bit_length() + 32
    return {
        level: min(max(guess.estimates[level], exp_bounds(-load, bits)[1]), ONE)
        for level, load in zip(levels, true_loads, strict=True)
    }


def keeps_ceilings(ledger: Ledger, ceilings: Mapping[Rational, Rational], chosen: Distribution) -> None:
    """Corollary 4.3 for any draw: the law of the set's maximum keeps to its `cdf_ceilings`."""
    for level, most in ceilings.items():
        statement = "F_S(v) <= max(p, exp(-load))"
        ledger.at_most("corollary-4.3", statement, chosen.cdf(level), most, vacuous=most >= 1)


def promise(instance: Preprocessed, ceilings: Mapping[Rational, Rational]) -> Promise:
    """Lemma 4.1 for any draw: the least that a set with these `cdf_ceilings` is worth on the originals.

    M is the area above F_S. A ceiling at v holds below v too, and above it until the next level. Of the
    preprocessing, only the cap can have raised the value, and it keeps 1 / M <= 1 / M' + eps / E.
    """
    levels, least, start = instance.levels, ZERO, ZERO
    critical = sorted(level for level in ceilings if level < levels[-1])
    lowest = list(accumulate((ceilings[level] for level in reversed(critical)), min))
    for level, ceiling in zip(critical, reversed(lowest), strict=True):
        end = levels[bisect_right(levels, level)]
        least, start = least + (end - start) * (1 - ceiling), end
    capped = any(x.values[-1] > instance.top for x in instance.original)
    return Promise("lemma-4.1", least / (1 + least / instance.top) if capped else least)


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


# Whether the objects that a predicate is given belong to the instance. Each is worked out again.


def known_k(ledger: Ledger) -> int | None:
    return ledger.instance.k if isinstance(ledger.instance, ProbeMax) else None


def is_genuine(ledger: Ledger, instance: Preprocessed) -> bool:
    """Whether the variables are a preprocessing of the originals, and those are the ledger's, if any."""
    return has_originals(ledger, instance) and instance.fault is None


def has_originals(ledger: Ledger, instance: Preprocessed) -> bool:
    """Laws with infinitely many values are solved through finite ones, which differ from the ledger's."""
    problem = ledger.instance
    return (
        not (isinstance(problem, ProbeMax) and problem._is_finite) or problem.variables == instance.original
    )


def is_set(instance: Preprocessed, chosen: Subset, k: int | None = None) -> bool:
    """Whether it lists variables that exist, each once, and at most k of them if k is known."""
    members = chosen.subset
    distinct = len(set(members).intersection(range(len(instance.original)))) == len(members)
    return distinct and (k is None or len(members) <= k)


def false_program(
    instance: Preprocessed,
    guess: Guess,
    program: SantaClaus,
    k: int | None,
    levels: Sequence[Rational] | None = None,
) -> str | None:
    """What is wrong, unless `program` is that of Section 4.4, over `levels`.

    By default the levels are all the critical values, or else those that imply the rest. A logarithm L may
    be off by delta (L + eps^2 / 2n) / 8 either way. Every demand is at least eps^2, so a set that meets
    the stated ones to 1 - delta / 2 meets the true ones to 1 - delta.
    """
    n, delta = len(instance.variables), instance.parameters.delta
    if levels is None:
        levels = _levels_of(guess, program)
    if (len(program.machines), len(program.jobs), program.dimensions) != (1, n, len(levels)):
        return f"the program must have 1 machine, {n} jobs and {len(levels)} dimensions"
    if k is not None and program.capacities[0] != min(k, n):
        return f"the machine's capacity must be k = {k}"
    bits, floor = ceil(1 / delta).bit_length() + 16, instance.eps**2 / (2 * max(n, 1))

    def near(stated: Sequence[Rational], probability: Rational) -> bool:
        low, high = log_bounds(1 / probability, bits)
        room = delta * (low + floor) / 8
        return high - room <= min(stated) and max(stated) <= low + room

    for d, (level, demand) in enumerate(zip(levels, program.machines[0].demand, strict=True)):
        if not near([demand], guess.estimates[level]):
            return f"the demand in dimension {d} must be ln(1 / p) for p = {readable(guess.estimates[level])}"
    for j, (x, job) in enumerate(zip(instance.variables, program.jobs, strict=True)):
        starts = [*(bisect_left(levels, value) for value in x.values), len(levels)]
        for value, (start, end) in zip(x.values, pairwise(starts), strict=True):
            if start < end and not near(job.loads[0][start:end], x.cdf(value)):
                where = f"dimension {start}" if end == start + 1 else f"dimensions {start} to {end - 1}"
                return f"the load of job {j} in {where} must be ln(1 / p) for p = {readable(x.cdf(value))}"
    return None


def _levels_of(guess: Guess, program: SantaClaus) -> Sequence[Rational]:
    return guess.dimensions if program.dimensions == len(guess.dimensions) else sorted(guess.estimates)


def _is_guess(instance: Preprocessed, guess: Guess) -> bool:
    return all(instance.on_support(level) and p > 0 for level, p in guess.estimates.items())


def _refuse(ledger: Ledger, claim: ClaimId, fault: str | None) -> None:
    """What a step made of true objects must itself be true. That is no claim, so a pass is not counted."""
    if fault is not None:
        ledger.holds(claim, fault, False)


keep_old_names(__name__)
