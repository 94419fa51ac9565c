"""Every run states its guarantee in its own guess and loads, and says what it left unchecked."""

import json
from pathlib import Path

import pytest

from exactstoch import (
    ClaimViolation,
    Distribution,
    Ledger,
    Pandora,
    ProbeMax,
    Prophets,
    Rational,
    Run,
    check_trace,
    load_result,
    solve,
)
from exactstoch.claims import NO_REFERENCE, Promise
from exactstoch.core.outcome import Details
from exactstoch.formats.scheme_report import guarantee_in_words, work_in_words
from exactstoch.guessing.best import Best, Output
from exactstoch.probemax import lemmas as probemax
from exactstoch.probemax import scheme as sets
from exactstoch.prophets import lemmas as prophets
from exactstoch.prophets import scheme as orders
from exactstoch.santa.problem import Assignment
from tests.families import family

RARE = family("rare", 120)
LARGE = [
    (Prophets(RARE), "theorem-3.1"),
    (Pandora(RARE, [x.mean / 10 for x in RARE]), "theorem-6.1"),
    (ProbeMax(RARE, 30), "lemma-4.1"),
]
COIN, SURE = Distribution({0: "1/2", 8: "1/2"}), Distribution({2: 1})
SMALL = [Prophets([SURE, COIN]), Pandora([SURE, COIN], [1, 1]), ProbeMax([SURE, COIN], 1)]


def by_scheme(problem, guesses="relaxation", epsilon="1/20", **options):
    traces = []
    result = solve(problem, method="scheme", guesses=guesses, epsilon=epsilon, trace=traces.append, **options)
    return result, traces[0] if traces else None


@pytest.mark.parametrize(("problem", "claim"), LARGE, ids=lambda item: getattr(item, "problem_name", ""))
def test_a_run_that_rounds_holds_its_guarantee_and_its_trace_agrees(problem, claim):
    result, trace = by_scheme(problem)
    details, checked = result.details, check_trace(trace)
    assert details.coins and result.claims[claim].held
    assert 3 * result.bound / 5 <= details.promised < result.value
    assert (checked.value, checked.details.promised, checked.details.missed) == (
        result.value,
        details.promised,
        details.missed,
    )
    assert checked.details.miss_chance == details.miss_chance is not None
    [chance] = [line for line in str(result).splitlines() if "the same weights" in line]
    assert chance in str(checked)
    assert checked.to_json()["details"]["promised"] == result.to_json()["details"]["promised"]
    assert load_result(result.certificate()).details == details


@pytest.mark.parametrize("problem", SMALL, ids=lambda problem: problem.problem_name)
@pytest.mark.parametrize("guesses", ["guided", "optimum", "exhaustive", "relaxation"])
def test_every_source_has_a_promise(problem, guesses):
    result, trace = by_scheme(problem, guesses, "1/4")
    assert 0 < result.details.promised <= result.value
    assert (result.details.unchecked == ()) == (guesses in ("guided", "optimum"))
    assert by_scheme(problem, "guided", "1/4", guess=trace)[0].details.promised == result.details.promised


def test_the_promise_of_prophets_follows_the_two_inequalities():
    problem = Prophets([SURE, COIN, COIN, COIN])
    bases = tuple(map(Rational, (0, 1, 4, 6, 6)))
    guess = orders.Guess(Rational(1, 2), Rational(4), bases, (Rational(0),) * 5)
    # The sure 2 brings 1 above its base of 1, and two coins then bring 2 + 2, but only up to their base of 4.
    assert prophets.promise(problem, guess, Assignment([1, None, None, None])).value == 1
    assert prophets.promise(problem, guess, Assignment([1, 2, 2, None])).value == 4
    assert prophets.promise(problem, guess, Assignment([1, 2, 2, 3])).value == 5
    assert prophets.promise(problem, guess, Assignment([1, None, None, None])).claim == "theorem-3.1"


def test_the_promise_of_probemax_is_that_of_the_guess_however_good_the_set():
    problem = ProbeMax([COIN] * 3, 3)
    instance = sets.preprocess(problem.variables, Rational(4), sets.Parameters("1/4"))
    guess = sets.Guess({Rational(0): Rational(1, 2)})
    program = sets.santa_instance(problem, instance, guess)
    promised = [
        probemax.promise(instance, probemax.cdf_ceilings(instance, guess, program, Assignment(drawn))).value
        for drawn in ([None] * 3, [0, None, None], [0, 0, None], [0, 0, 0])
    ]
    assert (promised[0], *promised[2:]) == (0, 4, 4)
    assert Rational(299, 100) < promised[1] <= 3


def test_an_output_below_its_promise_is_a_violation_even_if_it_is_not_the_best():
    best = Best(0, Rational, Ledger())
    best.offer(Output(9, promise=Promise("theorem-3.1", Rational(9))))
    with pytest.raises(ClaimViolation, match=r"theorem-3\.1"):
        best.offer(Output(4, promise=Promise("theorem-3.1", Rational(5))))


def test_a_run_from_one_guess_checks_its_promise():
    problem, eps, run = SMALL[0], Rational(1, 10), Run()
    orders.from_guess(problem, orders.read_guess(orders.partition(problem, [1, 0], eps), eps), run)
    assert run.ledger.tallies()["theorem-3.1"].held == 1


def test_the_words_lead_with_the_guarantee():
    result, trace = by_scheme(LARGE[0][0])
    guarantee = str(result).split("\n\n")[1].splitlines()
    assert guarantee[0].startswith("The lemmas promise") and "The solution is worth" in guarantee[0]
    assert guarantee[1].startswith("The draw's worst miss" if result.details.missed else "The draw met")
    skipped = f"Not checked, since {NO_REFERENCE}: part of theorem-3.1, claim-3.4, claim-3.5."
    assert skipped in guarantee and skipped in str(check_trace(trace))
    assert result.claims["claim-3.4"].skipped and result.claims["claim-3.5"].skipped


@pytest.mark.parametrize("options", [{}, {"time_limit": 0}])
def test_with_no_guess_the_promise_is_null(options):
    problem = Prophets([COIN] if options else [Distribution({0: 1})])
    result, _ = by_scheme(problem, **options)
    assert result.to_json()["details"]["promised"] is None
    assert "the lemmas promise no value for it" in str(result)
    assert "promised" not in solve(problem).to_json().get("details", {})


def test_weights_that_stand_in_are_not_called_the_lp_solution():
    words = " ".join(work_in_words(Details(fractional=9, coins=8, stood_in=7, settled=2)))
    assert "settled 2 variables" in words and "stood in for the simplex's solution on 7 variables" in words
    assert "LP solution" not in words and "relaxation's weights" not in words
    assert "LP solution" in " ".join(work_in_words(Details(fractional=9, coins=8, stood_in=0, settled=0)))


def test_members_in_the_wrong_order_are_named():
    trace = json.loads(Path(__file__).with_name("members-reversed.trace.json").read_text())
    checked = check_trace(trace)
    assert checked.step == "buckets" and "members of bucket 2 are in the wrong order" in checked.reason
    trace["buckets"]["members"][2].reverse()
    assert check_trace(trace)
    trace["buckets"]["base_values"][3] = "3"
    assert "if the members of bucket 2 are seen in the order listed" in check_trace(trace).reason


def test_the_words_never_round_a_promise_up():
    [line] = guarantee_in_words(Details(promised=Rational(2, 3), unchecked=()), {}, Rational(1))
    assert line.startswith("The lemmas promise 0.6666666.")
