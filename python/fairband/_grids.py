"""The grid of a sample: given, read from its labels, or even points on [0, 1].

pandas, xarray and scikit-fda objects are recognised by their attributes, and never imported.
"""

from __future__ import annotations

import contextlib
from typing import Any

import numpy as np

from . import _core
from ._arrays import Floats, as_vector, curves_are_columns


def _labels(data: Any, axis: Any) -> tuple[Any, object]:
    """The labels of the points, or None, and what they are called."""
    if isinstance(data, (np.ndarray, list)):
        return None, None
    if hasattr(data, "iloc"):
        labels = data.index if data.ndim == 1 or curves_are_columns(axis) else data.columns
        return labels, labels.name
    if hasattr(data, "dims") and hasattr(data, "coords"):
        dimension = data.dims[0 if curves_are_columns(axis) else -1]
        return (data.coords[dimension], dimension) if dimension in data.coords else (None, None)
    if hasattr(data, "grid_points"):
        return data.grid_points[0], getattr(data, "argument_names", [None])[0]
    return None, None


def _numbers(labels: Any, name: str) -> Floats | None:
    """Labels as a grid, or None if they are names. A CSV header's '1.5' counts as a number."""
    array = np.asarray(labels)
    if array.dtype.kind in "mM" or any(hasattr(label, "isoformat") for label in array[:1]):
        raise TypeError(f"the points of {name} are labelled with times; pass grid= as numbers")
    grid = np.full(array.size, np.nan)
    for k, label in enumerate(array.tolist()):
        with contextlib.suppress(TypeError, ValueError):
            grid[k] = float(label)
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


def resolve_grid(
    grid: Any, points: int, axis: Any = 0, **samples: Any
) -> tuple[Floats, str | None]:
    """The grid for samples with `points` points a curve, and its name if it has one."""
    if grid is not None:
        title = getattr(grid, "name", None)
        return as_vector(grid, "grid"), title if isinstance(title, str) else None
    found: Floats | None = None
    title = None
    for name, data in samples.items():
        labels, called = _labels(data, axis)
        own = None if labels is None else _numbers(labels, name)
        if own is None:
            continue
        if found is not None and not (
            own.shape == found.shape and np.allclose(own, found, 1e-9, 0)
        ):
            raise ValueError(
                f"{' and '.join(samples)} are labelled with different grids; interpolate them "
                "onto one, or pass grid= if the points do correspond"
            )
        found, title = own, title or called
    if found is None:
        return _core.even_grid(points, 0.0, 1.0), None
    return found, title if isinstance(title, str) else None


def check_grid_fits(grid: Floats, shape: tuple[Any, ...], name: str, axis: Any) -> None:
    """`shape` is (curves, points), after `axis` has been applied."""
    if grid.size == shape[1]:
        return
    if grid.size != shape[0]:
        remedy = "give one grid value for each point"
    elif curves_are_columns(axis):
        remedy = "if the curves are rows, pass axis=0"
    else:
        remedy = "if the curves are columns, pass axis=1"
    raise ValueError(f"grid has {grid.size} points but {name} has {shape[1]} a curve; {remedy}")
