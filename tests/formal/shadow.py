"""A pytest plugin that has the proved checker judge every proof that other tests give to Python's checkers.

Run `pytest -p tests.formal.shadow FILE...`. A test fails unless both checkers refuse a proof or neither does.
So the forgeries are written once, beside the Python rule that they try to fool.
"""

import importlib
from collections import Counter
from functools import partial

import pytest

from exactstoch import dump
from exactstoch.core.records import write_record
from exactstoch.errors import InfeasibleSolution, InvalidProof
from exactstoch.formats.results import write_certificate
from exactstoch.kinds import checker_named
from exactstoch.reflection.proof.checker import ReflectedChecker
from proofs_check.formal.build import covered
from tests.formal.checking import INVALID, NOT_COVERED, PROVED, judged

COUNTS = Counter()


def _of_outcome(problem, outcome):
    return write_certificate(problem, outcome, {})


def _stating(problem, proof, **result):
    head = {"format": 1, "problem": problem.problem_name, "value": None, "bound": None, "solution": None}
    result["claims"] = {}
    return {"format": 1, "instance": dump(problem), "result": head | result, "proof": write_record(proof)}


def _of_bound(nothing):
    """`nothing` gives a solution that is worth 0."""

    def certificate(problem, bound, proof):
        return _stating(
            problem, proof, status="undecided", solution=nothing(problem), value="0", bound=str(bound)
        )

    return certificate


def _of_infeasibility(problem, proof):
    return _stating(problem, proof, status="infeasible")


_OF_STOPPING = _of_bound(lambda problem: {"order": [], "thresholds": []})
_OF_SUBSET = _of_bound(lambda problem: {"subset": []})
# The function of a problem's rules that tests call, and the certificate that its arguments stand for.
RULES = {
    "lp": ("check_outcome", _of_outcome),
    "prophets": ("check_bound", _OF_STOPPING),
    "pandora": ("check_bound", _OF_STOPPING),
    "probemax": ("check_bound", _OF_SUBSET),
    "probemax-paired": ("check_bound", _OF_SUBSET),
    "top-r": ("check_bound", _OF_SUBSET),
    "adaptive-probemax": ("check_bound", _of_bound(lambda problem: {"policy": []})),
    "pandora-recall": ("check_bound", _of_bound(lambda problem: {"indices": [0] * len(problem.costs)})),
    "max-min": ("check_bound", _of_bound(lambda problem: {"assignment": [None] * len(problem.jobs)})),
    "santa": ("check_infeasible", _of_infeasibility),
    "rounding": ("check_draws", _of_outcome),
}


def _shadowed(check, certificate_of):
    def both(problem, *arguments):
        try:
            answer = check(problem, *arguments)
        except (InvalidProof, InfeasibleSolution):
            _compare(certificate_of(problem, *arguments), accepted=False)
            raise
        _compare(certificate_of(problem, *arguments), accepted=True)
        return answer

    return both


def _compare(certificate, accepted):
    code, report = judged(certificate)
    COUNTS[certificate["instance"]["problem"], "accepted" if accepted else "refused", report["verdict"]] += 1
    # A forged stand-in is not covered if it is better than a value.
    refusals = (INVALID, NOT_COVERED) if "stand-in is better" in report["reason"] else (INVALID,)
    if code not in ((PROVED, NOT_COVERED) if accepted else refusals):
        pytest.fail(f"the checkers disagree: {report} on {str(certificate)[:2000]}")


def pytest_configure():
    plain = ReflectedChecker.confirm
    ReflectedChecker.confirm = lambda self, *arguments: _shadowed(partial(plain, self), _of_outcome)(
        *arguments
    )
    for name in covered():
        checker = checker_named(name)
        checker.confirm = _shadowed(checker.confirm, _of_outcome)
        if name in RULES:
            function, certificate_of = RULES[name]
            rules = importlib.import_module(type(checker).__module__.replace(".checker", ".rules"))
            setattr(rules, function, _shadowed(getattr(rules, function), certificate_of))


def pytest_terminal_summary(terminalreporter):
    for (problem, python, proved), count in sorted(COUNTS.items()):
        terminalreporter.write_line(
            f"{problem}: {count} {python} by Python and {proved} by the proved checker"
        )
