"""Traces: ours and another implementation's are accepted, a wrong step is named, and a guess runs again."""

import copy
import json
from fractions import Fraction
from functools import cache, reduce
from operator import getitem
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from exactstoch import Distribution, InputError, Pandora, ProbeMax, Prophets, check_trace, dump, solve
from exactstoch.cli.common import exit_code
from exactstoch.cli.main import group
from exactstoch.formats.schemas import schema
from exactstoch.testing import vectors
from tests.families import family
from tests.guessing import foreign
from tests.guessing.test_relaxation import awkward_problems

LAWS = [
    {0: Fraction(1, 2), 10: Fraction(1, 2)},
    {4: Fraction(1)},
    {0: Fraction(9, 10), 30: Fraction(1, 10)},
    {0: Fraction(999, 1000), 6: Fraction(1, 1000)},
    {3: Fraction(1, 2), 7: Fraction(1, 2)},
]
FEW, MANY = list(map(Distribution, LAWS)), family("rare", 60)
RUNS = {
    "prophets": (Prophets(FEW), "optimum"),
    "pandora": (Pandora(FEW, ["1/4"] * 5), "optimum"),
    "probemax": (ProbeMax(FEW, 2), "optimum"),
    "relaxed prophets": (Prophets(MANY), "relaxation"),
    "relaxed probemax": (ProbeMax(MANY, 20), "relaxation"),
}


def traced(problem, guesses, epsilon="1/10", **options):
    traces = []
    result = solve(problem, method="scheme", guesses=guesses, epsilon=epsilon, trace=traces.append, **options)
    return result, traces


@cache
def trace_of(name):
    return traced(*RUNS[name])[1][0]


def altered(trace, path, change):
    trace, (*parents, last) = (
        copy.deepcopy(trace),
        [int(key) if key.isdigit() else key for key in path.split(".")],
    )
    parent = reduce(getitem, parents, trace)
    parent[last] = change(parent[last]) if callable(change) else change
    return trace


def plus(amount):
    return lambda number: str(Fraction(number) + Fraction(amount))


@given(awkward_problems(), st.sampled_from(["relaxation", "guided", "exhaustive"]), st.integers(0, 3))
def test_our_traces_are_valid_and_their_guesses_run_again(problem, guesses, seed):
    result, traces = traced(problem, guesses, "1/2", seed=seed)
    assert traces or result.bound == 0
    for trace in traces:
        assert (checked := check_trace(trace)), checked.reason
        assert (
            solve(problem, method="scheme", epsilon="1/2", guess=trace, seed=seed).solution == result.solution
        )


@pytest.mark.parametrize("name", RUNS)
def test_a_trace_fits_the_schema_and_its_guess_runs_alone(name):
    validator = pytest.importorskip("jsonschema").Draft202012Validator(schema("trace"))
    trace, problem = trace_of(name), RUNS[name][0]
    assert validator.is_valid(trace) and not validator.is_valid({**trace, "guess": {}})
    assert (
        solve(problem, method="scheme", epsilon="1/10", guess=trace).to_json()["solution"]
        == trace["solution"]
    )
    alone, traces = traced(problem, "guided", guess=trace["guess"], parameter=trace["parameters"])
    assert alone.status != "undecided" and traces[0]["guess"] == trace["guess"] and check_trace(traces[0])


def test_another_implementation_is_accepted():
    eps, delta = Fraction(1, 8), Fraction(1, 4)
    ordered = check_trace(foreign.prophets_trace(LAWS, [2, 0, 4, 3, 1], eps, delta))
    assert ordered and ordered.claims["theorem-3.1"].held, ordered.reason
    for chosen in ([0, 2], [1, 4]):
        probed = check_trace(foreign.probemax_trace(LAWS, 2, chosen, Fraction(13, 2), Fraction(1, 5), 1))
        assert probed and probed.claims["corollary-4.3"].held, probed.reason


@pytest.mark.parametrize(
    ("name", "path", "change", "step", "claim"),
    [
        ("prophets", "parameters.eps", "2/3", "parameters", "theorem-3.1"),
        ("prophets", "buckets.base_values.2", plus("1/1000"), "buckets", "claim-3.4"),
        ("prophets", "guess.estimate", plus(1), "guess", "lemma-3.2"),
        ("prophets", "guess.deltas.1", plus(1), "guess", "lemma-3.2"),
        ("prophets", "santa.instance.jobs.0.loads.1.0", plus(1), "santa.instance", "lemma-3.2"),
        ("prophets", "santa.instance.machines.1.capacity", None, "santa.instance", "lemma-3.2"),
        ("prophets", "santa.classes", lambda c: [c[0] + c[1], *c[2:]], "santa.classes", "theorem-2.1"),
        ("prophets", "santa.guess.0.upper", 2, "santa.guess", "theorem-2.1"),
        ("prophets", "santa.lp_solution.0.y", "1/2", "santa.lp_solution", "lemma-2.2"),
        ("prophets", "santa.lp_solution.0.job", 99, "santa.lp_solution", "lemma-2.2"),
        ("prophets", "santa.draws.0.0", None, "santa.draws", "p1"),
        ("prophets", "santa.draws", [], "santa.draws", "p2"),
        ("prophets", "solution.order", lambda order: order[::-1], "solution", "theorem-3.1"),
        ("prophets", "solution.thresholds.0", "0", "solution", "theorem-3.1"),
        ("pandora", "indices.0", plus(1), "indices", "claim-6.3"),
        ("pandora", "order", lambda order: order[1:], "order", "theorem-3.1"),
        ("pandora", "solution.thresholds.0", None, "solution", "claim-6.3"),
        ("probemax", "guess.estimate", "1000", "guess.estimate", "lemma-4.1"),
        ("probemax", "preprocessed", lambda laws: laws[::-1], "preprocessed", "lemma-4.1"),
        ("probemax", "reference.subset", [0, 1, 2], "reference", "lemma-4.2"),
        ("probemax", "guess.critical.1.cdf", plus("1/100"), "guess", "lemma-4.2"),
        ("probemax", "santa.instance.jobs.0.loads.0.0", plus("1/100"), "santa.instance", "lemma-4.2"),
        ("probemax", "dimensions", lambda levels: levels[1:], "santa.instance", "lemma-4.2"),
        ("probemax", "solution.subset", [1, 3], "solution", "corollary-4.3"),
        ("relaxed prophets", "guess.bases.2", plus("1/7"), "guess", "lemma-3.2"),
        ("relaxed prophets", "santa.draws.0", lambda draw: [None] * len(draw), "santa.draws", "p"),
        ("relaxed probemax", "guess.critical", lambda values: values[:1] + values[2:], "guess", "lemma-4.2"),
    ],
)
def test_the_first_wrong_step_is_named(name, path, change, step, claim):
    checked = check_trace(altered(trace_of(name), path, change))
    assert (checked.valid, checked.step) == (False, step) and checked.claim.startswith(claim)
    assert step not in checked.passed and step in str(checked)


def test_at_the_proofs_delta_the_last_draw_must_meet_the_demands():
    trace = trace_of("probemax")
    empty = {**trace["santa"], "guess": [], "lp_solution": [], "draws": [[None] * 5]}
    checked = check_trace({**trace, "santa": empty, "solution": {"subset": []}})
    assert (checked.step, checked.claim) == ("santa.draws", "theorem-2.1")


def test_a_guess_that_nothing_meets_is_undecided_and_has_no_trace():
    guess, heard = {"estimate": 100, "bases": [0, 0, 100], "deltas": [0, 100, 0]}, []
    result, traces = traced(Prophets(FEW), "guided", guess=guess, progress=heard.append)
    assert (result.status, result.details.stopped, traces) == ("undecided", "the guess gave no solution", [])
    assert any("no trace is written" in progress.activity for progress in heard)


@pytest.mark.parametrize(
    ("guess", "message"),
    [
        ({"estimate": 1, "bases": [0, 0], "deltas": [0, 0]}, r"2K \+ 1"),
        ({"estimate": 1, "bases": [-1], "deltas": [0]}, "negative"),
        ({"guess": {"estimate": 1}, "parameter": {}}, "unknown key 'parameter'"),
        ({"format": 1, "instance": dump(ProbeMax(FEW, 2)), "guess": {}}, "is for probemax"),
        (7, "is no guess"),
    ],
)
def test_a_bad_guess_is_refused(guess, message):
    with pytest.raises(InputError, match=message):
        solve(Prophets(FEW), method="scheme", epsilon="1/2", guess=guess)


@pytest.mark.parametrize("problem", ["prophets", "pandora", "probemax"])
def test_vectors_hold_valid_traces_and_some_are_fractional(problem):
    lines = list(vectors(problem, count=24, traces=True))
    assert all(check_trace(line) and line["trace"]["instance"]["problem"] == problem for line in lines)
    assert any("/" in entry["y"] for line in lines for entry in line["trace"]["santa"]["lp_solution"])
    assert lines[:3] == list(vectors(problem, count=3, traces=True))


def test_the_commands(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        return exit_code(group, "exactstoch", line.split()), *capsys.readouterr()

    scheme = "solve --method scheme --epsilon 1/10"
    assert run(f"{scheme} --guesses relaxation --parameter delta=1/3 --trace t.json")[0] == 0
    trace = json.loads(Path("t.json").read_text())
    assert trace["parameters"]["delta"] == "1/3"
    assert json.loads(run(f"{scheme} --guess t.json --trace -")[1]) == trace
    code, out, _ = run("check-trace t.json")
    assert code == 0 and out.startswith("The trace is valid")
    Path("bad.json").write_text(json.dumps(altered(trace, "santa.classes", [])))
    code, out, _ = run("check-trace bad.json --json")
    assert (code, json.loads(out)["step"]) == (1, "santa.classes")
    Path("c.json").write_text(run("solve --certificate -")[1])
    for line, message in (
        ("check-trace c.json", "not a trace"),
        ("vectors lp --traces", "lp has no traces"),
        ("solve --trace u.json", "only a scheme"),
        (f"{scheme} --parameter delta", "NAME=VALUE"),
        (f"{scheme} --parameter delta=1 --parameter delta=1/2", "twice"),
        (f"{scheme} --guess t.json --trace t.json", "t.json"),
    ):
        code, _, error = run(line)
        assert code == 2 and message in error
