"""Section 4 on any estimate, any reference, any guess that describes it, and any set that it allows."""

from itertools import accumulate, pairwise

from hypothesis import strategies as st

from exactstoch.arithmetic.enclosures import exp_bounds, log_bounds
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.probemax import lemmas
from exactstoch.probemax.paper import LOSS
from exactstoch.probemax.problem import ProbeMax, Probing, Subset
from exactstoch.probemax.reference import optimum
from exactstoch.probemax.scheme import Guess, Parameters, Preprocessed, from_guess, preprocess, santa_instance
from exactstoch.santa.problem import Assignment
from proofs_check.engine.attack import Draw, attack
from proofs_check.strategies import between, laws, unit_fractions

# Coarse values reach the light and heavy cases. Fine ones make 1 - 20 eps positive.
ACCURACIES = unit_fractions(2, 6) | unit_fractions(21, 80)


def variables(draw: Draw, most: int) -> list[Distribution]:
    """Laws that are not all 0, some of which have a rare prize far above the support."""
    drawn = []
    for law in (draw(laws(low=1)), *draw(st.lists(laws(), max_size=most - 1))):
        odds = draw(st.sampled_from((0, 0, 30, 1000)))
        prize = [(Rational(odds * draw(st.integers(1, 8))), Rational(1, odds))] if odds else []
        drawn.append(Distribution([*law.atoms, *prize], normalize=True))
    return drawn


def any_set(draw: Draw, problem: Probing) -> Subset:
    order = draw(st.permutations(range(len(problem.variables))))
    return Subset(tuple(order[draw(st.integers(0, 1)) : problem.k]))


def preprocessed(draw: Draw) -> tuple[ProbeMax, Preprocessed]:
    """An instance, preprocessed with any estimate from half the optimum to all of it."""
    problem = ProbeMax(variables(draw, 5), draw(st.integers(1, 4)))
    estimate = optimum(problem) * (1 - draw(between(0, Rational(1, 2))))
    return problem, preprocess(problem.variables, estimate, Parameters(draw(ACCURACIES)))


def any_guess(draw: Draw, instance: Preprocessed, reference: Distribution) -> Guess:
    """Estimates anywhere in the ranges of Section 4.2, on the grid or off it."""
    unit, cdf = instance.eps**2, {level: reference.cdf(level) for level in instance.levels}
    light = max((level for level, p in cdf.items() if p < 2 * unit), default=None)
    estimates = {} if light is None else {light: cdf[light] * draw(between(1, 2))}
    for level, p in cdf.items():
        if 2 * unit <= p < 1 - unit:
            estimates[level] = p + unit * draw(between(0, Rational(255, 256)))
    return Guess(estimates, light)


@attack("lemma-4.1", cases=120)
def any_set_through_the_preprocessing(draw: Draw, ledger: Ledger) -> None:
    """Capping, rounding and mass at zero each keep the value of any set."""
    problem, instance = preprocessed(draw)
    lemmas.preprocessing_losses(ledger, instance, any_set(draw, problem))


@attack("lemma-4.1", cases=150)
def the_worst_equivalent_law(draw: Draw, ledger: Ledger) -> None:
    """The law with the highest CDF that equivalence allows, whether or not a set has it, keeps the value."""
    problem, instance = preprocessed(draw)
    reference = instance.maximum(any_set(draw, problem))
    guess = any_guess(draw, instance, reference)
    allowed = [
        min(lemmas.allowed_cdf(instance.eps, guess.estimates.get(v, ONE)), ONE) for v in instance.levels
    ]
    cdf = [ZERO, *reversed(list(accumulate(reversed(allowed), min)))]
    worst = Distribution(zip(instance.levels, (high - low for low, high in pairwise(cdf)), strict=True))
    lemmas.lemma_4_1(ledger, instance, guess, reference, worst)


@attack("corollary-4.3", cases=120)
def loads_that_only_just_cover(draw: Draw, ledger: Ledger) -> None:
    """A set whose loads fall short of the demands by the whole of delta is still CDF-equivalent."""
    problem, instance = preprocessed(draw)
    chosen = any_set(draw, problem)
    law, share = instance.maximum(chosen), 1 - instance.parameters.delta
    estimates = {v: exp_bounds(-log_bounds(1 / law.cdf(v))[0] / share, 128)[1] for v in instance.levels}
    lemmas.corollary_4_3(ledger, instance, problem.k, Guess(estimates), chosen)


@attack("lemma-4.2", "corollary-4.3", "lemma-4.1", cases=100)
def any_guess_through_santa_claus(draw: Draw, ledger: Ledger) -> None:
    """The program of any guess that describes a set is feasible, and its solution is nearly as good."""
    problem, instance = preprocessed(draw)
    reference = any_set(draw, problem)
    guess = any_guess(draw, instance, instance.maximum(reference))
    lemmas.lemma_4_2(ledger, instance, guess, reference, santa_instance(problem, instance, guess))
    trace = from_guess(problem, instance, guess, Run(ledger=ledger))
    ledger.holds("lemma-4.2", "the program is solved", trace is not None, vacuous=not guess.estimates)
    if trace is not None:
        lemmas.guarantee(ledger, instance, guess, reference, trace.subset)
        ceilings = lemmas.cdf_ceilings(instance, guess, trace.santa.types.problem, trace.santa.assignment)
        target = problem.value(reference)
        printed = target - LOSS * instance.eps * max(target, instance.estimate)
        statement = "the promise >= M(S*) - 16 eps max(M(S*), E)"
        ledger.reaches("lemma-4.1", statement, lemmas.promise(instance, ceilings).value, printed)


@attack("lemma-4.1", "corollary-4.3", cases=200)
def any_draw_keeps_its_promise(draw: Draw, ledger: Ledger) -> None:
    """For any guess, however badly a set meets it, the set keeps to its ceilings and is worth its promise."""
    problem, instance = preprocessed(draw)
    estimates = {level: draw(between(Rational(1, 64), 1)) for level in instance.levels if draw(st.booleans())}
    guess, chosen = Guess(estimates), any_set(draw, problem)
    drawn = Assignment(0 if j in chosen.subset else None for j in range(len(problem.variables)))
    ceilings = lemmas.cdf_ceilings(instance, guess, santa_instance(problem, instance, guess), drawn)
    lemmas.keeps_ceilings(ledger, ceilings, instance.maximum(chosen))
    lemmas.promise(instance, ceilings).check(ledger, problem.value(chosen))
