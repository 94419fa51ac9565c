"""The manual's commands on real solvers end as it says. .ci/adapters installs the solvers."""

import json
import os
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest

DOCS = Path(__file__).parents[2] / "docs"
PAGE = (DOCS / "testing.md").read_text(encoding="utf-8").replace("\\\n", "")
PACKAGES = {"highs": "highspy", "clarabel": "clarabel", "glpk": None, "sympy": "sympy", "prtpy": "prtpy"}

pytestmark = pytest.mark.skipif(os.name != "posix", reason="a command as the suspect needs POSIX")


def installed_version(solver):
    if solver == "glpk":
        if shutil.which("glpsol") is None:
            pytest.skip("glpsol is not installed")
        return subprocess.check_output(["glpsol", "--version"], text=True).splitlines()[0].split()[-1]
    try:
        return metadata.version(PACKAGES[solver])
    except metadata.PackageNotFoundError:
        pytest.skip(f"{PACKAGES[solver]} is not installed")


def on_the_page(command, solver, code):
    """Our part of the page's one such command line, and the suspect's."""
    pattern = rf"^exactstoch ({command} .*) -- python docs/(examples/with_{solver}\.py)(.*?) +# exit {code}$"
    [(line, script, arguments)] = re.findall(pattern, PAGE, re.MULTILINE)
    return line, [sys.executable, str(DOCS / script), *arguments.split()]


@pytest.mark.parametrize(
    ("solver", "method"),
    [*((name, None) for name in PACKAGES), ("prtpy", "ilp"), ("prtpy", "complete_greedy")],
)
def test_a_right_solver_gets_no_false_alarm(run, solver, method):
    installed_version(solver)
    line, suspect = on_the_page("fuzz", solver, 0)
    suspect = suspect if method is None else [*suspect[:-1], method]
    code, out, _ = run(f"{line} --seed 1 --cases 40 --timeout 120 --json", suspect)
    assert (code, json.loads(out)["accepted"] >= 15) == (0, True), out


@pytest.mark.parametrize("solver", PACKAGES)
def test_each_finding_is_real(run, solver):
    if f"| {installed_version(solver)} | [with_{solver}.py]" not in PAGE:
        pytest.skip("another version may not have the fault")
    shutil.copytree(DOCS / "examples/findings", "docs/examples/findings")
    line, suspect = on_the_page("replay", solver, 1)
    verdict = json.loads(Path(line.split()[1]).read_text())["verdict"]
    patience = "" if verdict == "timed-out" else "--timeout 120"
    code, out, _ = run(f"{line} --json {patience}", suspect)
    assert (code, json.loads(out)["failures"][0]["verdict"]) == (1, verdict)
    if verdict == "timed-out":  # It is the option that makes it hang.
        assert run(f"{line} --timeout 120", suspect[:-1])[0] == 0


def test_greedy_partitioning_is_caught_and_shrunk(run):
    installed_version("prtpy")
    line, suspect = on_the_page("fuzz", "prtpy", 0)
    code, out, _ = run(f"{line} --seed 1 --cases 600 --timeout 120 --json", [*suspect[:-1], "greedy"])
    [failure] = json.loads(out)["failures"]
    assert (code, failure["verdict"]) == (1, "suboptimal")
    assert len(failure["instance"]["jobs"]) <= 6
