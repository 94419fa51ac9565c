"""Pieces of output for a person."""

from collections.abc import Callable, Sequence

from exactstoch.arithmetic.display import decimal, outward, percent
from exactstoch.arithmetic.rational import Rational

# Joiners and fixed spaces, which ordinary names in many scripts need.
_HARMLESS = "\u200c\u200d\u00a0\u202f\u3000"


def printable(text: str) -> str:
    """`text` with control and direction characters written as escapes, so that they cannot act."""
    return "".join(
        c if c.isprintable() or c in _HARMLESS else c.encode("unicode_escape").decode() for c in text
    )


def label(name: str | None, fallback: str) -> str:
    return printable(name) if name else fallback


def counted(count: int, noun: str, plural: str | None = None) -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def abridged(lines: Sequence[str], most: int = 250) -> list[str]:
    """A long listing without its middle."""
    return abridged_from(lines.__getitem__, len(lines), most)


def abridged_from(line: Callable[[int], str], count: int, most: int = 250) -> list[str]:
    """The same for `line(0)` to `line(count - 1)`, of which only those shown are made."""
    if count <= most:
        return [*map(line, range(count))]
    gap = f"... {count - 50:,} more lines; --json lists everything ..."
    return [*map(line, range(40)), gap, *map(line, range(count - 10, count))]


def figures_in_words(value: Rational | None, bound: Rational | None) -> list[str] | None:
    """For a value that is only a lower bound. A figure shows the digits that are proved, rounded outward."""
    if value is None or bound is None or value == bound or bound == 0:
        return None
    low, high = outward(value, bound)
    gap = f"{decimal(bound - value, 3, upward=True)}, which is {percent(1 - value / bound)} of the bound"
    return [f"Value:  at least {low}", f"Bound:  at most {high}", f"Gap:    at most {gap}"]
