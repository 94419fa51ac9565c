"""Paired ProbeMax as a MIP, by HiGHS on one thread: `python -m ... INSTANCE.json GAP`."""

import json
import sys
from fractions import Fraction
from pathlib import Path

import highspy
import numpy as np


def choose(values, weights, k, gap):
    """The k-median program: x[j] chooses a variable, and y[j, s] <= x[j] serves a scenario by it."""
    n, scenarios = values.shape
    pairs, model = n * scenarios, highspy.Highs()
    for option, setting in (("output_flag", False), ("threads", 1), ("mip_rel_gap", gap)):
        model.setOptionValue(option, setting)
    model.addVars(n + pairs, np.zeros(n + pairs), np.ones(n + pairs))
    served = n + np.arange(pairs)
    model.changeColsCost(pairs, served, -(values * weights).ravel())
    model.changeColsIntegrality(n, np.arange(n), np.full(n, highspy.HighsVarType.kInteger))

    def add_rows(low, high, columns, entries):
        count, width = columns.shape
        bounds = np.full(count, float(low)), np.full(count, float(high))
        model.addRows(
            count, *bounds, columns.size, width * np.arange(count), columns.ravel(), np.tile(entries, count)
        )

    add_rows(0, k, np.arange(n)[None], np.ones(n))
    add_rows(1, 1, served.reshape(n, scenarios).T, np.ones(n))
    add_rows(-np.inf, 0, np.column_stack([served, np.arange(pairs) // scenarios]), [1.0, -1.0])
    model.run()
    return [j for j, x in enumerate(model.getSolution().col_value[:n]) if x > 0.5]


if __name__ == "__main__":
    instance = json.loads(Path(sys.argv[1]).read_text())
    table = np.array([[float(Fraction(v)) for v in x["values"]] for x in instance["variables"]])
    shares = [float(Fraction(w)) for w in instance.get("weights", [f"1/{table.shape[1]}"] * table.shape[1])]
    sign = -1 if instance.get("sense") == "min" else 1
    subset = choose(sign * table, np.array(shares), instance["k"], float(Fraction(sys.argv[2])))
    print(json.dumps({"solution": {"subset": subset}}))
