"""The proved checker on the steps `sweep`, `count` and `halves` of a tree for prophets or pandora."""

import json
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exactstoch import Distribution, Pandora, Prophets, Rational, solve
from exactstoch.prophets.proof.gambles import Gambles
from exactstoch.prophets.proof.regions import WHOLE, Region
from exactstoch.prophets.reference import optimum
from tests.formal.checking import INVALID, NOT_COVERED, PROVED, assert_proved, judged, needs_coq, verifies
from tests.formal.instances import AWKWARD, shortcuts_at_once
from tests.formal.test_agreement import SAVED, THOROUGH
from tests.prophets.instances import long_shots, near_copies, scattered
from tests.prophets.test_proof import BEST, PAIR
from tests.prophets.test_shortcuts import family
from tests.support import TINY, tamperings

pytestmark = needs_coq
RULES = {"sweep", "count", "halves"}
HALVES = {"rule": "halves"}


def stating(problem, bound, *steps, precision=64):
    """A certificate in which the steps must prove the bound."""
    certificate = solve(problem, time_limit=0).certificate()
    leaving = {"order": [], "thresholds": []}
    certificate["result"] |= {"status": "undecided", "solution": leaving, "value": "0", "bound": str(bound)}
    return certificate | {"proof": {"argument": {"form": "tree", "precision": precision, "steps": steps}}}


def verdict(problem, bound, *steps, precision=64):
    return judged(stating(problem, bound, *steps, precision=precision))[0]


def count(gambles, cuts=(), prices=("0",)):
    return {"rule": "count", "cuts": cuts, "tangents": [{"point": {}, "prices": prices}], "gambles": gambles}


def test_what_the_search_writes_is_proved_and_proves_no_less():
    used = set()
    for seed, epsilon in product(range(20 if THOROUGH else 2), [0, "1/1000000"]):
        shapes = [family("near-copies", 7, seed), family("product", 7, seed), near_copies(5, seed)]
        shapes += [scattered(7, seed), long_shots(7, seed), Pandora(shapes[0].variables, ["1/100"] * 7)]
        for problem in shapes:
            with shortcuts_at_once():
                result = solve(problem, epsilon=epsilon, time_limit=None)
            assert_proved(result.certificate())
            argument = result.certificate()["proof"]["argument"]
            if steps := argument.get("steps"):
                used |= {step["rule"] for step in steps}
                assert (
                    verdict(problem, result.value - TINY, *steps, precision=argument["precision"]) == INVALID
                )
    assert used >= RULES


@settings(max_examples=500 if THOROUGH else 25)
@given(AWKWARD["prophets"], st.sampled_from([0, 8, 64]), st.data())
def test_a_sweep_is_exact_at_any_point(problem, precision, data):
    shares = st.sampled_from([0, WHOLE // 3, WHOLE])
    open_gambles = Region.of_all_choices(Gambles(problem.variables), precision).widths
    sweep = {"rule": "sweep", "point": {"partial": [[g, data.draw(shares)] for g in open_gambles]}}
    best = optimum(problem)
    assert verdict(problem, best, sweep, precision=precision) == PROVED
    assert verdict(problem, best - TINY, sweep, precision=precision) == INVALID


@pytest.mark.parametrize("fixed", [[], [{0: "1/2", 11: "1/2"}, {0: "2/3", 9: "1/3"}, {7: 1}], [{9: 1}]])
@pytest.mark.parametrize("n", [1, 2, 5])
def test_halves_are_exact(n, fixed):
    # The open prizes are 10 and 8. A sure 9 makes the low one worthless.
    laws = [
        {0: Rational(14 - a, 17), 10: Rational(a, 17), 8 - Rational(2 * a, 3): Rational(3, 17)}
        for a in range(1, n + 1)
    ]
    problem = Prophets(map(Distribution, laws + fixed))
    best = solve(problem).value
    assert [verdict(problem, bound, HALVES) for bound in (best, best - TINY)] == [PROVED, INVALID]


def test_steps_that_do_not_apply_are_refused():
    assert verdict(PAIR, 3, count([0, 2])) == PROVED
    assert verdict(PAIR, BEST - TINY, count([0, 2])) == INVALID
    assert verdict(PAIR, 3, count([0, 2], [2, 1], ["0"] * 3)) == NOT_COVERED
    for step in [
        {"rule": "sweep", "point": {"whole": [1]}},
        count([0, 2]) | {"tangents": []},
        count([]),
        count([0]),
        count([0, 1]),
        count([0, 2], [1]),
        count([0, 2], [], ["1/2"]),
        count([0, 2], [0] * 16, ["0"] * 17),
    ]:
        assert verdict(PAIR, 3, step) == INVALID
    assert verdict(scattered(3, 0), 1000, HALVES) == INVALID
    assert verdict(family("product", 60, 0), 10**6, HALVES) == INVALID


@pytest.mark.parametrize("rule", sorted(RULES))
def test_a_tampered_step_gets_the_verdict_of_verify(rule):
    (path,) = (path for path in SAVED if path.name == f"prophets.{rule}.certificate.json")
    certificate, codes = json.loads(path.read_text()), set()
    for proof in list(tamperings(certificate["proof"]))[:: 1 if THOROUGH else 13]:
        changed = certificate | {"proof": proof}
        code, report = judged(changed)
        codes.add(code)
        assert code == NOT_COVERED or (code == PROVED) == verifies(changed), (report, proof)
    assert codes - {PROVED, NOT_COVERED}
