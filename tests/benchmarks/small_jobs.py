"""Santa Claus with jobs that are small by the scheme's own delta, from about 4,800 of them up.

Two machines with two dimensions share the jobs equally. Each job suits one of them, and the demands
are what that hidden assignment gives. Sharing every job evenly breaks S4.
"""

import random

OPTIONS = ("--method", "scheme", "--epsilon", "1/2")
MACHINES = DIMENSIONS = range(2)


def instance(n, seed):
    generator = random.Random(f"small jobs/{n}/{seed}")
    homes = [range(i, n, len(MACHINES)) for i in MACHINES]
    loads = [
        [[generator.randint(80 if j in homes[i] else 0, 100) for _ in DIMENSIONS] for i in MACHINES]
        for j in range(n)
    ]
    machines = [
        {
            "capacity": len(homes[i]),
            "demand": [str(sum(loads[j][i][d] for j in homes[i])) for d in DIMENSIONS],
        }
        for i in MACHINES
    ]
    jobs = [{"loads": [list(map(str, vector)) for vector in job]} for job in generator.sample(loads, n)]
    return {"format": 1, "problem": "santa", "machines": machines, "jobs": jobs}
