"""The linear model of curves on scalar covariates, which regression and prediction share."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from fairband._inputs.arrays import Floats, as_array, as_curves, as_vector
from fairband._inputs.grids import check_grid_fits, curve_labels, point_labels, resolve_grid
from fairband._inputs.matching import match_labels
from fairband._inputs.options import Options, law_of, make_plan, plain_plan
from fairband._results.band import Band, new_band


def as_combination(value: Any, design: Any, name: str) -> Floats:
    """A weight for each column of the design, matched by name where both have names."""
    if type(value) is np.ndarray and value.ndim == 1:
        return as_vector(value, name)
    pandas = hasattr(design, "iloc") and design.ndim == 2
    labels = point_labels(design) if len(getattr(design, "shape", ())) == 2 else None
    columns = list(design.columns) if pandas else labels.keys if labels else None
    if hasattr(value, "iloc") and value.ndim == 2 and len(value) == 1:
        value = value.iloc[0]
    if hasattr(value, "iloc") and value.ndim == 1 and pandas and columns:
        positional = list(value.index) == list(range(len(value)))
        value = value.to_numpy() if positional and 0 not in columns else value.to_dict()
    if name == "contrast" and (isinstance(value, str) or (np.isscalar(value) and pandas)):
        value = {value: 1.0}
    if not isinstance(value, Mapping):
        match_labels("columns", name, point_labels(value), {"design": labels})
        return as_vector(np.atleast_1d(as_array(value, name).squeeze()), name)

    if not columns:
        raise TypeError(
            f"{name} names a column, but design is not a DataFrame; give a value for each column"
        )
    for key in value:
        if columns.count(key) != 1:
            raise ValueError(f"{name} names {key!r}, which must occur once among {columns}")
    missing = [column for column in columns if column not in value]
    if name == "at" and missing:
        raise ValueError(f"at needs a value for every column of design, but lacks {missing}")
    return as_vector([value.get(column, 0.0) for column in columns], name)


def as_design(design: Any, curves: int) -> Floats:
    """A matrix with a row for each curve. Without a design, that is the intercept alone."""
    matrix = np.ones(curves) if design is None else as_array(design, "design")
    if matrix.ndim not in (1, 2):
        raise ValueError(f"design must have one row for each curve, but has shape {matrix.shape}")
    return np.asarray(matrix if matrix.ndim == 2 else matrix[:, None], dtype=np.float64)


def model_band(
    data: Any, design: Any, combination: Any, grid: Any, axis: int, options: Options, predict: bool
) -> Band:
    name = "x" if predict else "y"
    curves = as_curves(data, name, axis)
    plain = type(data) is np.ndarray
    plan, grid_name = plain_plan(curves.shape[1], grid, options) if plain else None, None
    if plan is None:
        points, grid_name = resolve_grid(grid, curves.shape[1], axis, **{name: data})
        check_grid_fits(points, curves.shape, name, axis)
        match_labels("curves", "design", curve_labels(design), {name: curve_labels(data, axis)})
        plan = make_plan(points, options, point_labels(data, axis))
    matrix = as_design(design, len(curves))
    weights = as_combination(combination, design, "at" if predict else "contrast")
    band = plan.model_band(curves, matrix, weights, predict)
    return new_band(band, law_of(options), grid_name, (data,), axis)
