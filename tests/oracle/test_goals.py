"""`check` with another goal than the optimum: none, Weitzman's indices, or the prophet's value."""

import json
from fractions import Fraction

import pytest

from exactstoch import (
    Column,
    Distribution,
    FixedOrderProphets,
    IndexPolicy,
    InputError,
    LinearProgram,
    PandoraWithRecall,
    ProbeMax,
    Prophets,
    RandomOrderProphets,
    Rational,
    Row,
    StoppingPolicy,
    check,
    dump,
    load,
    solve,
)
from exactstoch.laws import Exponential, Normal, Uniform
from tests.cli.running import both_ways, saved
from tests.cli.running import run as command
from tests.examples import EXAMPLES

COIN, SURE = Distribution({0: "1/2", 100: "1/2"}), Distribution({40: 1})
BOX = PandoraWithRecall([COIN], [10])
PROGRAM = LinearProgram("max", [Column("x", 2), Column("y", 1)], [Row("r", {"x": 1, "y": 1}, upper=1)], 5)


@pytest.mark.parametrize(
    ("problem", "solution", "value"),
    [
        (ProbeMax([COIN, SURE], 1), {"subset": [1]}, 40),
        (ProbeMax([COIN, SURE], 1, sense="min"), {"subset": [0]}, 50),
        (ProbeMax([Exponential(1), Exponential(2)], 1), {"subset": [1]}, 0.5),
        (ProbeMax([Exponential(1), Exponential(2)], 1, sense="min"), {"subset": [0]}, 1),
        (PROGRAM, {"columns": {"x": 0.25, "y": 0}}, 5.5),
    ],
)
def test_a_poor_solution_passes_without_optimality_only_if_it_is_true_to_itself(problem, solution, value):
    def verdict(no_optimality=True, **claims):
        answer = {"solution": solution, **claims}
        return check(problem, answer, tolerance="1e-6", no_optimality=no_optimality).verdict

    assert (verdict(), verdict(value=value), verdict(no_optimality=False)) == (
        "accepted",
        "accepted",
        "suboptimal",
    )
    assert verdict(value=value * 1.0001) == "wrong-value"
    assert verdict(status="optimal") == verdict(status="infeasible") == "wrong-status"
    assert check(problem, {"value": value}, tolerance="1e-6", no_optimality=True).verdict == "wrong-value"


@pytest.mark.parametrize("name", EXAMPLES)
def test_our_own_results_pass_without_optimality(name):
    problem = load(EXAMPLES[name])
    assert check(problem, solve(problem), no_optimality=True)


def test_without_optimality_a_point_must_still_be_feasible():
    def verdict(program, x):
        return check(
            program, {"solution": {"columns": {"x": x}}}, tolerance="1e-9", no_optimality=True
        ).verdict

    assert (verdict(PROGRAM, 1 + 1e-12), verdict(PROGRAM, 1 + 1e-6)) == ("accepted", "infeasible-solution")
    barely = LinearProgram("max", [Column("x", 1, "1.000000000001")], [Row("r", {"x": 1}, upper=1)])
    assert verdict(barely, 1) == "infeasible-solution"
    assert verdict(LinearProgram("max", [Column("x", 1)], []), 3) == "accepted"


def test_the_index_of_a_million_does_not_pass_for_80(tmp_path):
    files = saved(tmp_path, "box", dump(BOX)), saved(tmp_path, "answer", {"solution": {"indices": [1000000]}})
    assert command("check", *files)[0] == 0
    code, words, data = both_ways("check", *files, "--exact-indices")
    assert (code, data["verdict"], words) == (
        1,
        "wrong-value",
        "wrong-value: the index of box 0 is 80, not 1000000\n",
    )


@pytest.mark.parametrize(
    ("problem", "index"),
    [
        (BOX, 80),
        (PandoraWithRecall([COIN], [70]), -20),
        (PandoraWithRecall([COIN], [10], sense="min"), 20),
        (PandoraWithRecall([Uniform(0, 1)], ["1/8"]), Fraction(1, 2)),
        (PandoraWithRecall([Uniform(0, 4)], ["1/8"], sense="min"), 1),
    ],
)
def test_an_index_may_be_off_by_just_the_tolerance(problem, index):
    def judged(factor, tolerance):
        return check(
            problem, IndexPolicy([index * Fraction(factor)]), exact_indices=True, tolerance=tolerance
        )

    assert judged(1, 0)
    assert not judged("1.000000000000000000001", 0)
    for edge, beyond in (("1.000001", "1.0000010001"), ("0.999999", "0.9999989999")):
        assert judged(edge, "1e-6").forgiven >= abs(index) * Fraction(1, 10**6)
        assert judged(beyond, "1e-6").verdict == "wrong-value"


@pytest.mark.parametrize(
    ("law", "cost", "index", "verdict"),
    [
        (COIN, 0, 100, "accepted"),
        (COIN, 0, 1000, "accepted"),
        (COIN, 0, 99, "wrong-value"),
        (Uniform(0, 1), 0, 1, "accepted"),
        (Uniform(0, 1), 0, 0.9, "wrong-value"),
        (Normal(0, 1), 0, 50, "accepted"),
        (COIN, 50, 1e-14, "accepted"),
        (COIN, 50, 1e-6, "wrong-value"),
        (Exponential(1), "1/2", 0.6931471805599453, "accepted"),
        (Exponential(1), "1/2", 0.693147, "wrong-value"),
    ],
)
def test_the_indices_of_free_boxes_and_those_at_0_or_irrational(law, cost, index, verdict):
    problem = PandoraWithRecall([law], [cost])
    assert check(problem, IndexPolicy([index]), exact_indices=True, tolerance="1e-9").verdict == verdict


def test_exact_indices_must_be_given():
    answers = [{"value": 40}, {"solution": {"indices": []}}, {"status": "unsupported"}]
    verdicts = [check(BOX, answer, exact_indices=True).verdict for answer in answers]
    assert verdicts == ["malformed", "infeasible-solution", "undecided"]


@pytest.mark.parametrize(
    ("problem", "lost"),
    [
        (FixedOrderProphets([SURE, COIN]), Rational(2, 7)),
        (FixedOrderProphets([SURE, COIN], sense="min"), None),
        (RandomOrderProphets([SURE, COIN]), Rational(1, 7)),
        (FixedOrderProphets([Distribution({60: 1}), COIN], sense="min"), Rational(2, 3)),
        (Prophets([Uniform(0, 1)] * 2), Rational(1, 16)),
        (Prophets([Uniform(0, 1)] * 2, sense="min"), Rational(1, 8)),
    ],
)
def test_epsilon_is_a_share_of_the_prophets_value(problem, lost):
    result, margin = solve(problem), 0 if problem._is_finite else Rational(1, 10**4)
    for answer, miss in ((result.solution, "suboptimal"), ({"value": result.value}, "wrong-value")):
        if lost is not None:
            assert check(problem, answer, against="prophet", epsilon=lost + margin, tolerance=margin / 10)
        below = (lost or 1) - Rational(1, 10**4)
        assert check(problem, answer, against="prophet", epsilon=below).verdict == miss


def test_against_the_prophet_other_claims_still_hold():
    problem, options = FixedOrderProphets([SURE, COIN]), {"against": "prophet", "epsilon": "1/2"}
    first = StoppingPolicy([0, 1], [0, 0])
    assert check(problem, first, **options).reason == (
        "the solution is worth 40, and the prophet gets 70; the shortfall is at most 42.9% of that"
    )
    assert check(problem, {"solution": first, "value": 41}, **options).verdict == "wrong-value"
    assert check(problem, {"solution": first, "status": "optimal"}, **options).verdict == "wrong-status"
    assert check(problem, 70, **options).verdict == "wrong-value"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"against": "prophet"}, "is for the prophet problems, not for probemax"),
        ({"exact_indices": True}, "is for pandora-recall"),
        ({"against": "oracle"}, "choose one of optimum, prophet"),
        ({"no_optimality": "yes"}, "give true or false"),
        ({"against": "prophet", "no_optimality": True}, "keep one"),
    ],
)
def test_an_option_that_does_not_fit_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        check(ProbeMax([COIN], 1), 50, **options)


def test_each_line_gets_the_options_of_its_problem(tmp_path):
    lines = [
        {"instance": dump(BOX), "answer": {"solution": {"indices": [81]}}},
        {"instance": dump(FixedOrderProphets([SURE, COIN])), "answer": {"value": 50}},
        {"instance": dump(ProbeMax([COIN], 1)), "answer": {"value": 50}},
        {"instance": dump(BOX), "answer": {"value": 40}, "no_optimality": True},
    ]
    (path := tmp_path / "lines.jsonl").write_text("".join(json.dumps(line) + "\n" for line in lines))
    *judged, refused = map(
        json.loads,
        command("check", "--lines", path, "--exact-indices", "--against", "prophet")[1].splitlines(),
    )
    assert [line["verdict"] for line in judged] == ["wrong-value", "wrong-value", "accepted"]
    assert "differs from --no-optimality" in refused["error"]


@pytest.mark.parametrize(
    ("answer", "advice"),
    [
        ({"value": 1e-17}, "add --absolute-tolerance 1e-9."),
        ({"value": 1e-3}, ""),
    ],
)
def test_a_miss_at_0_names_the_option_that_would_forgive_it(run, tmp_path, answer, advice):
    instance = {
        "format": 1,
        "problem": "max-min",
        "machines": [{"capacity": None, "demand": [1]}],
        "jobs": [],
    }
    code, _, err = run(
        f"check {saved(tmp_path, 'i', instance)} {saved(tmp_path, 'a', answer)} --tolerance 1e-9"
    )
    assert (code, err.strip().rpartition(", ")[2]) == (1, advice)
