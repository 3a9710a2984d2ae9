"""How the curves of a planned study will vary: like a pilot's, by a covariance, or smoothly."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np

from fairband import _core, simulate
from fairband._designs.mean import mean_band
from fairband._designs.paired import paired_band
from fairband._inputs.arrays import Curves, Floats, as_array, as_curves, as_number
from fairband._inputs.grids import given_grid, grid_from, matrix_labels
from fairband._results.band import Band
from fairband._warning import warn_all

from .null_model import residuals_of, rows_rounded_by_numpy


@dataclass(frozen=True)
class Variation:
    """That of one group's subjects."""

    grid: Floats
    grid_name: str | None
    fields: dict[str, Any]  # Those of the core's Variation.


def several(given: Any) -> list[Any]:
    """A list or tuple of tables or names has one for each group. Anything else serves them all."""
    if _is_filled_list(given) and (isinstance(given[0], str) or _is_table(given[0])):
        return [*given]
    return [given]


def _is_filled_list(value: Any) -> bool:
    return isinstance(value, list | tuple) and len(value) > 0


def _is_table(value: Any) -> bool:
    if _is_filled_list(value):
        return np.ndim(value[0]) > 0
    return len(getattr(value, "shape", ())) > 1


def of_pilot(
    pilot: Any, partner: Any, grid: Any, axis: int, residuals: str | None, skew: bool | None
) -> Variation:
    """The pilot's own band checks it, and gives its advice. `partner` is subtracted from it."""
    array = as_array(pilot, "like")
    try:
        subjects, bands = _subjects_and_bands(pilot, array, partner, grid, axis, skew)
    except ValueError as error:
        raise ValueError(f"the pilot in like has no band of its own: {error}") from None
    status = np.concatenate([band._band.status for band in bands])
    fields, notes = _core.variation_of_pilot(subjects, bands[0].grid, status, residuals)
    warn_all(notes)
    if fields["kind"] == "gaussian":
        seen = subjects[~np.isnan(subjects).all(axis=1)]
        rows = rows_rounded_by_numpy(*residuals_of(seen, None), status)
        if rows is not None:
            fields["rows"] = rows
    return Variation(bands[0].grid, bands[0].grid_name, fields)


def _subjects_and_bands(
    pilot: Any, array: Curves, partner: Any, grid: Any, axis: int, skew: bool | None
) -> tuple[Curves, list[Band]]:
    """A row for each subject, with its conditions end to end, and the band of each condition."""
    if partner is not None:
        band = paired_band(pilot, partner, grid, axis=axis, skew=skew)
        return as_curves(array, "like", axis) - as_curves(partner, "like", axis), [band]
    if array.ndim == 3:  # The axes are subjects, conditions and points.
        bands = [mean_band(own, grid, skew=False) for own in array.swapaxes(0, 1)]
        return array.reshape(len(array), -1), bands
    band = mean_band(pilot, grid, axis=axis, skew=skew)
    return as_curves(array, "like", axis), [band]


def _own_grid(grid: Any, points: int) -> tuple[Floats, str | None]:
    return (_core.even_grid(points, 0.0, 1.0), None) if grid is None else given_grid(grid)[:2]


def of_smoothness(fwhm: Any, grid: Any, points: int) -> Variation:
    """`points` is the size of the grid if that is not given."""
    own, grid_name = _own_grid(grid, points)
    return Variation(own, grid_name, _core.variation_of_smoothness(as_number(fwhm, "fwhm"), own))


def of_covariance(covariance: Any, grid: Any, points: int) -> Variation:
    """`points` is the size of the grid if nothing else gives it."""
    if isinstance(covariance, str):
        covariance = simulate.covariance_matrix(covariance, grid=_own_grid(grid, points)[0])
    matrix = as_array(covariance, "covariance")
    is_square = matrix.ndim == 2 and matrix.shape[0] == matrix.shape[1]
    if not is_square or not np.isfinite(matrix).all():
        raise ValueError(
            "covariance must be a whole, finite, square matrix of single curves, or a name in "
            f"simulate.COVARIANCES; got the shape {matrix.shape}"
        )
    labels = {"covariance": matrix_labels(covariance, "covariance")}
    own, grid_name = grid_from(grid, len(matrix), labels)
    if own.size != len(matrix):
        raise ValueError(f"grid has {own.size} points but covariance has {len(matrix)}; match them")
    return Variation(own, grid_name, _core.variation_of_covariance(matrix))
