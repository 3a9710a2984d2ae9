"""`read_curves`: the stages of the reader, in their order."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from fairband._inputs.reshaping import from_long
from fairband._output.wording import counted, listed, plain
from fairband._warning import warn

from . import design_check, reader_options, vocabulary
from .checks import check_row_lengths, check_statistics, checked, without_summaries
from .curve_file import CurveFile
from .curves import Curves, build, check_codes, joined
from .exclusions import Exclusions
from .layout import decide
from .motion import Recording
from .reader_options import Allowance, Format, Options, as_text, as_texts, option, refusal
from .records import Records
from .selection import (
    averaged,
    design_table,
    filtered,
    find_label,
    label_table,
    on_one_turn,
    selected_rows,
    with_covariates,
)
from .sheet_cells import Sheet, folded, label_text
from .sources import Path, expanded, field_names, labels_in_name, load, load_one, stem
from .table import find_table
from .trials import labelled, recorded, resampled, stacked
from .zero_curves import zero_curves

_Column = str | int


class SeveralSheetsError(ValueError):
    """The file has several sheets or variables, and nothing says which to read."""


def read_curves(
    path: Path | Iterable[Path],
    *,
    curves: Literal["rows", "columns"] | None = None,
    header: bool | None = None,
    columns: _Column | Iterable[_Column] | None = None,
    id: _Column | Iterable[_Column] | None = None,
    time: _Column | None = None,
    value: _Column | None = None,
    group: _Column | None = None,
    subject: _Column | Iterable[_Column] | None = None,
    where: Mapping[str, object] | None = None,
    covariates: Path | None = None,
    normalize: bool | None = None,
    points: int | None = None,
    grid: ArrayLike | Literal["schedule"] | None = None,
    average_repeats: bool = False,
    sheet: str | int | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    decimal: str | None = None,
    missing: str | float | Iterable[str | float] | None = None,
    skip: int = 0,
    progress: Callable[[float], None] | None = None,
    signal: str | None = None,
    axis: str | Iterable[str] | None = None,
    labels: str | None = None,
    day_first: bool | None = None,
    design: _Column | Iterable[_Column] | None = None,
    exclude: Mapping[str, object] | None = None,
    check_design: bool = True,
    unwrap: float | None = None,
) -> CurveFile:
    """Read curves from text files, workbooks, arrays or motion-capture exports.

    The layout is detected only where the file settles it; otherwise the error names the option
    that does. A column is given by its name, in any letter case, or by its number from 1.

    Parameters
    ----------
    path
        A file, a folder, a pattern such as ``"trials/*.mot"``, a list of those, or ``"-"`` for
        standard input. The kind of a file is told from its content.
    curves
        Whether each row or each column is a curve.
    header
        Whether the table's first row is a header.
    columns
        The columns that hold values: names, wildcards (``"rcst_*"``), ranges of numbers
        (``"3-50"``, ``"3-"``) or ranges of names (``"t0:t50"``).
    id
        The column, or columns, that identify a curve.
    time, value
        With ``id``, the columns of long form. ``time`` alone names the grid of curves in columns.
    group
        A column of group labels, returned as ``groups``.
    subject
        A column by which trials are averaged, to one curve for each subject in each group.
        Where the ids start again in each group, give both columns: ``["group", "id"]``.
    where
        Keep the curves with these labels, as in ``{"sex": "F", "visit": [1, 2]}``.
    covariates
        A second file with a header and a row for each curve, matched by id or by file name; in
        order only if a side has no ids.
    normalize
        For curves of unequal length: true stretches each to 0-100 %, false leaves ends missing.
    points
        The number of grid points for ``normalize`` (default 101) or for long form.
    grid
        The position of each point; for long form, the grid to interpolate onto, or "schedule"
        as for `from_long`. Visits that keep a schedule, but not exactly, get it by default.
    average_repeats
        In long form, average the values that one curve has for the same time.
    sheet
        A sheet, or a variable of an npz or MATLAB file: a name, a number from 1, or wildcards.
    encoding, separator, decimal
        These override what is detected. A byte-order mark overrides ``encoding``.
    missing
        Further codes for a missing cell, such as ``-999``.
    skip
        The number of lines to ignore at the top.
    progress
        Called with the fraction of the file that has been parsed.
    signal, axis
        What to take from files that each hold several signals of a trial. Several axes give a
        curve each, with the covariate ``"axis"``.
    labels
        Covariates from the files' names, as in ``"{subject}_{shoe}_*.mot"``. A pattern in ``path``
        may have such fields too.
    day_first
        Whether 01/02/2024 is the first of February. Needed only where no date settles it.
    design
        The columns of an experiment's factors and covariates. With ``subject``, which then
        averages nothing, they are returned as ``design``: the table for `anova`.
    exclude
        Leave out the curves with any of these labels, as in ``{"id": ["s03", "s07"]}``. ``"NA"``
        stands for a missing label, and a value that matches nothing is an error.
    check_design
        Whether to refuse or warn if ``subject`` averages over more than trials, and to say in
        ``notes`` if curves share a subject.
    unwrap
        The size of a turn, such as 360. The values are then angles, and go onto one turn as by
        `unwrap`, before any are interpolated or averaged.

    Returns
    -------
    CurveFile
        Printing it says how the file was read.

    Raises
    ------
    ValueError
        If the file is malformed, ambiguous or too large; with its line and column.
    OSError
        If it cannot be opened.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "knee.csv")
    ...     _ = path.write_text("id;t0;t50;t100\\nann;1,5;2;NA\\nbob;1;2,5;3\\n")
    ...     data = read_curves(path)
    >>> data.grid.tolist(), data.curves.tolist()
    ([0.0, 50.0, 100.0], [[1.5, 2.0, nan], [1.0, 2.5, 3.0]])
    """
    given = [path] if isinstance(path, str | os.PathLike) else path
    paths = list(given) if isinstance(given, Iterable) and not hasattr(given, "read") else []
    if not paths or not all(isinstance(it, str | os.PathLike) for it in paths):
        raise TypeError(f"path must be the name of a file or a list of names, not {path!r:.60}")
    format = reader_options.Format(
        sheet=as_text(sheet),
        encoding=encoding,
        separator=reader_options.as_character("separator", separator, reader_options.SEPARATORS),
        decimal=reader_options.as_character("decimal", decimal, reader_options.DECIMAL_MARKS),
        missing=as_texts(missing),
        skip=skip,
        progress=progress,
    )
    if isinstance(exclude, Exclusions):
        exclusions = exclude  # They serve several calls, whose caller requires their matches.
    else:
        exclusions = Exclusions(reader_options.as_conditions(exclude, "exclude"))
    on_schedule = isinstance(grid, str) and grid == "schedule"
    options = Options(
        curves=curves,
        header=header,
        columns=as_texts(columns),
        id=as_texts(id),
        time=as_text(time),
        value=as_text(value),
        group=as_text(group),
        subject=None if subject is None else ",".join(as_texts(subject)),
        where=reader_options.as_conditions(where),
        exclude=exclusions,
        normalize=normalize,
        points=points,
        grid=None if on_schedule else reader_options.as_grid(grid),
        on_schedule=on_schedule,
        turn=reader_options.as_turn(unwrap),
        average_repeats=average_repeats,
        signal=as_text(signal),
        axis=as_texts(axis),
        day_first=day_first,
        design=None if design is None else as_texts(design),
    )
    names, allowance = [os.fsdecode(it) for it in paths], Allowance()
    patterns = [it for it in names if field_names([it]) and not os.path.exists(it)]
    patterns = patterns if labels is None else [labels]
    if labels is not None and not field_names(patterns):
        raise ValueError(f"{option('labels')} needs a field, as in '{{subject}}_*.csv'")
    files = expanded(names, but=covariates)
    source = names[0] if len(names) == 1 else counted(len(files), "file")
    # Differences of values near the largest double overflow while the layout is judged.
    with np.errstate(over="ignore", invalid="ignore"):
        found = _read_all(files, source, patterns, format, options, allowance)
        if covariates is not None:
            extra = load_one(
                covariates, Format(encoding=encoding, missing=format.missing), allowance
            )
            found = with_covariates(found, find_table(extra, Options(header=True)), options)
        found = filtered(found, options)
        if exclusions is not exclude:
            exclusions.require_matches(option("exclude"))
        _check_values(found)
        found = resampled(found, options)
        if on_schedule:
            _require_schedule(found)
        zeros = zero_curves(found)
        if options.turn:
            found = on_one_turn(found, options.turn)
        found, records = averaged(found, options)
        records = replace(records, zeros=zeros)
        data = _result(found, records, options)
    return _with_design_checked(data, records, options) if check_design else data


def _read_all(
    files: list[str],
    source: str,
    patterns: list[str],
    format: Format,
    options: Options,
    allowance: Allowance,
) -> Curves:
    if len({*map(os.path.realpath, files)}) < len(files):
        raise refusal(source, "a file is given twice, and its curves would count twice")
    stems = [*map(stem, files)] if len({*map(stem, files)}) == len(files) else files
    # Options that name the cells of a motion-capture export have it read as a plain table.
    by_cells = options.columns or options.value or format.skip or "ITEM" in dict(options.where)
    quiet = format if len(files) == 1 else replace(format, progress=None)
    fields = {
        *map(folded, field_names(patterns)),
        *["file", "sheet"] * (len(files) > 1 or bool(format.sheet)),
    }
    inner = replace(options, id=()) if {*map(folded, options.id)} <= fields else options
    parts, names = [], []
    for number, (file, name) in enumerate(zip(files, stems, strict=True)):
        content = load(file, quiet, allowance, as_table=bool(by_cells and not options.signal))
        if isinstance(content, Recording):
            found = {"": without_summaries(recorded(content, inner))[1]}
        else:
            found = _read_sheets(content, file, inner, is_chosen=format.sheet is not None)
        for title, curves in found.items():
            origin = {"file": file} if len(files) > 1 else {}
            origin |= {"sheet": title} if len(found) > 1 else {}
            # Visual3D puts many recordings in one file, so the labels may be in their names.
            own = next((it.texts for it in curves.labels if it.name == "recording"), [""])
            labels = [labels_in_name([file, it], patterns) | origin for it in own]
            parts.append(labelled(curves, labels * (len(curves.values) // len(own))))
            names.append(
                "/".join([name] * ("file" in origin or not title) + [title] * ("sheet" in origin))
            )
        if format.progress and len(files) > 1:
            format.progress((number + 1) / len(files))
    curves = parts[0]
    if len(parts) > 1:
        for number, part in enumerate(parts):
            _check_values(part)
            parts[number] = resampled(part, options)
            allowance.spend(source, parts[number].values.size * bool(options.normalize), "cells")
        curves = stacked(parts, names, source, options)
        curves = without_summaries(curves)[1] if len(curves.values) == len(parts) else curves
    if options.id and not inner.id:
        curves = replace(curves, id=joined([find_label(curves, it, "id") for it in options.id]))
    return curves


def _read_sheets(
    sheets: list[Sheet], name: str, options: Options, *, is_chosen: bool
) -> dict[str, Curves]:
    """Sheets are pooled unasked only if they cannot be two versions of the same curves."""
    is_meant = options.signal or "sheet" in map(folded, options.label_columns)
    if len(sheets) == 1 or is_chosen or is_meant:
        return {sheet.title: _read_sheet(sheet, options) for sheet in sheets}
    try:
        found = {sheet.title: _read_sheet(sheet, options) for sheet in sheets}
        if all(len(it.values) == 1 and it.grid is not None for it in found.values()):
            return found
        if options.group is not None:
            groups = [{*find_label(it, options.group, "group").texts} for it in found.values()]
            if len(set().union(*groups)) == sum(map(len, groups)):
                return found
    except ValueError:
        pass
    raise SeveralSheetsError(
        f"{plain(name)}: several sheets or variables could hold the curves "
        f"({listed([sheet.title for sheet in sheets], 20)}); name one with {option('sheet')}, or "
        f"take all with {option('sheet', '*')}"
    )


def _read_sheet(sheet: Sheet, options: Options) -> Curves:
    times = [
        it
        for it in sheet.vectors.items()
        if vocabulary.is_time(it[0]) and it[1].dtype.kind in "fiu"
    ]
    times = [it for it in times if len(it[1]) in sheet.kinds.shape and (np.diff(it[1]) > 0).all()]
    if sheet.vectors and options.header is None:
        options = replace(options, header=False)
    if len(times) == 1 and options.curves is None and len({*sheet.kinds.shape}) == 2:
        kind = "rows" if len(times[0][1]) == sheet.kinds.shape[1] else "columns"
        options = replace(options, curves=kind)
    table = find_table(sheet, options)
    layout = decide(table, options)
    if options.axis:
        raise sheet.error(
            f"{option('axis')} is for motion capture; in a table use {option('where')}"
        )
    if layout.kind == "long":
        check_row_lengths(table)
    rows = selected_rows(table, options) if layout.kind == "long" else table.rows
    curves = checked(table, layout, options, build(table, layout, options, rows))
    count, points = curves.values.shape
    if len(times) == 1 and curves.grid is None and len(times[0][1]) == points:
        curves = replace(curves, grid=times[0][1].astype(float), grid_name=times[0][0])
    for name, vector in sheet.vectors.items():
        if len(vector) == count and name != curves.grid_name:
            curves = labelled(
                curves, [{name: label_text(str(it).strip())} for it in vector.tolist()]
            )
    return curves


def _check_values(curves: Curves) -> None:
    """These wait for the filter, since a curve that is left out does no harm."""
    check_statistics(curves)
    if find := curves.find:
        values = curves.values
        check_codes(values, lambda code: find(int((values == code).any(axis=1).argmax()), code))


def _require_schedule(curves: Curves) -> None:
    """This waits for all files, since each may hold only one subject."""
    if curves.visits and not any(step.kind == "schedule" for step in curves.steps):
        from_long(*curves.visits, grid="schedule")  # It says that there is none.


def _with_design_checked(data: CurveFile, records: Records, options: Options) -> CurveFile:
    """The analysis is not known here, so only the reader's own averaging can be at fault."""
    factors = [name for name in (records.group, *data.design) if name in records.columns]
    design = design_check.Design(records, apart=tuple(factors))
    has_averaged = options.design is None
    notes = []
    for doubt in design_check.check(design):
        if not (doubt.is_of_averaging and has_averaged):
            notes.append(doubt.text)
        elif doubt.weight == "error":
            raise reader_options.RefusalError(doubt.text)
        else:
            warn(doubt.text)
    return replace(data, notes=(*data.notes, *notes))


def _result(curves: Curves, records: Records, options: Options) -> CurveFile:
    points = curves.values.shape[1]
    if points < 2:
        raise refusal(curves.source, f"the curves have only one point; check {option('curves')}")
    return CurveFile(
        curves=np.array(curves.values, np.float32 if curves.is_single else np.float64, order="C"),
        grid=np.linspace(0, 1, points) if curves.grid is None else np.array(curves.grid),
        ids=curves.id.texts if curves.id else None,
        groups=find_label(curves, options.group, "group").texts if options.group else None,
        covariates=label_table(curves),
        layout=curves.layout,
        source=curves.source,
        has_grid=curves.grid is not None,
        grid_name=curves.grid_name,
        value_name=curves.value_name,
        id_name=curves.id.name if curves.id else "",
        set_aside=curves.set_aside,
        notes=tuple(dict.fromkeys(curves.notes)),
        grid_kind=curves.grid_kind,
        reason=curves.reason,
        design=design_table(curves, options),
        visits=curves.visits,
        _steps=tuple(dict.fromkeys(curves.steps)),
        _records=records,
    )
