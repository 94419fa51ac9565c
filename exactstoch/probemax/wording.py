"""A set of variables in words."""

from exactstoch.arithmetic.display import decimal
from exactstoch.core.phrases import abridged, counted
from exactstoch.core.variables import variable_label
from exactstoch.probemax.problem import Probing, Subset


def describe_subset(problem: Probing, solution: Subset) -> list[str]:
    if not solution.subset:
        return ["Probe nothing."]
    variables, size = problem.variables, len(solution.subset)
    if size <= problem.r:
        kept = "its value" if size == 1 else "every value"
    else:
        kept = "the largest value" if problem.r == 1 else f"the {problem.r:,} largest values"
    lines = [
        f"  {variable_label(variables, j)}: mean {decimal(variables[j].mean)}, "
        f"at best {decimal(variables[j].values[-1])}"
        for j in solution.subset
    ]
    return [f"Probe {counted(size, 'variable')}, and keep {kept}:", *abridged(lines)]
