"""The pieces of a display in a notebook. Every piece of text is escaped here, so a name stays text."""

from collections.abc import Iterable, Sequence
from html import escape

MOST_ROWS = 20
_MOST_CELL_CHARACTERS = 200


def table(caption: str, titles: Sequence[str], rows: Iterable[Sequence[str]], count: int) -> str:
    """A table of `count` rows, of which `rows` gives the first few."""
    body = [_row("td", row) for row in rows]
    if count > len(body):
        body.append(f'<tr><td colspan="{len(titles)}">... {count - len(body):,} more</td></tr>')
    head = f"<thead>{_row('th', titles)}</thead>" if titles else ""
    return f"<table><caption>{_cell(caption)}</caption>{head}<tbody>{''.join(body)}</tbody></table>"


def preformatted(lines: Iterable[str]) -> str:
    return "<pre>" + "\n".join(map(escape, lines)) + "</pre>"


def page(*pieces: str) -> str:
    """The classes keep MathJax from reading the text between two dollar signs as a formula."""
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(pieces)}</div>'


def _row(tag: str, cells: Sequence[str]) -> str:
    return (
        "<tr>" + "".join(f'<{tag} style="text-align: left">{_cell(text)}</{tag}>' for text in cells) + "</tr>"
    )


def _cell(text: str) -> str:
    """JupyterLab ignores the classes of `page`, but no version looks for formulas inside <code>."""
    cut = text if len(text) <= _MOST_CELL_CHARACTERS else text[:_MOST_CELL_CHARACTERS] + "..."
    shown = escape("".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in cut))
    return f"<code>{shown}</code>" if "$" in shown or "\\" in shown else shown
