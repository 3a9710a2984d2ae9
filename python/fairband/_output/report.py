"""One layout for summaries, rendered as aligned text or as HTML. No string is trusted."""

from __future__ import annotations

import html
import textwrap
from dataclasses import dataclass, field


def printable(text: str) -> str:
    """Text with line breaks and terminal control codes spelled out."""
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: list[list[str]]

    def text(self) -> str:
        lines = [[printable(cell) for cell in row] for row in (self.header, *self.rows)]
        widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
        return "\n".join("  " + "  ".join(map(str.rjust, line, widths)) for line in lines)

    def html(self) -> str:
        rows = [_html_row(self.header, "th"), *(_html_row(row, "td") for row in self.rows)]
        return f"<table>{''.join(rows)}</table>"


def _html_row(cells: list[str], tag: str) -> str:
    return f"<tr>{''.join(f'<{tag}>{html.escape(printable(c))}</{tag}>' for c in cells)}</tr>"


@dataclass(frozen=True)
class Report:
    """A title, named facts, tables, and notes in whole sentences."""

    title: str
    facts: dict[str, str]
    tables: list[Table] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def text(self) -> str:
        width = max(map(len, self.facts), default=0)
        facts = [f"  {name:<{width}}  {printable(value)}" for name, value in self.facts.items()]
        head = "\n".join([printable(self.title), *facts])
        notes = [
            textwrap.fill(printable(note), 80, initial_indent="  ", subsequent_indent="  ")
            for note in self.notes
        ]
        return "\n\n".join([head, *(table.text() for table in self.tables), *notes])

    def html(self) -> str:
        facts = "".join(_html_row([name, value], "td") for name, value in self.facts.items())
        tables = "".join(table.html() for table in self.tables)
        notes = "".join(f"<p>{html.escape(note)}</p>" for note in self.notes)
        title = html.escape(printable(self.title))
        # The classes keep a notebook's MathJax away from dollar signs in users' labels.
        return (
            f'<div class="tex2jax_ignore mathjax_ignore"><strong>{title}</strong>'
            f"<table>{facts}</table>{tables}{notes}</div>"
        )

    __str__, _repr_html_ = text, html
