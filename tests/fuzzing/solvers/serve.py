"""`python serve.py GROUP NAME` answers each line of its input with one solver."""

import json
import sys
from pathlib import Path


def main(group, name):
    sys.path[0] = str(Path(__file__).parents[3])
    from tests.fuzzing.solvers import EXACT, IN_DOUBLES
    from tests.fuzzing.solvers.zoo import ZOO

    solver = ZOO[name][1] if group == "zoo" else {"exact": EXACT, "doubles": IN_DOUBLES}[group][name]
    for line in sys.stdin:
        print(json.dumps(solver(json.loads(line)), default=str), flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
