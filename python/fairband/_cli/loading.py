"""Files to curves, by the command line's flags, with an account on standard error."""

from __future__ import annotations

import os
from argparse import Namespace
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairband import CurveFile, _spelling, read_curves
from fairband._output.progress import progress_bar
from fairband._output.wording import counted, plain, shortened
from fairband._reading import Exclusions, Step, Turn, Visits

from .flag_spelling import advise_angles_like, write_places_like
from .safe_writing import is_same_file
from .schedules import at_times, is_scheduled, on_one_schedule
from .terminal import tell

# The flags that go to `read_curves` as they are.
_LAYOUT_OPTIONS = ("curves", "header", "columns", "id", "time", "value", "subject")
_GRID_OPTIONS = ("normalize", "points", "grid", "average_repeats", "day_first")
_TRIAL_OPTIONS = ("signal", "axis", "labels")
FORMAT_OPTIONS = ("encoding", "separator", "decimal", "missing", "skip")

# Printed grids are rounded, so two are the same if they differ by at most this share of a step.
_GRID_TOLERANCE = 0.01
_ROUNDING_OF_PLACES = 5e-6  # Messages write a place to six digits.


def compares(args: Namespace) -> bool:
    """Whether there are two samples. A pilot has them if its flags or its two files say so."""
    if args.command == "power":
        flags_say_so = args.group or args.groups or args.paired
        return bool(flags_say_so or len(args.files) == 2 or _is_read_twice(args))
    return bool(args.command == "compare")


def _is_read_twice(args: Namespace) -> bool:
    """Whether the flags give each side its own curves or sheet, so that one file can serve both."""
    return _sides_have_flags(args) or len(args.sheet or ()) == 2


def _sides_have_flags(args: Namespace) -> bool:
    return bool(_side_options(args, "first") or _side_options(args, "second"))


def _side_options(args: Namespace, side: str) -> dict[str, Any]:
    """A side's own columns take the place of --columns. Its conditions are added to --where."""
    options: dict[str, Any] = {}
    if columns := getattr(args, f"{side}_columns"):
        options["columns"] = columns
    if where := getattr(args, f"{side}_where"):
        options["where"] = conditions(args.where) | conditions(where)
    return options


def conditions(pairs: list[tuple[str, list[str]]] | None) -> dict[str, list[str]]:
    conditions: dict[str, list[str]] = {}
    for column, values in pairs or ():
        conditions.setdefault(column, []).extend(values)
    return conditions


def sources(args: Namespace) -> list[list[str]]:
    """The paths of each set of curves: one set, the two of a comparison, or those to check too."""
    if args.check:
        return [args.files, [args.check]]
    if args.command == "relate":
        others = [it for it in (args.on, *args.adjust) if it and it.is_curves]
        return [args.files, *([it.text] if it.is_file else args.files for it in others)]
    if not compares(args):
        return [args.files]
    if args.group or args.groups:
        if _sides_have_flags(args):
            raise ValueError(
                "--group and --groups set both sides; drop the --first and --second flags"
            )
        return [args.files]
    if len(args.files) == 2:
        return [[path] for path in args.files]
    if len(args.files) == 1 and _is_read_twice(args):
        return [args.files, args.files]
    return [args.files]


def read_quietly(args: Namespace, position: int = 0, **overrides: Any) -> CurveFile:
    """Read the source at this position. From here on, its dates are written as dates."""
    every_source = sources(args)
    names = (*_LAYOUT_OPTIONS, *_GRID_OPTIONS, *_TRIAL_OPTIONS, *FORMAT_OPTIONS)
    options = {name: getattr(args, name) for name in names}
    options["where"] = conditions(args.where)
    options["exclude"] = conditions(args.exclude)
    options["unwrap"] = new_turn(args)
    options["check_design"] = False  # Each command checks it, with all that it knows.
    for name in ("sheet", "covariates"):
        options[name] = _value_for_source(args, name, position, len(every_source))
    options |= overrides
    paths = every_source[position]
    task = f"reading {shortened(os.path.basename(paths[0]), 30)}"
    with progress_bar() as draw:
        data = read_curves(paths, progress=partial(draw, task), **options)
    if data.has_grid:
        write_places_like(data.grid, data.grid_kind)
    advise_angles_like(data.curves)
    return _cut_short(data, args)


def new_turn(args: Namespace) -> Turn | None:
    """The files that are read with one of these go onto the same turn."""
    return None if args.unwrap is None else Turn(args.unwrap, args.component)


def _cut_short(data: CurveFile, args: Namespace) -> CurveFile:
    """Without the points after --until."""
    if args.until is None:
        return data
    last = args.until + _ROUNDING_OF_PLACES * abs(args.until) * (not data.grid_kind)
    kept = data.grid <= last
    if kept.sum() < 2:
        raise ValueError(f"--until leaves fewer than 2 of the {_span(data.grid)}; give a later one")
    visits = data.visits
    if visits:
        early = visits.times <= last
        visits = Visits(visits.rows[early], visits.times[early], visits.values[early])
    place = _spelling.current().place(args.until, f"{args.until:g}")
    step = Step("omission", f"left out the points after {place}")
    data = replace(data, curves=data.curves[:, kept], grid=data.grid[kept], visits=visits)
    return replace(data, notes=(*data.notes, step.note), _steps=(*data._steps, step))


def _value_for_source(args: Namespace, flag: str, position: int, count: int) -> Any:
    """The value of a flag that is given once for all `count` sources, or once for each."""
    given = getattr(args, flag)
    if not given:
        return None
    if len(given) == 1:
        return given[0]
    if len(given) == count:
        return given[position]
    raise ValueError(
        f"--{flag} is given {len(given)} times for {counted(count, 'file')}; "
        "give it once, or once for each file"
    )


def read(args: Namespace, position: int = 0, **overrides: Any) -> CurveFile:
    """`read_quietly`, and tell how the file was read."""
    data = read_quietly(args, position, **overrides)
    _tell_of(data, args)
    return data


def _tell_of(data: CurveFile, args: Namespace) -> None:
    if not (args.smooth and data.visits):
        tell(str(data), data._steps)
        return
    # Smoothing takes the visits as they are, so the grid and the interpolation onto it go unsaid.
    unused = [step.note for step in data._steps if step.kind in ("interpolation", "schedule")]
    notes = tuple(note for note in data.notes if note not in unused)
    visits = counted(int(np.sum(~np.isnan(data.visits.values))), "visit")
    subjects = counted(len(np.unique(data.visits.rows)), "subject")
    counts = f"{plain(data.source)}: {visits} of {subjects}"
    account = "\n  ".join([counts, *replace(data, notes=notes)._remarks()])
    tell(account, [step for step in data._steps if step.note in notes])


def read_both(args: Namespace) -> tuple[CurveFile, CurveFile]:
    """Read the two sources of a comparison onto one grid."""

    def read_sides(**overrides: Any) -> tuple[CurveFile, CurveFile]:
        exclude = Exclusions(args.exclude or ())
        overrides |= {"exclude": exclude, "unwrap": new_turn(args)}
        first = read_quietly(args, 0, **_side_options(args, "first"), **overrides)
        second = read_quietly(args, 1, **_side_options(args, "second"), **overrides)
        exclude.require_matches("--exclude")
        return first, second

    first, second = read_sides()
    if not _same_grid(first, second) and (is_scheduled(first) or is_scheduled(second)):
        first, second = on_one_schedule(first, second)
    if first.layout == second.layout == "long" and not _same_grid(first, second):
        first, second = read_sides(grid=_shared_grid(first.grid, second.grid), points=None)
    _tell_of(first, args)
    _tell_of(second, args)
    _require_same_grid(first, second)
    return first, second


def _shared_grid(first: NDArray[np.float64], second: NDArray[np.float64]) -> NDArray[np.float64]:
    """The grid that holds the other, or else as many even points as the larger has, over both."""
    union = np.union1d(first, second)
    size = max(len(first), len(second))
    return union if len(union) == size else np.linspace(union[0], union[-1], size)


def read_like(reference: CurveFile, args: Namespace, position: int, **overrides: Any) -> CurveFile:
    """`read` onto the grid of the reference."""
    data = None
    if is_scheduled(reference):
        data = at_times(read_quietly(args, position, **overrides | {"grid": None}), reference.grid)
    if data is None:
        if reference.layout == "long" and not args.normalize:
            overrides.update(grid=reference.grid, points=None)
        data = read_quietly(args, position, **overrides)
    _tell_of(data, args)
    _require_same_grid(reference, data)
    return data


def read_checked(args: Namespace, reference: CurveFile) -> CurveFile:
    """Read NEW_FILE like the reference file. What picks curves there does not apply here."""
    overrides: dict[str, Any] = {"where": conditions(args.check_where), "exclude": None}
    # Where curves are columns, --columns picks curves. Elsewhere it picks points, so it applies.
    if args.check_columns or reference.layout == "columns":
        overrides["columns"] = args.check_columns
    # A single file of covariates describes the curves of the reference file.
    if len(args.covariates or ()) == 1 and not is_same_file(args.files[0], args.check):
        overrides["covariates"] = None
    # The names of new files need to fit --labels only if a flag may use those labels.
    if not (args.check_where or args.subject):
        overrides["labels"] = None
    data = read_like(reference, args, 1, **overrides)
    if turn := new_turn(args):
        # Each new curve is judged alone, so only the reference says which turn it is on.
        grid = reference.grid
        data = replace(data, curves=turn.nearest(data.curves, grid, reference.curves, grid))
    return data


def read_curve(
    args: Namespace, flag: str, grid: NDArray[np.float64]
) -> float | NDArray[np.float64]:
    """The number, or the one curve in the file, that a flag gives. Without the flag it is 0."""
    given = getattr(args, flag)
    if not isinstance(given, str):
        return float(given or 0)
    if not os.path.exists(given):
        raise ValueError(f"--{flag} {given} is neither a number nor a file")
    try:
        data = read_curves(given, day_first=getattr(args, "day_first", None))
    except ValueError as error:
        raise ValueError(
            f"{error}. Flags do not apply to the file of --{flag}: save it as one row or column "
            "of numbers, or as two columns named time and value"
        ) from None
    curve: NDArray[np.float64] = on_grid_of(data, grid, args, f"--{flag}").curves[0]
    return curve


def on_grid_of(
    data: CurveFile, grid: NDArray[np.float64], args: Namespace, flag: str, count: int = 1
) -> CurveFile:
    """The file of a flag, which must have `count` curves on this grid."""
    if data.has_grid:
        data = _cut_short(data, args)
    on_another_grid = data.has_grid and not _close(data.grid, grid)
    if data.curves.shape != (count, len(grid)) or on_another_grid:
        raise ValueError(
            f"{data.source}: {flag} needs {'one curve' if count == 1 else 'curves'} on "
            f"{_span(grid)}, but the file has {counted(len(data.curves), 'curve')} on "
            f"{_span(data.grid)}"
        )
    tell(str(data), data._steps)
    return data


def _close(first: NDArray[np.float64], second: NDArray[np.float64]) -> bool:
    if len(first) != len(second):
        return False
    return bool(np.abs(first - second).max() <= _GRID_TOLERANCE * np.diff(first).min())


def _same_grid(first: CurveFile, second: CurveFile) -> bool:
    if first.has_grid and second.has_grid:
        return _close(first.grid, second.grid)
    return len(first.grid) == len(second.grid)


def _span(grid: NDArray[np.float64]) -> str:
    return f"{len(grid)} points from {grid[0]:g} to {grid[-1]:g}"


def _require_same_grid(first: CurveFile, second: CurveFile) -> None:
    if _same_grid(first, second):
        return
    detail = ""
    if len(first.grid) == len(second.grid):
        at = int(np.abs(first.grid - second.grid).argmax())
        detail = f", and point {at + 1} is {first.grid[at]:g} against {second.grid[at]:g}"
    raise ValueError(
        f"the grids differ: {first.source} has {_span(first.grid)}, {second.source} has "
        f"{_span(second.grid)}{detail}; pick the shared points with --columns, or give "
        "--normalize to put both on 0-100 %"
    )
