"""How the curves of a planned study will vary: like a pilot's, or by a covariance."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from fairband import _core, simulate
from fairband._designs.mean import mean_band
from fairband._designs.paired import paired_band
from fairband._inputs.arrays import Curves, Floats, as_array, as_curves, as_number
from fairband._inputs.grids import given_grid, grid_from, matrix_labels

from .null_model import NullModel, kind_of_residuals, residuals_of


@dataclass(frozen=True)
class Variation:
    """That of one group's subjects. `rows` and `holes` are as in the core's Population."""

    grid: Floats
    grid_name: str | None
    rows: Floats
    kind: str = "gaussian"
    holes: Floats = field(default_factory=lambda: np.empty((0, 0)))
    pilot: int = 0  # its size


def several(given: Any) -> list[Any]:
    """A list or tuple of tables or names has one for each group."""
    is_list = isinstance(given, list | tuple) and len(given) > 0
    return [*given] if is_list and (isinstance(given[0], str) or _is_table(given[0])) else [given]


def _is_table(value: Any) -> bool:
    return len(getattr(value, "shape", ())) > 1 or (
        isinstance(value, list | tuple) and len(value) > 0 and np.ndim(value[0]) > 0
    )


def of_pilot(
    pilot: Any, partner: Any, grid: Any, axis: int, residuals: str | None, skew: bool | None
) -> Variation:
    """The pilot's own band checks it, and gives its advice. `partner` is subtracted from it."""
    array = as_array(pilot, "like")
    curves: Curves
    try:
        if partner is not None:
            bands = [paired_band(pilot, partner, grid, axis=axis, skew=skew)]
            curves = as_curves(array, "like", axis) - as_curves(partner, "like", axis)
        elif array.ndim == 3:  # subjects, conditions, points
            bands = [mean_band(own, grid, skew=False) for own in array.swapaxes(0, 1)]
            curves = array.reshape(len(array), -1)
        else:
            bands = [mean_band(pilot, grid, axis=axis, skew=skew)]
            curves = as_curves(array, "like", axis)
    except ValueError as error:
        raise ValueError(f"the pilot in like has no band of its own: {error}") from None
    curves = curves[~np.isnan(curves).all(axis=1)]
    usable = np.concatenate([band.usable for band in bands])
    kind = kind_of_residuals([curves], usable, residuals)
    points = bands[0].grid if len(bands) == 1 else np.arange(float(usable.size))
    model = NullModel(*residuals_of(curves, None), points, usable, kind)
    holes = np.where(model.missing, np.nan, 0.0) if model.missing.any() else np.empty((0, 0))
    return Variation(bands[0].grid, bands[0].grid_name, model.rows, kind, holes, len(curves))


def of_covariance(covariance: Any, grid: Any, points: int) -> Variation:
    """`points` is the size of the grid if nothing else gives it."""
    if isinstance(covariance, str):
        own = _core.even_grid(points, 0.0, 1.0) if grid is None else given_grid(grid)[0]
        covariance = simulate.covariance_matrix(covariance, grid=own)
    matrix = as_array(covariance, "covariance")
    if matrix.ndim != 2 or len({*matrix.shape}) > 1 or not np.isfinite(matrix).all():
        raise ValueError(
            "covariance must be a whole, finite, square matrix of single curves, or a name in "
            f"simulate.COVARIANCES; got the shape {matrix.shape}"
        )
    labels = {"covariance": matrix_labels(covariance, "covariance")}
    own, grid_name = grid_from(grid, len(matrix), labels)
    if own.size != len(matrix):
        raise ValueError(f"grid has {own.size} points but covariance has {len(matrix)}; match them")
    rows = _core.covariance_factor(matrix, np.sqrt(np.abs(matrix.diagonal())))
    if not len(rows):
        raise ValueError("covariance is 0 everywhere; give the variances of single curves")
    return Variation(own, grid_name, rows)


def in_conditions(variation: Variation, conditions: int, correlation: float | None) -> Variation:
    """For subjects with a curve in each condition, any two of which have that correlation."""
    given = variation.rows.shape[1] // variation.grid.size
    if given == conditions and correlation is None:
        return variation
    if given > 1 or conditions == 1 or correlation is None:
        raise ValueError(
            f"each subject has {conditions} condition{'s' * (conditions > 1)}; for within factors "
            "give a pilot of the shape (subjects, conditions, points), or else single curves or a "
            "covariance with correlation=, which is that between a subject's conditions"
        )
    if not -1 / (conditions - 1) < as_number(correlation, "correlation") < 1:
        raise ValueError(
            f"correlation must lie between {-1 / (conditions - 1):.3g} and 1, got {correlation}"
        )
    root = np.linalg.cholesky(correlation + (1 - correlation) * np.eye(conditions)).T
    holes = np.tile(variation.holes, conditions)
    return replace(variation, rows=np.kron(root, variation.rows), holes=holes)
