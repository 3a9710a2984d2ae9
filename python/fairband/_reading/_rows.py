"""Curves in rows, with the grid in the header and labels beside them."""

from __future__ import annotations

import numpy as np

from fairband._output.wording import listed, quoted

from . import _impostors, _names, _shape
from ._draft import Draft, Label, column_label, joined
from ._messages import option
from ._options import Layout
from ._sheet import block
from ._table import Table


def read_rows(table: Table, layout: Layout) -> Draft:
    sheet, rows = table.sheet, table.rows
    if layout.time is not None:
        raise sheet.error(
            f"{option('time')} does not apply to curves in rows, whose grid is in the header; "
            f"if each row is one measurement, give {option('value')} too"
        )
    id_columns = [table.require(name, "id") for name in layout.id]
    taken = set(table.find_all(layout.label_columns))
    if layout.columns:
        points = [column for column in table.pick(layout.columns) if column not in taken]
    elif table.header is not None:
        points = _points_by_name(table, [column for column in table.columns if column not in taken])
    else:
        points = _points_by_content(table, taken)
    if len(points) < 2:
        raise sheet.error(f"fewer than 2 columns hold values; pick them with {option('columns')}")
    columns = np.array(points, np.intp)

    def place(curve: int) -> str:
        return sheet.place(rows[curve])

    curves = table.curve_values(columns)
    series = _grid(table, points, required=layout.grid is None)
    if series is None:
        _shape.check_equal_lengths(block(sheet.kinds, rows, columns), place, layout)
    if layout.normalize is None:
        _shape.check_row_lengths(table, table.columns[-1], f", or {_shape.unequal_length_remedy()}")
    if table.header is None and not layout.columns:
        _impostors.check_unnamed_edges(table, curves, columns)
    if table.header is not None and not layout.header:
        _impostors.check_first_row(table, curves)
    if series is not None:
        _impostors.check_repeated_header(table, curves, series.positions)
        if not layout.columns:
            _impostors.check_distant_points(table, curves, series)

    others = sorted(set(table.columns) - set(points))
    labels = {column: column_label(table, rows, column) for column in others}
    draft = Draft("rows", curves, None, place, list(labels.values()))
    draft.set_aside = [table.title(column) for column in others]
    group = None if layout.group is None else table.find(layout.group)
    keys = [labels[column] for column in id_columns if column != group and column in labels]
    draft.id = joined(keys) if keys else _find_id(table, labels, group)
    if draft.id is not None and not layout.where:
        _impostors.check_statistics(draft.id)
    if series is not None:
        draft.grid, draft.grid_name = series.positions, series.name
        order = _shape.grid_order(
            series.positions, lambda at: sheet.place(table.header, points[at])
        )
        if order is not None:
            draft.grid, draft.curves = series.positions[order], curves[:, order]
            sheet.notes.append("sorted the columns by their grid points")
    return draft


def _points_by_name(table: Table, columns: list[int]) -> list[int]:
    sheet = table.sheet
    found = _names.find_series({column: table.names[column] for column in columns})
    found = [series for series in found if not table.is_text[series.columns].all()] or found
    if not found or len(found[0].columns) < 2:
        numeric = [column + 1 for column in columns if table.has_numbers[column]] or [1]
        raise sheet.error(
            "the header has no grid such as 0, 5, 10 or t0, t5, t10, so values and covariates look "
            f"alike; pick the values, as in {option('columns', f'{numeric[0]}-{numeric[-1]}')}",
            table.header,
        )
    largest = found[0].columns
    rivals = [series for series in found if len(series.columns) >= min(3, len(largest))]
    if len(rivals) > 1:
        spans = [":".join(table.names[at] for at in series.columns[[0, -1]]) for series in rivals]
        raise sheet.error(
            f"the header has several sets of numbered columns ({listed(spans, 4)}); "
            f"pick one, as in {option('columns', spans[0])}",
            table.header,
        )
    points = set(largest.tolist())
    strays = [at for at in columns if largest[0] < at < largest[-1] and at not in points]
    # Sorting names alphabetically keeps a series together, so a name inside one is a slip.
    if strays:
        raise sheet.error(
            f"{quoted(table.title(strays[0]))} stands among the grid's columns but is not named "
            f"like them; correct it, or pick the values with {option('columns')}",
            table.header,
            strays[0],
        )
    for edge in (largest[:3], largest[:-4:-1]):
        _impostors.check_neighbour(table, edge, columns)
    return sorted(points)


def _points_by_content(table: Table, taken: set[int]) -> list[int]:
    free = [column for column in table.columns if column not in taken and not table.is_text[column]]
    return (
        [column for column in range(free[0], free[-1] + 1) if column not in taken] if free else []
    )


def _grid(table: Table, points: list[int], *, required: bool) -> _names.Series | None:
    found = _names.find_series({column: table.names[column] for column in points})
    if found and len(found[0].columns) == len(points):
        return found[0]
    if not required:
        return None
    if len(found) > 1 and len(found[1].columns) > 1:
        names = listed([table.names[series.columns[0]] for series in found], 4)
        raise table.sheet.error(
            f"{option('columns')} picks several sets of numbered columns ({names}); pick one "
            f"or, if they are one grid, give its positions with {option('grid')}",
            table.header,
        )
    if found and 2 * len(found[0].columns) > len(points):
        stray = min(set(points) - set(found[0].columns.tolist()))
        raise table.sheet.error(
            f"{option('columns')} picks {quoted(table.title(stray))}, which is not named like the "
            "grid's other columns; leave it out or rename it",
            table.header,
            stray,
        )
    return None


def _find_id(table: Table, labels: dict[int, Label], group: int | None) -> Label | None:
    """A column named like an id, or else one of text with no repeats."""
    named = [at for at in labels if _names.is_id(table.names[at])]
    for column in named + [at for at in labels if table.is_text[at]]:
        texts = labels[column].texts
        if column != group and all(texts) and (column in named or len(set(texts)) == len(texts)):
            return labels[column]
    return None
