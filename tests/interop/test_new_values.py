"""A policy that was learnt from observations, used on the next one."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import exactstoch as es
from exactstoch import Distribution, Rational, StoppingPolicy, solve
from exactstoch.prophets.wording import describe_policy
from tests.support import awkward_law

COIN, SURE = Distribution({0: "1/2", 2: "1/2"}), Distribution({1: 1})
LONG_SHOT = Distribution({0: "9/10", 4: "1/10"})


@given(st.lists(st.tuples(awkward_law(negative=True), st.integers(0, 2)), max_size=4))
def test_a_cutoff_is_the_value_of_the_rest_and_decides_as_the_threshold_does(boxes):
    problem = es.Pandora([law for law, _ in boxes], [cost for _, cost in boxes])
    policy = solve(problem).solution
    cutoffs = problem.cutoffs(policy)
    assert cutoffs == problem.cutoffs(StoppingPolicy(policy.order))
    for step, (box, threshold, cutoff) in enumerate(
        zip(policy.order, policy.thresholds, cutoffs, strict=True)
    ):
        assert cutoff == problem.value(StoppingPolicy(policy.order[step + 1 :]))
        assert threshold == min((x for x in problem.variables[box].values if x >= cutoff), default=None)
    assert problem.value(StoppingPolicy(policy.order, cutoffs)) == problem.value(policy)


def test_the_words_give_the_cutoff_and_the_saved_solution_its_threshold():
    result = solve(es.Prophets([Distribution({0: "1/2", 12886: "1/2"}), Distribution({11778: 1})]))
    assert "variable 0: take it if it is at least 11778\n" in str(result)
    assert result.to_json()["solution"]["thresholds"] == ["12886", "11778"]
    boxes = solve(es.Pandora([Distribution({0: "1/2", 100: "1/2"}), Distribution({30: 1})], [1, 5]))
    assert "variable 0: take it if it is at least 25;" in str(boxes)


def test_the_words_never_change_a_decision_on_a_listed_value():
    close = Distribution({"0.33333333": "1/2", 1: "1/2"})
    third = Distribution({Rational(10**20, 3 * 10**20 + 1): 1})
    assert describe_policy([close, third], StoppingPolicy([0, 1]))[1].endswith("about 0.333333333333333")
    assert describe_policy([COIN, SURE], StoppingPolicy([0, 1], [None, 1]))[1].endswith(
        "pass, though waiting is worth 1"
    )
    assert describe_policy([Distribution({0: 1}), SURE], StoppingPolicy([0, 1]))[1].endswith(
        "at least 1, which no listed value is"
    )


def test_an_adaptive_policy_switches_where_its_branches_are_worth_the_same():
    problem = es.AdaptiveProbeMax([COIN, SURE, LONG_SHOT], 2)
    policy = solve(problem).solution
    assert "not listed, follow the nearest" in str(solve(problem))
    # After x, the sure 1 is worth max(x, 1) and the long shot 0.9 x + 0.4. They meet at 2/3.
    seen = (-1, 0, "0.666", "0.667", 1.5, 2, 3, 9)
    assert [problem.next_probe(policy, [x]) for x in seen] == [1, 1, 1, 2, 2, 2, 2, 2]
    assert problem.next_probe(policy, [1.5, 0.25]) is None
    with pytest.raises(es.InputError, match="stops after 2"):
        problem.next_probe(policy, [1.5, 0, 0])
    with pytest.raises(es.InfeasibleSolution):
        es.AdaptiveProbeMax([COIN], 2).next_probe(policy)


@given(st.lists(awkward_law(), max_size=4), st.integers(0, 3), st.booleans(), st.data())
def test_stepping_stays_feasible_and_is_literal_on_listed_values(laws, k, listed, data):
    problem = es.AdaptiveProbeMax(laws, k)
    policy, seen, probed = solve(problem).solution, [], []
    while (probe := problem.next_probe(policy, seen)) is not None:
        assert not listed or probe == policy.next_probe(seen)
        probed.append(probe)
        seen.append(data.draw(st.sampled_from(laws[probe].values) if listed else st.fractions(0, 9)))
    assert not listed or policy.next_probe(seen) is None
    assert len(set(probed)) == len(probed) <= k
