"""The grid of a sample: given, read from its labels, or even points on [0, 1].

pandas, xarray and scikit-fda objects are recognised by their attributes, and never imported.
Data are always matched by position, so labels that show this to be wrong are an error.
"""

from __future__ import annotations

import contextlib
from collections import Counter
from typing import Any

import numpy as np

from fairband import _core

from .arrays import Floats, as_vector, curves_are_columns


def _axis_labels(data: Any, last: bool) -> tuple[Any, object]:
    """The labels along the first or last axis, or None, and what they are called."""
    if isinstance(data, (np.ndarray, list)):
        return None, None
    if hasattr(data, "iloc"):
        if last and data.ndim == 1 and data.size and np.ndim(data.iloc[0]):
            return None, None  # a Series with a curve in each cell
        labels = data.columns if last and data.ndim == 2 else data.index
        return labels, labels.name
    if hasattr(data, "coords") and getattr(data, "ndim", 0) > 0:
        dimension = data.dims[-1 if last else 0]
        return (data.coords[dimension], dimension) if dimension in data.coords else (None, None)
    if hasattr(data, "grid_points") and last:
        return data.grid_points[0], getattr(data, "argument_names", [None])[0]
    return None, None


def curve_labels(data: Any, axis: Any = 0) -> Any:
    """The labels of the curves, or of the rows of anything that has one for each curve."""
    return _axis_labels(data, curves_are_columns(axis))[0]


def _point_labels(data: Any, axis: Any) -> tuple[Any, object]:
    labels, called = _axis_labels(data, not curves_are_columns(axis))
    if getattr(labels, "nlevels", 1) > 1:  # as pivot and unstack leave them
        levels = map(labels.get_level_values, range(labels.nlevels))
        varying = [level for level in levels if level.nunique() > 1]
        if len(varying) == 1:
            return varying[0], varying[0].name
    return labels, called


def check_same_order(labels: Any, others: Any, what: str) -> None:
    """Refuse two axes that carry the same labels in different orders."""
    if labels is None or others is None or len(labels) != len(others):
        return
    first, second = np.asarray(labels).tolist(), np.asarray(others).tolist()
    if first != second and Counter(first) == Counter(second):
        raise ValueError(
            f"{what} carry the same labels in different orders, but are matched by position; "
            "reorder one of them, or pass plain arrays if the positions are right"
        )


def check_points_match(axis: Any, **samples: Any) -> None:
    if len(samples) == 2:
        first, second = (_point_labels(data, axis)[0] for data in samples.values())
        check_same_order(first, second, f"the points of {' and '.join(samples)}")


def _parsed(labels: Any) -> Floats:
    """NaN for a label that is no number. A CSV header's '1.5' is one, and '1_5' is not."""
    array = np.asarray(labels)
    if array.dtype.kind in "fiu":
        return array.astype(np.float64)
    numbers = np.full(array.size, np.nan)
    for k, label in enumerate(array.tolist()):
        with contextlib.suppress(TypeError, ValueError):
            numbers[k] = np.nan if "_" in str(label) else float(label)
    return numbers


def check_point_order(data: Any, grid: Floats, name: str, axis: Any = 0) -> None:
    """Refuse data whose points are labelled with the grid's values, but in another order."""
    labels = _point_labels(data, axis)[0]
    if labels is not None:
        check_same_order(_parsed(labels), grid, f"the points of {name} and the grid")


def _as_grid(labels: Any, name: str) -> Floats | None:
    """None if the labels are names."""
    array = np.asarray(labels)
    if array.dtype.kind in "mM" or any(hasattr(label, "isoformat") for label in array[:1]):
        raise TypeError(f"the points of {name} are labelled with times; pass grid= as numbers")
    if getattr(labels, "nlevels", 1) > 1:
        raise ValueError(f"several levels of labels vary along the points of {name}; pass grid=")
    grid = _parsed(array)
    named = np.isnan(grid)
    if named.all():
        return None
    if named.any():
        raise ValueError(
            f"some points of {name} are labelled with numbers, but one is called "
            f"{array[named].tolist()[0]!r:.40}; drop id and covariate columns, or pass grid="
        )
    try:
        _core.check_grid(grid)
    except ValueError as error:
        raise ValueError(f"the labels of {name} give the grid, and {error}") from None
    return grid


def labelled_grid(axis: Any, **samples: Any) -> tuple[Floats | None, str | None]:
    """The grid that the samples' labels give, if any, and its name."""
    found: Floats | None = None
    title = None
    for name, data in samples.items():
        labels, called = _point_labels(data, axis)
        own = None if labels is None else _as_grid(labels, name)
        if own is None:
            continue
        if found is None:
            found, title = own, called
        elif own.shape != found.shape or abs(own - found).max() > 1e-3 * np.diff(own).min():
            raise ValueError(
                f"{' and '.join(samples)} are labelled with different grids; interpolate them "
                "onto one, or pass grid= if the points do correspond"
            )
    return found, title if isinstance(title, str) else None


def resolve_grid(
    grid: Any, points: int, axis: Any = 0, **samples: Any
) -> tuple[Floats, str | None]:
    """The grid for one or two samples with `points` points a curve, and its name if it has one."""
    check_points_match(axis, **samples)
    if grid is None:
        found, title = labelled_grid(axis, **samples)
        return _core.even_grid(points, 0.0, 1.0) if found is None else found, title
    given, title = as_vector(grid, "grid"), getattr(grid, "name", None)
    for name, data in samples.items():
        check_point_order(data, given, name, axis)
    return given, title if isinstance(title, str) else None


def check_grid_fits(grid: Floats, shape: tuple[Any, ...], name: str, axis: Any) -> None:
    """`shape` is (curves, points), after `axis` has been applied."""
    if grid.size == shape[1]:
        return
    if grid.size != shape[0]:
        remedy = "give one grid value for each point"
    elif axis is None:  # the function has no such argument
        remedy = "if the curves are columns, transpose them"
    elif curves_are_columns(axis):
        remedy = "if the curves are rows, pass axis=0"
    else:
        remedy = "if the curves are columns, pass axis=1"
    raise ValueError(f"grid has {grid.size} points but {name} has {shape[1]} a curve; {remedy}")
