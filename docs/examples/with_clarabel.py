"""Clarabel, an interior-point solver, as a suspect for `exactstoch fuzz lp`.

It only comes near a vertex: for max -2x subject to x >= 0 it gives x = -2.4e-24. No relative tolerance
forgives that, so it needs an absolute one.

Without --no-extreme, a run finds min 3e7 y subject to x >= 3e7 and x, y >= 0. Clarabel calls it infeasible,
but its optimum is 0.
"""

import json
import sys
from fractions import Fraction

import clarabel
import numpy as np
from scipy.sparse import csc_matrix

STATUSES = {"PrimalInfeasible": "infeasible", "DualInfeasible": "infeasible-or-unbounded"}


def double(text):
    return float(Fraction(text))


def constraints(program, names):
    """The pairs (a, b) of the equalities a x = b, and those of the inequalities a x <= b."""
    equalities, inequalities = [], []
    bounds = [{**column, "coefficients": {column["name"]: 1}} for column in program["columns"]]
    for row in program["rows"] + bounds:
        a = np.array([double(row["coefficients"].get(name, 0)) for name in names])
        if row["upper"] is not None:
            (equalities if row["lower"] == row["upper"] else inequalities).append((a, double(row["upper"])))
        if row["lower"] not in (None, row["upper"]):
            inequalities.append((-a, -double(row["lower"])))
    return equalities, inequalities


def answer(program):
    names = [column["name"] for column in program["columns"]]
    equalities, inequalities = constraints(program, names)
    if not names or not (equalities or inequalities):
        return {"status": "unsupported"}
    sign = -1 if program["sense"] == "max" else 1
    costs = np.array([sign * double(column["objective"]) for column in program["columns"]])
    matrix, sides = map(np.array, zip(*equalities, *inequalities, strict=True))
    cones = [clarabel.ZeroConeT(len(equalities)), clarabel.NonnegativeConeT(len(inequalities))]
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    no_squares = csc_matrix((len(names), len(names)))
    found = clarabel.DefaultSolver(no_squares, costs, csc_matrix(matrix), sides, cones, settings).solve()
    if str(found.status) != "Solved":
        return {"status": STATUSES.get(str(found.status), "undecided")}
    return {
        "status": "optimal",
        "value": sign * found.obj_val + double(program.get("offset", 0)),
        "solution": {"columns": dict(zip(names, found.x, strict=True))},
    }


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
