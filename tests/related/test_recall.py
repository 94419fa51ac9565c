import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import (
    Distribution,
    IndexPolicy,
    InputError,
    Pandora,
    PandoraWithRecall,
    Rational,
    check,
    solve,
    verify,
)
from exactstoch.related.pandora_recall import reference
from tests.support import TINY, awkward_variables, certified

PRIZES = [Distribution({0: "1/2", 10: "1/2"}), Distribution({4: "9/10", 20: "1/10"}, name="B")]
BOXES = PandoraWithRecall(PRIZES, [1, "1/2"])


@st.composite
def awkward_boxes(draw):
    variables = draw(awkward_variables(5, negative=True))
    return PandoraWithRecall(
        variables, [draw(st.sampled_from([0, TINY, "1/2", 1, 3, 50])) for _ in variables]
    )


def test_recall_is_worth_more_than_commitment():
    assert certified(BOXES).value == Rational(69, 10)
    assert certified(Pandora(PRIZES, BOXES.costs)).value == Rational(131, 20)
    assert solve(BOXES).to_json()["solution"] == {"indices": ["8", "15"]}


@given(awkward_boxes())
def test_weitzman_agrees_with_brute_force_and_commitment_is_no_better(problem):
    result = certified(problem)
    assert (result.status, result.value) == ("optimal", reference.optimum(problem))
    assert solve(problem.committed).value <= result.value
    assert "index" not in check(problem, result).reason


@given(awkward_boxes(), st.data())
def test_any_indices_are_valued_as_they_play(problem, data):
    levels = st.sampled_from([-2, 0, 1, 2, 2 + TINY, 4, 5, 8, 20, 1000])
    policy = IndexPolicy([data.draw(levels) for _ in problem.costs])
    assert problem.value(policy) == reference.value(problem, policy)


def test_the_earlier_box_comes_first_on_a_tie_and_a_prize_at_the_index_stops():
    policy = IndexPolicy([10, 10])
    assert [policy.next_box(seen) for seen in ([], [0], [10], [0, 4])] == [0, 1, None, None]
    assert BOXES.value(policy) == -1 + Rational(10 + Rational(28, 5) - Rational(1, 2), 2)
    with pytest.raises(InputError, match="stops after 1"):
        policy.next_box([10, 4])


def test_a_wrong_index_is_named():
    poor, harmless = check(BOXES, IndexPolicy([8, "51/10"])), check(BOXES, IndexPolicy([9, 15]))
    assert (poor.verdict, poor.value) == ("suboptimal", Rational(131, 20))
    assert poor.reason.endswith("; the index of B is 15, not 51/10 (5.1)")
    assert (harmless.verdict, harmless.reason.endswith("although the index of box 0 is 8, not 9")) == (
        "accepted",
        True,
    )
    many = check(PandoraWithRecall(PRIZES[:1] * 5, [1] * 5), IndexPolicy([1, 2, 3, 11, 12]))
    assert many.reason.endswith("box 2 is 8, not 3; and 2 more are wrong")


def test_indices_that_mean_the_same_are_not_called_wrong():
    problem = PandoraWithRecall(PRIZES, [0, 100])
    assert check(problem, IndexPolicy([10**9, 0])).reason == "the solution is optimal, worth 5"


def test_a_tolerance_reads_a_rounded_index_as_weitzmans():
    problem = PandoraWithRecall([PRIZES[0], Distribution({0: "1/2", 20: "1/2"})], [1, 6 - TINY])
    assert check(problem, IndexPolicy([8.0, 8.0])).verdict == "suboptimal"
    verdict = check(problem, IndexPolicy([8.0, 8.0]), tolerance=1e-9)
    assert (verdict.verdict, "although" in verdict.reason) == ("accepted", False)


def test_the_bound_for_commitment_proves_nothing_here():
    certificate = solve(BOXES).certificate()
    certificate["result"] |= {"solution": {"indices": ["8", "5"]}, "value": "131/20", "bound": "131/20"}
    assert "69/10" in verify(certificate).reason
    assert not verify({**certificate, "proof": {"argument": {"form": "level", "level": "8"}}})
    with pytest.raises(InputError):
        verify({**certificate, "proof": solve(BOXES.committed).certificate()["proof"]})
