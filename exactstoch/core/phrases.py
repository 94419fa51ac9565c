"""Pieces of output for a person."""

from collections.abc import Sequence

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
    if len(lines) <= most:
        return list(lines)
    return [*lines[:40], f"... {len(lines) - 50:,} more lines; --json lists everything ...", *lines[-10:]]
