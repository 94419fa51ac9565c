"""Lists of random variables, as the stochastic problems take, store and name them."""

from collections.abc import Hashable, Iterable, Sequence
from typing import get_args

from exactstoch.arithmetic.display import readable
from exactstoch.arithmetic.rational import Rational
from exactstoch.core.phrases import label
from exactstoch.core.records import Record
from exactstoch.distribution import Distribution, L_co, Law
from exactstoch.errors import InfeasibleSolution, InputError, located, quoted
from exactstoch.laws.identity import name_of

NEGATIVE_ADVICE = "give --fallback 0 to count it as 0, or --fallback none if something must be taken"
# What to do in place of a method that needs finite laws.
USE_VALUE_BOUNDS = "use exactstoch.value_bounds"
USE_SOLVE = "the thresholds that solve gives are cut-offs already"


class VariableRecord(Record, frozen=True, kw_only=True):
    name: str | None = None
    values: tuple[Rational, ...]
    probabilities: tuple[Rational, ...]


def read_variables(records: Sequence[VariableRecord], normalize: bool) -> list[Distribution]:
    variables = []
    for index, record in enumerate(records):
        with located(_place(index, record.name)):
            if len(record.values) != len(record.probabilities):
                raise InputError(
                    f"{len(record.values)} values but {len(record.probabilities)} probabilities; "
                    "give one probability for each value"
                )
            atoms = zip(record.values, record.probabilities, strict=True)
            variables.append(Distribution(atoms, name=record.name, normalize=normalize))
    return variables


def write_variable(variable: Distribution) -> VariableRecord:
    return VariableRecord(name=variable.name, values=variable.values, probabilities=variable.probabilities)


def has_costs(record_type: type[Record]) -> bool:
    """Whether such a record holds variables that each have a cost."""
    return _variables_have(record_type, "cost")


def has_laws(record_type: type[Record]) -> bool:
    """Whether such a record holds variables that each have a law of their own."""
    return _variables_have(record_type, "probabilities")


def _variables_have(record_type: type[Record], key: str) -> bool:
    parts = get_args(record_type.__annotations__.get("variables"))
    return bool(parts) and key in parts[0].__struct_fields__


def validated(variables: Iterable[L_co], *, allow_negative: bool) -> tuple[L_co, ...]:
    """The argument of an instance's constructor, checked."""
    if not isinstance(variables, Iterable):
        raise InputError(f"variables is {quoted(variables)}; give a list of Distribution objects")
    result = tuple(variables)
    for index, variable in enumerate(result):
        if not isinstance(variable, Distribution):
            _require_law(index, variable)
        elif not allow_negative and variable.values[0] < 0:
            raise InputError(
                f"{_place(index, variable.name)}: the value {readable(variable.values[0])} is negative, "
                "which only the problems of prophets and of boxes allow; " + NEGATIVE_ADVICE
            )
    return result


def _require_law(index: int, variable: object) -> None:
    if isinstance(variable, type) or not isinstance(variable, Law):
        scipy = type(variable).__module__.startswith("scipy.")
        advice = "convert it with exactstoch.laws.from_scipy" if scipy else "wrap it in Distribution(...)"
        raise InputError(f"variables[{index}] is {quoted(variable)}; {advice}")


def require_distinct(indices: Sequence[int], count: int, what: str) -> None:
    """Raise `InfeasibleSolution` unless `indices` are different variables among `count`."""
    seen = set()
    for index in indices:
        if not 0 <= index < count:
            raise InfeasibleSolution(
                f"the {what} names variable {quoted(index)}, but there are {count}, numbered from 0"
            )
        if index in seen:
            raise InfeasibleSolution(f"the {what} names variable {index} twice")
        seen.add(index)


def copies(keys: Iterable[Hashable]) -> list[list[int]]:
    """The positions of equal keys, group by group in order of first appearance."""
    groups: dict[Hashable, list[int]] = {}
    for index, key in enumerate(keys):
        groups.setdefault(key, []).append(index)
    return list(groups.values())


def variable_label(variables: Sequence[Law], index: int) -> str:
    return label(name_of(variables[index]), f"variable {index}")


def _place(index: int, name: str | None) -> str:
    return f"variables[{index}]" if name is None else f"variables[{index}] ({quoted(name)})"
