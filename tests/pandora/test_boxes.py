import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import (
    ClaimViolation,
    Distribution,
    InputError,
    Ledger,
    Pandora,
    Prophets,
    Rational,
    StoppingPolicy,
    dump,
    load,
)
from exactstoch.errors import InvalidProof
from exactstoch.pandora import lemmas
from exactstoch.pandora.paper import free_boxes, to_box_policy, to_capped_policy
from exactstoch.pandora.proof.rules import check_bound
from exactstoch.pandora.reference import optimum
from exactstoch.prophets import reference as prophets
from exactstoch.prophets.proof.rules import Level, ProphetsProof
from tests.prophets.instances import long_shots, scattered
from tests.support import DIE, TINY, accepted_tamperings, awkward_law, awkward_variables, certified

COSTS = st.sampled_from([0, 0, TINY, "1/10", "1/2", 1, 3, 200])


def two_boxes():
    return Pandora([Distribution({55: "1/2", 100: "1/2"}), Distribution({0: "4/5", 240: "1/5"})], [15, 20])


def priced(variables):
    return Pandora(variables, [x.mean * (j % 30) / 100 for j, x in enumerate(variables)])


@st.composite
def boxes(draw):
    variables = draw(awkward_variables(6, negative=True))
    return Pandora(variables, [draw(COSTS) for _ in variables])


def any_policy(data, problem):
    order = data.draw(st.permutations(range(len(problem.variables))))[data.draw(st.integers(0, 2)) :]
    thresholds = tuple(data.draw(st.sampled_from([None, *problem.variables[j].values])) for j in order)
    return StoppingPolicy(tuple(order), data.draw(st.sampled_from([thresholds, None])))


def test_weitzmans_example():
    result = certified(two_boxes())
    assert (two_boxes().indices, result.status, result.value) == ((70, 140), "optimal", 78)
    assert result.solution == StoppingPolicy((1, 0), (240, 55))
    assert all(result.claims[claim].held for claim in ("theorem-6.1", "claim-6.2", "claim-6.3"))


@pytest.mark.parametrize(
    ("cost", "index"), [(0, "6"), ("1/6", "5"), ("1/3", "9/2"), ("7/2", "0"), (5, "-3/2")]
)
def test_the_indices_of_a_die(cost, index):
    assert str(Pandora([DIE], [cost]).indices[0]) == index


@given(awkward_law(negative=True), COSTS)
def test_an_index_is_the_least_level_whose_excess_is_the_cost(law, cost):
    problem = Pandora([law], [cost])
    assert law.excess(problem.indices[0]) == problem.costs[0] < law.excess(problem.indices[0] - TINY**3)


@settings(max_examples=100)
@given(boxes())
def test_the_search_and_the_reduction_equal_the_boxes_own_dp(problem):
    result = certified(problem)
    assert result.status == "optimal"
    assert result.value == optimum(problem) == prophets.optimum(problem.capped)


@pytest.mark.parametrize("shape", [scattered, long_shots])
def test_a_tree_equals_the_boxes_own_dp(shape):
    problem = priced(shape(11, 0).variables)
    result = certified(problem)
    assert (result.value, result.certificate()["proof"]["argument"]["form"]) == (optimum(problem), "tree")


@pytest.mark.parametrize("shape", [scattered, long_shots])
def test_reach(shape):
    assert certified(priced(shape(150, 0).variables), time_limit=None).status == "optimal"
    assert certified(priced(shape(500, 0).variables), epsilon="1/1000", time_limit=None).status != "undecided"


@given(boxes(), st.data())
def test_policies_convert_both_ways_without_loss(problem, data):
    policy, capped_policy = any_policy(data, problem), any_policy(data, problem.capped)
    assert problem.capped.value(to_capped_policy(problem, policy)) >= problem.value(policy)
    assert problem.value(to_box_policy(problem, capped_policy)) == problem.capped.value(capped_policy)


@given(awkward_variables(5, negative=True))
def test_free_boxes_are_prophets(variables):
    assert optimum(free_boxes(Prophets(variables))) == prophets.optimum(Prophets(variables))


def test_a_box_that_is_not_worth_its_cost_stays_shut():
    result = certified(Pandora([Distribution({2: 1}), Distribution({10: 1}), DIE], [1, 1, 4]))
    assert (result.value, result.solution.order[0]) == (9, 1)
    assert certified(Pandora([DIE], [4])).solution.order == ()


def test_each_claim_can_fail():
    problem, best, poor = two_boxes(), StoppingPolicy((1, 0)), StoppingPolicy((0,))
    with pytest.raises(ClaimViolation, match=r"claim-6\.2"):
        lemmas.claim_6_2(Ledger(), problem, best, Rational(77))
    with pytest.raises(ClaimViolation, match=r"claim-6\.3"):
        lemmas.claim_6_3(Ledger(), problem, best, poor)
    with pytest.raises(ClaimViolation, match=r"theorem-6\.1"):
        lemmas.theorem_6_1(Ledger(), Rational(1), Rational(78), Rational(78), Rational(77))


def test_the_checker_does_not_trust_the_indices():
    proof, problem = ProphetsProof(Level(Rational(0))), Pandora([DIE], [1])
    check_bound(problem, Rational(5, 2), proof)
    with pytest.raises(InvalidProof, match="level"):
        check_bound(problem, Rational(2), proof)
    misled = Pandora([DIE], [1])
    vars(misled)["indices"] = (Rational(3) - TINY,)
    with pytest.raises(InvalidProof, match="box 0"):
        check_bound(misled, Rational(5, 2), proof)


@pytest.mark.parametrize("limit", [0, None])
def test_tampering_proves_nothing_false(limit):
    certificate = certified(priced(scattered(3, 1, atoms=3).variables), time_limit=limit).certificate()
    for changed in accepted_tamperings(certificate):
        best, stated = optimum(load(changed["instance"])), changed["result"]
        assert Rational(stated["value"]) <= best <= Rational(stated["bound"])
        assert stated["status"] != "optimal" or Rational(stated["value"]) == best


@pytest.mark.parametrize(
    ("costs", "message"), [([-1], "negative"), ([1, 1], "2 costs"), ("1", "list"), (["dear"], "cost of")]
)
def test_bad_costs_are_named(costs, message):
    with pytest.raises(InputError, match=message):
        Pandora([DIE], costs)


def test_every_box_of_a_file_needs_a_cost():
    data = dump(two_boxes())
    del data["variables"][1]["cost"]
    with pytest.raises(InputError, match=r"variables\[1\].*'cost' is missing"):
        load(data)
