"""Prophets and top-r on the families of `hard`, where many solutions are almost equally good."""

from tests.benchmarks.measure import Solved, sizes, table

# A problem, a family, epsilon, and n with k and r.
CASES = [
    ("prophets", "bell", "0", (200,)),
    ("prophets", "near-copies", "0", (30,)),
    ("prophets", "product", "0", (30,)),
    ("top-r", "mixed", "1/1000", (1000, 100, 20)),
]


def hard_shapes(bench):
    def row(case):
        problem, family, epsilon, shape = case
        run = bench.solved(bench.generated(problem, family, *shape), "--epsilon", epsilon)
        return [problem, family, sizes(*shape), epsilon, *run.cells()]

    table("Hard shapes", ["Problem", "Family", "Size", "Epsilon", *Solved.COLUMNS], bench.each(row, CASES))
