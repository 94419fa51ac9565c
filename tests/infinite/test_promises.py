"""A scheme's promise on laws with infinitely many values is one about the true laws."""

import pytest

from exactstoch import (
    AdaptiveProbeMax,
    ClaimViolation,
    Distribution,
    Pandora,
    ProbeMax,
    Prophets,
    Rational,
    TopR,
    solve,
)
from exactstoch.infinite.search import promises
from exactstoch.laws import Exponential, Normal, Uniform

LAWS = [Exponential(1), Uniform(0, 2), Normal(1, 1), Distribution({0: "3/4", 4: "1/4"}), Uniform(1, 2)]
PROBLEMS = {
    "prophets": Prophets(LAWS),
    "pandora": Pandora(LAWS, ["1/10", "1/5", "1/2", 2, 0]),
    "probemax": ProbeMax(LAWS, 3),
    "small r": TopR(LAWS, 3, 2),
    "fallback": Prophets(LAWS, fallback=1),
}


@pytest.mark.parametrize("guesses", ["guided", "relaxation"])
@pytest.mark.parametrize("name", PROBLEMS)
def test_a_guess_promises_much_of_the_value(name, guesses):
    result = solve(PROBLEMS[name], method="scheme", guesses=guesses, epsilon="1/10")
    assert result.value / 2 < result.details.promised <= result.value
    assert "The lemmas promise" in str(result)


def test_large_r_is_promised_on_the_true_laws():
    result = solve(TopR([Uniform(0, 1 + j % 3) for j in range(60)], 40, 30), method="scheme", epsilon="1/2")
    assert result.details.guesses_tried == 0 and result.value / 2 < result.details.promised < result.value


def test_one_variable_is_promised_its_mean_and_not_that_of_its_stand_in():
    result = solve(Prophets([Normal(0, 1)]), method="scheme", epsilon="1/10")
    assert Rational(398, 1000) < result.details.promised < Rational(39895, 100000)  # 1 / sqrt(2 pi)


@pytest.mark.parametrize("name", ["prophets", "pandora", "probemax", "small r"])
def test_loads_that_overrate_the_true_laws_are_caught(name, monkeypatch):
    monkeypatch.setattr(promises._TrueLoads, "excess", lambda *_: Rational(9))
    monkeypatch.setattr(promises, "_falling", lambda *_: {Rational(9): Rational(1)})
    with pytest.raises(ClaimViolation, match="promise"):
        solve(PROBLEMS[name], method="scheme", epsilon="1/10")


def test_an_adaptive_policy_is_promised_only_on_its_stand_ins():
    result = solve(AdaptiveProbeMax(LAWS[:2], 1), method="scheme", epsilon="1/10")
    assert result.to_json()["details"]["promised"] is None and result.claims["lemma-5.1"].held
    assert "finite laws that stood in" in str(result)
