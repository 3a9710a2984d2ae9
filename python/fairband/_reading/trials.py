"""The curves of several files or sheets, or of unequal length, onto one grid."""

from __future__ import annotations

from collections import Counter
from dataclasses import replace

import numpy as np

from fairband._inputs.time_normalization import PERCENT_POINTS, time_normalize
from fairband._output.wording import counted, listed

from . import reader_options, sheet_cells, vocabulary
from .checks import check_equal_lengths, in_order
from .curve_file import Visits
from .curves import Curves, Label, on_grid
from .motion import Recording
from .number_patterns import is_even
from .reader_options import Options, option, refusal
from .sources import stem


def recorded(recording: Recording, options: Options) -> Curves:
    """One curve for each trial and axis of the chosen signal."""
    channels = recording.chosen(options)
    channels = [it for it in channels if it.sheet is channels[0].sheet]
    sheet, columns = channels[0].sheet, np.array([it.column for it in channels])
    rows = np.arange(len(sheet.lines))

    def place(curve: int) -> str:
        return sheet.place(column=int(columns[curve]))

    values = sheet.measurements(rows, columns).T
    seen: Counter[tuple[str, str]] = Counter()
    trials = []
    for channel in channels:  # Visual3D repeats a trial's name for each of its cycles.
        seen[channel.trial, channel.axis] += 1
        cycle = seen[channel.trial, channel.axis]
        trials.append(stem(channel.trial or recording.name) + (f" #{cycle}" if cycle > 1 else ""))
    labels = [Label.of("axis", [it.axis for it in channels], place)] * any(
        it.axis for it in channels
    )
    if recording.program == "Visual3D":
        check_equal_lengths(~np.isnan(values), place, options)
        labels.append(Label.of("recording", [it.trial for it in channels], place))
    grid, grid_name = recording.times(sheet)
    curves = Curves(
        recording.name,
        "columns",
        f"it is a {recording.program} export",
        values,
        grid,
        place,
        tuple(labels),
        Label.of("trial", trials, place),
        grid_name,
        value_name=channels[0].signal.split(":")[-1],
        find=lambda curve, value: sheet.place(
            int(np.argmax(values[curve] == value)), columns[curve]
        ),
    )
    return in_order(curves, options, sheet.place)


def resampled(curves: Curves, options: Options) -> Curves:
    """Apply the options that set the grid. Long form gets them as it is read."""
    name, count, points = curves.source, *curves.values.shape
    if curves.is_resampled:
        return curves
    if options.average_repeats:
        raise refusal(name, f"{option('average_repeats', True)} applies only to long form")
    if options.points is not None and not options.normalize:
        raise refusal(name, f"{option('points')} needs long form or {option('normalize', True)}")
    curves = replace(curves, is_resampled=True)
    if options.grid is not None:
        if len(options.grid) != points:
            raise refusal(
                name,
                f"the curves have {points} points, but {option('grid')} has "
                f"{len(options.grid)}; give one position for each point",
            )
        return replace(curves, grid=options.grid, grid_name="", grid_kind="")
    if not options.normalize:
        return curves
    points = options.points or PERCENT_POINTS
    if count * points > reader_options.CELLS:
        raise refusal(
            name, f"{option('points', points)} passes the limit of {reader_options.CELLS:,} cells"
        )
    short = np.count_nonzero(~np.isnan(curves.values), axis=1) < 2
    if short.any():
        problem = "a curve with fewer than 2 values cannot be stretched; "
        problem += f"remove it, or leave it out with {option('exclude')}"
        raise refusal(curves.place(int(short.argmax())), problem)
    if curves.grid is not None and len(curves.grid) > 2 and not is_even(curves.grid):
        return on_grid(curves, options, *_measurements([curves]))
    values = curves.values
    if options.turn:
        values = np.array([options.turn.continuous(curve) for curve in values])
    result = time_normalize(values, points, leading_nan="padding")
    return replace(curves, values=result.curves, grid=result.grid, grid_name="%", grid_kind="")


def _measurements(parts: list[Curves]) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each value with the number of its curve and its time."""
    rows = [(row, part.grid) for part in parts for row in part.values]
    times = [np.arange(len(row), dtype=float) if grid is None else grid for row, grid in rows]
    curve = np.repeat(np.arange(len(rows)), [len(it) for it in times])
    return curve, np.concatenate(times), np.concatenate([row for row, _ in rows])


def _differs(first: Curves, other: Curves) -> bool:
    if first.values.shape[1] != other.values.shape[1] or first.grid_kind != other.grid_kind:
        return True
    if first.grid is None or other.grid is None or len(first.grid) < 2:
        return (first.grid is None) != (other.grid is None)
    return bool(np.abs(first.grid - other.grid).max() > 0.01 * np.diff(first.grid).min())


def _span(part: Curves) -> str:
    ends = "" if part.grid is None else f" from {part.grid[0]:g} to {part.grid[-1]:g}"
    return f"{counted(part.values.shape[1], 'point')}{ends}"


def labelled(curves: Curves, labels: list[dict[str, str]]) -> Curves:
    """With further labels for each curve. The file's own columns keep their names."""
    added = [
        Label.of(name, [it[name] for it in labels], curves.place)
        for name in labels[0]
        if all(name in it for it in labels)
    ]
    return replace(curves, labels=(*curves.labels, *added))


def _check_headings(parts: list[Curves], source: str, options: Options) -> None:
    """Columns that every part has, and that are not numbered as trials are, may be signals."""
    first, last = (
        [*it.id.texts] if it.id and it.id.name == "name" else [] for it in (parts[0], parts[-1])
    )
    found = vocabulary.find_series(dict(enumerate(first)))
    trials = sum(len(it.columns) for it in found if it.is_subjects or len(it.columns) > 2)
    is_told = options.columns or "sheet" in map(sheet_cells.folded, options.label_columns)
    if first == last and len(first) > max(1, trials) and not is_told:
        raise refusal(
            source,
            f"each has the columns {listed(first, 200)}, which seem to be signals; "
            f"choose one with {option('signal')}, or pick curves with {option('columns')}",
        )


def stacked(parts: list[Curves], names: list[str], source: str, options: Options) -> Curves:
    """All the curves, with the labels that every part has. A part with one curve names it."""
    _check_headings(parts, source, options)
    first = parts[0]
    sizes = [len(part.values) for part in parts]
    owner, starts = np.repeat(np.arange(len(parts)), sizes), np.cumsum(sizes) - sizes

    def place(curve: int) -> str:
        return parts[int(owner[curve])].place(curve - starts[owner[curve]])

    def together(labels: list[Label | None]) -> Label | None:
        known = [label for label in labels if label is not None]
        if len(known) < len(labels):
            return None
        numbers = [label.values for label in known if label.values is not None]
        values = np.concatenate(numbers) if len(numbers) == len(known) else None
        return Label(
            known[0].name,
            lambda: np.concatenate([it.texts for it in known]),
            values,
            place,
            known[0].column,
            known[0].parts,
        )

    books = [{sheet_cells.folded(it.name): it for it in part.labels[::-1]} for part in parts]
    labels = [together([book.get(key) for book in books]) for key in [*books[0]][::-1]]
    id = together([part.id for part in parts])
    is_own = all(part.id and part.id.name not in ("", "name", "trial") for part in parts)
    is_recorded = all(
        part.id and part.id.name == "trial" and len({*part.id.texts}) == 1 for part in parts
    )
    if (max(sizes) == 1 and not is_own) or (is_recorded and first.layout == "columns"):
        id = Label.of("trial", [names[at] for at in owner], place)
    notes = tuple(dict.fromkeys(note for part in parts for note in part.notes))[:10]
    curves = replace(
        first,
        source=source,
        place=place,
        id=id,
        find=None,
        subset=None,
        is_single=all(part.is_single for part in parts),
        labels=tuple(label for label in labels if label),
        notes=(f"read {listed(names, 4)}", *notes),
        steps=tuple(step for part in parts for step in part.steps if step.note in notes),
    )
    other = next((part for part in parts if _differs(first, part)), None)
    visits = None
    if any(it.visits for it in parts) and all(it.grid is not None for it in parts):
        own = [it.visits or Visits.in_table(it.values, np.asarray(it.grid)) for it in parts]
        visits = Visits.joined(own, sizes)
    if other is None:
        return replace(curves, values=np.concatenate([it.values for it in parts]), visits=visits)
    if first.grid_kind == other.grid_kind and (
        options.normalize is False or options.on_schedule or first.layout == "long"
    ):
        curves = on_grid(curves, replace(options, points=None), *_measurements(parts))
        return replace(curves, visits=visits) if visits else curves
    raise refusal(
        other.source,
        f"it has {_span(other)}, and {names[0]!r:.60} has {_span(first)}; "
        f"give {option('normalize', True)} to stretch each curve to 0-100 %, or turn that "
        "option off to keep each at its own times",
    )
