"""Seeded Santa Claus instances for the tests."""

import random

from exactstoch import Assignment, Job, Machine, Rational, SantaClaus

TINY = Rational(1, 10**25)
PALETTES = (
    (0, 1, 2, 3),
    (0, 2, 4, 6),
    (1, 1, TINY, 1 - TINY, 1 + TINY),
    tuple(range(20)),
    (0, Rational(1, 3), Rational(2, 7), Rational(10**30 + 1, 10**30 + 7)),
)


def awkward(seed, most_jobs=5):
    """Demands at or just past a hidden assignment, with zeros, copies of jobs and copies of machines."""
    generator = random.Random(seed)
    m, dimensions = generator.choice((1, 2, 2, 2, 3)), range(generator.randint(1, 2))
    palette, identical = generator.choice(PALETTES), generator.random() < 0.4
    jobs = []
    for _ in range(generator.randint(1, most_jobs - (m == 3))):
        vectors = [[generator.choice(palette) for _ in dimensions] for _ in range(m)]
        copied = jobs and generator.random() < 0.3
        jobs.append(generator.choice(jobs) if copied else Job(vectors[:1] * m if identical else vectors))
    hidden = [generator.choice([None, *list(range(m)) * 4]) for _ in jobs]
    machines = []
    for i in range(m):
        held = [job.loads[i] for job, place in zip(jobs, hidden, strict=True) if place == i]
        demand = [sum(v[d] for v in held) + generator.choice((0, 0, 0, 0, TINY, 1)) for d in dimensions]
        machines.append(
            Machine(generator.choice((None, len(held), len(held), generator.randint(0, 3))), demand)
        )
    return SantaClaus(machines[:1] * m if identical and generator.random() < 0.5 else machines, jobs)


def planted(n, seed, stretch=1, m=3, dimensions=2):
    """Unrelated loads, and demands `stretch` times those of the assignment that is returned too."""
    generator = random.Random(seed)
    loads = [[[generator.randint(0, 100) for _ in range(dimensions)] for _ in range(m)] for _ in range(n)]
    machines = [
        Machine(
            len(loads[i::m]), [stretch * sum(job[i][d] for job in loads[i::m]) for d in range(dimensions)]
        )
        for i in range(m)
    ]
    return SantaClaus(machines, map(Job, loads)), Assignment(tuple(j % m for j in range(n)))


def identical_machines(loads, demands, capacity=None):
    """One dimension, in which a job has the same load on every machine."""
    machines = [Machine(capacity, [demand]) for demand in demands]
    return SantaClaus(machines, [Job([[load]] * len(demands)) for load in loads])


# Fractions of jobs would meet both demands, so a proof has to branch.
NO_EVEN_SPLIT = identical_machines([3, 3, 3, 5], [7, 7])
