"""HiGHS as a suspect for `exactstoch fuzz lp --as mps`. It reads each program with its own reader.

Its own tolerances are 1e-7, so give it those. Without --no-extreme, a run finds max 3 * 2^-25 x subject to
x >= 0. HiGHS calls x = 0 optimal, but the program is unbounded. The cost is below its tolerance, so this is
a limit of the solver and not a bug.
"""

import json
import sys
import tempfile
from pathlib import Path

from highspy import Highs, HighsModelStatus, HighsStatus

STATUSES = {
    HighsModelStatus.kInfeasible: "infeasible",
    HighsModelStatus.kUnbounded: "unbounded",
    HighsModelStatus.kUnboundedOrInfeasible: "infeasible-or-unbounded",
    HighsModelStatus.kModelEmpty: "unsupported",  # It does not solve a program without columns.
}


def answer(path):
    highs = Highs()
    highs.silent()
    if highs.readModel(str(path)) == HighsStatus.kError:
        return {"status": "unsupported"}
    highs.run()
    if highs.getModelStatus() != HighsModelStatus.kOptimal:
        return {"status": STATUSES.get(highs.getModelStatus(), "undecided")}
    program, found = highs.getLp(), highs.getSolution()
    solution = {
        "columns": dict(zip(program.col_names_, found.col_value, strict=True)),
        "duals": dict(zip(program.row_names_, found.row_dual, strict=True)),
    }
    return {"status": "optimal", "value": highs.getObjectiveValue(), "solution": solution}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        path, lines = Path(folder, "program.mps"), []
        for line in sys.stdin:
            lines.append(line)
            if line.startswith("ENDATA"):
                path.write_text("".join(lines))
                print(json.dumps(answer(path)), flush=True)
                lines.clear()
