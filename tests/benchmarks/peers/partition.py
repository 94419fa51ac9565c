"""Santa Claus on identical machines in one dimension, by prtpy: `python -m ... INSTANCE.json METHOD`.

prtpy cannot be asked whether a demand can be met, so it finds the greatest least sum.
"""

import json
import sys
from pathlib import Path

import prtpy


def decide(machines, jobs, method):
    loads = [int(job["loads"][0][0]) for job in jobs]
    algorithm = getattr(prtpy.partitioning, method)
    bins = prtpy.partition(algorithm, len(machines), loads, objective=prtpy.objectives.MaximizeSmallestSum)
    return {"status": "feasible" if min(map(sum, bins)) >= int(machines[0]["demand"][0]) else "infeasible"}


if __name__ == "__main__":
    instance = json.loads(Path(sys.argv[1]).read_text())
    print(json.dumps(decide(instance["machines"], instance["jobs"], sys.argv[2])))
