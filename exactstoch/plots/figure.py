"""Choosing the picture for a result, and saving it."""

import io
import os
import warnings
from importlib.util import find_spec
from pkgutil import resolve_name
from typing import Any

from exactstoch.arithmetic.display import decimal
from exactstoch.errors import InputError
from exactstoch.formats.output import write_atomically
from exactstoch.formats.text import FilePath
from exactstoch.kinds import kind_of
from exactstoch.oracle.result import Result

# What each file type would otherwise stamp with the time of drawing.
_METADATA: dict[str, dict[str, None]] = {"png": {}, "svg": {"Date": None}, "pdf": {"CreationDate": None}}


def require_drawable(path: FilePath) -> None:
    if _file_type(path) not in _METADATA:
        raise InputError(f"{os.fspath(path)}: unknown type of picture; end the name in .png, .svg or .pdf")
    if find_spec("matplotlib") is None:
        raise InputError('pictures need matplotlib; install it with: pip install "exactstoch[plot]"')


def save_plot(result: Result[object, object], path: FilePath) -> None:
    """Draw the result's solution to a .png, .svg or .pdf file."""
    require_drawable(path)
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    picture = io.BytesIO()
    # A name is text even when it looks like TeX, and a glyph that the font lacks is no error.
    settings: dict[Any, Any] = {"text.parse_math": False, "text.usetex": False, "svg.hashsalt": "exactstoch"}
    with rc_context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        figure = Figure(figsize=(10, 6), dpi=120, layout="constrained")
        figure.suptitle(_title(result))
        axes = figure.subplots()
        axes.spines[["top", "right"]].set_visible(False)
        if result.solution is None:
            axes.set_axis_off()
            axes.text(0.5, 0.5, "There is no solution to draw.", ha="center")
        else:
            resolve_name(kind_of(result.problem).picture)(axes, result.problem, result.solution)
        figure.savefig(picture, format=_file_type(path), metadata=_METADATA[_file_type(path)])
    write_atomically(path, picture.getvalue())


def _title(result: Result[Any, Any]) -> str:
    kind = kind_of(result.problem)
    worth = "" if result.value is None else f", value {decimal(result.value)}"
    return f"{kind.title}: {kind.summarise(result.problem)} ({result.status}{worth})"


def _file_type(path: FilePath) -> str:
    return os.path.splitext(path)[1].lower().lstrip(".")
