import pytest

from exactstoch import (
    AdaptivePolicy,
    AdaptiveProbeMax,
    Distribution,
    InfeasibleSolution,
    InputError,
    PolicyNode,
    Rational,
    check,
    solve,
)
from exactstoch.adaptive.wording import describe_gain, describe_policy
from tests.adaptive.instances import KNOWN_GAP, any_graph, small, value_by_paths

COIN = Distribution({0: "1/2", 1: "1/2"})
BEST = AdaptivePolicy((PolicyNode(0, {0: 1, 2: 2}), PolicyNode(1), PolicyNode(2)))


def policy(*nodes):
    return AdaptivePolicy(tuple(PolicyNode(probe, dict(enumerate(targets))) for probe, *targets in nodes))


def ladder(depth):
    """Two nodes in each layer, joined to both of the next, so that there are 2^depth paths."""
    layers = [(2 * layer + side, 2 * layer + 1, 2 * layer + 2) for layer in range(depth) for side in (0, 1)]
    return policy(*layers[1:], (2 * depth,), (2 * depth + 1,))


def test_value_and_feasibility_agree_with_walking_every_path():
    outcomes = set()
    for seed in range(400):
        problem = small(seed)
        graph = any_graph(problem, seed)
        expected = value_by_paths(problem, graph)
        outcomes.add(expected is None)
        if expected is None:
            with pytest.raises(InfeasibleSolution):
                problem.value(graph)
        else:
            assert problem.value(graph) == expected
    assert outcomes == {True, False}


def test_a_graph_with_countless_paths_is_valued_without_walking_them():
    assert AdaptiveProbeMax([COIN] * 202, 101).value(ladder(100)) == 1 - Rational(1, 2**101)
    with pytest.raises(InfeasibleSolution, match="longer than k = 100"):
        AdaptiveProbeMax([COIN] * 202, 100).value(ladder(100))


@pytest.mark.parametrize(
    ("nodes", "message"),
    [
        ([(0, 1), (1, 0)], "cycle through nodes"),
        ([(0, 0)], "cycle through nodes 0 -> 0"),
        ([(0,), (1, 2), (2, 1)], "cycle"),
        ([(0, 1), (0,)], "path to node 1 probes variable 0 twice"),
        ([(0, 1, 2), (1, 3), (2, 3), (1,)], "path to node 3 probes variable 1 twice"),
        ([(0, 1, 2), (1, 3), (2, 3), (2,)], "path to node 3 probes variable 2 twice"),
        ([(0, 1), (1, 2), (2, 3), (3,)], "path to node 3 is longer than k = 3"),
        ([(0, 1, 2), (1, 2), (2, 3), (3,)], "path to node 3 is longer than k = 3"),
        ([(0, 1)], "dangling node 1"),
        ([(0, -1)], "dangling node -1"),
        ([(4,)], "probes variable 4, but there are 4"),
        ([(-1,)], "probes variable -1"),
    ],
)
def test_each_fault_is_named(nodes, message):
    with pytest.raises(InfeasibleSolution, match=message):
        AdaptiveProbeMax([COIN] * 4, 3).value(policy(*nodes))


def test_only_paths_that_can_occur_count():
    problem = AdaptiveProbeMax([COIN], 1)
    assert problem.value(AdaptivePolicy((PolicyNode(0, {7: 1}), PolicyNode(0)))) == Rational(1, 2)
    assert problem.value(AdaptivePolicy(())) == 0
    with pytest.raises(InfeasibleSolution, match="k = 0"):
        AdaptiveProbeMax([COIN], 0).value(policy((0,)))


def test_a_policy_runs_step_by_step():
    assert [BEST.next_probe(seen) for seen in ([], [0], ["2"], [2.0], [0, 1], [5])] == [
        0,
        1,
        2,
        2,
        None,
        None,
    ]
    assert AdaptivePolicy(()).next_probe() is None
    with pytest.raises(InputError, match="stops after 2"):
        BEST.next_probe([0, 1, 1])


def test_a_policy_prints_as_a_tree():
    assert describe_policy(KNOWN_GAP.variables, BEST)[1:] == [
        "  probe variable 0",
        "    if 0: probe variable 1",
        "    if 2: probe variable 2",
    ]
    assert describe_policy([], AdaptivePolicy(())) == ["Probe nothing."]


def test_shared_nodes_are_printed_once_and_long_trees_are_cut():
    assert "go on as at [3]" in "\n".join(describe_policy([COIN] * 8, ladder(3)))
    lines = describe_policy([COIN] * 202, ladder(100))
    assert len(lines) <= 62
    assert "201 nodes" in lines[-1]


def test_the_gain_over_a_fixed_set_is_reported():
    result = solve(KNOWN_GAP)
    assert result.details.fixed_value == Rational(3, 2)
    assert "gains over it by 1/10" in str(result)
    assert "gains nothing" in describe_gain([COIN], COIN.mean, [0], COIN.mean)[1]
    assert "falls short" in describe_gain([COIN], COIN.mean / 2, [0], COIN.mean)[1]


def test_rounded_keys_are_forgiven_within_the_tolerance():
    problem = AdaptiveProbeMax([Distribution({"1/3": "1/2", 2: "1/2"}), Distribution({1: 1})], 2)
    answer = {"solution": {"policy": [{"probe": 0, "next": {"0.3333333333": 1}}, {"probe": 1}]}}
    assert check(problem, answer).verdict == "suboptimal"
    assert check(problem, answer, tolerance="1e-9").verdict == "accepted"


@pytest.mark.parametrize(
    ("nodes", "seen", "fault"),
    [
        ([PolicyNode(0, {0: 5})], [0], "dangling node 5"),
        ([PolicyNode(0, {0: 5})], [], "dangling node 5"),
        ([PolicyNode(0, {0: -1}), PolicyNode(1)], [0], "dangling node -1"),
        ([PolicyNode(0, {0: 1}), PolicyNode(1, ranges={0: 2})], [0, 1], "dangling node 2"),
        ([PolicyNode(0, {0: 1}), PolicyNode(1, {0: 0})], [0, 0], "cycle"),
        ([PolicyNode(0, ranges={float("nan"): 1}), PolicyNode(1)], [0], "the key nan"),
    ],
)
def test_running_a_broken_policy_raises_what_valuing_it_raises(nodes, seen, fault):
    with pytest.raises((InfeasibleSolution, InputError), match=fault) as valuing:
        AdaptiveProbeMax([COIN, COIN], 2).value(AdaptivePolicy(nodes))
    with pytest.raises(valuing.type) as running:
        AdaptivePolicy(nodes).next_probe(seen)
    assert str(running.value) == str(valuing.value)


def test_a_negative_position_is_never_the_next_probe():
    with pytest.raises(InfeasibleSolution, match="probes variable -1"):
        AdaptivePolicy([PolicyNode(-1)]).next_probe()
