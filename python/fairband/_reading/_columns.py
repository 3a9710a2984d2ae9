"""Curves in columns, with the grid in a column of its own."""

from __future__ import annotations

import numpy as np

from fairband._output.wording import listed, quoted

from . import _impostors, _names, _patterns, _shape
from ._draft import Draft, Label, label_text
from ._messages import option
from ._options import Layout
from ._orientation import grid_columns, named_points
from ._sheet import block
from ._table import Table


def read_columns(table: Table, layout: Layout) -> Draft:
    sheet, rows = table.sheet, table.rows
    if layout.id:
        raise sheet.error(
            f"{option('id')} does not apply to curves in columns, which the header names; "
            f"if each row is one measurement, give {option('time')} and {option('value')} too"
        )
    picked = table.pick(layout.columns) if layout.columns else None
    time = _grid_column(table, layout, picked)
    available = _curve_columns(table, time)
    chosen = available if picked is None else [column for column in picked if column != time]
    if not chosen:
        raise sheet.error(f"no column is left for curves; pick them with {option('columns')}")
    columns = np.array(chosen, np.intp)

    def place(curve: int) -> str:
        return sheet.place(column=int(columns[curve]))

    curves = table.curve_values(columns).T
    # Between runs of white space an empty cell leaves no trace, and later cells move left.
    if layout.normalize is None or sheet.separator == " ":
        _shape.check_row_lengths(table, table.columns[-1])
    if time is None:
        _shape.check_equal_lengths(block(sheet.kinds, rows, columns).T, place, layout)
    if picked is None:
        _impostors.check_curve_columns(table, curves, columns)
    if table.header is None and layout.header is None and _patterns.foreign_edges(curves)[0]:
        raise sheet.error(
            "this row looks like ids or groups, not a point of the curves; "
            f"give {option('header', True)} or {option('header', False)}",
            rows[0],
        )

    draft = Draft("columns", curves, None, place, _subheader_labels(table, chosen))
    names = [table.title(column) for column in chosen]
    draft.id = Label(
        "name" if table.header is not None else "", lambda: np.array(names, object), None, place
    )
    draft.set_aside = [table.title(at) for at in sorted({*table.columns} - {*chosen, time})]
    if picked is not None and set(chosen) <= set(available):
        draft.subset = np.searchsorted(available, chosen), len(available)
    if time is not None:
        points = named_points(table, time)
        hint = f"; a grid of dates or clock times needs {option('columns')} and {option('grid')}"
        hint = hint if table.is_text[time] else ""
        grid = points.positions if points else sheet.numbers(rows, np.array([time]), hint)[:, 0]
        draft.grid, draft.grid_name = grid, table.names[time]
        order = _shape.grid_order(grid, lambda at: sheet.place(rows[at], time))
        if order is not None:
            draft.grid, draft.curves = grid[order], curves[:, order]
            sheet.notes.append("sorted the rows by their grid points")
    return draft


def _grid_column(table: Table, layout: Layout, picked: list[int] | None) -> int | None:
    if layout.time is not None:
        return table.require(layout.time, "time")
    if len(table.columns) == 1:
        return None
    named = grid_columns(table)
    if len(named) > 1:
        raise table.sheet.error(
            f"several columns could be the grid ({listed([table.title(at) for at in named])}); "
            f"choose one, as in {option('time', table.reference(named[-1]))}",
            table.header,
        )
    first = table.columns[0]
    name, values = table.names[first], table.peek(first)
    if named:
        return named[0]
    if picked is not None and table.is_text[first] and named_points(table, first) is None:
        return None
    if (_names.is_time(name) and _names.is_heading(name)) or name in ("t", "%"):
        return first
    if points := named_points(table, first):
        return first if _patterns.is_ordered(points.positions) else None
    if picked is not None and first in picked:
        return None
    if _patterns.mostly_even(values):
        return first
    if not (_patterns.mostly_rises(values) or _patterns.is_ordered(values)):
        return None
    numbered = _names.find_series({column: table.names[column] for column in table.columns})
    alike = numbered[0].columns.tolist() if numbered else []
    if len(alike) > 1 and alike == table.columns[1:]:
        return first
    if picked is not None and first in alike:
        return None
    raise table.sheet.error(
        f"{quoted(table.title(first))} could be the grid or a curve; give "
        f"{option('time', table.reference(first))} if it is the grid, or "
        f"{option('columns', f'{first + 1}-')} if it is a curve",
        column=first,
    )


def _curve_columns(table: Table, time: int | None) -> list[int]:
    """Every column but the grid, text, a running number without a name, and statistics."""
    columns = [at for at in table.columns if at != time and not table.is_text[at]]
    if table.header is None or not columns:
        return columns
    first = table.peek(columns[0])
    if not table.names[columns[0]] and _patterns.is_whole(first) and _patterns.is_ordered(first):
        del columns[0]
    summaries = _names.trailing_summaries([table.names[column] for column in columns])
    kept = columns[: len(columns) - summaries]
    return [
        column for column in kept if table.names[column].casefold() not in _names.SUMMARIES
    ] or columns


def _subheader_labels(table: Table, columns: list[int]) -> list[Label]:
    """Further rows of text at the top, such as "sex, F, M, F", describe the curves."""
    sheet, corner = table.sheet, table.columns[0]

    def label(row: int) -> Label:
        texts = [label_text(sheet.text(row, column)) for column in columns]
        name = "" if corner in columns else sheet.text(row, corner)
        return Label(
            name or f"{sheet.line_word} {sheet.lines[row]}",
            lambda: np.array(texts, object),
            None,
            lambda curve: sheet.place(row, columns[curve]),
        )

    return [label(row) for row in table.subheaders]
