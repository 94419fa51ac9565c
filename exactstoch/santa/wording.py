"""An assignment in words."""

from exactstoch.arithmetic.display import percent, readable
from exactstoch.core.phrases import abridged, counted, label
from exactstoch.santa.problem import Assignment, SantaClaus

_MOST_NAMES = 30


def describe_assignment(problem: SantaClaus, solution: Assignment, *, ratios: bool = False) -> list[str]:
    """Each machine's jobs, and its loads against its demands: as `ratios`, or else by any shortfall."""
    loads = problem.loads(solution)
    names: dict[int | None, list[str]] = {}
    for j, i in enumerate(solution.assignment):
        names.setdefault(i, []).append(label(problem.jobs[j].name, f"job {j}"))
    lines = []
    for i, machine in enumerate(problem.machines):
        room = "" if machine.capacity is None else f" (capacity {machine.capacity:,})"
        jobs = names.get(i, [])
        lines.append(f"{problem.machine_label(i)} gets {counted(len(jobs), 'job')}{room}{_listing(jobs)}")
        for d in problem.active_dimensions[i]:
            load, demand = loads[i][d], machine.demand[d]
            short = f", {percent(1 - load / demand)} short" if load < demand else ""
            remark = f", ratio {readable(load / demand)}" if ratios else short
            lines.append(f"  dimension {d}: load {readable(load)}, demand {readable(demand)}{remark}")
    if None in names:
        lines.append(f"No machine gets {counted(len(names[None]), 'job')}{_listing(names[None])}")
    return abridged(lines)


def _listing(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMES:,} more" if len(names) > _MOST_NAMES else ""
    return f": {', '.join(names[:_MOST_NAMES])}{more}" if names else ""
