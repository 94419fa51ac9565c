"""A partitioning method of prtpy as a suspect for `exactstoch fuzz max-min`.

The argument names it: dp, ilp, complete_greedy, or greedy, which is not exact.
It splits whole numbers into bins so that the least sum is greatest. Ask for the traits one-dimension,
no-capacities, identical-machines, equal-demands and whole-numbers.

The three exact methods pass. With greedy, a run finds the numbers 10, 9, 3, 2, 2 and two bins. Greedy makes
10 + 2 + 2 = 14 and 9 + 3 = 12, where 10 + 3 and 9 + 2 + 2 are both 13. So give it an --epsilon.
"""

import json
import sys

import prtpy


def answer(instance, method):
    sizes = [int(job["loads"][0][0]) for job in instance["jobs"]]
    # complete_greedy raises on a number that is 0, and on a single bin. Neither leaves anything to decide.
    loads = {job: size for job, size in enumerate(sizes) if size}
    if not loads or len(instance["machines"]) == 1:
        return {"solution": {"assignment": [0] * len(sizes)}}
    options = {} if method == "greedy" else {"objective": prtpy.objectives.MaximizeSmallestSum}
    algorithm = getattr(prtpy.partitioning, method)
    bins = prtpy.partition(algorithm, len(instance["machines"]), loads, **options)
    machine_of = {job: machine for machine, jobs in enumerate(bins) for job in jobs}
    return {"solution": {"assignment": [machine_of.get(job) for job in range(len(sizes))]}}


if __name__ == "__main__":
    for line in sys.stdin:
        print(json.dumps(answer(json.loads(line), sys.argv[1])), flush=True)
