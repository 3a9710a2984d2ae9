"""Bands from a linear model of curves on scalar covariates."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from ._arrays import Floats, as_array, as_curves, as_vector
from ._band import Band, new_band
from ._grids import check_grid_fits, check_same_order, curve_labels, resolve_grid
from ._options import Options, law_of, make_plan

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def _combination(value: Any, design: Any, name: str) -> Floats:
    """A weight for each column of the design, matched by name where both have names."""
    columns = list(design.columns) if hasattr(design, "iloc") and design.ndim == 2 else None
    if hasattr(value, "iloc") and value.ndim == 2 and len(value) == 1:
        value = value.iloc[0]
    if hasattr(value, "iloc") and value.ndim == 1 and columns is not None:
        positional = list(value.index) == list(range(len(value)))
        value = value.to_numpy() if positional and 0 not in columns else value.to_dict()
    if name == "contrast" and (isinstance(value, str) or (np.isscalar(value) and columns)):
        value = {value: 1.0}
    if not isinstance(value, Mapping):
        return as_vector(np.atleast_1d(as_array(value, name).squeeze()), name)

    if columns is None:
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


def _model_band(
    data: Any, design: Any, combination: Any, grid: Any, axis: int, options: Options, predict: bool
) -> Band:
    name = "x" if predict else "y"
    curves = as_curves(data, name, axis)
    points, grid_name = resolve_grid(grid, curves.shape[1], axis, **{name: data})
    check_grid_fits(points, curves.shape, name, axis)
    check_same_order(curve_labels(data, axis), curve_labels(design), f"{name} and design")
    matrix = np.ones(len(curves)) if design is None else as_array(design, "design")
    if matrix.ndim not in (1, 2):
        raise ValueError(f"design must have one row for each curve, but has shape {matrix.shape}")
    band = make_plan(points, options).model_band(
        curves,
        np.asarray(matrix if matrix.ndim == 2 else matrix[:, None], dtype=np.float64),
        _combination(combination, design, "at" if predict else "contrast"),
        predict,
    )
    return new_band(band, law_of(options), grid_name)


def regression_band(
    y: ArrayLike,
    design: ArrayLike,
    contrast: ArrayLike | Hashable | Mapping[Any, float],
    grid: ArrayLike | None = None,
    *,
    axis: int = 0,
    **options: Unpack[Options],
) -> Band:
    """A band for a combination of the coefficient curves in `y(t) = design @ beta(t) + error`.

    Parameters
    ----------
    y
        Complete curves, (n, m).
    design
        The covariates, (n, k), as an array or a DataFrame whose rows are in the order of the
        curves. No intercept is added. It need not have full rank.
    contrast
        k weights; or, for a DataFrame, a column name or a mapping from names to weights.

    See `mean_band` for the rest.

    Examples
    --------
    >>> import numpy as np, fairband as fb
    >>> dose = np.linspace(0, 4, 40)
    >>> y = fb.simulate.sample(40, rng=1) + dose[:, None]
    >>> fb.regression_band(y, np.column_stack([np.ones(40), dose]), [0, 1]).contains(0.0)
    False
    """
    if design is None:
        raise TypeError("design must be an array or a DataFrame with a row for each curve")
    return _model_band(y, design, contrast, grid, axis, options, predict=False)


def prediction_band(
    x: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    design: ArrayLike | None = None,
    at: ArrayLike | Mapping[Any, float] | None = None,
    axis: int = 0,
    **options: Unpack[Options],
) -> Band:
    """A band that holds one new curve, wholly, with probability `confidence_level`.

    The curves must be complete and Gaussian. With covariates, `design` is as in
    `regression_band`, and `at` is the new curve's row of it: k values, or a mapping or Series
    with a value for each column. See `mean_band` for the rest.

    Examples
    --------
    >>> import fairband as fb
    >>> normal = fb.prediction_band(fb.simulate.sample(60, rng=1))
    >>> normal.contains(fb.simulate.sample(1, mean=6.0, rng=2)[0])
    False
    """
    if (design is None) != (at is None):
        raise ValueError("design and at go together: at holds the new curve's covariates")
    return _model_band(x, design, [1.0] if at is None else at, grid, axis, options, predict=True)
