"""Santa Claus by OR-Tools CP-SAT with one worker: `python -m ... INSTANCE.json`."""

import json
import sys
from fractions import Fraction
from math import lcm
from pathlib import Path

from ortools.sat.python import cp_model


def decide(machines, jobs):
    model = cp_model.CpModel()
    takes = [[model.new_bool_var("") for _ in jobs] for _ in machines]
    for j in range(len(jobs)):
        model.add_at_most_one(taken[j] for taken in takes)
    for i, (machine, taken) in enumerate(zip(machines, takes, strict=True)):
        if machine["capacity"] is not None:
            model.add(cp_model.LinearExpr.sum(taken) <= int(machine["capacity"]))
        for d, demand in enumerate(machine["demand"]):
            need, *loads = whole([demand, *(job["loads"][i][d] for job in jobs)])
            model.add(cp_model.LinearExpr.weighted_sum(taken, loads) >= need)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    ending = solver.solve(model)
    if ending not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        return {"status": "infeasible" if ending == cp_model.INFEASIBLE else "undecided"}
    assignment = [
        next((i for i, taken in enumerate(takes) if solver.value(taken[j])), None) for j in range(len(jobs))
    ]
    return {"status": "feasible", "solution": {"assignment": assignment}}


def whole(numbers):
    """The numbers times their common denominator, as CP-SAT takes integers only."""
    fractions = list(map(Fraction, numbers))
    scale = lcm(*(x.denominator for x in fractions))
    return [int(x * scale) for x in fractions]


if __name__ == "__main__":
    instance = json.loads(Path(sys.argv[1]).read_text(), parse_float=Fraction)
    print(json.dumps(decide(instance["machines"], instance["jobs"])))
