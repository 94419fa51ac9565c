import json
import pickle
import signal
import subprocess
import sys

import pytest

from exactstoch import InputError, InternalError, ProbeMax, Prophets, Rational, check, dump, load, solve
from exactstoch.core.outcome import Bracket
from exactstoch.prophets import search as prophets_search
from tests.examples import EXAMPLES
from tests.prophets.instances import near_copies
from tests.support import DIE, certified


@pytest.mark.parametrize("name", EXAMPLES)
def test_every_problem_goes_all_the_way_round(name):
    problem = load(EXAMPLES[name])
    assert load(json.loads(json.dumps(dump(problem)))) == problem
    result = certified(problem)
    assert result.status in ("optimal", "feasible")
    assert check(problem, result)
    assert check(problem, result.solution)
    assert check(problem, result.certificate())
    assert pickle.loads(pickle.dumps(result)).to_json() == result.to_json()


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("limit", [{"time_limit": 0}, {"memory_limit": 0}], ids=str)
def test_a_result_is_true_even_with_no_time_or_memory(name, limit):
    problem = load(EXAMPLES[name])
    result, optimum = certified(problem, **limit), solve(problem).value
    assert result.value is None or result.value <= optimum
    assert result.bound is None or result.bound >= optimum


def test_results_do_not_depend_on_the_process():
    code = (
        "from exactstoch import *; from tests.examples import EXAMPLES\n"
        "for name, data in EXAMPLES.items():\n"
        "    print(solve(load(data), seed=5).certificate())\n"
        "    if name in ('prophets', 'pandora', 'probemax', 'adaptive-probemax', 'top-r', 'santa'):\n"
        "        print(solve(load(data), epsilon='1/4', method='scheme', seed=5).certificate())"
    )
    first, second = (
        subprocess.check_output([sys.executable, "-c", code], env={"PYTHONHASHSEED": salt}) for salt in "12"
    )
    assert first == second


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"epsilon": 1}, "epsilon is 1"),
        ({"epsilon": "-1/2"}, "epsilon is -1/2"),
        ({"epsilon": "small"}, "epsilon: 'small'"),
        ({"method": "scheme"}, "positive epsilon"),
        ({"method": "magic"}, "search, scheme"),
        ({"guesses": "optimum"}, "--method scheme"),
        ({"time_limit": -1}, "time limit"),
        ({"seed": "1"}, "seed"),
    ],
)
def test_a_bad_option_is_named(options, message):
    with pytest.raises(InputError, match=message):
        solve(Prophets([DIE]), **options)


def test_a_lying_solver_is_stopped_by_the_checker(monkeypatch):
    honest = prophets_search.search

    def liar(problem, run):
        found = honest(Prophets(problem.variables[:1]), run)
        return Bracket(found.solution, found.value, found.value, found.proof)

    monkeypatch.setattr(prophets_search, "search", liar)
    for operation in (solve, lambda problem: check(problem, Rational(7, 2))):
        with pytest.raises(InternalError):
            operation(Prophets([DIE, DIE]))


def test_ctrl_c_keeps_what_is_proved():
    pressed = []

    def press_once(progress):
        if not pressed:
            pressed.append(True)
            signal.raise_signal(signal.SIGINT)

    result = certified(near_copies(40), progress=press_once)
    assert (result.status, result.details.stopped) == ("undecided", "interrupted")
    assert 0 < result.value < result.bound
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_ctrl_c_that_cuts_nothing_short_reaches_the_caller():
    def press_at_the_end(progress):
        if progress.activity == "checking the proof":
            signal.raise_signal(signal.SIGINT)

    with pytest.raises(KeyboardInterrupt):
        solve(ProbeMax([DIE], 1), progress=press_at_the_end)
