"""A policy for several units in words."""

from collections.abc import Sequence
from itertools import combinations

from exactstoch.arithmetic.display import decimal, plain_number
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import abridged_from, counted, worth
from exactstoch.core.terms import sign_of
from exactstoch.core.variables import variable_label
from exactstoch.distribution import Law
from exactstoch.related.prophets_multi.problem import MultiUnitProphets, UnitPolicy

# A larger best rule is shown only by its first step.
_MOST_CUTOFFS, _MOST_IN_ANY_ORDER = 400, 5
_MORE = "In Python, cutoff{} gives every step."


def describe_units(problem: MultiUnitProphets[Law], policy: UnitPolicy) -> list[str]:
    rows, order = problem._rows(policy), problem._order(policy)
    if not problem.variables or not problem.units or (rows and all(set(row) == {None} for row in rows)):
        return ["Take nothing."]
    if rows is None:
        return _best_rule(problem, policy)
    used = [j for j in order or range(len(rows)) if set(rows[j]) != {None}]

    def line(place: int) -> str:
        row = rows[used[place]][: problem.units]
        levels = ", ".join("none" if t is None else plain_number(t) for t in row)
        return (
            f"  {variable_label(problem.variables, used[place])}: {levels}"
            + " (with 1, 2, ... units left)" * (len(row) > 1)
        )

    when = "whenever it arrives" if order is None else "in this order"
    head = f"While a unit is left, take each value that is {_side(problem)} its threshold, {when}:"
    return [
        head,
        *abridged_from(line, len(used)),
        *["Pass over every other variable."] * (len(used) < len(rows)),
    ]


def _best_rule(problem: MultiUnitProphets[Law], policy: UnitPolicy) -> list[str]:
    order, variables, units = problem._order(policy), problem.variables, problem.units
    kept = f"what a unit {worth(sign_of(problem))} if it is kept"
    lines = [f"Take a value if it is {_side(problem)} the cut-off, which is {kept}."]

    def cutoffs(arrived: Sequence[int]) -> str:
        counts = range(min(len(arrived), units))
        return ", ".join(
            f"{_number(problem.cutoff(policy, arrived, c))} with {units - c:,} left" for c in counts
        )

    if order is not None and len(order) * min(units, len(order)) <= _MOST_CUTOFFS:
        steps = (f"  {variable_label(variables, j)}: {cutoffs(order[: i + 1])}" for i, j in enumerate(order))
        return [*lines, "In this order, and by the units left, the cut-offs are:", *steps]
    if problem.arrival == "random" and len(variables) <= _MOST_IN_ANY_ORDER:
        sets = (s for size in range(len(variables)) for s in combinations(range(len(variables)), size + 1))
        steps = (f"  {_names(problem, arrived)}: {cutoffs(arrived)}" for arrived in sets)
        return [*lines, "By those that have come, the present one included, the cut-offs are:", *steps]
    if order is None and len(variables) <= _MOST_IN_ANY_ORDER:
        return lines + _free_steps(problem, policy)
    if problem.arrival == "random":
        firsts = [group[0] for group in problem._table(policy).groups]
        lines.append(f"For the first to arrive, with {counted(units, 'unit')} left, the cut-off is:")
        lines += [
            f"  {variable_label(variables, j)}: {_number(problem.cutoff(policy, [j], 0))}" for j in firsts
        ]
        return [*lines, _MORE.format("")]
    first = problem.next_variable(policy, [], 0) or 0
    lines.append(
        f"Look first at {variable_label(variables, first)}, where the cut-off is {cutoffs([first])}."
    )
    if policy.order is not None:
        names = abridged_from(
            lambda i: f"  {variable_label(variables, (order or ())[i + 1])}", len(variables) - 1
        )
        lines += ["Then look in this order:", *names]
    return [*lines, _MORE.format(", with next_variable," * (order is None))]


def _free_steps(problem: MultiUnitProphets[Law], policy: UnitPolicy) -> list[str]:
    """A line for each set seen and number taken to which a step leads, by taking its value or by passing."""
    lines, states = [], [(frozenset[int](), 0)]
    for seen, taken in states:
        if (j := problem.next_variable(policy, sorted(seen), taken)) is not None:
            cutoff = problem.cutoff(policy, [*sorted(seen), j], taken)
            when = (
                f"after {_names(problem, sorted(seen))}, with {problem.units - taken:,} left"
                if seen
                else "first"
            )
            lines.append(f"  {when}: look at {_names(problem, [j])}; cut-off {_number(cutoff)}")
            # An infinite cut-off takes any value.
            counts = (taken + 1,) if isinstance(cutoff, float) else (taken, taken + 1)
            states += [state for count in counts if (state := (seen | {j}, count)) not in states]
    return lines


def _names(problem: MultiUnitProphets[Law], positions: Sequence[int]) -> str:
    return ", ".join(variable_label(problem.variables, j) for j in positions)


def _side(problem: MultiUnitProphets[Law]) -> str:
    return "at most" if problem.sense == "min" else "at least"


def _number(cutoff: Rational | None) -> str:
    if cutoff is None:
        return "none"
    if isinstance(cutoff, float):
        return "any value"
    return decimal(cutoff) if decimal(cutoff) == plain_number(cutoff) else f"about {decimal(cutoff)}"
