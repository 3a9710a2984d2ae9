"""Long form: one measurement a row."""

from __future__ import annotations

import numpy as np

from fairband._inputs.reshaping import from_long
from fairband._inputs.time_normalization import PERCENT_POINTS, percent_grid, percent_times
from fairband._output.wording import counted, listed, quoted

from . import _cell, _limits, _shape
from ._draft import Draft, coded, column_label, first_seen, joined
from ._messages import option
from ._options import Layout
from ._orientation import named_points
from ._selection import matching
from ._sheet import run_starts
from ._table import Table
from ._types import Floats, Indices


def is_long(table: Table, layout: Layout) -> bool:
    if layout.value is not None:
        return True
    if layout.curves is not None or layout.columns:
        return False
    ids = layout.id or (layout.subject or "id",)
    return len(table.find_all([*ids, layout.time or "time", "value"])) == len(ids) + 2


def read_long(table: Table, layout: Layout) -> Draft:
    sheet = table.sheet
    keys, time, value = _roles(table, layout)
    _shape.check_row_lengths(table, table.columns[-1])
    rows = _selected_rows(table, layout)
    points = named_points(table, time)
    times = points.positions[np.searchsorted(table.rows, rows)] if points else None
    if times is None:
        times = sheet.numbers(rows, np.array([time]))[:, 0]
    values = sheet.numbers(rows, np.array([value]))[:, 0]
    if np.isnan(times).any():
        undated = np.isnan(times) & ~np.isnan(values)
        if undated.any():
            raise sheet.error(
                "this value has no time; fill it in or delete the row", rows[undated.argmax()], time
            )
        dated = ~np.isnan(times)
        rows, values, times = rows[dated], values[dated], times[dated]
    if np.isnan(values).all():
        raise sheet.error(f"{quoted(table.title(value))} holds no numbers", column=value)

    # Trials are often numbered within each subject, and repeated in each condition.
    subject = table.find_all([layout.subject] if layout.subject else [])
    group = table.find_all([layout.group] if layout.group else [])
    keys = list(dict.fromkeys(subject + keys))
    curve = _curve_numbers(table, rows, keys)
    repeat = _first_repeat(curve, times)
    if repeat is not None and group:
        curve = _curve_numbers(table, rows, keys + group)
        repeat = _first_repeat(curve, times)
    if repeat is not None and not layout.average_repeats:
        raise _repeat_error(table, rows, keys, group, time, value, times, repeat)
    heads = run_starts(curve)
    firsts = heads[first_seen(curve[heads])[0]]

    draft = Draft(
        "long",
        *_on_grid(table, layout, curve, times, values),
        lambda at: sheet.place(rows[firsts[at]]),
        grid_name="%" if layout.normalize else table.names[time],
        value_name=table.names[value],
    )
    for column in (at for at in table.columns if at not in (time, value)):
        change = None if column in keys else _first_change(table, rows, column, firsts[curve])
        if change is None:
            draft.labels.append(column_label(table, rows[firsts], column))
        elif column in group:
            raise sheet.error(
                f"{quoted(table.title(column))} changes within the curve that starts on "
                f"{sheet.line_word} {sheet.lines[rows[firsts[curve[change]]]]}; correct it or, if "
                f"these are separate curves, add the column to {option('id')}",
                rows[change],
                column,
            )
        if column not in keys:
            draft.set_aside.append(table.title(column))
    named = [at for at in keys if at not in group] or keys
    draft.id = joined([label for label in draft.labels if label.column in named])
    return draft


def _roles(table: Table, layout: Layout) -> tuple[list[int], int, int]:
    if layout.curves is not None or layout.columns:
        other = option("curves" if layout.curves else "columns")
        raise table.sheet.error(
            f"{other} does not apply to long form; leave it or {option('value')} out"
        )
    ids = layout.id or (layout.subject or "id",)
    for role, given, default in (
        ("id", layout.id or layout.subject, "id"),
        ("time", layout.time, "time"),
    ):
        if not given and table.find(default) is None:
            names = listed([table.title(column) for column in table.columns], 12)
            raise table.sheet.error(f"long form needs {option(role)} too; the columns are {names}")
    keys = [table.require(name, "id" if layout.id else "subject") for name in ids]
    time = table.require(layout.time or "time", "time")
    value = table.require(layout.value or "value", "value")
    if time == value or {time, value} & {*keys}:
        raise table.sheet.error(
            f"{option('id')}, {option('time')} and {option('value')} must be different columns"
        )
    return keys, time, value


def _selected_rows(table: Table, layout: Layout) -> Indices:
    """Conditions apply to rows here, since one may pick a variable or a side within a curve."""
    rows = table.rows
    for name, wanted in layout.where:
        column = table.find(name)
        if column is not None:
            texts, codes = coded(table, rows, column)
            rows = rows[matching(texts, wanted, table.title(column), table.sheet.name)[codes]]
    return rows


def _curve_numbers(table: Table, rows: Indices, keys: list[int]) -> Indices:
    """Number the curves in the order in which the file first has them."""
    curve = np.zeros(len(rows), np.intp)
    for column in keys:
        texts, codes = coded(table, rows, column)
        if not codes.all():
            raise table.sheet.error(
                f"{quoted(table.title(column))} is missing, so the row belongs to no curve; "
                "fill it in on every row",
                rows[codes.argmin()],
                column,
            )
        combined = curve * len(texts) + codes
        heads = run_starts(combined)
        curve = np.repeat(first_seen(combined[heads])[1], np.diff(heads, append=len(rows)))
    return curve


def _first_repeat(curve: Indices, times: Floats) -> tuple[int, int] | None:
    """Two rows with the same curve and time."""
    step = np.diff(curve)
    if ((step > 0) | ((step == 0) & (np.diff(times) > 0))).all():
        return None
    order = np.lexsort((times, curve))
    same = np.flatnonzero((np.diff(curve[order]) == 0) & (np.diff(times[order]) == 0))
    return (int(order[same[0]]), int(order[same[0] + 1])) if same.size else None


def _repeat_error(
    table: Table,
    rows: Indices,
    keys: list[int],
    group: list[int],
    time: int,
    value: int,
    times: Floats,
    repeat: tuple[int, int],
) -> ValueError:
    sheet = table.sheet
    earlier, later = rows[list(repeat)]
    same = rows[: _limits.GRID_POINTS]
    differing = [
        column
        for column in table.columns
        if column not in (time, value, *keys, *group)
        and sheet.text(earlier, column) != sheet.text(later, column)
        and 2 * len(sheet.texts(same, column)[0]) <= len(same)
    ]
    ids = [str(table.reference(column)) for column in keys + differing]
    remedy = f"add the column that does, as in {option('id', ids)}" if differing else "correct it"
    return sheet.error(
        f"{quoted(table.title(time))} {times[repeat[0]]:g} comes a second time (first on "
        f"{sheet.line_word} {sheet.lines[earlier]}), so {listed([table.title(at) for at in keys])} "
        f"does not identify one curve; {remedy}, or give {option('average_repeats', True)}",
        later,
        time,
    )


def _first_change(table: Table, rows: Indices, column: int, starts: Indices) -> int | None:
    """The first row whose cell differs from that in the first row of its curve."""
    if (table.sheet.kinds[rows, column] == _cell.TEXT).any():
        cells: np.ndarray = coded(table, rows, column)[1]
    else:
        cells = np.nan_to_num(table.sheet.values[rows, column], nan=np.inf)
    changed = cells != cells[starts]
    return int(changed.argmax()) if changed.any() else None


def _is_full(curve: Indices, times: Floats, count: int) -> bool:
    """Whether the rows are whole curves, one after another, all at the same increasing times."""
    if len(times) % count or (np.arange(count) != curve.reshape(count, -1).T).any():
        return False
    table = times.reshape(count, -1)
    return bool((np.diff(table[0]) > 0).all() and (table == table[0]).all())


def _on_grid(
    table: Table, layout: Layout, curve: Indices, times: Floats, values: Floats
) -> tuple[Floats, Floats]:
    count, seen = int(curve.max()) + 1, ~np.isnan(values)
    grid = layout.grid
    if grid is None and times.min() == times.max():
        raise table.sheet.error(f"every row has the time {times[0]:g}; check {option('time')}")
    if grid is None and not (layout.normalize or layout.points) and _is_full(curve, times, count):
        return values.reshape(count, -1), times[: len(times) // count]
    if layout.normalize:
        times = percent_times(curve, times, values)
        if short := np.unique(curve[np.isnan(times)]).size:
            raise table.sheet.error(
                f"{counted(short, 'curve')} with fewer than 2 values cannot be stretched; "
                f"remove them, or leave out {option('normalize', True)}"
            )
        grid = percent_grid(layout.points or PERCENT_POINTS)
    elif layout.points is not None:
        grid = np.linspace(times.min(), times.max(), layout.points)
    if count * (PERCENT_POINTS if grid is None else len(grid)) > _limits.CELLS:
        raise table.sheet.error(
            f"{count:,} curves on this grid pass the limit of {_limits.CELLS:,} cells; "
            f"check {option('id')}, or give fewer {option('points')}"
        )
    result = from_long(curve, times, values, grid)
    curves, grid = np.array(result.curves), result.grid
    at = np.searchsorted(grid, times).clip(max=len(grid) - 1)
    is_on_grid = bool((grid[at] == times).all())
    if is_on_grid and not seen.all():
        # A cell marked as missing stays so, as it would in a wide table.
        measured = curves[curve[seen], at[seen]]
        curves[curve[~seen], at[~seen]] = np.nan
        curves[curve[seen], at[seen]] = measured
    if not is_on_grid or np.count_nonzero(~np.isnan(curves)) > seen.sum():
        table.sheet.notes.append("interpolated each curve within its own span")
    return curves, grid
