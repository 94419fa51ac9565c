"""The sense and the fallback that cases are given on request."""

from dataclasses import replace

from exactstoch.core.terms import is_default, read_fallback
from exactstoch.fuzzing.generators.base import Case, text
from exactstoch.fuzzing.shape import Shape


def with_terms(case: Case, shape: Shape) -> Case:
    """The case with the keys that the shape asks for, and enough to choose from if it has no fallback."""
    if not shape._has_terms:
        return case
    terms = dict(case.terms) | ({} if shape.sense is None else {"sense": shape.sense})
    if not is_default(shape.fallback):
        terms["fallback"] = text(read_fallback(shape.fallback))
    forced = terms.get("fallback", None if terms.get("sense") == "min" else "0") is None
    return replace(case.with_enough() if forced else case, terms=tuple(terms.items()))
