"""Each problem's optimum and values under a sense and a fallback, outcome by outcome, with no reduction.

`None` stands for a choice that is not allowed, since it would leave a place empty.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from itertools import combinations, product
from math import prod
from typing import Any

from exactstoch.arithmetic.rational import ONE, ZERO, Rational
from exactstoch.distribution import Distribution


def optimum(problem: Any) -> Rational:
    name, everyone = problem.problem_name, frozenset(range(len(problem.variables)))
    if name in ("probemax", "top-r", "probemax-paired"):
        sets = (chosen for size in range(problem.k + 1) for chosen in combinations(everyone, size))
        found = _best(problem, (set_value(problem, chosen) for chosen in sets))
    elif name in ("adaptive-probemax", "pandora-recall"):
        found = _with_recall(problem, everyone)
    else:
        found = _without_recall(problem, everyone)
    if found is None:
        raise ValueError("the instance has no feasible solution")
    return found


def outcomes(variables: Sequence[Distribution]) -> Iterator[tuple[list[Rational], Rational]]:
    """Every list of values, with its probability."""
    for atoms in product(*(x.atoms for x in variables)):
        yield [value for value, _ in atoms], prod((mass for _, mass in atoms), start=ONE)


def kept(problem: Any, values: Iterable[Rational], places: int) -> Rational | None:
    """The sum of the best values, where the fallback may fill any place."""
    options = [*values, *[problem.fallback] * (0 if problem.fallback is None else places)]
    best = sorted(options, reverse=problem.sense == "max")[:places]
    return sum(best, ZERO) if len(best) == places else None


def set_value(problem: Any, chosen: Iterable[int]) -> Rational | None:
    if problem.problem_name == "probemax-paired":
        scenarios = zip(problem.weights, *(problem.variables[j].values for j in chosen), strict=True)
        return _mean((kept(problem, values, 1), weight) for weight, *values in scenarios)
    laws = [problem.variables[j] for j in chosen]
    return _mean((kept(problem, values, problem._places), mass) for values, mass in outcomes(laws))


def _without_recall(problem: Any, everyone: frozenset[int]) -> Rational | None:
    arrival = getattr(problem, "arrival", problem.problem_name.removeprefix("prophets-"))

    @cache
    def worth(left: frozenset[int], places: int) -> Rational | None:
        def after(j: int, value: Rational) -> Rational | None:
            rest = worth(left - {j}, places - 1)
            return _best(problem, [None if rest is None else value + rest, worth(left - {j}, places)])

        def look(j: int) -> Rational | None:
            return _look(problem, j, lambda value: after(j, value))

        if not (left and places):
            return kept(problem, [], places)
        if arrival == "random":
            return _mean((look(j), ONE / len(left)) for j in left)
        return _best(
            problem, [kept(problem, [], places), *map(look, [min(left)] if arrival == "fixed" else left)]
        )

    return worth(everyone, problem._places)


def _with_recall(problem: Any, everyone: frozenset[int]) -> Rational | None:
    @cache
    def worth(left: frozenset[int], held: Rational | None) -> Rational | None:
        def look(j: int) -> Rational | None:
            return _look(problem, j, lambda value: worth(left - {j}, _best(problem, [held, value])))

        may_go_on = len(everyone - left) < getattr(problem, "k", len(everyone))
        return _best(problem, [held, *map(look, left if may_go_on else ())])

    return worth(everyone, problem.fallback)


def _look(problem: Any, j: int, after: Callable[[Rational], Rational | None]) -> Rational | None:
    mean = _mean((after(value), mass) for value, mass in problem.variables[j].atoms)
    cost: Rational = problem.costs[j] if hasattr(problem, "costs") else ZERO
    return None if mean is None else mean + cost if problem.sense == "min" else mean - cost


def _best(problem: Any, options: Iterable[Rational | None]) -> Rational | None:
    allowed = sorted((x for x in options if x is not None), reverse=problem.sense == "max")
    return allowed[0] if allowed else None


def _mean(terms: Iterable[tuple[Rational | None, Rational]]) -> Rational | None:
    total = ZERO
    for value, mass in terms:
        if value is None:
            return None
        total += value * mass
    return total
