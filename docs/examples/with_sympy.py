"""SymPy's exact simplex method as a suspect for `exactstoch fuzz lp --no-empty`.

It is exact, so it gets no tolerance. Without --only standard-form, a run finds 30 x + y <= 1 with x = 1 and
y free. linprog calls that infeasible, but y = -29 fits: it keeps y >= 0 even when the bounds of y are given
as (None, None).
"""

import json
import sys

from sympy import Rational
from sympy.solvers.simplex import InfeasibleLPError, UnboundedLPError, linprog


def number(text):
    return None if text is None else Rational(text)


def answer(program):
    # linprog minimises c x subject to A x <= b, with x >= 0 unless it is given other bounds.
    names = [column["name"] for column in program["columns"]]
    sign = -1 if program["sense"] == "max" else 1
    costs = [sign * number(column["objective"]) for column in program["columns"]]
    bounds = {j: (number(c["lower"]), number(c["upper"])) for j, c in enumerate(program["columns"])}
    matrix, sides = [], []
    for row in program["rows"]:
        for side, direction in ((row["upper"], 1), (row["lower"], -1)):
            if side is not None:
                matrix.append([direction * number(row["coefficients"].get(name, 0)) for name in names])
                sides.append(direction * number(side))
    try:
        least, point = linprog(
            costs, matrix, sides, bounds={j: b for j, b in bounds.items() if b != (0, None)}
        )
    except InfeasibleLPError:
        return {"status": "infeasible"}
    except UnboundedLPError:
        return {"status": "unbounded"}
    columns = dict(zip(names, map(str, point), strict=True))
    value = sign * least + number(program.get("offset", 0))
    return {"status": "optimal", "value": str(value), "solution": {"columns": columns}}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line))), flush=True)
