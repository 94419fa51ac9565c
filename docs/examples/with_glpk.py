"""GLPK's glpsol as a suspect for `exactstoch fuzz lp --as mps`. Any arguments, such as --exact, go to it.

With --exact, glpsol uses rational arithmetic, and a run ends as timed-out. This program is unbounded, but
the pivots cycle at the origin:

    max 10 a - 30 b - 24 d   subject to   a/2 - 5 b - 2 c + 9 d <= 0
                                          a/2 - 3 b/2 - c/2 + d <= 0
                                          a, b, c, d >= 0
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

MAXIMISE = "OBJSENSE\n    MAX\n"


def answer(text, folder):
    program, solution = Path(folder, "program.mps"), Path(folder, "solution.txt")
    # glpsol takes the sense as an option, and refuses it in the file.
    program.write_text(text.replace(MAXIMISE, ""))
    sense = "--max" if MAXIMISE in text else "--min"
    command = ["glpsol", "--freemps", program, sense, "--nopresol", "--write", solution, *sys.argv[1:]]
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL)
    # The line "s bas ROWS COLUMNS PRIMAL DUAL VALUE" has f for feasible, and n if nothing is.
    summary = next(line for line in solution.read_text().splitlines() if line.startswith("s "))
    *_, primal, dual, value = summary.split()
    if (primal, dual) == ("f", "f"):
        return {"status": "optimal", "value": value}
    if primal == "n":
        return {"status": "infeasible"}
    if dual == "n":
        return {"status": "unbounded" if primal == "f" else "infeasible-or-unbounded"}
    return {"status": "unsupported"}  # It gives up on a program with no rows, or with crossed bounds.


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        lines = []
        for line in sys.stdin:
            lines.append(line)
            if line.startswith("ENDATA"):
                print(json.dumps(answer("".join(lines), folder)), flush=True)
                lines.clear()
