"""Results on laws enclose the true optimum."""

from itertools import combinations, pairwise, permutations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate

from exactstoch import (
    AdaptivePolicy,
    AdaptiveProbeMax,
    Distribution,
    InfeasibleSolution,
    InputError,
    Pandora,
    PolicyNode,
    ProbeMax,
    Prophets,
    Rational,
    Run,
    StoppingPolicy,
    TopR,
    load_result,
    solve,
    value_bounds,
    verify,
)
from exactstoch.arithmetic.enclosures import exp_bounds
from exactstoch.kinds import checker_of, kind_of
from exactstoch.laws import Exponential, Mixture, Normal, Pareto, Poisson, Uniform
from tests.laws.cases import MIX, OwnUniform, assert_encloses, continuous
from tests.support import Polls, awkward_variables

UNIT = Uniform(0, 1)
PROBLEMS = [
    Prophets(MIX),
    Pandora(MIX, [1, 1, 0, "1/4", "1/8"]),
    ProbeMax(MIX, 2),
    TopR(MIX, 3, 2),
    AdaptiveProbeMax(MIX, 2),
]


def test_three_uniforms_stop_at_89_128():
    result = assert_encloses(Prophets([UNIT] * 3), Rational(89, 128))
    assert result.epsilon == Rational(1, 10**6)
    assert result.solution.thresholds == (Rational(5, 8), Rational(1, 2), 0)


def test_two_exponentials_stop_at_one_plus_one_over_e():
    low, high = exp_bounds(Rational(-1), 200)
    assert_encloses(Prophets([Exponential(1)] * 2), 1 + low, 1 + high, epsilon="1e-30")


@pytest.mark.parametrize("k", [1, 2, 5])
def test_the_maximum_of_exponentials_is_a_harmonic_number(k):
    harmonic = sum(Rational(1, i) for i in range(1, k + 1))
    assert_encloses(ProbeMax([Exponential(1)] * 6, k), harmonic, epsilon="1e-4")
    assert_encloses(AdaptiveProbeMax([Exponential(1)] * 6, k), harmonic, epsilon="1e-2")
    assert_encloses(
        TopR([Exponential(1)] * 6, k + 1, 2), 2 * harmonic + Rational(2, k + 1) - 1, epsilon="1e-3"
    )


@pytest.mark.parametrize("cost", ["1/2", "1/8", "1/10", "1e-12"])
def test_a_uniform_box_has_the_index_one_less_the_root_of_twice_its_cost(cost):
    problem = Pandora([UNIT], [cost])
    [(low, high)] = problem.index_bounds()
    assert (1 - high) ** 2 <= 2 * problem.costs[0] <= (1 - low) ** 2 and high - low <= Rational(1, 2**64)
    assert_encloses(problem, Rational(1, 2) - problem.costs[0])


def test_an_index_is_exact_for_a_finite_law_and_missing_for_a_free_box():
    problem = Pandora([Distribution({0: "1/2", 10: "1/2"}), Normal(0, 1), UNIT], [1, 0, 3])
    finite, free, dear = problem.index_bounds()
    assert (finite, free) == ((8, 8), None) and dear.low <= Rational(-5, 2) <= dear.high


def quadrature(function, peers, start=0):
    """The integral from `start` up, in pieces that each law's quantiles bound. The rest is returned apart."""
    shares = (1 - 1e-12, 0.99, 0.7, 0.3, *(10.0**-i for i in range(1, 14)))
    points = sorted({start, *(max(float(peer.isf(share)), start) for peer in peers for share in shares)})
    pieces = pairwise(points)
    return sum(
        integrate.quad(function, a, b, epsabs=0, epsrel=1e-8, full_output=1)[0] for a, b in pieces
    ), points[-1]


def far_excess(peer, level):
    """Only Pareto's law has an excess that matters so far out."""
    return level * peer.sf(level) / (peer.args[0] - 1) if peer.dist.name == "pareto" else 0


def excess(peer, level):
    near, end = quadrature(peer.sf, [peer], level)
    return near + far_excess(peer, end)


def near(number):
    return Rational(number * (1 - 1e-7)), Rational(number * (1 + 1e-7))


@settings(max_examples=8, deadline=None)
@given(st.lists(continuous(), min_size=2, max_size=2), st.sampled_from([0, 0.01, 0.5]))
def test_stopping_agrees_with_quadrature(pairs, share):
    laws, peers = zip(*pairs, strict=True)
    costs = [share * excess(peer, 0) for peer in peers]
    best = 0
    for order in permutations(range(2)):
        worth = 0
        for j in order:
            worth += max(excess(peers[j], worth) - costs[j], 0)
        best = max(best, worth)
    assert_encloses(Pandora(laws, [str(cost) for cost in costs]) if share else Prophets(laws), *near(best))


@settings(max_examples=4, deadline=None)
@given(st.lists(continuous(), min_size=3, max_size=3))
def test_probing_agrees_with_quadrature(pairs):
    laws, peers = zip(*pairs, strict=True)

    def maximum(first, second):
        inside, end = quadrature(lambda t: first.sf(t) + first.cdf(t) * second.sf(t), [first, second])
        return inside + far_excess(first, end) + far_excess(second, end)

    best = max(maximum(*chosen) for chosen in combinations(peers, 2))
    assert_encloses(ProbeMax(laws, 2), *near(best), epsilon="1e-4")
    assert solve(AdaptiveProbeMax(laws, 2), epsilon="1e-2").bound >= near(best)[0]


@settings(max_examples=15, deadline=None)
@given(awkward_variables(max_size=4), st.integers(0, 4))
def test_a_finite_law_that_is_treated_as_any_other_gives_the_exact_optimum(variables, which):
    make = [
        Prophets,
        lambda x: Pandora(x, [1] * len(x)),
        lambda x: ProbeMax(x, 2),
        lambda x: TopR(x, 3, 2),
        lambda x: AdaptiveProbeMax(x, 2),
    ][which]
    exact = solve(make(variables)).value
    assert_encloses(make([Mixture([1], [x]) for x in variables]), exact, epsilon="1e-3")


def test_a_policy_on_ranges_is_valued_and_run():
    # After a first value x below 1/2, E[max(x, U)] = (1 + x^2) / 2. Above it, max(x, 3/4) is taken.
    problem = AdaptiveProbeMax([UNIT, UNIT, Distribution({"3/4": 1})], 2)
    policy = AdaptivePolicy([PolicyNode(0, ranges={0: 1, "1/2": 2}), PolicyNode(1), PolicyNode(2)])
    low, high = value_bounds(problem, policy, epsilon="1e-5")
    assert low <= Rational(13, 48) + Rational(13, 32) <= high <= low + Rational(1, 10**5)
    assert [problem.next_probe(policy, [x]) for x in (-1, 0.49, 0.5, 7)] == [1, 1, 2, 2]
    finite = AdaptiveProbeMax([Distribution.from_samples([0, 1]), *[Distribution({"3/4": 1})] * 2], 2)
    assert finite.value(policy) == Rational(7, 8)


@pytest.mark.parametrize(
    "nodes, fault",
    [
        ([PolicyNode(0, {"1/2": 1}), PolicyNode(1)], "branch with 'ranges'"),
        ([PolicyNode(0, ranges={0: None, 9: 1}), PolicyNode(0)], "twice"),
        ([PolicyNode(0, ranges={0: 5})], "dangling"),
        ([PolicyNode(0, ranges={0: 1}), PolicyNode(7)], "probes variable 7"),
        ([PolicyNode(0, ranges={0: 0})], "cycle"),
    ],
)
def test_a_policy_on_ranges_keeps_the_rules_on_every_range(nodes, fault):
    problem, policy = AdaptiveProbeMax([UNIT, UNIT], 2), AdaptivePolicy(nodes)
    with pytest.raises(InfeasibleSolution, match=fault):
        value_bounds(problem, policy)
    with pytest.raises(InfeasibleSolution, match=fault):
        problem.next_probe(policy, [0.5])


def test_a_threshold_on_an_atom_takes_it():
    problem = Prophets([Poisson(1)])
    taken, passed = (value_bounds(problem, StoppingPolicy([0], [t])) for t in (1, "1.0001"))
    assert taken.low <= 1 <= taken.high and float(passed.low) == pytest.approx(0.6321205588)


@pytest.mark.parametrize(
    "problem, optimum",
    [
        (Pandora([Normal(0, 1), Pareto(1, 2)], [3, 3]), 0),
        (ProbeMax([Uniform(-2, -1)], 1), 0),
        (AdaptiveProbeMax([Normal(0, 1)], 0), 0),
        (TopR([Normal(0, 1)], 1, 0), 0),
        (ProbeMax([Uniform(-1, 1)], 1), Rational(1, 4)),
        (Prophets([Pareto(1, "1.05")]), 21),
        (Prophets([Normal("1e30", 1)]), 10**30),
        (ProbeMax([Exponential("1e40"), Exponential("1e-40")], 1), 10**40),
    ],
)
def test_extremes(problem, optimum):
    assert_encloses(problem, Rational(optimum))


@pytest.mark.parametrize("problem", PROBLEMS, ids=lambda problem: problem.problem_name)
def test_a_result_is_true_at_any_limit_and_can_be_saved_and_drawn(problem):
    pytest.importorskip("matplotlib")
    result, hurried = solve(problem, epsilon="1/100"), solve(problem, time_limit=0)
    assert hurried.status == "undecided" and verify(hurried)
    assert hurried.value <= result.bound and result.value <= hurried.bound
    assert load_result(result.certificate()).solution == result.solution
    assert "Value:  at least " in str(result) and "value at least" in result.plot().get_suptitle()
    with pytest.raises(InputError, match="value_bounds"):
        problem.value(result.solution)
    with pytest.raises(InputError, match="epsilon is 0, but"):
        solve(problem, epsilon=0)


@pytest.mark.parametrize("options", [{}, {"method": "scheme", "epsilon": "1/10"}], ids=["search", "scheme"])
def test_a_law_of_ones_own_needs_only_its_excess(options):
    result = assert_encloses(Prophets([OwnUniform()] * 3), Rational(89, 128), **options)
    assert "rests on the enclosures that your OwnUniform gave" in str(result) and "mine: take it" in str(
        result
    )
    assert bool(result.claims.get("theorem-3.1")) == bool(options)
    assert_encloses(ProbeMax([OwnUniform(), UNIT], 2), Rational(2, 3), epsilon="1e-4")


@pytest.mark.parametrize(
    "given, fault",
    [
        ((2, 1), "above its high end"),
        ((0.5, 0.5), "float"),
        (3, "return a pair"),
        ((-1, -1), "never negative"),
    ],
)
def test_an_impossible_enclosure_is_refused(given, fault):
    class Wrong:
        def excess_bounds(self, level, bits):
            return given

    with pytest.raises(InputError, match=fault):
        solve(Prophets([Wrong()]))


def test_coarse_enclosures_of_ones_own_leave_it_undecided():
    class Coarse(OwnUniform):
        def excess_bounds(self, level, bits):
            low, high = super().excess_bounds(level, bits)
            return low - Rational(1, 1000), high + Rational(1, 1000)

    result = solve(Prophets([Coarse()] * 3), time_limit=None)
    assert result.status == "undecided" and result.value <= Rational(89, 128) <= result.bound < Rational(3, 4)


@pytest.mark.parametrize("polls", [1, 30, 300, 3000])
def test_a_limit_in_any_round_keeps_a_true_result(polls):
    problem = ProbeMax([Exponential(1)] * 3, 2)
    outcome = kind_of(problem).search(problem, Run(epsilon=Rational(1, 10**9), budget=Polls(polls)))
    assert checker_of(problem).confirmed(problem, outcome).value <= Rational(3, 2) <= outcome.bound
