"""What a user's own `mypy --strict` and pyright see, without our configuration or `typings/`."""

import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import exactstoch

PROGRAM = """
# Or pyright takes a list of several types for a list of unknown type.
# pyright: strictListInference=true
from decimal import Decimal
from fractions import Fraction
from typing import assert_type

import numpy as np
from matplotlib.figure import Figure

import exactstoch
import exactstoch.laws
from exactstoch import *
from exactstoch.testing import Report, assert_conforms, conformance_test, fuzz, vectors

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
assert_type(solve(exactstoch.FixedOrderProphets(laws)).solution, StoppingPolicy)
assert_type(solve(exactstoch.RandomOrderProphets(laws)).solution, exactstoch.ArrivalPolicy)
assert_type(solve(exactstoch.MultiUnitProphets(laws, 2, "free")).solution, exactstoch.UnitPolicy)
assert_type(solve(exactstoch.PairedProbeMax({"A": [1, 2], "B": [3, 0]}, 1)).solution.subset, tuple[int, ...])
assert_type(solve(exactstoch.PairedProbeMax.from_floats([[0.5, 2]], 1, sense="min")).value, Rational)
assert_type(solve(exactstoch.PandoraWithRecall(laws, [1, 2])).solution.indices, tuple[Rational, ...])
assert_type(solve(exactstoch.MaxMin([Machine(1, [1])], [Job([[1]])])).solution, Assignment)
assert_type(solve(SantaClaus([Machine(1, [1])], [Job([[1]])])).solution, Assignment | None)
assert_type(solve(LinearProgram("min", [], [])).value, Rational | None)
assert_type(solve(Rounding([Edge("a", "x", "1/2")], 1)).solution, Draws)
assert_type(load("instance.json").problem_name == "lp", bool)

assert_type(float(result.value), float)
assert_type(result.value < Fraction(1, 2), bool)
assert_type(Fraction(1, 2) <= result.value, bool)
assert_type(result.value == Fraction(1, 2), bool)
assert_type(Fraction(1, 2) + result.value * Fraction(1, 3), Rational)
assert_type(round(result.value, 2), Rational)
assert_type(to_fraction(result.value), Fraction)
assert_type(to_decimal(result.value, 5), Decimal)
assert_type(laws[0].cdf(3) + laws[0].tail("1/2") + laws[0].excess(Fraction(1)), Rational)
assert_type(ProbeMax(laws, 1).value(Subset([0])), Rational)
assert_type(Subset(range(2)).subset, tuple[int, ...])
assert_type(Prophets(laws).cutoffs(StoppingPolicy([0, 1], [Fraction(1), None])), tuple[Rational, ...])
steps = AdaptivePolicy([PolicyNode(0, {0: 1, "1/2": 1}), PolicyNode(1)])
assert_type(AdaptiveProbeMax(laws, 2).next_probe(steps, [0.5]), int | None)
others = [Assignment([0, None]), Draws([[0]]), Point({"x": 1})]
assert_type(Distribution.from_samples([0.5, 1]), Distribution)
assert_type(result.plot(), Figure)
assert_type(load_result("proof.json").value, Rational | None)
assert_type(exactstoch.__version__, str)
mixed = [exactstoch.laws.Normal(0.5, 1), Distribution({1: 1})]
assert_type(exactstoch.Pandora(mixed, [0.5, 1]).variables[0].name, str | None)


def with_numpy(one: np.int64, samples: np.ndarray[tuple[int], np.dtype[np.float64]]) -> None:
    law = Distribution.from_samples(samples)
    solve(TopR([law, Distribution({one: one})], one, one), seed=one, memory_limit=one, time_limit=one)
    check(load("table.csv", k=one), Subset([one]))


def stops(problem: Prophets) -> StoppingPolicy:
    return StoppingPolicy([])


def reads_json(instance: dict[str, object]) -> int:
    return 0


assert_type(fuzz("prophets", stops, repeats=3, only=["law=normal"]), Report)
assert_type(assert_conforms("lp", reads_json, takes_json=True).accepted, int)
assert_type(fuzz("santa", ["./solver"]), Report)

fuzz("probemax", stops)  # refused
conformance_test("pandora", stops)  # refused
fuzz("prophets", stops, against="oracle")  # refused
Subset(["a"])  # refused
result.value + 0.5  # refused
result.solution.subset  # refused
Distribution({0.5: 1})  # refused
solve(Prophets(laws), method="greedy")  # refused
"""
REFUSED = {number for number, line in enumerate(PROGRAM.split("\n"), 1) if line.endswith("# refused")}


def output_of(folder, *command):
    (folder / "user.py").write_text(PROGRAM)
    # On PYTHONPATH, the package counts as installed, and so needs its py.typed.
    environment = {**os.environ, "PYTHONPATH": str(Path(exactstoch.__file__).parent.parent)}
    environment["PYRIGHT_PYTHON_IGNORE_WARNINGS"] = "1"  # or it asks the network for its latest version
    command = [sys.executable, "-m", *command, "user.py"]
    return subprocess.run(command, cwd=folder, env=environment, capture_output=True, text=True).stdout


def test_results_have_precise_types_and_mistakes_are_refused(tmp_path):
    output = output_of(tmp_path, "mypy", "--strict", "--disallow-any-expr")
    assert set(map(int, re.findall(r"user\.py:(\d+): error", output))) == REFUSED, output


def test_pyright_agrees(tmp_path):
    pytest.importorskip("pyright")
    output = output_of(tmp_path, "pyright", "--outputjson", "--pythonpath", sys.executable)
    errors = [found for found in json.loads(output)["generalDiagnostics"] if found["severity"] == "error"]
    assert {error["range"]["start"]["line"] + 1 for error in errors} == REFUSED, output
