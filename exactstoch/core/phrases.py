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


def worth(sign: int) -> str:
    """The verb between a solution and its value, where more (1) or less (-1) is better."""
    return "is worth" if sign > 0 else "costs"


def at_worth(sign: int) -> str:
    return "worth" if sign > 0 else "at a cost of"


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
    """For a value that is only a bound itself. A figure shows the digits that are proved, rounded outward."""
    if value is None or bound is None or value == bound:
        return None
    low, high = outward(*sorted((value, bound)))
    own, best = (f"at least {low}", f"at most {high}")[:: 1 if value < bound else -1]
    gap, whole = abs(bound - value), "the bound" if bound > 0 else "the bound's absolute value"
    share = f", which is {percent(gap / abs(bound))} of {whole}" if bound else ""
    return [f"Value:  {own}", f"Bound:  {best}", f"Gap:    at most {decimal(gap, 3, upward=True)}{share}"]
