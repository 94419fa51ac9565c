"""The sense and the fallback that cases are given on request."""

from dataclasses import replace
from typing import Any

from exactstoch.arithmetic.rational import ONE, ZERO
from exactstoch.core.terms import is_default, read_fallback
from exactstoch.fuzzing.generators.base import Case, text
from exactstoch.fuzzing.generators.variables import VariablesCase
from exactstoch.fuzzing.shape import Shape


def with_terms(case: Case, shape: Shape) -> Case:
    """The case with the keys that the shape asks for, and enough to choose from if it has no fallback."""
    if not shape._has_terms:
        return case
    terms = dict(case.terms) | ({} if shape.sense is None else {"sense": shape.sense})
    if not is_default(shape.fallback):
        terms["fallback"] = text(read_fallback(shape.fallback))
    changed: Any = replace(case, terms=tuple(terms.items()))
    if terms.get("fallback", None if terms.get("sense") == "min" else "0") is None:
        if isinstance(changed, VariablesCase) and not changed.laws:
            changed = replace(
                changed, laws=(((ONE, ONE),),), costs=None if changed.costs is None else (ZERO,)
            )
        if changed.k is not None:
            k = max(changed.k, 1)
            changed = replace(changed, k=k, r=changed.r and min(changed.r, k, changed.size))
    result: Case = changed
    return result
