"""Section 5 on any policy, any valid guess, and any assignment that Santa Claus might return."""

from collections.abc import Callable
from dataclasses import replace
from itertools import accumulate, pairwise

from hypothesis import strategies as st

from exactstoch.adaptive import lemmas, scheme
from exactstoch.adaptive.graph import PolicyBuilder
from exactstoch.adaptive.paper import configurations_of, violation
from exactstoch.adaptive.problem import AdaptivePolicy, AdaptiveProbeMax
from exactstoch.adaptive.problem.policy import STOP
from exactstoch.adaptive.scheme import BlockPolicy, Discretised, Guess, Parameters, Quota, Structure
from exactstoch.arithmetic.enclosures import exp_bounds
from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.claims import Ledger
from exactstoch.core.run import Run
from exactstoch.distribution import Distribution
from exactstoch.probemax.paper import demand
from exactstoch.santa.problem import Assignment
from proofs_check.engine.attack import Draw, attack
from proofs_check.strategies import between, laws, unit_fractions

_LONG_SHOTS = st.builds(
    lambda law, odds: Distribution([*law.atoms, (3 * odds, Rational(1, odds))], normalize=True),
    laws(atoms=2),
    st.sampled_from((4, 30, 1000)),
)


def instances(draw: Draw) -> Discretised:
    """Some values lie above the cap, and the parameters are coarse enough for every loss to show."""
    variables = draw(st.lists(st.one_of(laws(low=1), laws(), _LONG_SHOTS), min_size=2, max_size=4))
    parameters = Parameters(
        eps=draw(unit_fractions(7, 24)),
        theta=draw(between(0, 1, steps=8)),
        delta_squared=draw(st.sampled_from([Rational(1, q) for q in (2000, 200, 30, 4)])),
        phi=Rational(1, 20),
    )
    return scheme.discretise(AdaptiveProbeMax(variables, draw(st.integers(1, 3))), parameters)


def policies(draw: Draw, problem: AdaptiveProbeMax) -> AdaptivePolicy:
    """Any decision tree that probes something. A higher value may well lead to a worse subtree."""
    builder = PolicyBuilder(problem.variables)

    def subtree(unused: list[int], probes: int) -> int:
        choices = [*unused, STOP] if probes < problem.k else unused
        if not probes or (probe := draw(st.sampled_from(choices))) == STOP:
            return STOP
        rest = [j for j in unused if j != probe]
        return builder.add(probe, [subtree(rest, probes - 1) for _ in problem.variables[probe].values])

    return builder.finish(subtree(list(range(len(problem.variables))), problem.k))


def valid_guess(draw: Draw, instance: Discretised, reference: BlockPolicy) -> Guess:
    """Estimates anywhere in their allowed ranges, where our code takes the least on the grid."""
    guess = scheme.read_guess(instance, reference)
    step, quotas = guess.delta_squared, {}
    for configuration, quota in guess.quotas.items():
        cdf, over = instance.cdf(reference.configurations[configuration]), draw(between(0, 2 * step, steps=4))
        estimates = {v: min(max(cdf[v] + over, 2 * step), 1 - step) for v in quota.cdf}
        quotas[configuration] = Quota(quota.count, estimates)
    return replace(guess, quotas=quotas)


def with_stand_ins(
    draw: Draw, instance: Discretised, guess: Guess, most: Callable[[Rational], Rational]
) -> tuple[Discretised, Assignment]:
    """One new variable for each machine, with a CDF up to `most(p)` where the estimate is p."""
    stand_ins = []
    for quota in guess.quotas.values():
        spare = draw(st.sampled_from((ONE, Rational(99, 100), Rational(1, 2))))
        limits = [spare * most(quota.cdf[v]) if v in quota.cdf else ONE for v in range(len(instance.levels))]
        cdf = list(accumulate(reversed(limits), min))[::-1]
        masses = (high - low for low, high in pairwise([ZERO, *cdf]))
        stand_ins.append(Distribution(zip(instance.levels, masses, strict=True)))
    variables = (*instance.variables, *stand_ins)
    larger = replace(instance, problem=AdaptiveProbeMax(variables, instance.k), variables=variables)
    return larger, Assignment((*[None] * len(instance.variables), *range(len(stand_ins))))


def guessed(draw: Draw) -> tuple[Discretised, BlockPolicy, Guess]:
    instance = instances(draw)
    reference = scheme.block_adaptive(instance, policies(draw, instance.problem)).monotone
    return instance, reference, valid_guess(draw, instance, reference)


@attack("lemma-5.1", "lemma-5.2", "corollary-5.3", cases=130)
def any_reference_policy(draw: Draw, ledger: Ledger) -> None:
    """The whole scheme from any policy: support, blocking, guesses, Santa Claus and expansion."""
    instance = instances(draw)
    scheme.from_reference(instance, policies(draw, instance.problem), Run(ledger=ledger))


@attack("lemma-5.1", cases=130)
def any_cdf_equivalent_policy(draw: Draw, ledger: Ledger) -> None:
    """Each configuration's variables give way to one whose CDF is as high as equivalence allows."""
    instance, reference, guess = guessed(draw)
    step = guess.delta_squared
    larger, assignment = with_stand_ins(draw, instance, guess, lambda p: (1 + step) * p + step)
    lemmas.lemma_5_1(ledger, larger, guess, reference, scheme.to_blocks(guess, assignment))


@attack("lemma-5.1", "lemma-5.2", "corollary-5.3", cases=130)
def any_violating_assignment(draw: Draw, ledger: Ledger) -> None:
    """T* solves the program of any valid guess, and loads as low as Santa Claus may leave are enough."""
    instance, reference, guess = guessed(draw)

    def at_the_limit(estimate: Rational) -> Rational:
        return exp_bounds(-(1 - violation(guess)) * demand(estimate, guess.delta_squared))[0]

    larger, assignment = with_stand_ins(draw, instance, guess, at_the_limit)
    program = scheme.santa_instance(larger, guess)
    lemmas.lemma_5_2(
        ledger, larger, guess, reference, program, scheme.to_assignment(larger, guess, reference)
    )
    program.require_feasible(assignment, violation(guess))
    policy = scheme.to_blocks(guess, assignment)
    lemmas.corollary_5_3(ledger, larger, guess, policy)
    promised = lemmas.keeps_promise(ledger, larger, guess, program, policy).value
    printed = reference.value(larger) - 4 * larger.parameters.delta_squared * larger.levels[-1]
    ledger.reaches("lemma-5.1", "the promise is at least the printed bound", promised, printed)


def any_guess(draw: Draw, instance: Discretised) -> Guess:
    """Any branches, monotone or not, and for a few configurations any estimates, rising or not."""
    size, levels = draw(st.integers(1, 3)), range(len(instance.levels))
    targets = (st.sampled_from([None, *range(block + 1, size)]) for block in range(size))
    structure = Structure(tuple(tuple(draw(target) for _ in levels) for target in targets))
    used = draw(st.lists(st.sampled_from(configurations_of(structure)), min_size=1, max_size=3, unique=True))
    estimates = st.dictionaries(st.sampled_from(levels), between(Rational(1, 20), Rational(19, 20)))
    quotas = {blocks: Quota(len(instance.variables), draw(estimates)) for blocks in sorted(used)}
    return Guess(structure, quotas, instance.parameters.cdf_step(instance.k, len(quotas)))


@attack("lemma-5.1", "corollary-5.3", cases=200)
def any_draw_for_any_guess(draw: Draw, ledger: Ledger) -> None:
    """A policy keeps what its loads promise, however wrong the guess is, and whatever the draw missed."""
    coarse = instances(draw)
    variables = coarse.problem.variables
    instance = Discretised.of(AdaptiveProbeMax(variables, len(variables)), coarse.parameters, coarse.estimate)
    guess = any_guess(draw, instance)
    places = st.sampled_from([*range(len(guess.quotas)), None])
    policy = scheme.to_blocks(guess, Assignment(tuple(draw(places) for _ in variables)))
    promise = lemmas.keeps_promise(ledger, instance, guess, scheme.santa_instance(instance, guess), policy)
    promise.check(ledger, instance.problem.value(scheme.expand(instance, policy)))


def overfull(law: Distribution, first: int, k: int) -> tuple[Discretised, BlockPolicy, Guess, BlockPolicy]:
    """T* probes k copies in two blocks, and T~ fills both up to their over-estimated counts."""
    coarse = Parameters(eps=Rational(1, 8), theta=ZERO, delta_squared=Rational(1, 1000), phi=Rational(2, 3))
    instance = scheme.discretise(AdaptiveProbeMax([law] * (2 * k), k), coarse)
    below_top = len(instance.levels) - 1
    structure = Structure(((*[1] * below_top, None), (None,) * (below_top + 1)))
    reference = BlockPolicy(structure, (tuple(range(first)), tuple(range(first, k))))
    guess = scheme.read_guess(instance, reference)
    places = [i for i, quota in enumerate(guess.quotas.values()) for _ in range(quota.count)]
    assignment = Assignment((*places, *[None] * (2 * k - len(places))))
    return instance, reference, guess, scheme.to_blocks(guess, assignment)


@attack("lemma-5.1", "corollary-5.3", cases=20)
def any_overfull_assignment(draw: Draw, ledger: Ledger) -> None:
    """With k large enough for inexact counts, sparsifying restores feasibility and keeps 1 - phi."""
    law = Distribution([(0, draw(st.integers(5, 200))), *draw(laws(low=1)).atoms], normalize=True)
    k = draw(st.integers(41, 50))
    instance, reference, guess, assigned = overfull(law, draw(st.integers(1, k - 1)), k)
    lemmas.lemma_5_1(ledger, instance, guess, reference, assigned)
    draws = scheme.sparsify(instance, assigned, Run(seed=draw(st.integers(0, 99))))
    ledger.holds("corollary-5.3", "some draw is accepted", draws is not None, vacuous=draws == [])
    lemmas.feasible_on_every_path(ledger, instance, draws[-1] if draws else assigned)
