"""Choosing the picture for a result, and saving it."""

import os
import warnings
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

from exactstoch.arithmetic.display import decimal, outward
from exactstoch.core.phrases import counted
from exactstoch.core.terms import sign_of
from exactstoch.errors import InputError
from exactstoch.formats.text import FilePath, Notify
from exactstoch.kinds import kind_of
from exactstoch.oracle.result import Result

if TYPE_CHECKING:
    from exactstoch.plots.canvas import Picture

_FILE_TYPES = ("png", "svg", "pdf")


def require_drawable(path: FilePath) -> None:
    if _file_type(path) not in _FILE_TYPES:
        raise InputError(f"{os.fspath(path)}: unknown type of picture; end the name in .png, .svg or .pdf")
    _require_matplotlib()


def _require_matplotlib() -> None:
    if find_spec("matplotlib") is None:
        raise InputError('pictures need matplotlib; install it with: pip install "exactstoch[plot]"')


def picture_file(result: Result[object, object], path: FilePath, notify: Notify = warnings.warn) -> bytes:
    """The content of a .png, .svg or .pdf file that shows the result's solution."""
    require_drawable(path)
    return figure_of(result, notify).rendered(_file_type(path))


def figure_of(result: Result[object, object], notify: Notify) -> "Picture":
    """The picture of the result's solution. `notify` is told if the font lacks characters of a name."""
    _require_matplotlib()
    from matplotlib.text import Text

    from exactstoch.plots.canvas import Picture, drawing
    from exactstoch.plots.names import missing_glyphs
    from exactstoch.plots.solutions import draw

    with drawing():
        figure = Picture(figsize=(10, 6), dpi=120, layout="constrained")
        figure.suptitle(_title(result))
        axes = figure.subplots()
        axes.spines[["top", "right"]].set_visible(False)
        if result.solution is None:
            axes.set_axis_off()
            axes.text(0.5, 0.5, "There is no solution to draw.", ha="center")
        else:
            draw(axes, result.problem, result.solution)
        missing = missing_glyphs(text.get_text() for text in figure.findobj(Text))
    if missing:
        shown = " ".join(missing[:8]) + " ..." * (len(missing) > 8)
        notify(
            f"the picture's font lacks {counted(len(missing), 'character')} of the names ({shown}) and draws "
            "boxes instead; add a font that has them to font.family in matplotlibrc or matplotlib.rcParams"
        )
    return figure


def _title(result: Result[Any, Any]) -> str:
    kind = kind_of(result.problem)
    costs = hasattr(result.problem, "variables") and sign_of(result.problem) < 0
    worth = "" if result.value is None else f", {'cost' if costs else 'value'} {decimal(result.value)}"
    if not result.problem._is_finite and result.value != result.bound:
        low, high = outward(*sorted((result.value, result.bound)))
        worth = f", cost at most {high}" if costs else f", value at least {low}"
    return f"{kind.title}: {kind.summarise(result.problem)} ({result.status}{worth})"


def _file_type(path: FilePath) -> str:
    return os.path.splitext(path)[1].lower().lstrip(".")
