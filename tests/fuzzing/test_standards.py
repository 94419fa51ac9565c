"""Under each option, a right suspect passes, and a slightly wrong one is caught, shrunk and replayed."""

import json
import math
import random
from dataclasses import replace
from pathlib import Path

import pytest

from exactstoch import (
    Distribution,
    FixedOrderProphets,
    IndexPolicy,
    InputError,
    ProbeMax,
    Prophets,
    Rational,
    StoppingPolicy,
    Subset,
    load,
    solve,
    value_bounds,
)
from exactstoch.laws import Exponential, Normal
from exactstoch.testing import Shape, assert_accepted, fuzz, replay, vectors
from tests.fuzzing.solvers import command

MODEST = Shape(max_size=4, extreme=False)


def caught(folder, problem, right, wrong, *, cases=30, **options):
    """The shrunk failure of the wrong suspect. Its file alone must tell the two apart."""
    assert fuzz(problem, right, cases=cases, seed=0, **options)
    [failure] = fuzz(problem, wrong, seed=0, save=folder, **options).failures
    assert failure.repeats
    assert replay(folder, right)
    assert [again.verdict for again in replay(folder, wrong).failures] == [failure.verdict]
    return failure


def indices(factor):
    def solver(problem):
        bounds = problem.index_bounds()
        return IndexPolicy(10**9 if known is None else float(known.low) * factor for known in bounds)

    return solver


@pytest.mark.parametrize("cases", [{}, {"sense": "min"}, {"only": ["law=exponential"], "epsilon": "1%"}])
def test_indices_that_are_a_thousandth_too_large(tmp_path, cases):
    options = {"tolerance": 1e-9, "exact_indices": True, "shape": MODEST, **cases}
    failure = caught(tmp_path, "pandora-recall", indices(1), indices(1.001), cases=10, **options)
    assert (failure.verdict, len(failure.instance["variables"])) == ("wrong-value", 1)
    assert failure.to_json()["exact_indices"] is True
    assert replay(tmp_path, indices(1.001), exact_indices=False)


def values_the_first(error):
    def solver(problem):
        first = Subset(range(min(problem.k, len(problem.variables))))
        value = value_bounds(problem, first, epsilon=0 if problem._is_finite else "1e-6").low
        return {"solution": first, "value": value * (1 + error * (len(first.subset) > 1))}

    return solver


@pytest.mark.parametrize("cases", [{}, {"sense": "min"}, {"only": ["law=uniform"], "tolerance": 1e-5}])
def test_code_that_values_a_given_solution(tmp_path, cases):
    right, wrong = values_the_first(0), values_the_first(Rational(1, 1000))
    failure = caught(tmp_path, "probemax", right, wrong, cases=10, no_optimality=True, shape=MODEST, **cases)
    assert (failure.verdict, len(failure.instance["variables"])) == ("wrong-value", 2)


def one_threshold(share):
    def solver(problem):
        n = len(problem.variables)
        return StoppingPolicy(range(n), [share * Prophets(problem.variables).prophet_value] * n)

    return solver


def test_half_of_the_prophet(tmp_path):
    right, wrong = one_threshold(Rational(1, 2)), one_threshold(Rational(2, 5))
    options = {"against": "prophet", "epsilon": "1/2", "shape": MODEST}
    failure = caught(tmp_path, "prophets-fixed", right, wrong, **options)
    assert (failure.verdict, len(failure.instance["variables"]) <= 3) == ("suboptimal", True)
    assert "the prophet gets" in failure.reason
    assert replay(tmp_path, wrong, no_optimality=True)


@pytest.mark.parametrize("only", [[], ["law=uniform"]])
def test_the_worst_ratio_is_to_the_prophet(only):
    def optimal(problem):
        return solve(problem, epsilon=0 if problem._is_finite else "1e-4").solution

    report = fuzz(
        "prophets-fixed", optimal, against="prophet", epsilon="1/2", cases=12, seed=0, only=only, shape=MODEST
    )
    assert report
    assert Rational(1, 2) <= report.worst_ratio < Rational(99, 100)
    assert "of the prophet's value" in report.summary


def best_or_nothing(chance, seed=0):
    coins, known = random.Random(seed), {}

    def solver(problem):
        if problem not in known:
            known[problem] = solve(problem, epsilon=0 if problem._is_finite else "1e-4").solution
        return known[problem] if coins.random() < chance else Subset([])

    return solver


@pytest.mark.parametrize("only", [[], ["law=exponential"]])
def test_a_promise_in_expectation(tmp_path, only):
    options = {"epsilon": "1/4", "repeats": 600, "shape": MODEST, "only": only}
    failure = caught(tmp_path, "probemax", best_or_nothing(0.75), best_or_nothing(0.5), cases=4, **options)
    assert (failure.verdict, len(failure.instance["variables"]), failure.times) == ("suboptimal", 1, 600)
    assert "in the mean of 600 answers" in failure.reason
    assert not fuzz("probemax", best_or_nothing(0.75), epsilon="1/4", seed=0)


def test_a_pass_says_what_shortfall_it_could_have_seen():
    problem = ProbeMax([Distribution({8: 1})], 1)
    few, many = (
        fuzz("probemax", best_or_nothing(0.8), epsilon="1/4", repeats=repeats, from_=problem, cases=1)
        for repeats in (1, 2000)
    )
    assert few
    assert Rational(1, 4) < many.visible_shortfall < Rational(1, 3) < 1 < few.visible_shortfall
    assert ("raise --repeats" in few.summary, "raise --repeats" in many.summary) == (True, False)
    assert many.to_json()["visible_shortfall"] == str(many.visible_shortfall)


def test_repeats_with_costs_and_against_the_prophet():
    coins, laws = random.Random(0), [Distribution({60: 1}), Distribution({0: "1/2", 100: "1/2"})]
    # The two rules cost 60 and 50, and the prophet pays 30.
    rules = [StoppingPolicy([0, 1], [60, 100]), StoppingPolicy([0, 1], [None, 100])]
    options = {
        "from_": FixedOrderProphets(laws, sense="min"),
        "cases": 1,
        "repeats": 400,
        "against": "prophet",
    }
    passes = [
        bool(fuzz("prophets-fixed", lambda _: coins.choice(rules), epsilon=e, **options))
        for e in ("5/6", "7/10", "1/2")
    ]
    assert passes == [True, False, False]


def test_repeats_of_a_linear_program():
    assert fuzz("lp", solve, repeats=3, cases=30, seed=0).accepted == 30

    def on_nothing(program):
        return solve(
            replace(program, columns=[replace(column, objective=0) for column in program.columns])
        ).solution or solve(program)

    assert fuzz("lp", on_nothing, repeats=3, seed=0).failures[0].verdict == "suboptimal"


def test_every_repeat_must_be_rightly_valued():
    calls = []

    def slips(problem):
        calls.append(problem)
        result = solve(problem)
        return {"solution": result.solution, "value": result.value + (len(calls) % 5 == 0)}

    assert (
        fuzz("probemax", slips, repeats=5, epsilon="1/2", cases=1, seed=0).failures[0].verdict
        == "wrong-value"
    )


@pytest.mark.parametrize(
    ("problem", "options", "message"),
    [
        ("rounding", {"repeats": 2}, "has no value"),
        ("lp", {"repeats": 0}, "give 1 or more"),
        ("lp", {"min_accepted": 2}, "from 0 to 1"),
        ("lp", {"against": "prophet"}, "is for the prophet problems"),
        ("prophets", {"only": ["all-probed"]}, "has no trait all-probed"),
        ("prophets", {"only": ["law=poisson", "continuous"]}, "is not continuous"),
        ("prophets", {"only": ["law=normal"], "shape": Shape(negative=False)}, "has negative values"),
        (
            "prophets",
            {
                "only": ["law=normal"],
                "from_": {
                    "format": 1,
                    "problem": "prophets",
                    "variables": [{"law": "exponential", "rate": 1}],
                },
            },
            "lacks the trait law=normal",
        ),
    ],
)
def test_options_that_do_not_fit_are_refused(problem, options, message):
    with pytest.raises(InputError, match=message):
        fuzz(problem, solve, **options)


def expected_maximum(cdf):
    def solver(problem):
        def below(level):
            return math.prod(cdf(x, level) for x in problem.variables)

        values = sorted({value for x in problem.variables for value in x.values})
        return sum(v * (below(v) - (below(values[i - 1]) if i else 0)) for i, v in enumerate(values))

    return solver


def test_an_expected_maximum(tmp_path):
    def blind_to_long_shots(x, level):
        return 1 if x.cdf(level) > Rational(49, 50) else x.cdf(level)

    right, wrong = expected_maximum(Distribution.cdf), expected_maximum(blind_to_long_shots)
    failure = caught(tmp_path, "probemax", right, wrong, only=["all-probed"])
    assert len(failure.instance["variables"]) == failure.instance["k"] == 1


def normal_rule(pi):
    def solver(problem):
        value = 0.0
        for x in reversed(problem.variables):
            z = (float(x.mean) - value) / float(x.sd)
            value += float(x.sd) * (z * math.erfc(-z / 2**0.5) / 2 + math.exp(-z * z / 2) / (2 * pi) ** 0.5)
        return value

    return solver


def test_code_for_normal_laws(tmp_path):
    options = {"only": ["law=normal"], "tolerance": 1e-6, "absolute_tolerance": 1e-9, "shape": MODEST}
    failure = caught(tmp_path, "prophets-fixed", normal_rule(math.pi), normal_rule(3.14), **options)
    assert [x["law"] for x in failure.instance["variables"]] == ["normal"]


def test_variations_keep_to_the_users_laws_when_asked():
    def laws_seen(**options):
        seen = []
        own = FixedOrderProphets([Normal(1, 2), Normal(3, 1), Exponential(2)])
        with pytest.warns(UserWarning, match="only 1 of 200 cases"):
            fuzz(
                "prophets-fixed",
                lambda data: (
                    seen.append(data) or (solve(own) if len(seen) == 1 else {"status": "unsupported"})
                ),
                takes_json=True,
                from_=own,
                cases=200,
                seed=0,
                **options,
            )
        assert all(x.get("sd") != "0" for data in seen for x in data["variables"])
        return {x["law"] for data in seen for x in data["variables"]}

    assert laws_seen(only=["law=normal", "law=exponential"]) == {"normal", "exponential"} < laws_seen()


def test_a_solver_that_drops_the_offset(tmp_path):
    def drops_it(program):
        return solve(replace(program, offset=0))

    report = fuzz("lp", drops_it, cases=30, seed=0)
    assert "an offset" in report.never_had
    assert "No case had an offset, a row with no bound or" in str(report)
    failure = caught(tmp_path, "lp", solve, drops_it, all_features=True)
    assert (failure.verdict, failure.instance["offset"], len(failure.instance["columns"]) <= 1) == (
        "wrong-value",
        "1",
        True,
    )
    [own] = [v["instance"] for v in vectors("lp", count=20, all_features=True) if "offset" in v["instance"]][
        :1
    ]
    assert "an offset" not in fuzz("lp", solve, from_=own, cases=1).never_had


def test_a_sampler_that_knows_edges_by_their_ends(tmp_path):
    def by_ends(problem):
        place = {(edge.left, edge.right): i for i, edge in enumerate(problem.edges)}
        last = [place[edge.left, edge.right] for edge in problem.edges]
        return {
            "solution": {"draws": [sorted({last[i] for i in draw}) for draw in solve(problem).solution.draws]}
        }

    assert "parallel edges" in fuzz("rounding", by_ends, cases=20, seed=0).never_had
    failure = caught(tmp_path, "rounding", solve, by_ends, all_features=True, shape=Shape(max_draws=20))
    assert len(failure.instance["edges"]) == 2


def test_one_answer_is_asserted_by_the_same_options():
    problem = ProbeMax([Distribution({1: 1})], 1)
    assert_accepted(problem, {"solution": Subset([]), "value": 0}, no_optimality=True)
    with pytest.raises(AssertionError, match="wrong-value"):
        assert_accepted(problem, {"solution": Subset([]), "value": 1}, no_optimality=True)


def test_the_commands_record_and_replay_the_options(run):
    right, wrong = command("exact", "prophets"), command("zoo", "order_by_mean")
    options = "--stream --seed 0 --against prophet --epsilon 1% --repeats 20 --min-accepted 1"
    code, out, _ = run(f"fuzz prophets {options} --save found", right)
    [path] = Path("found").iterdir()
    saved = json.loads(path.read_text())
    assert (code, saved["against"], saved["times"], "--repeats 20" in out) == (1, "prophet", 20, True)
    assert load(saved["instance"]).problem_name == "prophets"
    assert [run(f"replay found --stream {more}", right)[0] for more in ("", "--against optimum")] == [1, 0]
    assert run("fuzz prophets --stream --cases 20 --no-optimality --all-features", wrong)[0] == 0
    assert "replay" in run(f"check --lines {path} --against prophet --epsilon 1%")[1]


def test_a_saved_failure_of_version_1_2_keeps_its_standard():
    [failure] = replay(Path(__file__).parents[1] / "promises/version-1.2/failures", solve).failures
    assert (failure.verdict, failure.against, failure.times) == ("suboptimal", "prophet", 3)
