"""A pytest plugin that has the proved checker judge every proof that other tests give to Python's checkers.

Run `pytest -p tests.formal.shadow FILE...`. A test fails unless both checkers refuse a proof or neither does.
So the forgeries are written once, beside the Python rule that they try to fool.
"""

import importlib
from collections import Counter

import pytest

from exactstoch import dump
from exactstoch.core.records import write_record
from exactstoch.errors import InfeasibleSolution, InvalidProof
from exactstoch.formats.results import write_certificate
from tests.formal.checking import INVALID, NOT_COVERED, PROVED, judged

COUNTS = Counter()


def _of_outcome(problem, outcome):
    return write_certificate(problem, outcome, {})


def _stating(problem, proof, **result):
    head = {"format": 1, "problem": problem.problem_name, "value": None, "bound": None, "solution": None}
    result["claims"] = {}
    return {"format": 1, "instance": dump(problem), "result": head | result, "proof": write_record(proof)}


def _of_stopping_bound(problem, bound, proof):
    leaving = {"order": [], "thresholds": []}
    return _stating(problem, proof, status="undecided", solution=leaving, value="0", bound=str(bound))


def _of_subset_bound(problem, bound, proof):
    return _stating(problem, proof, status="undecided", solution={"subset": []}, value="0", bound=str(bound))


def _of_infeasibility(problem, proof):
    return _stating(problem, proof, status="infeasible")


# The function of each problem's rules that tests call, and the certificate that its arguments stand for.
RULES = {
    "lp": ("check_outcome", _of_outcome),
    "prophets": ("check_bound", _of_stopping_bound),
    "pandora": ("check_bound", _of_stopping_bound),
    "probemax": ("check_bound", _of_subset_bound),
    "santa": ("check_infeasible", _of_infeasibility),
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
    if code not in ((PROVED, NOT_COVERED) if accepted else (INVALID,)):
        pytest.fail(f"the checkers disagree: {report} on {str(certificate)[:2000]}")


def pytest_configure():
    for name, (function, certificate_of) in RULES.items():
        rules = importlib.import_module(f"exactstoch.{name}.proof.rules")
        setattr(rules, function, _shadowed(getattr(rules, function), certificate_of))
        checker = importlib.import_module(f"exactstoch.{name}.proof.checker").CHECKER
        checker.confirm = _shadowed(checker.confirm, _of_outcome)


def pytest_terminal_summary(terminalreporter):
    for (problem, python, proved), count in sorted(COUNTS.items()):
        terminalreporter.write_line(
            f"{problem}: {count} {python} by Python and {proved} by the proved checker"
        )
