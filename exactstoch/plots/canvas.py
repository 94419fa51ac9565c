"""The figure that results are drawn on."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

# A name is text even when it looks like TeX. The salt makes an SVG file the same each time.
_SETTINGS: dict[Any, Any] = {"text.parse_math": False, "text.usetex": False, "svg.hashsalt": "exactstoch"}
# What each file type would otherwise stamp with the time of drawing.
_METADATA: dict[str, dict[str, None]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}}


@contextmanager
def drawing() -> Iterator[None]:
    """Our settings. One notice of ours takes the place of matplotlib's warning for each missing glyph."""
    with rc_context(_SETTINGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")
        yield


class Picture(Figure):
    """A figure that a notebook shows even if pyplot was never imported."""

    def rendered(self, file_type: str) -> bytes:
        content = io.BytesIO()
        with drawing():
            self.savefig(content, format=file_type, metadata=_METADATA.get(file_type))
        return content.getvalue()

    def _repr_png_(self) -> bytes:
        return self.rendered("png")
