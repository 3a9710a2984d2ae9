"""The values and the labels inside other packages' containers.

They are recognised by their attributes, and never imported. pandas and xarray also answer to the
names of their columns and dimensions, so it is their types that are asked.
"""

from __future__ import annotations

import functools
import itertools
import sys
from typing import Any

import numpy as np

from .labels import Labels
from .matching import match_labels

_MARKS = {
    "dask": ("__dask_graph__", "to_delayed"),
    "pandas": ("iloc", "isna"),
    "dataset": ("data_vars",),
    "xarray": ("coords", "dims"),
    "arrow": ("column_names", "columns"),
    "polars": ("get_columns", "columns"),
    "lazy": ("collect", "columns"),
}
_PLAIN = frozenset({float, int, bool, type(None), np.float64, np.float32, np.int64, np.ndarray})
_DEEPEST = 3  # lists of samples of curves of cells


@functools.lru_cache(maxsize=64)
def _kind_of_type(cls: type) -> str | None:
    if issubclass(cls, (list, tuple)):
        return "list"
    return next(
        (kind for kind, marks in _MARKS.items() if all(hasattr(cls, m) for m in marks)), None
    )


def _kind(value: Any) -> str | None:
    return _kind_of_type(value.__class__) or ("skfda" if hasattr(value, "data_matrix") else None)


def _holds_curves(column: Any) -> bool:
    """Whether it has a whole curve in each cell."""
    return bool(column.ndim == 1 and column.dtype == object and column.size and np.ndim(column[0]))


def _check_real(dtype: Any, column: object, name: str) -> None:
    if dtype.kind in "mMc":
        raise TypeError(f"{name} must hold real numbers, but column {column!r} is {dtype}")


def _from_pandas(value: Any, name: str) -> Any:
    labels = value.columns if value.ndim == 2 else [getattr(value, "name", None)]
    dtypes = value.dtypes.tolist() if value.ndim == 2 else [value.dtype]
    distinct = set(dtypes)
    for dtype in distinct:
        _check_real(dtype, labels[dtypes.index(dtype)], name)
    if not all(dtype.kind in "fiub" for dtype in distinct):
        array = value.to_numpy()
        if _holds_curves(array):
            return values_of(list(array), name)
        return np.where(np.asarray(value.isna()), np.nan, array) if array.dtype == object else array
    stored = [getattr(dtype, "numpy_dtype", getattr(dtype, "type", dtype)) for dtype in distinct]
    if len(distinct) <= 1 and all(isinstance(dtype, np.dtype) for dtype in distinct):
        return value.to_numpy()
    # Without a dtype, nullable or mixed columns come out as a Python object for each cell.
    single = np.result_type(*stored) == np.float32
    return value.to_numpy(dtype=np.float32 if single else np.float64, na_value=np.nan)


def _from_columns(columns: list[Any], labels: list[str], name: str) -> Any:
    """One by one, since polars would turn a column of dates into numbers with the rest."""
    arrays = list(map(np.asarray, columns))
    for label, array in zip(labels, arrays, strict=True):
        _check_real(array.dtype, label, name)
    numeric = all(array.dtype.kind in "fiub" for array in arrays)
    return np.array(arrays, None if numeric else object).T


def _from_list(items: Any, name: str, depth: int) -> Any:
    cells = itertools.chain.from_iterable(items) if set(map(type, items)) == {list} else items
    if depth == _DEEPEST or _PLAIN.issuperset(map(type, cells)):
        return items
    values = [values_of(item, name, depth + 1) for item in items]
    rows = [k for k, value in enumerate(values) if getattr(value, "ndim", 0) == 1]
    labelled = [(k, own) for k in rows if (own := labels_of(items[k], 0)) is not None]
    for k, own in labelled[1:]:
        first, known = labelled[0]
        along = "cells" if own.may_be_row_numbers else "points"
        match_labels(along, f"{name}[{k}]", own, {f"{name}[{first}]": known})
    return values


def values_of(value: Any, name: str, depth: int = 0) -> Any:
    """An array or nested lists, with NaN for masked cells."""
    kind = None if isinstance(value, np.ndarray) else _kind(value)
    if kind == "list":
        return _from_list(value, name, depth)
    if kind == "dask":
        return values_of(value.compute(), name)  # np.asarray would drop a mask
    if kind == "arrow":
        return _from_columns(value.columns, value.column_names, name)
    if kind == "polars":
        return _from_columns(value.get_columns(), value.columns, name)
    if kind == "lazy":
        raise TypeError(f"{name} is a lazy table; pass {name}.collect()")
    if kind == "dataset":
        raise TypeError(f"{name} is an xarray Dataset; pass one of its variables")
    if kind == "skfda":
        if value.data_matrix.ndim != 3 or value.data_matrix.shape[2] != 1:
            raise ValueError(f"{name} must hold curves with one argument and one value")
        value = value.data_matrix[:, :, 0]
    elif hasattr(type(value), "isna") and hasattr(type(value), "to_numpy"):
        return _from_pandas(value, name)
    elif kind is None and hasattr(value, "curves"):
        raise TypeError(f"{name} is a {type(value).__name__}; pass its .curves (and its .grid)")
    if not hasattr(value, "__array__"):
        return value
    array = np.asanyarray(value)  # that of a netCDF4 variable is masked
    masked = sys.modules.get("numpy.ma")  # nothing can be masked unless that was imported
    if masked is not None and masked.is_masked(array) and array.dtype.kind in "fiubO":
        return np.where(masked.getmask(array), np.nan, masked.getdata(array))
    return np.asarray(array)


def _of_index(index: Any) -> Labels:
    if hasattr(index, "compute"):
        index = index.compute()
    if index.nlevels > 1:  # as pivot and unstack leave them
        levels = map(index.get_level_values, range(index.nlevels))
        varying = [level for level in levels if level.nunique() > 1]
        if len(varying) == 1:
            index = varying[0]
    return Labels(index, index.name)


def _of_list(items: Any, last: bool) -> Labels | None:
    """Across a list of Series, their names. Along them, the labels that they have in common."""
    if not items or _kind(items[0]) in (None, "list"):
        return None
    if last:
        found = [own for item in items if (own := labels_of(item, -1)) is not None]
        if not found or any(own.keys != found[0].keys for own in found) or found[0].are_default:
            return None
        labels = found[0]
    else:
        names = [getattr(item, "name", None) for item in items]
        if None in names or len(set(names)) < len(names):
            return None
        labels = Labels(np.fromiter(names, object))
    labels.binding = False
    return labels


def _along(data: Any, kind: str | None, axis: int) -> Labels | None:
    last = axis in (1, -1)
    if kind == "xarray" and data.ndim:
        dimension = data.dims[axis if -data.ndim <= axis < data.ndim else 0]
        labelled = dimension in data.coords  # or else `coords` makes up 0, 1, 2
        return Labels(data.coords[dimension] if labelled else [], dimension)
    if kind == "pandas" and axis == -1 and data.ndim == 1 and _holds_curves(data.to_numpy()):
        return _of_list(list(data), last)
    if kind in ("pandas", "dask") and hasattr(data, "index"):
        return _of_index(data.columns if last and data.ndim == 2 else data.index)
    if kind in ("arrow", "polars") and last:
        labels = Labels(data.column_names if kind == "arrow" else data.columns)
        labels.binding = False
        return labels
    if kind == "skfda" and last and hasattr(data, "grid_points"):
        return Labels(data.grid_points[0], getattr(data, "argument_names", [None])[0])
    if kind == "skfda" and not last and any(getattr(data, "sample_names", ())):
        return Labels(np.fromiter(data.sample_names, object))
    return _of_list(data, last) if kind == "list" else None


def labels_of(data: Any, axis: int) -> Labels | None:
    """The labels along the first axis (0), the last (-1) or the last but one (-2), if any."""
    kind = _kind(data)
    labels = _along(data, kind, axis)
    square = kind in ("pandas", "xarray") and data.ndim > 1 and data.shape[-1] == data.shape[-2]
    if labels is not None and square and (axis < 0 or data.ndim == 2):
        labels.across = _along(data, kind, -2 if axis == -1 else -1)
    return labels
