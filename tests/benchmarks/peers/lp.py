"""Other exact solvers on a linear program: `python -m tests.benchmarks.peers.lp sympy|z3|qsopt FILE`."""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path


@dataclass
class Program:
    """Minimise `costs`, which is `sign` times the objective. `bounds` are the columns', then the rows'."""

    sign: int
    costs: list[Fraction]
    rows: list[dict[int, Fraction]]
    bounds: list[tuple[Fraction | None, Fraction | None]]

    @classmethod
    def of(cls, instance):
        sign = 1 if instance["sense"] == "min" else -1
        columns = [{"objective": 0, "lower": 0} | column for column in instance["columns"]]
        position = {column["name"]: j for j, column in enumerate(columns)}
        return cls(
            sign,
            [sign * Fraction(column["objective"]) for column in columns],
            [{position[x]: Fraction(a) for x, a in row["coefficients"].items()} for row in instance["rows"]],
            [
                tuple(None if part.get(end) is None else Fraction(part[end]) for end in ("lower", "upper"))
                for part in (*columns, *instance["rows"])
            ],
        )

    def inequalities(self):
        """Every bound as (a, b), meaning a . x <= b."""
        forms = [{j: Fraction(1)} for j in range(len(self.costs))] + self.rows
        for form, ends in zip(forms, self.bounds, strict=True):
            for side, end in zip((-1, 1), ends, strict=True):
                if end is not None:
                    yield {j: side * a for j, a in form.items()}, side * end


def by_z3(program):
    import z3

    def total(form):
        return z3.Sum([z3.RealVal(0), *(z3.RealVal(str(a)) * z3.Real(f"x{j}") for j, a in form.items() if a)])

    solver = z3.Optimize()
    solver.add([total(form) <= z3.RealVal(str(end)) for form, end in program.inequalities()])
    goal = solver.minimize(total(dict(enumerate(program.costs))))
    if (status := solver.check()) != z3.sat:
        return "infeasible" if status == z3.unsat else "undecided"
    infinite, finite, _ = (Fraction(part.as_string()) for part in goal.lower_values())
    return "unbounded" if infinite else finite


def by_sympy(program):
    """`linprog` wants x >= 0, so a column that may be negative is the difference of two."""
    from sympy import Matrix
    from sympy.solvers.simplex import InfeasibleLPError, UnboundedLPError, linprog

    n = len(program.costs)
    signed = [j for j, (lower, _) in enumerate(program.bounds[:n]) if lower is None or lower < 0]

    def dense(form):
        return [form.get(j, 0) for j in range(n)] + [-form.get(j, 0) for j in signed]

    rows = [(dense(form), end) for form, end in program.inequalities()]
    rows = [(row, end) for row, end in rows if end < 0 or max(row) > 0] or [(dense({}), 0)]
    try:
        costs = Matrix([dense(dict(enumerate(program.costs)))])
        value, _ = linprog(costs, Matrix([row for row, _ in rows]), Matrix([end for _, end in rows]))
    except InfeasibleLPError:
        return "infeasible"
    except UnboundedLPError:
        return "unbounded"
    return Fraction(value.p, value.q)


def by_qsopt(program):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "program.mps").write_text("\n".join(_mps(program)) + "\n")
        command = ["esolver", "-O", "solution", "program.mps"]
        subprocess.run(command, cwd=folder, capture_output=True, check=True)
        text = Path(folder, "solution").read_text()
    status = re.search(r"status = (\w+)", text)[1].lower()
    if status == "optimal":
        return Fraction(re.search(r"Value = (\S+)", text)[1])
    return status if status in ("infeasible", "unbounded") else "undecided"


def _mps(program):
    """Free-format MPS, in which QSopt_ex reads p/q exactly."""
    n = len(program.costs)
    rows = [(f"r{i}", form, *program.bounds[n + i]) for i, form in enumerate(program.rows)]
    # A program with no constraint is refused, so one that always holds is added.
    rows.append(("spare", {0: Fraction(0)}, Fraction(0), None))
    kinds, entries, sides, ranges = [], [[("cost", cost)] for cost in program.costs], [], []
    for name, form, lower, upper in rows:
        if lower is None and upper is None:
            continue
        kinds.append(f" {'L' if lower is None else 'E' if lower == upper else 'G'} {name}")
        sides.append(f" side {name} {upper if lower is None else lower}")
        if None not in (lower, upper) and lower != upper:
            ranges.append(f" range {name} {upper - lower}")
        for j, entry in form.items():
            entries[j].append((name, entry))
    yield from ("NAME program", "ROWS", " N cost", *kinds, "COLUMNS")
    yield from (f" x{j} {row} {entry}" for j, column in enumerate(entries) for row, entry in column)
    yield from ("RHS", *sides, "RANGES", *ranges, "BOUNDS")
    for j, (lower, upper) in enumerate(program.bounds[:n]):
        yield f" MI bound x{j}" if lower is None else f" LO bound x{j} {lower}"
        yield f" PL bound x{j}" if upper is None else f" UP bound x{j} {upper}"
    yield "ENDATA"


PEERS = {"sympy": by_sympy, "z3": by_z3, "qsopt": by_qsopt}


def optimum(peer, instance):
    """The optimal value, or else the status."""
    program = Program.of(instance)
    found = PEERS[peer](program)
    return found if isinstance(found, str) else program.sign * found


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("peer", choices=PEERS)
    parser.add_argument("file", type=Path)
    options = parser.parse_args()
    sys.set_int_max_str_digits(0)
    found = optimum(options.peer, json.loads(options.file.read_text(), parse_float=Fraction))
    print(
        json.dumps(
            {"status": found} if isinstance(found, str) else {"status": "optimal", "value": str(found)}
        )
    )


if __name__ == "__main__":
    main()
