"""Altering a shipped function for a while, by an edit to its source text."""

import inspect
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from types import CodeType, FunctionType

from exactstoch.errors import InternalError


@dataclass(frozen=True)
class Edit:
    """Replace `old`, which must occur exactly once in `function`, by `new`.

    Any run of white space in `old` matches any other, so that reformatting moves no target.
    """

    function: Callable[..., object]
    old: str
    new: str

    @contextmanager
    def planted(self) -> Iterator[None]:
        """Swap the function's code in place, so that every caller in this process runs the edit."""
        function = inspect.unwrap(getattr(self.function, "__func__", self.function))
        if not isinstance(function, FunctionType):
            raise InternalError(f"{function!r} is not a Python function, so nothing can be planted in it")
        shipped = function.__code__
        function.__code__ = self._edited(shipped)
        try:
            yield
        finally:
            function.__code__ = shipped

    def _edited(self, shipped: CodeType) -> CodeType:
        lines, start = inspect.findsource(shipped)
        end = start + len(inspect.getblock(lines[start:]))
        pattern = r"\s+".join(map(re.escape, self.old.split()))
        body, count = re.subn(pattern, lambda _: self.new, "".join(lines[start:end]))
        if count != 1:
            raise InternalError(
                f"the target has moved: {self.old!r} occurs {count} times in {shipped.co_qualname}, not once"
            )
        # The whole module is compiled, though not run, so that closures and `super()` keep their cells.
        module = compile("".join([*lines[:start], body, *lines[end:]]), shipped.co_filename, "exec")
        place = (shipped.co_qualname, shipped.co_firstlineno)
        return next(code for code in _nested(module) if (code.co_qualname, code.co_firstlineno) == place)


def _nested(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)
