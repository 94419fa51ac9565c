"""Forged brackets are refused, and answers on laws get only the verdicts that enclosures prove."""

import copy
import json

import pytest

from exactstoch import (
    AdaptiveProbeMax,
    InputError,
    Pandora,
    ProbeMax,
    Prophets,
    Rational,
    StoppingPolicy,
    Subset,
    TopR,
    check,
    dump,
    load,
    solve,
    verify,
)
from exactstoch.errors import InternalError
from exactstoch.infinite.search.chords import Chords
from exactstoch.laws import Exponential, Pareto, Uniform
from exactstoch.testing import Shape, fuzz, vectors
from proofs_check.engine.planting import Edit
from tests.laws.cases import MIX

THREE = Prophets([Uniform(0, 1)] * 3)
PAIR = ProbeMax([Exponential(1), Exponential(1), Exponential(2)], 2)
BEST = StoppingPolicy([0, 1, 2], ["5/8", "1/2", 0])


@pytest.fixture(
    scope="module",
    params=[Prophets(MIX), Pandora(MIX, ["1/8"] * 5), TopR(MIX, 3, 2), AdaptiveProbeMax(MIX, 2)],
)
def certificate(request):
    return solve(request.param, epsilon="1/100").certificate()


def scaled(holder, key, factor):
    holder[key] = str(Rational(holder[key]) * Rational(factor))


def lower_the_values(certificate):
    law = certificate["proof"]["upper"][1]
    law["values"] = [str(Rational(value) * Rational(999, 1000)) for value in law["values"]]


def drop_the_far_tail(certificate):
    law = certificate["proof"]["upper"][1]
    law["values"].pop()
    last = law["probabilities"].pop()
    law["probabilities"][-1] = str(Rational(law["probabilities"][-1]) + Rational(last))


def use_only_the_mean(certificate):
    certificate["proof"]["upper"][1].update(values=["3"], probabilities=["1"])


FORGERIES = [
    (lower_the_values, "not above it"),
    (drop_the_far_tail, "not above it"),
    (use_only_the_mean, "not above it"),
    (lambda c: c["proof"]["upper"][1].update(slack="0"), "not above it"),
    (lambda c: c["proof"]["upper"][1].update(slack="1"), "add up to more"),
    (lambda c: c["proof"]["upper"].__setitem__(1, None), "needs a finite law"),
    (lambda c: c["proof"]["upper"].pop(), "one entry for each"),
    (lambda c: scaled(c["proof"]["upper"][1]["probabilities"], 0, 2), "sum to 1"),
    (lambda c: c["proof"]["upper"][1]["values"].__setitem__(0, "-1"), "not be negative"),
    (lambda c: c["proof"].update(bits=10**6), "bits must be"),
    (lambda c: scaled(c["proof"], "finite_bound", "9/10"), ""),
    (lambda c: c["result"].update(value=c["result"]["bound"], status="optimal"), "worth only"),
    (lambda c: c["result"].update(bound=c["result"]["value"], status="optimal"), "add up to more"),
    (lambda c: c["result"].update(status="optimal"), "do not show the status"),
    (lambda c: c["instance"]["variables"][1].update(shape="7/5"), "not above it"),
    (lambda c: c["instance"]["variables"][1].update(shape="3"), "worth only"),
]


@pytest.mark.parametrize("forge, fault", FORGERIES)
def test_a_forged_bracket_is_refused(certificate, forge, fault):
    forged = copy.deepcopy(certificate)
    forged["result"].get("details", {}).pop("prophet_bounds", None)
    forge(forged)
    verification = verify(forged)
    assert not verification and fault in verification.reason


@pytest.mark.parametrize(
    "function, old, new",
    [
        (Chords.upper, "slack = round_up(", "slack = 0 * round_up("),
        (Chords.upper, "max(self.excess(t) - law.excess(t)", "min(self.excess(t) - law.excess(t)"),
        (Chords.excess, "self._at(t)[1]", "self._at(t)[1] * Rational(15, 16)"),
    ],
    ids=["the far tail is forgotten", "the slack is too small", "the chords are too low"],
)
def test_a_fault_planted_in_the_bracket_is_caught_by_the_checker(function, old, new):
    with Edit(function, old, new).planted(), pytest.raises(InternalError, match="the checker refused"):
        solve(TopR([Pareto(1, 2)] * 3, 3, 2), epsilon="1/100")


@pytest.mark.parametrize(
    "problem, answer, options, verdict, words",
    [
        (THREE, BEST, {}, "accepted", "which is optimal"),
        (THREE, StoppingPolicy([2, 1, 0]), {}, "accepted", "which is optimal"),
        (THREE, StoppingPolicy([0, 1, 2], ["0.6", "1/2", 0]), {}, "suboptimal", "the optimum is between"),
        (THREE, StoppingPolicy([0, 1, 2], ["0.6", "1/2", 0]), {"epsilon": "1e-3"}, "accepted", "falls short"),
        (
            THREE,
            {"solution": StoppingPolicy([0, 1, 2], ["0.6", "1/2", 0]), "status": "optimal"},
            {"epsilon": "1e-3"},
            "wrong-status",
            "says optimal",
        ),
        (THREE, StoppingPolicy([0, 0]), {}, "infeasible-solution", "twice"),
        (THREE, {"solution": BEST, "status": "optimal"}, {}, "accepted", "which is optimal"),
        (
            Prophets([Exponential(1)] * 2),
            {"solution": StoppingPolicy([0, 1], [1, 0]), "status": "optimal"},
            {},
            "undecided",
            "cannot confirm the status optimal",
        ),
        (THREE, {"solution": BEST, "value": "89/128"}, {}, "accepted", "89/128"),
        (THREE, {"solution": BEST, "value": "0.695"}, {}, "wrong-value", "not 0.695"),
        (THREE, {"solution": BEST, "value": "0.695"}, {"tolerance": "1e-3"}, "accepted", "forgiven"),
        (THREE, {"solution": BEST, "value": "0.695", "bound": 1}, {}, "accepted", "'bound'"),
        (THREE, {"solution": BEST, "value": "0.696", "bound": 1}, {}, "wrong-value", "less than 0.696"),
        (THREE, {"solution": BEST, "value": 0, "bound": 0, "status": "optimal"}, {}, "wrong-value", "not 0"),
        (THREE, {"solution": BEST, "value": "89/128", "bound": 1, "status": "optimal"}, {}, "accepted", "89"),
        (THREE, 0.6953125, {"tolerance": "1e-9"}, "accepted", "agrees"),
        (THREE, 0.6954, {"tolerance": "1e-9"}, "wrong-value", "not 0.6954"),
        (THREE, {"status": "unbounded"}, {}, "wrong-status", "has an optimum"),
        (PAIR, Subset([0, 1]), {"epsilon": "1e-3"}, "accepted", "between"),
        (PAIR, Subset([0, 2]), {}, "suboptimal", "between 1.16"),
        (
            PAIR,
            {"solution": Subset([0, 1]), "value": 1.5},
            {"epsilon": "1e-2"},
            "undecided",
            "give a tolerance",
        ),
        (
            PAIR,
            {"solution": Subset([0, 1]), "value": 1.5},
            {"epsilon": "1e-2", "tolerance": "1e-4"},
            "accepted",
            "forgiven",
        ),
        (
            PAIR,
            {"solution": Subset([0, 1]), "value": 1.501},
            {"epsilon": "1e-2", "tolerance": "1e-4"},
            "wrong-value",
            "not 1.501",
        ),
        (PAIR, Subset([0, 1]), {"time_limit": 0}, "undecided", "time limit"),
    ],
)
def test_verdicts(problem, answer, options, verdict, words):
    found = check(problem, answer, **options)
    assert (found.verdict, words in found.reason) == (verdict, True), found.reason


def test_our_own_result_is_accepted(certificate):
    problem = load(certificate["instance"])
    assert check(problem, certificate, epsilon="1/50")


def test_the_commands_take_laws(run, tmp_path):
    (tmp_path / "i.json").write_text(json.dumps(dump(THREE)))
    (tmp_path / "a.json").write_text('{"solution": {"order": [0]}}')
    code, out, _ = run(f"solve {tmp_path}/i.json --certificate {tmp_path}/c.json")
    assert (code, "at least 0.695312" in out, "at most 0.695312" in out) == (0, True, True)
    assert run(f"verify {tmp_path}/c.json --instance {tmp_path}/i.json")[0] == 0
    assert run(f"check {tmp_path}/i.json {tmp_path}/c.json")[0] == 0
    code, out, _ = run(f"check {tmp_path}/i.json {tmp_path}/a.json")
    assert (code, "The best solution found, worth at least" in out) == (1, True)
    code, _, err = run(f"solve {tmp_path}/i.json --epsilon 0")
    assert (code, "epsilon is 0" in err) == (2, True)


@pytest.mark.parametrize("problem", ["prophets", "pandora", "probemax", "top-r", "adaptive-probemax"])
def test_fuzzing_on_request_passes_a_right_solver(problem):
    def right(instance):
        return solve(instance, epsilon="1/100")

    report = fuzz(
        problem, right, only=["continuous"], epsilon="1/20", cases=6, seed=0, shape=Shape(max_size=3)
    )
    assert report.accepted == 6


def test_fuzzing_catches_and_shrinks_a_solver_that_takes_any_order():
    def as_given(instance):
        return {"solution": {"order": list(range(len(instance["variables"])))}}

    [failure] = fuzz("prophets", as_given, takes_json=True, only=["continuous"], seed=0).failures
    assert failure.verdict == "suboptimal" and len(failure.instance["variables"]) == 2
    assert all("law" in x for x in failure.instance["variables"])
    with pytest.raises(InputError, match="epsilon is 0"):
        fuzz("prophets", as_given, only=["continuous"], epsilon=0)


def test_fuzzing_starts_from_instances_with_laws():
    assert fuzz("prophets", solve, from_=Prophets(MIX), epsilon="1e-3", cases=10, seed=0).accepted == 10


def test_vectors_on_request_give_enclosures():
    for vector in vectors("pandora", count=5, only=["continuous"]):
        value, bound = (Rational(vector["answer"][key]) for key in ("value", "bound"))
        assert bound >= value >= (1 - Rational(vector["answer"].get("epsilon", 0))) * bound
