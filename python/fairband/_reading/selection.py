"""Joining, filtering and averaging curves by their labels."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from fairband._inputs.reshaping import average_by
from fairband._output.wording import counted, listed, plain, quoted, shortened

from . import sheet_cells, vocabulary
from .angles import Turn
from .curve_file import Step
from .curves import Curves, Label, coded, column_label, joined
from .exclusions import Exclusions
from .reader_options import NoSuchColumnError, Options, option, refusal
from .records import Records
from .sheet_cells import Flags, Indices, Texts, first_seen, label_text, matches_pattern
from .sources import stem
from .table import Table


def find_label(curves: Curves, reference: str, role: str | None) -> Label:
    """The label that an option or the design names: a column of the file, or one from elsewhere."""
    known = [*curves.labels, *([curves.id] if curves.id and curves.id.name else [])]
    key = sheet_cells.folded(reference)
    found = [it for it in known if it.column is not None and str(it.column + 1) == key]
    found += [it for it in known if it.name == reference]
    found += [it for it in known if sheet_cells.folded(it.name) == key]
    # A header row without a name goes by its number, or by what it mostly is.
    unnamed = [
        it for it in known if re.fullmatch(r"(line|row) \d+", it.name) and len({*it.texts}) > 1
    ]
    found += [it for it in unnamed if key == it.name.split()[1]]
    found += unnamed * (len(unnamed) == 1 and key in ("group", "condition"))
    found += [it for it in known if it is curves.id and key == "id"]
    if found:
        return found[0]
    if "," in reference:
        return joined([find_label(curves, part, role) for part in reference.split(",")])
    choices = f"choose from {listed([*dict.fromkeys(label.name for label in known)], 12)}"
    if not curves.labels:
        choices = f"the file has no such columns; add them with {option('covariates_file')}"
        if curves.layout == "rows" and not curves.has_header:
            choices = "the file has no header, so give the column's number"
    named = option(role, reference) if role else quoted(reference)
    problem = f"{named} is not a column that describes the curves; {choices}"
    error = NoSuchColumnError(f"{plain(curves.source)}: {problem}")
    error.reference = reference
    raise error


def matching(
    texts: Texts, wanted: Sequence[str], name: str, place: str, apart: Sequence[str] = ()
) -> Flags:
    """Which labels are among the wanted ones. Those in ``apart`` are known to be other labels."""
    levels = list(dict.fromkeys(texts))
    chosen = set()
    for value in wanted:
        found = _levels_like(levels, value, name, place, [*wanted, *apart])
        if not found:
            raise refusal(
                place,
                f"no curve has {quoted(value)} as its {quoted(name)}; "
                f"there are {listed([level for level in levels if level])}",
            )
        chosen.update(found)
    return np.array([text in chosen for text in texts], np.bool_)


def _levels_like(
    levels: Sequence[str], value: str, name: str, place: str, apart: Sequence[str]
) -> list[str]:
    """The level that is spelled as `value`, or else those that fit it as a pattern."""
    text = "NA" if value == "NA" and value in levels else label_text(sheet_cells.clean(value))
    found = [it for it in levels if it and matches_pattern(it, text)]
    if text not in levels:
        return found
    # Genotypes such as AA and Aa differ only in case; other labels that do are slips.
    others = [it for it in found if sheet_cells.folded(it) == sheet_cells.folded(text)]
    others = [it for it in others if it not in (text, *apart)]
    if others and not re.fullmatch(r"(.)\1", text.casefold()):
        raise refusal(
            place,
            f"{quoted(name)} has both {quoted(text)} and {quoted(others[0])}; spell them "
            f"alike, or ask for {quoted(text + '*')} to take both",
        )
    return [text]


def _excluded(texts: Texts, column: str, exclusions: Exclusions, place: str) -> Flags:
    """Which labels of this column are to be left out."""
    levels, values = list(dict.fromkeys(texts)), exclusions[column]
    found = {value: _levels_like(levels, value, column, place, values) for value in values}
    exclusions.note_search(column, levels, [value for value in values if found[value]])
    unwanted = {level for own in found.values() for level in own}
    return np.array([text in unwanted for text in texts], np.bool_)


def selected_rows(table: Table, options: Options) -> Indices:
    """In long form conditions apply to rows, since one may pick a variable within a curve."""
    kept = np.ones(len(table.rows), np.bool_)
    for name, wanted in options.where:
        column = table.find(name)
        if column is not None:
            texts, codes = coded(table, table.rows[kept], column)
            kept[kept] = matching(texts, wanted, table.title(column), table.sheet.name)[codes]
    for name in options.exclude:
        column = table.find(name)
        if column is not None:
            texts, codes = coded(table, table.rows, column)
            blank = int(codes.all())  # The first text stands for missing, even if none is.
            unwanted = _excluded(texts[blank:], name, options.exclude, table.sheet.name)
            left_out = kept & unwanted[codes - blank]
            # A file that would lose every row is read, and its curves are left out later.
            if (kept & ~left_out).any():
                options.exclude.note_left_out(name, int(left_out.sum()), "row")
                kept &= ~left_out
    return table.rows if kept.all() else table.rows[kept]


def filtered(curves: Curves, options: Options) -> Curves:
    """The curves that `where` keeps, and that `exclude` does not name."""
    kept = np.ones(len(curves.values), np.bool_)
    for name, wanted in options.where:
        if name not in curves.applied:
            label = find_label(curves, name, "where")
            _refuse_merged_cells(label)
            kept[kept] = matching(label.texts[kept], wanted, label.name, curves.source)
    for name in options.exclude:
        left_out = kept & _excluded_curves(curves, name, options.exclude)
        options.exclude.note_left_out(name, int(left_out.sum()), "curve")
        kept &= ~left_out
    if not kept.any():
        raise refusal(curves.source, f"{option('exclude')} leaves no curve; name fewer values")
    if not kept.all():
        curves = curves.take(np.flatnonzero(kept))
    for note in options.exclude.take_notes():
        labels = tuple(map(_as_numbers, curves.labels))
        curves = replace(curves, labels=labels).after(Step("omission", note))
    return curves


def _excluded_curves(curves: Curves, name: str, exclusions: Exclusions) -> Flags:
    try:
        label = find_label(curves, name, "exclude")
    except ValueError as error:
        exclusions.note_absence(name, error)
        return np.zeros(len(curves.values), np.bool_)
    if any(map(label_text, exclusions[name])):
        _refuse_merged_cells(label)
    return _excluded(label.texts, name, exclusions, curves.source)


def _as_numbers(label: Label) -> Label:
    """A column may hold only numbers once the curves with a word in it are left out."""
    if label.values is not None:
        return label
    return replace(label, values=Label.of(label.name, [*label.texts], label.place).values)


def _refuse_merged_cells(label: Label) -> None:
    filled = label.texts[label.texts != ""]
    if label.texts[0] and 1 < len(filled) == len({*filled}) <= len(label.texts) / 3:
        raise refusal(
            label.place(int(np.argmax(label.texts == ""))),
            f"{quoted(label.name)} is written only on the first row of each block, as "
            "merged cells are saved; fill it in on every row",
        )


def with_covariates(curves: Curves, table: Table, options: Options) -> Curves:
    """Add the columns of a second table. Rows are matched in order only if a side has no ids."""
    by_name = replace(
        options,
        id=tuple(it for it in options.label_columns if not it.isdecimal()),
        group=None,
        subject=None,
        design=None,
        where=(),
    )
    theirs = [column_label(table, table.rows, column, by_name) for column in table.columns]
    count = len(curves.values)
    if key := _key(curves, theirs):
        rows, how = _rows_by_id(*key), f"by {quoted(key[1].name)}"
    else:
        rows, total = curves.subset or (np.arange(count), count)
        rows, how = np.arange(count) if len(table.rows) == count else rows, "in order"
        if len(table.rows) not in (count, total):
            raise table.sheet.error(
                f"there are {len(table.rows)} rows for {total} curves, and no column holds the "
                "curves' ids; give one row for each curve, in their order"
            )
    added = [replace(label.take(rows), column=None) for label in theirs]
    note = f"matched the rows of {shortened(table.sheet.name, 200)} to the curves {how}"
    return replace(curves, labels=(*curves.labels, *added)).noting(note)


_Spelling = Callable[[str], str]


def _loosely(text: str) -> str:
    """S01, s 1 and trials/s_1.mot are one id."""
    return re.sub(r"(?<!\d)0+(?=\d)|(?<!\d)[\W_]|[\W_](?!\d)", "", stem(text).casefold())


def _key(curves: Curves, theirs: list[Label]) -> tuple[Label, Label, _Spelling] | None:
    """Our label and their column with the same ids, and the strictest spelling that shows it."""
    id = curves.id if curves.id and curves.id.name else None
    own = [
        it
        for it in curves.labels
        if it.name in ("file", "sheet", "recording") or vocabulary.is_id(it.name)
    ]
    distinct = [it for it in theirs if len({*it.texts}) == len(it.texts)]
    pairs = [
        (our, it)
        for our in (id, *own)
        if our
        for it in theirs
        if it.name.casefold() == our.name.casefold()
    ]
    pairs += [
        (our, it) for our in (id, *own) if our for it in distinct if our is id or it.values is None
    ]
    pairs += [
        (our, it)
        for our in curves.labels
        for it in distinct
        if it.name == our.name and it.values is None
    ]
    spellings: list[_Spelling] = [
        str,
        str.casefold,
        _loosely,
        lambda it: re.sub(r"^\D+", "", _loosely(it)),
    ]
    best, most = None, 0.0
    for spelling in spellings:
        for our, their in pairs:
            ours, known = {*map(spelling, our.texts)}, {*map(spelling, their.texts)} - {""}
            share = len(ours & known) / len(ours) * (len(ours) == len({*our.texts}))
            is_id = vocabulary.is_id(their.name) or their.name.casefold() == our.name.casefold()
            if spelling is spellings[-1]:  # s01 is 1, but not p01, and V1 is only a position.
                share *= (
                    is_id
                    and (our.values is None) != (their.values is None)
                    and not _are_positions(our)
                )
            share *= (1 if their in distinct else 0.99) * (
                is_id or their.values is None or share > 0.5
            )
            if share > most:
                best, most = (our, their, spelling), share
    named = [it for it in distinct if vocabulary.is_id(it.name) or (id and it.name == id.name)]
    if best is None and id and named and not _are_positions(id):
        raise refusal(
            named[0].place(0),
            f"none of these ids ({listed([*named[0].texts], 3)}) is one of the curves' "
            f"({listed([*id.texts], 3)}); spell them alike, or delete the column to go by order",
        )
    return best


def _are_positions(label: Label) -> bool:
    return all(
        re.fullmatch(r"(V|X|Var|col(umn)?)[ _]?\d+", it, re.IGNORECASE) for it in label.texts
    )


def _rows_by_id(ids: Label, key: Label, spelling: _Spelling) -> Indices:
    rows: dict[str, int] = {}
    for row, text in enumerate(key.texts):
        if rows.setdefault(spelling(text), row) != row:
            raise refusal(
                key.place(row), f"{quoted(text)} comes a second time; keep one row for it"
            )
    for curve, text in enumerate(ids.texts):
        if spelling(text) not in rows:
            raise refusal(
                ids.place(curve), f"the covariates have no row for {quoted(text)}; add one"
            )
    return np.array([rows[spelling(text)] for text in ids.texts], np.intp)


def complete_label(curves: Curves, reference: str, role: str | None) -> Label:
    label = find_label(curves, reference, role)
    for part in [find_label(curves, name, role) for name in label.parts] or [label]:
        missing = np.flatnonzero(part.texts == "")
        if missing.size:
            raise refusal(
                part.place(int(missing[0])),
                f"{quoted(part.name)} is missing, and {option(role) if role else 'the design'} "
                "needs it for every curve; fill it in, or leave such curves out with "
                f"{option('exclude', {curves.reference(part): 'NA'})}",
            )
    return label


def _design_labels(curves: Curves, options: Options) -> list[Label]:
    references = [*(options.design or ()), *filter(None, [options.subject])]
    return [complete_label(curves, it, None) for it in references if options.design is not None]


def design_table(curves: Curves, options: Options) -> dict[str, np.ndarray]:
    """Labels are numbers where that merges none, and whole numbers have no decimal point."""
    table: dict[str, np.ndarray] = {}
    for label in _design_labels(curves, options):
        if label.name in table:
            raise refusal(curves.source, f"{quoted(label.name)} is named twice; give it one role")
        values: np.ndarray | None = label.values
        if values is None or len({*values.tolist()}) < len({*label.texts}):
            values = label.texts
        elif (values % 1 == 0).all() and np.abs(values).max() < 2**53:
            values = values.astype(np.int64)
        table[label.name] = values
    return table


def label_table(curves: Curves) -> dict[str, np.ndarray]:
    """The columns that describe the curves: floats if numeric, and otherwise text."""
    table: dict[str, np.ndarray] = {}
    for label in curves.labels:
        name = label.name
        while name in table:
            name += "'"
        table[name] = label.texts if label.values is None else label.values
    return table


def on_one_turn(curves: Curves, turn: Turn) -> Curves:
    """The angles of each axis, and of each of the turn's components, are unwrapped together."""
    apart = [label for label in curves.labels if label.name == "axis"]
    if turn.component:
        apart.append(find_label(curves, turn.component, None))
    count, points = curves.values.shape
    quantities = [tuple(label.texts[row] for label in apart) for row in range(count)]
    grid = np.linspace(0, 1, points) if curves.grid is None else curves.grid
    values = np.array(curves.values, np.float64)
    visits = curves.visits and curves.visits._replace(values=curves.visits.values.copy())
    for quantity in dict.fromkeys(quantities):
        rows = np.array([own == quantity for own in quantities])
        values[rows] = turn.gathered(values[rows], grid, quantity)
        if visits:
            own = rows[visits.rows]
            visits.values[own] = turn.nearest(
                visits.values[own], visits.times[own], values[rows], grid
            )
    step = Step("unwrapping", f"put the angles on one turn of {turn.period:.4g}")
    return replace(curves, values=values, visits=visits).after(step)


def averaged(curves: Curves, options: Options) -> tuple[Curves, Records]:
    """One curve for each subject in each group, and the labels that the curves had before."""
    group = None if options.group is None else complete_label(curves, options.group, "group")
    role = "subject" if options.design is None else None
    subject = None if options.subject is None else complete_label(curves, options.subject, role)
    records = _records(curves, group, subject)
    if subject is None or options.design is not None:
        return curves, records
    units = [subject, group] if group and group.name not in subject.parts else [subject]
    firsts, owner = first_seen(joined(units).texts)
    steady = [label for label in curves.labels if label.follows(firsts[owner])]
    each = " and ".join(quoted(label.name) for label in units)
    note = f"averaged {counted(len(owner), 'curve')} to one for each {each}"
    means = replace(curves, labels=tuple(steady), id=subject).take(firsts)
    visits = curves.visits and curves.visits._replace(rows=owner[curves.visits.rows])
    means = replace(means, values=average_by(curves.values, owner).curves, visits=visits)
    return means.after(Step("averaging", note)), replace(records, curve=owner)


def _records(curves: Curves, group: Label | None, subject: Label | None) -> Records:
    columns = label_table(curves)
    id = curves.id if curves.id and curves.id.name else None
    id_parts = [name for name in (id.parts or [id.name] if id else []) if name in columns]
    columns |= {label.name: label.texts for label in (id, group, subject) if label}
    numbered = [] if curves.has_header else curves.labels
    return Records(
        curves.source,
        columns,
        np.arange(len(curves.values)),
        id=id.name if id else "",
        group=group.name if group else "",
        subject=subject.name if subject else "",
        id_parts=tuple(id_parts),
        subject_parts=(subject.parts or (subject.name,)) if subject else (),
        numbers={it.name: it.column + 1 for it in numbered if it.column is not None},
    )
