"""The forms in which a suspect can be given an instance. Its answer is always JSON."""

from typing import Literal, TypeAlias, cast, get_args

from exactstoch.core.records import Json
from exactstoch.errors import InputError, quoted
from exactstoch.formats.instances import read_instance
from exactstoch.formats.json_text import dump_json

Form: TypeAlias = Literal["json", "mps"]


def known_form(form: object, problem: object) -> Form:
    if form not in get_args(Form):
        raise InputError(f"as is {quoted(form)}; choose one of {', '.join(get_args(Form))}")
    if form == "mps" and problem != "lp":
        raise InputError(f"MPS holds only linear programs, not {problem}; leave out --as")
    return cast(Form, form)


def as_text(instance: dict[str, Json], form: Form) -> str:
    """Raises `InputError` unless the form holds the instance exactly."""
    if form == "json":
        return dump_json(instance)
    from exactstoch.formats.programs.mps_writer import write_mps
    from exactstoch.lp.problem import LinearProgram

    return write_mps(cast(LinearProgram, read_instance(instance)))


def can_hold(form: Form, instance: dict[str, Json]) -> bool:
    """Whether the instance is valid, and can be written exactly in this form."""
    try:
        read_instance(instance)
        if form != "json":
            as_text(instance, form)
    except InputError:
        return False
    return True
