"""A table and its layout to curves with their labels, as the file has them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from fairband._core import even_grid, find_schedule
from fairband._inputs.reshaping import from_long
from fairband._inputs.time_normalization import PERCENT_POINTS, percent_grid, percent_times
from fairband._output.wording import counted, listed, quoted, shortened
from fairband._warning import warn

from . import number_patterns, reader_options, sheet_cells, vocabulary
from .curve_file import Step, Visits
from .layout import Layout, curve_columns, named_points
from .reader_options import Options, option, refusal
from .sheet_cells import Floats, Indices, Texts, block, first_seen, label_text
from .table import Table, note_skipped
from .vocabulary import Series

# With more visits a curve than this, no schedule is sought unasked: the core advises none so long.
_MOST_SCHEDULED_VISITS = 60
_INITIALS = re.compile(r"[A-Z]{2,3}")
# Runs of 9, 8 or 7, the ends of 16-bit and 32-bit integers, and the fill values of netCDF and C.
_MISSING_CODE = re.compile(
    r"9+[89](\.9+)?|8{3,}|7{3,}|3276[78]|65535|214748364[78]|1e\+[23]\d|(9\.9|3\.4)\d*e\+3\d"
)


@dataclass(frozen=True, eq=False)
class Label:
    """A column that describes the curves, with one entry for each."""

    name: str
    read: Callable[[], Texts]  # Deferred: few columns of numbers are ever needed as text.
    values: Floats | None  # If every entry is a number or missing.
    place: Callable[[int], str]  # Where a curve's entry stands.
    column: int | None = None
    parts: tuple[str, ...] = ()  # The columns that it joins, if it is of several.

    @cached_property
    def texts(self) -> Texts:
        """Empty where missing."""
        return self.read()

    @staticmethod
    def of(name: str, texts: Sequence[str], place: Callable[[int], str]) -> Label:
        values = None
        if any(texts) and all(
            sheet_cells.interpret(it, ".")[0] != sheet_cells.TEXT for it in texts
        ):
            values = np.array([sheet_cells.interpret(it, ".")[1] for it in texts])
        return Label(name, lambda: np.array(texts, object), values, place)

    def follows(self, leaders: Indices) -> bool:
        """Whether each curve has the same entry as the curve that ``leaders`` gives for it."""
        if self.values is None:
            return bool((self.texts == self.texts[leaders]).all())
        return np.array_equal(self.values, self.values[leaders], equal_nan=True)

    def take(self, curves: Indices) -> Label:
        return replace(
            self,
            read=lambda: self.texts[curves],
            values=None if self.values is None else self.values[curves],
            place=lambda curve: self.place(curves[curve]),
        )


@dataclass(frozen=True)
class Curves:
    source: str
    layout: str
    reason: str
    values: Floats
    grid: Floats | None
    place: Callable[[int], str]  # Where a curve starts.
    labels: tuple[Label, ...] = ()
    id: Label | None = None
    grid_name: str = ""
    grid_kind: str = ""
    value_name: str = ""
    set_aside: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    steps: tuple[Step, ...] = ()
    has_header: bool = True
    is_single: bool = False
    is_resampled: bool = False  # Whether the options that set the grid have been applied.
    applied: tuple[str, ...] = ()  # The conditions that picked the rows of long form.
    # Where a curve first has a number; asked only for a message.
    find: Callable[[int, float], str] | None = None
    # When only some of a file's curves are left: which, and out of how many.
    subset: tuple[Indices, int] | None = None
    visits: Visits | None = None  # What was measured, if the values are interpolated from that.

    def take(self, curves: Indices) -> Curves:
        find = self.find
        return replace(
            self,
            values=self.values[curves],
            place=lambda curve: self.place(curves[curve]),
            find=find and (lambda curve, value: find(curves[curve], value)),
            labels=tuple(label.take(curves) for label in self.labels),
            id=self.id and self.id.take(curves),
            subset=self.subset and (self.subset[0][curves], self.subset[1]),
            visits=self.visits and self.visits.of(curves, len(self.values)),
        )

    def reference(self, label: Label) -> str:
        """What an option calls this column."""
        return label.name if self.has_header or label.column is None else str(label.column + 1)

    def noting(self, *notes: str) -> Curves:
        return replace(self, notes=self.notes + notes)

    def after(self, step: Step) -> Curves:
        return replace(self, notes=(*self.notes, step.note), steps=(*self.steps, step))


def build(table: Table, layout: Layout, options: Options, rows: Indices) -> Curves:
    """The curves in these rows of the table."""
    make = {"rows": _in_rows, "columns": _in_columns, "long": _in_long_form}[layout.kind]
    curves = make(table, layout, options, rows)
    skipped = (
        [] if layout.kind == "columns" else note_skipped(table.sheet, table.subheaders, "above")
    )
    notes = (*table.notes, *skipped, *curves.notes)
    return replace(
        curves, notes=notes, has_header=table.header is not None, is_single=table.sheet.is_single
    )


def _coded_cells(table: Table, values: Floats, is_key: bool) -> np.ndarray:
    """Where a label or a time holds a missing code. Time 0 and group 0 hold none: they fit in."""
    found = np.isin(values, table.sheet.codes) if table.sheet.codes else np.zeros(len(values), bool)
    others = values[~found & ~np.isnan(values)] if found.any() else values[:0]
    for code in table.sheet.codes if others.size else ():
        is_level = number_patterns.is_whole(others) and np.abs(others - code).min() <= 1
        if is_level or (is_key and abs(code) <= 5 * np.abs(others).max()):
            found &= values != code
    return found


def coded(
    table: Table, rows: Indices, column: int, *, is_key: bool = True
) -> tuple[Texts, Indices]:
    """A column's distinct labels, and each row's index into them. The first is "", for missing."""
    texts, indices = table.sheet.texts(rows, column)
    if "".join(texts).isalnum() and len({"", *texts}) > len(texts):
        labels, codes = ["", *texts], indices + 1  # Plain codes, none of which merge.
    else:
        seen = {"": 0}
        merged = [seen.setdefault(it if it == "NA" else label_text(it), len(seen)) for it in texts]
        labels, codes = list(seen), np.array(merged, np.int32)[indices]
    is_there = block(table.sheet.kinds, rows, np.array([column]))[:, 0] > sheet_cells.MISSING
    if (
        "NA" in labels
        and vocabulary.is_id(table.names[column])
        and all(map(_INITIALS.fullmatch, labels[1:]))
    ):
        is_there |= codes == labels.index("NA")
    if table.sheet.codes:
        is_there &= ~_coded_cells(table, table.sheet.values[rows, column], is_key)
    codes *= is_there
    return np.array(labels, object), codes


def column_label(table: Table, rows: Indices, column: int, options: Options) -> Label:
    sheet = table.sheet
    is_key = column in table.find_all(options.label_columns) or vocabulary.is_id(
        table.names[column]
    )

    def read() -> Texts:
        texts, codes = coded(table, rows, column, is_key=is_key)
        return texts[codes]

    values = None
    # A column that does not read as numbers, in one notation, stays text.
    if not table.is_text[column]:
        try:
            values = sheet.numbers(rows, np.array([column]))[:, 0]
            values = np.where(_coded_cells(table, values, is_key), np.nan, values)
        except ValueError:
            values = None
    return Label(
        table.title(column), read, values, lambda at: sheet.place(rows[at], column), column
    )


def joined(labels: list[Label]) -> Label:
    """One id from several columns."""
    if len(labels) == 1:
        return labels[0]
    texts = ["/".join(parts) for parts in zip(*(label.texts for label in labels), strict=True)]
    names = tuple(label.name for label in labels)
    return replace(Label.of("/".join(names), texts, labels[0].place), parts=names)


def _positions(series: Series, options: Options, place: str) -> Floats:
    if series.month_first is None or options.day_first:
        return series.positions
    if options.day_first is None:
        raise refusal(
            place,
            "the dates could have the day or the month first; "
            f"give {option('day_first', True)} or {option('day_first', False)}",
        )
    return series.month_first


def times_of(table: Table, column: int, rows: Indices, options: Options) -> tuple[Floats, str]:
    """The grid that a column holds, and its kind."""
    if series := named_points(table, column, rows):
        return _positions(series, options, table.sheet.place(rows[0], column)), series.kind
    hint = "; write all dates alike, as in 2024-01-31" if table.is_text[column] else ""
    times = table.sheet.numbers(rows, np.array([column]), hint)[:, 0]
    is_code = _coded_cells(table, times, is_key=True)
    return np.where(is_code, np.nan, times) if is_code.any() else times, ""


def _finder(
    table: Table, cells: Callable[[int], tuple[Indices, Indices]]
) -> Callable[[int, float], str]:
    def find(curve: int, value: float) -> str:
        rows, columns = cells(curve)
        row, column = np.argwhere(block(table.sheet.values, rows, columns) == value)[0]
        return table.sheet.place(rows[row], columns[column])

    return find


def _in_rows(table: Table, layout: Layout, options: Options, rows: Indices) -> Curves:
    sheet, series, columns = table.sheet, layout.series, np.array(layout.values)
    others = sorted({*table.columns} - {*layout.values})
    labels = {column: column_label(table, rows, column, options) for column in others}
    group = table.find(options.group or "")
    keys = [labels[column] for column in layout.keys if column != group and column in labels]
    # In rcst_1 to rcst_55 the name is that of the values, and the numbers only count the points.
    name = series.name if series else ""
    names_values = bool(
        series and not (series.is_time or series.unit or vocabulary.is_repeat(name))
    )
    names_values = names_values and len(name) > 1
    return Curves(
        sheet.name,
        "rows",
        layout.reason,
        table.curve_values(columns),
        series and _positions(series, options, sheet.place(table.header)),
        lambda curve: sheet.place(rows[curve]),
        tuple(labels.values()),
        joined(keys) if keys else _find_id(table, labels, group),
        grid_name="" if names_values else name,
        value_name=name if names_values else "",
        grid_kind=series.kind if series else "",
        set_aside=tuple(map(table.title, others)),
        find=_finder(table, lambda curve: (rows[[curve]], columns)),
    )


def _find_id(table: Table, labels: dict[int, Label], group: int | None) -> Label | None:
    """A column named like an id, or else one of text with no repeats in a group."""
    named = [at for at in labels if vocabulary.is_id(table.names[at]) and at != group]
    named.sort(key=lambda at: len(named) > 1 and not all(labels[at].texts))
    for column in named + [at for at in labels if table.is_text[at] and at != group]:
        label = labels[column]
        if not all(label.texts):  # One id that reads as missing must not cost the others.
            texts = [
                it or table.sheet.text(row, column)
                for it, row in zip(label.texts, table.rows, strict=True)
            ]
            if 2 * np.count_nonzero(label.texts) <= len(texts):
                continue
            label = replace(label, read=partial(np.array, texts, object))
        known = [it for it in (label, labels.get(-1 if group is None else group)) if it]
        if column in named or len({*zip(*(it.texts for it in known), strict=True)}) == len(
            table.rows
        ):
            return label
    return None


def _in_columns(table: Table, layout: Layout, options: Options, rows: Indices) -> Curves:
    sheet, columns = table.sheet, np.array(layout.values)

    def place(curve: int) -> str:
        return sheet.place(column=int(columns[curve]))

    values = table.curve_values(columns).T
    grids = [times_of(table, column, rows, options) for column in layout.times]
    everything = [
        at
        for at in curve_columns(table, layout.times)
        if not vocabulary.is_statistic(table.names[at], surely=True)
    ]
    is_part = bool(options.columns) and {*layout.values} <= {*everything}
    curves = Curves(
        sheet.name,
        "columns",
        layout.reason,
        values,
        grids[0][0] if grids else None,
        place,
        tuple(_header_label(table, row, layout.values) for row in table.subheaders),
        Label.of("" if table.header is None else "name", [*map(table.title, layout.values)], place),
        grid_name=table.names[layout.times[0]] if grids else "",
        grid_kind=grids[0][1] if grids else "",
        set_aside=tuple(
            map(table.title, sorted({*table.columns} - {*layout.values, *layout.times}))
        ),
        find=_finder(table, lambda curve: (rows, columns[[curve]])),
        subset=(np.searchsorted(everything, columns), len(everything)) if is_part else None,
    )
    if all(np.array_equal(grid, grids[0][0], equal_nan=True) for grid, _ in grids):
        return curves
    # Each curve has the times of the nearest grid to its left.
    blocks = (np.searchsorted(layout.times, columns) - 1).clip(0)
    times = np.array([grid for grid, _ in grids])[blocks]
    if (undated := np.isnan(times) & ~np.isnan(values)).any():
        curve, point = np.argwhere(undated)[0]
        raise sheet.error("this value has no time; fill it in", rows[point], columns[curve])
    dated = ~np.isnan(times)
    return on_grid(curves, options, np.nonzero(dated)[0], times[dated], values[dated])


def _header_label(table: Table, row: int, columns: list[int]) -> Label:
    """Further rows at the top, such as "sex, F, M, F", describe the curves."""
    sheet, corner = table.sheet, table.columns[0]
    texts = [sheet.text(row, column) for column in range(len(table.names))]
    name = "" if corner in columns or texts[corner] == table.names[corner] else texts[corner]
    # Above the names, a merged cell is saved as a word with blanks to its right.
    for column in range(
        corner + 1 + (corner not in columns), len(texts) * (row < (table.header or 0))
    ):
        texts[column] = texts[column] or texts[column - 1]
    return Label.of(
        name or f"{sheet.line_word} {sheet.lines[row]}",
        [label_text(texts[column]) for column in columns],
        lambda curve: sheet.place(row, columns[curve]),
    )


def _in_long_form(table: Table, layout: Layout, options: Options, rows: Indices) -> Curves:
    sheet, time, value = table.sheet, layout.times[0], layout.values[0]
    values = sheet.measurements(rows, np.array([value]))[:, 0]
    is_empty = (block(sheet.kinds, rows, np.array([time]))[:, 0] <= sheet_cells.MISSING) & np.isnan(
        values
    )
    if is_empty.any():
        rows, values = rows[~is_empty], values[~is_empty]
    if np.isnan(values).all():
        raise sheet.error(f"{quoted(table.title(value))} holds no numbers", column=value)
    times, kind = times_of(table, time, rows, options)
    if (is_empty := np.isnan(times)).any():
        if (undated := is_empty & ~np.isnan(values)).any():
            problem = "this value has no time; fill it in or delete the row"
            raise sheet.error(problem, rows[undated.argmax()], time)
        rows, values, times = rows[~is_empty], values[~is_empty], times[~is_empty]

    # Trials are often numbered within each subject, and repeated in each condition.
    subject = table.find_all(options.subject_columns)
    group = table.find_all([options.group or "", *(options.design or ())])
    keys = list(dict.fromkeys([*subject, *layout.keys]))
    curve = _curve_numbers(table, rows, keys) if keys else np.arange(len(rows))
    repeat = _first_repeat(curve, times)
    if repeat is not None and group:
        curve = _curve_numbers(table, rows, keys + group)
        repeat = _first_repeat(curve, times)
    if repeat is not None and not options.average_repeats:
        raise _repeat_error(table, rows, keys, group, time, value, repeat)
    firsts = first_seen(curve)[0]
    own = times[curve == 0]
    again = number_patterns.restarts(own) if repeat is None and not kind else None
    if again and own[-1] < own[0] and np.array_equal(own, times[curve == len(firsts) - 1]):
        raise sheet.error(
            f"the times start again at {own[again]:g}, and sorting would split each curve; count "
            "on past midnight (24, 25) or write clock times, or else sort the rows",
            rows[curve == 0][again],
            time,
        )
    labels, others = [], [at for at in table.columns if at not in (time, value)]
    for column in others:
        change = None if column in keys else _first_change(table, rows, column, firsts, curve)
        if change is None:
            labels.append(column_label(table, rows[firsts], column, options))
        elif column in group:
            raise sheet.error(
                f"{quoted(table.title(column))} changes within the curve that starts on "
                f"{sheet.line_word} {sheet.lines[rows[firsts[curve[change]]]]}; correct it or, if "
                f"these are separate curves, add the column to {option('id')}",
                rows[change],
                column,
            )
    named = [at for at in keys if at not in group] or keys
    id = joined([label for label in labels if label.column in named]) if keys else None
    curves = Curves(
        sheet.name,
        "long",
        layout.reason,
        values,
        None,
        lambda at: sheet.place(rows[firsts[at]]),
        tuple(labels),
        id,
        table.names[time],
        kind,
        table.names[value],
        tuple(table.title(at) for at in others if at not in keys),
        applied=tuple(name for name, _ in options.where if table.find(name) is not None),
    )
    if not keys:
        curves = curves.noting("no column has ids, so each row counts as a subject measured once")
    check_codes(values, lambda code: sheet.place(rows[np.argmax(values == code)], value))
    return on_grid(curves, options, curve, times, values)


def check_codes(values: Floats, place: Callable[[float], str]) -> None:
    """Refuse a value such as -999 that lies far from all the others, and warn if it lies near."""
    ends = [float(how.reduce(values, axis=None)) for how in (np.fmin, np.fmax)]
    codes = [end for end in ends if _MISSING_CODE.fullmatch(f"{abs(end):.12g}")]
    if ends[0] in (-1, -9) and not ((values < 0) & (values != ends[0])).any():
        codes.append(ends[0])
    others = values[~np.isin(values, codes) & ~np.isnan(values)] if codes else values[:0]
    for code in codes if others.size > 9 else ():
        gap = max(code - others.max(), others.min() - code)
        problem = (
            f"{code:.12g} lies far from all other values, like a code for a missing one; "
            f"give {option('missing', code)}, or correct it"
        )
        if gap > 2 * np.ptp(others):
            raise refusal(place(code), problem)
        if gap > np.ptp(others) / 4:
            warn(str(refusal(place(code), problem)))


def _curve_numbers(table: Table, rows: Indices, keys: list[int]) -> Indices:
    """Number the curves in the order in which the file first has them."""
    curve = np.zeros(len(rows), np.int32)
    for column in keys:
        texts, codes = coded(table, rows, column)
        if not codes.all():
            raise table.sheet.error(
                f"{quoted(table.title(column))} is missing, so the row belongs to no curve; "
                "fill it in on every row",
                rows[codes.argmin()],
                column,
            )
        curve = first_seen(curve.astype(np.int64) * len(texts) + codes if curve.any() else codes)[1]
    return curve


def _first_repeat(curve: Indices, times: Floats) -> tuple[int, int] | None:
    """Two rows with the same curve and time."""
    if ((curve[1:] > curve[:-1]) | ((curve[1:] == curve[:-1]) & (times[1:] > times[:-1]))).all():
        return None
    for _, part in _parts(curve):
        order = part[np.lexsort((times[part], curve[part]))]
        same = np.flatnonzero((np.diff(curve[order]) == 0) & (np.diff(times[order]) == 0))
        if same.size:
            return int(order[same[0]]), int(order[same[0] + 1])
    return None


def _parts(curve: Indices) -> Iterator[tuple[slice, Indices]]:
    """Some curves at a time, and their measurements: all at once would double the memory."""
    count = int(curve.max()) + 1
    step = -(-count // min(16, len(curve) // 2**14 + 1))
    for start in range(0, count, step):
        yield slice(start, start + step), np.flatnonzero((curve >= start) & (curve < start + step))


def _repeat_error(
    table: Table,
    rows: Indices,
    keys: list[int],
    group: list[int],
    time: int,
    value: int,
    repeat: tuple[int, int],
) -> ValueError:
    sheet = table.sheet
    earlier, later = rows[list(repeat)]
    same = rows[: reader_options.GRID_POINTS]
    differing = [
        column
        for column in table.columns
        if column not in (time, value, *keys, *group)
        and sheet.text(earlier, column) != sheet.text(later, column)
        and 2 * len(sheet.texts(same, column)[0]) <= len(same)
    ]
    ids = [str(table.reference(column)) for column in keys + differing]
    remedy = f"correct it, or give {option('average_repeats', True)}"
    if differing:
        remedy = f"add the column that does, as in {option('id', ids)}"
        remedy += f", or keep one of its values with {option('where')}"
    return sheet.error(
        f"{quoted(table.title(time))} {shortened(sheet.text(later, time))} comes a second time "
        f"(first on {sheet.line_word} {sheet.lines[earlier]}), so "
        f"{listed([table.title(at) for at in keys])} does not identify one curve; {remedy}",
        later,
        time,
    )


def _first_change(
    table: Table, rows: Indices, column: int, firsts: Indices, curve: Indices
) -> int | None:
    """The first row whose cell differs from that in the first row of its curve."""
    if (block(table.sheet.kinds, rows, np.array([column])) == sheet_cells.TEXT).any():
        cells: np.ndarray = coded(table, rows, column)[1]
    else:
        cells = np.nan_to_num(table.sheet.values[rows, column], copy=False, nan=np.inf)
    changed = cells != cells[firsts][curve]
    return int(changed.argmax()) if changed.any() else None


def _is_full(curve: Indices, times: Floats, count: int) -> bool:
    """Whether the rows are whole curves, one after another, all at the same increasing times."""
    if len(times) % count or (np.arange(count) != curve.reshape(count, -1).T).any():
        return False
    table = times.reshape(count, -1)
    return bool((np.diff(table[0]) > 0).all() and (table == table[0]).all())


def _on_schedule(curves: Curves, options: Options, visits: Visits) -> Curves | None:
    """The curves on the schedule that their visits keep, if that is asked for or advised."""
    is_dense = len(visits.rows) > _MOST_SCHEDULED_VISITS * (int(visits.rows.max()) + 1)
    if is_dense and not options.on_schedule:
        return None
    schedule = find_schedule(visits.rows.astype(np.intp), visits.times, visits.values, False)
    if schedule is None:
        return None
    grid, table, advice = schedule
    if not (advice or options.on_schedule):
        return None
    step = Step("schedule", f"put the visits on the schedule of {len(grid)} times that they keep")
    return replace(curves.after(step), values=table, grid=grid, visits=visits)


def on_grid(
    curves: Curves, options: Options, curve: Indices, times: Floats, values: Floats
) -> Curves:
    """Give ``curves`` the values of measurements, each with its curve's number and its time."""
    count, grid = int(curve.max()) + 1, options.grid
    curves = replace(curves, is_resampled=True, find=None)
    if grid is None and times.min() == times.max():
        raise refusal(curves.source, f"every row has the time {times[0]:g}; check {option('time')}")
    if grid is None and not (options.normalize or options.points) and _is_full(curve, times, count):
        return replace(curves, values=values.reshape(count, -1), grid=times[: len(times) // count])
    if options.turn:
        values = options.turn.continuous_visits(curve, times, values)
    if grid is None and not (options.normalize or options.points):
        scheduled = _on_schedule(curves, options, Visits(curve, times, values))
        if scheduled:
            return scheduled
    if options.normalize:
        times = percent_times(curve.astype(np.intp), times, values)
        if short := np.unique(curve[np.isnan(times)]).size:
            raise refusal(
                curves.source,
                f"{counted(short, 'curve')} with fewer than 2 values cannot be stretched; "
                f"leave them out with {option('exclude')}, or drop {option('normalize', True)}",
            )
        grid = percent_grid(options.points or PERCENT_POINTS)
        curves = replace(curves, grid_name="%", grid_kind="")
    elif options.points is not None:
        grid = np.linspace(times.min(), times.max(), options.points)
    elif grid is None:  # As `from_long` would choose for all the curves at once.
        grid = np.unique(np.concatenate([np.unique(times[part]) for _, part in _parts(curve)]))
        if len(grid) > max(PERCENT_POINTS, 2 * len(times) / count):
            grid = even_grid(PERCENT_POINTS, grid[0], grid[-1])
    if count * len(grid) > reader_options.CELLS:
        raise refusal(
            curves.source,
            f"{count:,} curves on this grid pass the limit of {reader_options.CELLS:,} cells; "
            f"check {option('id')}, or give fewer {option('points')}",
        )
    table = np.empty((count, len(grid)))
    is_on_grid = all(np.isin(times[part], grid).all() for _, part in _parts(curve))
    for rows, part in _parts(curve):
        table[rows] = from_long(curve[part], times[part], values[part], grid).curves
        if is_on_grid and not (seen := ~np.isnan(values[part])).all():
            # A cell marked as missing stays so, as it would in a wide table.
            cells = np.ravel_multi_index(
                (curve[part], np.searchsorted(grid, times[part])), table.shape
            )
            table.flat[np.setdiff1d(cells[~seen], cells[seen])] = np.nan
    if not is_on_grid or np.count_nonzero(~np.isnan(table)) > np.count_nonzero(~np.isnan(values)):
        step = Step("interpolation", "interpolated each curve within its own span")
        curves = replace(curves.after(step), visits=Visits(curve, times, values))
    return replace(curves, values=table, grid=grid)
