"""What a user's own `mypy --strict` sees, without our configuration or `typings/`."""

import os
import re
import subprocess
import sys
from pathlib import Path

import exactstoch

PROGRAM = """
from decimal import Decimal
from fractions import Fraction
from typing import assert_type

from exactstoch import *

laws = [Distribution({0: "1/2", 100: "1/2"}), Distribution({Fraction(1, 3): Decimal(1)})]
result = solve(Prophets(laws), epsilon="1/100")
assert_type(result.value, Rational)
assert_type(result.bound * 2 - result.value / 3, Rational)
assert_type(int(result.value.numerator), int)
assert_type(result.solution.order, tuple[int, ...])
assert_type(result.claims["lemma-3.2"].held, int)
assert_type(check(Prophets(laws), result.solution).best_solution, StoppingPolicy | None)
assert_type(verify(result).valid, bool)
assert_type(solve(Pandora(laws, [1, "1/2"])).solution, StoppingPolicy)
assert_type(solve(ProbeMax(laws, 1)).solution.subset, tuple[int, ...])
assert_type(solve(TopR(laws, 2, 1)).solution, Subset)
assert_type(solve(AdaptiveProbeMax(laws, 1)).solution.next_probe([]), int | None)
assert_type(solve(SantaClaus([Machine(1, [1])], [Job([[1]])])).solution, Assignment | None)
assert_type(solve(LinearProgram("min", [], [])).value, Rational | None)
assert_type(solve(Rounding([Edge("a", "x", "1/2")], 1)).solution, Draws)
assert_type(load("instance.json").problem_name == "lp", bool)

result.value + 0.5  # refused
result.solution.subset  # refused
Distribution({0.5: 1})  # refused
solve(Prophets(laws), method="greedy")  # refused
"""


def test_results_have_precise_types_and_mistakes_are_refused(tmp_path):
    (tmp_path / "user.py").write_text(PROGRAM)
    # On PYTHONPATH, mypy treats the package as installed, and so needs its py.typed.
    environment = {**os.environ, "PYTHONPATH": str(Path(exactstoch.__file__).parent.parent)}
    command = [sys.executable, "-m", "mypy", "--strict", "--disallow-any-expr", "user.py"]
    output = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True).stdout
    refused = {number for number, line in enumerate(PROGRAM.split("\n"), 1) if line.endswith("# refused")}
    assert set(map(int, re.findall(r"user\.py:(\d+): error", output))) == refused, output
