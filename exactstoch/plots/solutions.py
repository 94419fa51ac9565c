"""Which picture each problem's solution gets."""

from collections.abc import Callable
from typing import Any

from matplotlib.axes import Axes

from exactstoch.core.problem import ProblemName
from exactstoch.plots import bars, laws, maximum, policy_tree, related, several, thresholds
from exactstoch.probemax.problem import Subset
from exactstoch.prophets.problem.stopping import StoppingPolicy
from exactstoch.reflection.search import first_reflection

_PICTURES: dict[ProblemName, Callable[[Axes, Any, Any], None]] = {
    "prophets": thresholds.draw,
    "pandora": thresholds.draw,
    "probemax": maximum.draw,
    "adaptive-probemax": policy_tree.draw,
    "top-r": maximum.draw,
    "santa": bars.draw_loads,
    "lp": bars.draw_point,
    "rounding": bars.draw_marginals,
    "max-min": bars.draw_ratios,
    "prophets-fixed": thresholds.draw,
    "prophets-random": related.draw_arrivals,
    "pandora-recall": related.draw_indices,
    "probemax-paired": several.draw_scenarios,
    "prophets-multi": several.draw_cutoffs,
}


def draw(axes: Axes, problem: Any, solution: Any) -> None:
    if not problem._is_finite and isinstance(solution, StoppingPolicy):
        laws.draw_thresholds(axes, problem, solution, thresholds.Captions(mark="cut-off"))
        return
    if not problem._is_plain and problem.problem_name in ("probemax", "top-r"):
        reflection = first_reflection(problem)
        plain = reflection.plain if problem._is_finite else laws.in_fine_steps(reflection.plain, solution)
        maximum.draw(axes, plain, solution, reflection)
        return
    if not problem._is_finite and isinstance(solution, Subset):
        problem = laws.in_fine_steps(problem, solution)
    _PICTURES[problem.problem_name](axes, problem, solution)
