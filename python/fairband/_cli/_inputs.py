"""Files to curves, by the command line's flags, with an account on standard error."""

from __future__ import annotations

import os
from argparse import Namespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairband import CurveFile, read_curves
from fairband._output.wording import counted

from ._files import is_same_file
from ._terminal import progress_bar, tell

_READING_OPTIONS = (
    *("curves", "header", "columns", "id", "time", "value", "subject", "normalize", "points"),
    *("grid", "average_repeats", "encoding", "separator", "decimal", "missing", "skip"),
)


def read(args: Namespace, position: int = 0, **overrides: Any) -> CurveFile:
    """Read the file at this position on the command line."""
    data = _read_quietly(args, position, overrides)
    tell(data)
    return data


def read_both(args: Namespace) -> tuple[CurveFile, CurveFile]:
    """Read two files onto one grid."""
    first, second = (_read_quietly(args, position, {}) for position in (0, 1))
    if first.layout == second.layout == "long" and not _same_grid(first, second):
        grid = np.union1d(first.grid, second.grid)
        size = max(len(first.grid), len(second.grid))
        if len(grid) > size:  # Neither grid holds the other.
            grid = np.linspace(grid[0], grid[-1], size)
        first, second = (_read_quietly(args, at, {"grid": grid, "points": None}) for at in (0, 1))
    tell(first)
    tell(second)
    _require_same_grid(first, second)
    return first, second


def read_checked(args: Namespace, reference: CurveFile) -> CurveFile:
    """Read NEW_FILE like the reference file. What picks curves there does not apply here."""
    overrides: dict[str, Any] = {"where": _conditions(args.check_where)}
    if args.check_columns or reference.layout == "columns":
        overrides["columns"] = args.check_columns
    if len(args.covariates or ()) == 1 and not is_same_file(args.files[0], args.check):
        overrides["covariates"] = None
    if reference.layout == "long" and not args.normalize:
        overrides.update(grid=reference.grid, points=None)
    data = read(args, 1, **overrides)
    _require_same_grid(reference, data)
    return data


def read_null(args: Namespace, grid: NDArray[np.float64]) -> float | NDArray[np.float64]:
    if not isinstance(args.null, str):
        return float(args.null or 0)
    if not os.path.exists(args.null):
        raise ValueError(f"--null {args.null} is neither a number nor a file")
    try:
        data = read_curves(args.null)
    except ValueError as error:
        raise ValueError(
            f"{error}. Flags do not apply to the file of --null: save it as one row or one column "
            "of numbers, or as two columns named time and value"
        ) from None
    if data.curves.shape != (1, len(grid)) or (data.has_grid and not _close(data.grid, grid)):
        raise ValueError(
            f"{data.source}: --null needs one curve on {_span(grid)}, but the file has "
            f"{counted(len(data.curves), 'curve')} on {_span(data.grid)}"
        )
    tell(data)
    curve: NDArray[np.float64] = data.curves[0]
    return curve


def _read_quietly(args: Namespace, position: int, overrides: dict[str, Any]) -> CurveFile:
    paths = [*args.files, *([args.check] if args.check else [])]
    options = {name: getattr(args, name) for name in _READING_OPTIONS}
    options["where"] = _conditions(args.where)
    for name in ("sheet", "covariates"):
        given = getattr(args, name) or [None]
        if len(given) not in (1, len(paths)):
            raise ValueError(
                f"--{name} is given {len(given)} times for {counted(len(paths), 'file')}; "
                "give it once, or once for each file"
            )
        options[name] = given[position % len(given)]
    with progress_bar(os.path.basename(paths[position])) as progress:
        return read_curves(paths[position], progress=progress, **options | overrides)


def _conditions(pairs: list[tuple[str, list[str]]] | None) -> dict[str, list[str]]:
    conditions: dict[str, list[str]] = {}
    for column, values in pairs or ():
        conditions.setdefault(column, []).extend(values)
    return conditions


def _close(first: NDArray[np.float64], second: NDArray[np.float64]) -> bool:
    """Equal up to the rounding of a printed grid."""
    tolerance = 0.01 * np.diff(first).min()
    return len(first) == len(second) and bool((np.abs(first - second) <= tolerance).all())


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
