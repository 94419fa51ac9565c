"""Every problem, sense and fallback against brute force, which knows of no reduction."""

import pickle
from math import inf

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import exactstoch as es
from exactstoch import Distribution, Rational, check, solve
from exactstoch.core.terms import sign_of
from exactstoch.kinds import checker_of, kind_of
from exactstoch.laws import Affine
from exactstoch.reflection import reference
from tests.reflection.playing import EVERY, build, instances, played, solutions
from tests.support import accepted_tamperings, certified, close_variables

COIN = Distribution({2: "1/2", 10: "1/2"}, name="coin")
SURE = Distribution({7: 1}, name="sure")
RISKY = Distribution({-3: "1/4", 5: "1/4", 12: "1/2"}, name="risky")
few = settings(max_examples=settings().max_examples // 2)


def brackets(result, best):
    sign = sign_of(result.problem)
    return sign * result.value <= sign * best <= sign * result.bound


@pytest.mark.parametrize("name", EVERY)
@given(data=st.data())
@few
def test_optimum_is_that_of_brute_force(name, data):
    problem = data.draw(instances(name))
    result = certified(problem)
    assert result.status == "optimal"
    assert result.value == reference.optimum(problem) == played(problem, result.solution)
    assert es.load(es.dump(problem)) == problem
    assert "could not be put in words" not in str(result)
    if name.startswith("prophets"):
        low, high = result.details.prophet_bounds
        assert low <= result.details.prophet <= high
        assert result.details.prophet == reference.set_value(problem, range(len(problem.variables)))


@pytest.mark.parametrize("name", EVERY)
@given(data=st.data(), epsilon=st.sampled_from([Rational(1, 2), Rational(1, 10), Rational(1, 1000)]))
@few
def test_epsilon_is_a_share_of_the_instances_own_value(name, data, epsilon):
    problem = data.draw(instances(name))
    result = certified(problem, epsilon=epsilon)
    assert result.status != "undecided"
    assert brackets(result, reference.optimum(problem))
    assert abs(result.value - result.bound) <= epsilon * abs(result.bound)


@pytest.mark.parametrize("name", EVERY)
@given(data=st.data(), epsilon=st.sampled_from([0, Rational(1, 4)]))
def test_any_solution_is_valued_and_judged_as_it_plays(name, data, epsilon):
    problem = data.draw(instances(name))
    solution = data.draw(solutions(problem))
    verdict, value = check(problem, solution, epsilon=epsilon), played(problem, solution)
    if value is None:
        assert verdict.verdict == "infeasible-solution"
        return
    best = reference.optimum(problem)
    near = abs(value - best) <= epsilon * abs(best)
    assert problem.value(solution) == verdict.value == value
    assert es.value_bounds(problem, solution) == (value, value)
    assert verdict.verdict == ("accepted" if near else "suboptimal")
    assert check(problem, value, epsilon=epsilon).verdict == ("accepted" if near else "wrong-value")
    assert check(problem, best + sign_of(problem), epsilon=epsilon).verdict == "wrong-value"


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize("terms", [{"sense": "min"}, {"sense": "min", "fallback": 6}, {"fallback": None}])
def test_a_result_with_no_time_is_still_true(name, terms):
    problem = build(name, [COIN, SURE, RISKY] * 2, **terms)
    assert brackets(certified(problem, time_limit=0), reference.optimum(problem))


@pytest.mark.parametrize("name", EVERY)
@pytest.mark.parametrize("fallback", [None, 6])
def test_a_better_bound_or_other_terms_are_refused(name, fallback):
    result = solve(build(name, [COIN, SURE, RISKY], sense="min", fallback=fallback), epsilon="1/10")
    best = reference.optimum(result.problem)

    def valid(part, **changes):
        certificate = result.certificate()
        certificate[part] |= changes
        return es.verify(certificate).valid

    assert valid("result")
    assert not valid("result", value=str(result.value - Rational(1, 100)))
    assert not valid("result", status="undecided", bound=str(best + Rational(1, 1000)))
    assert not valid("instance", fallback=None if fallback else "-100")
    assert not valid("proof", stand_in="6" if fallback else "-100")
    assert not valid("instance", sense="max")


def test_what_the_plain_search_offers_on_the_way_is_true_in_the_instances_own_terms():
    for problem in (
        es.Prophets(mirrored(close_variables(24, 1)), sense="min"),
        es.ProbeMax(mirrored(close_variables(24, 1)), 5, sense="min", fallback=900),
    ):
        offers = []
        run = es.Run(epsilon=Rational(1, 10**6)).offering(
            problem, lambda offer, offers=offers: offers.append(offer())
        )
        last = kind_of(problem).search(problem, run)
        assert len(offers) > 2
        for offer in offers:
            checker_of(problem).confirm(problem, offer.outcome(Rational(0)))
            assert offer.bound <= last.value


def mirrored(variables):
    return [Distribution((1000 - value, mass) for value, mass in x.atoms) for x in variables]


def test_tampered_certificates_say_nothing_false():
    result = solve(es.Prophets([COIN, SURE, RISKY], sense="min"))
    for certificate in accepted_tamperings(result.certificate()):
        problem = es.load(certificate["instance"])
        assert Rational(certificate["result"]["bound"]) <= reference.optimum(problem)


def test_a_tiny_cost_beside_a_huge_one_is_found_to_its_own_share():
    variables = [Distribution({Rational(j + 1, 10**9): "9/10", 10**9: "1/10"}) for j in range(6)]
    problem = es.Prophets([*variables, Distribution({"1e-8": 1})], sense="min")
    result = certified(problem, epsilon="1/1000")
    assert result.bound <= reference.optimum(problem) <= result.value <= result.bound * Rational(1001, 1000)


def test_an_optimum_of_zero_is_met_exactly():
    problem = es.ProbeMax([Distribution({-1: "1/2", 1: "1/2"}), Distribution({1: 1})], 1, sense="min")
    assert (solve(problem, epsilon="1/2").status, solve(problem).value) == ("optimal", 0)
    assert check(problem, es.Subset([1]), epsilon="9/10").verdict == "suboptimal"
    assert check(problem, 1e-12, tolerance=1e-9)


def test_a_policy_may_tell_apart_values_that_are_worse_than_the_fallback():
    problem = es.AdaptiveProbeMax(
        [Distribution({8: "1/2", 9: "1/2"}), COIN, SURE], 2, sense="min", fallback=5
    )
    policy = es.AdaptivePolicy([es.PolicyNode(0, {8: 1, 9: 2}), es.PolicyNode(1), es.PolicyNode(2)])
    assert problem.value(policy) == Rational(17, 4)
    assert [problem.next_probe(policy, [seen]) for seen in (8, 9, 9.5)] == [1, 2, 1]


def test_ranges_run_upward_in_both_senses_and_may_start_below_zero():
    policy = es.AdaptivePolicy([es.PolicyNode(0, ranges={-2: None, -1: 1, 12: None}), es.PolicyNode(1)])
    cheapest, dearest = (
        es.AdaptiveProbeMax([RISKY, COIN], 2, sense=s, fallback=None) for s in ("min", "max")
    )
    assert cheapest.value(policy) == Rational(-3, 4) + Rational(7, 8) + 6
    assert dearest.value(policy) == Rational(-3, 4) + Rational(15, 8) + 6


def test_the_first_box_is_opened_at_any_price_if_something_must_be_taken():
    for cls in (es.Pandora, es.PandoraWithRecall):
        assert solve(cls([COIN, SURE], [100, 200], sense="min")).value == 106
        assert solve(cls([COIN, SURE], [100, 200], fallback=None)).value == -94
        assert solve(cls([COIN, SURE], [100, 200], sense="min", fallback=50)).value == 50


def test_methods_speak_of_costs():
    problem = es.Pandora([COIN, SURE], [1, 0], sense="min")
    policy = problem.best_policy([0, 1])
    assert (policy.thresholds, problem.cutoffs(policy)) == ((2, 7), (7, inf))
    assert problem.value(policy) == problem.value(es.StoppingPolicy([0, 1], (7, inf))) == Rational(11, 2)
    assert problem.indices == (4, 7)
    assert problem.index_bounds() == ((4, 4), (7, 7))
    assert solve(problem.capped).value == solve(problem).value
    assert es.Prophets([COIN, SURE], sense="min").prophet_value == Rational(9, 2)
    random = es.RandomOrderProphets([COIN, SURE], sense="min")
    assert [random.cutoff(es.ArrivalPolicy("best"), seen) for seen in ([0], [1], [1, 0])] == [7, 6, inf]


def test_a_policy_from_solve_steps_by_its_instances_terms():
    result = solve(es.PandoraWithRecall([SURE, COIN], [0, 1], sense="min"))
    copies = pickle.loads(pickle.dumps(result)).solution, pickle.loads(pickle.dumps(result.solution))
    for policy in (result.solution, es.load_result(result.certificate()).solution, *copies):
        assert policy == es.IndexPolicy([7, 4])
        assert (policy.order, policy.next_box([2]), policy.next_box([10])) == ((1, 0), None, 0)
    assert result.problem.next_box(es.IndexPolicy([7, 4]), [10]) == 0


def test_wrong_indices_are_named_as_costs():
    problem = es.PandoraWithRecall([SURE, COIN], [0, 1], sense="min")
    assert "the index of coin is 4, not 9" in check(problem, es.IndexPolicy([7, 9])).reason
    assert "index" not in check(problem, es.IndexPolicy([7, 4])).reason


def test_a_rounded_last_threshold_is_forgiven_only_with_a_tolerance():
    problem, answer = es.Prophets([Distribution({"1/3": 1})], sense="min"), es.StoppingPolicy([0], [1 / 3])
    assert check(problem, answer).verdict == "infeasible-solution"
    assert check(problem, answer, tolerance=1e-9)


def test_a_tolerance_is_a_share_of_the_cost_and_not_of_the_shift():
    problem = es.Prophets([Distribution({1: "1/2", 10**9: "1/2"}), Distribution({1: 1})], sense="min")
    assert check(problem, 1.0001, tolerance=1e-6).verdict == "wrong-value"
    assert check(problem, 1.0000001, tolerance=1e-6)


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: es.Prophets([], sense="min"), "1 value must be taken, but the instance has 0 variables"),
        (lambda: es.ProbeMax([COIN], 0, fallback=None), "but k is 0"),
        (
            lambda: es.TopR([COIN], 2, 2, sense="min"),
            "2 values must be taken, but the instance has 1 variable",
        ),
        (lambda: es.Prophets([COIN], sense="least"), "give max or min"),
        (lambda: es.Prophets([COIN], fallback="never"), "fallback: .*give none"),
        (lambda: es.Prophets([COIN], fallback=inf), "fallback: .*give none"),
        (lambda: es.ProbeMax([RISKY], 1), "is negative.*--fallback none"),
    ],
)
def test_bad_terms_are_refused(make, fault):
    with pytest.raises(es.InputError, match=fault):
        make()


@pytest.mark.parametrize("name", EVERY)
def test_the_default_terms_change_nothing(name):
    plain, stated = build(name, [COIN, SURE]), build(name, [COIN, SURE], sense="max", fallback=0)
    for view in (lambda problem: problem, hash, repr, es.dump, pickle.dumps):
        assert view(plain) == view(stated)
    assert "fallback" not in repr(plain) + str(solve(stated).certificate())
    assert plain != build(name, [COIN, SURE], fallback=1)
    assert repr(build(name, [COIN, SURE], sense="min")).endswith(", sense='min', fallback=None)")


@pytest.mark.parametrize("name", ["prophets", "pandora", "probemax", "top-r", "adaptive-probemax"])
def test_a_scheme_runs_only_where_its_guarantee_carries_over(name):
    problem = build(name, [COIN, SURE, RISKY], fallback=4)
    result = certified(problem, method="scheme", epsilon="1/4", guesses="optimum")
    assert result.value >= Rational(3, 4) * reference.optimum(problem)
    assert result.details.promised is None or 4 <= result.details.promised <= result.value
    for terms, why in (
        ({"sense": "min"}, "costs"),
        ({"fallback": -1}, "negative"),
        ({"fallback": None}, "forced"),
    ):
        with pytest.raises(es.InputError, match=f"does not carry over to .*{why}"):
            solve(build(name, [COIN, SURE, RISKY], **terms), method="scheme", epsilon="1/4")


@pytest.mark.parametrize("terms", [{"sense": "min"}, {"fallback": 9}])
def test_indices_from_another_instance_are_valued_by_this_ones_terms(terms):
    prizes, costs = [Distribution({0: "1/2", 10: "1/2"}), Distribution({4: "9/10", 20: "1/10"})], [1, "1/2"]
    policy = solve(es.PandoraWithRecall(prizes, costs, **terms)).solution
    problem = es.PandoraWithRecall(prizes, costs)
    value = played(problem, es.IndexPolicy(policy.indices))
    assert problem.value(policy) == value
    low, high = es.value_bounds(es.PandoraWithRecall(map(Affine, prizes), costs), policy)
    assert low <= value <= high
