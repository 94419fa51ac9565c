"""Users' names in a picture: short enough to fit, still told apart, and in a font that has them."""

from collections.abc import Iterable, Sequence

from matplotlib import font_manager, rcParams

from exactstoch.core.phrases import printable
from exactstoch.core.variables import copies, variable_label
from exactstoch.distribution import Law

_DOTS = "\N{HORIZONTAL ELLIPSIS}"


def short_names(names: Sequence[str], width: int = 28) -> list[str]:
    """Different labels of about `width` characters at most.

    A long name loses its middle. Names that then look alike show where they differ. Any that
    still look alike, as equal names do, get their positions, counted from 0.
    """
    names = [printable(name) for name in names]
    labels = [_without_middle(name, width) for name in names]
    for group in copies(labels):
        first, last = min(names[i] for i in group), max(names[i] for i in group)
        if first != last:
            shared = next(
                (n for n, (a, b) in enumerate(zip(first, last, strict=False)) if a != b), len(first)
            )
            for i in group:
                labels[i] = _around(names[i], shared, width)
    if len(set(labels)) < len(labels):
        repeated = {i for group in copies(labels) if len(group) > 1 for i in group}
        labels = [f"{label} [{i}]" if i in repeated else label for i, label in enumerate(labels)]
    return labels


def variable_names(variables: Sequence[Law], width: int = 28) -> list[str]:
    """A label for each variable. It differs also from those of the variables that are not drawn."""
    return short_names([variable_label(variables, index) for index in range(len(variables))], width)


def missing_glyphs(texts: Iterable[str]) -> list[str]:
    """The characters that none of matplotlib's chosen fonts can draw."""
    missing = {character for text in texts for character in text if character.isprintable()}
    for family in rcParams["font.family"]:
        font = font_manager.get_font(font_manager.findfont(font_manager.FontProperties(family=[family])))
        missing -= set(map(chr, font.get_charmap()))
    return sorted(missing)


def _without_middle(name: str, width: int) -> str:
    return name if len(name) <= width else f"{name[: width // 2]}{_DOTS}{name[-((width - 1) // 2) :]}"


def _around(name: str, position: int, width: int) -> str:
    """The start of the name, and the part around `position`."""
    head, start = width // 3, position - width // 4
    text = name if start <= head + 1 else f"{name[:head]}{_DOTS}{name[start:]}"
    return text if len(text) <= width else text[: width - 1] + _DOTS
