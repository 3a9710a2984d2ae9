"""The bands for the slope of curves on a number or another curve, and for their correlation."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, Unpack

from fairband import _core
from fairband._inputs.arrays import as_array, as_curves
from fairband._inputs.grids import check_grid_fits, first_labels, resolve_grid
from fairband._inputs.options import Options, law_of, make_plan
from fairband._results.band import Band, new_band

from .regressors import Response

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def slope_band(
    y: ArrayLike,
    x: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    covariates: ArrayLike | Sequence[ArrayLike] | Mapping[Any, ArrayLike] | None = None,
    axis: int = 0,
    **options: Unpack[Options],
) -> Band:
    """A band for the change in `y` for one unit of `x`, at each point.

    Each point is fitted by least squares with an intercept, to the subjects that have `y`, `x` and
    all covariates there. The residuals should spread alike for all `x`.

    Parameters
    ----------
    y : array_like
        A curve for each subject, (n, m), as for `mean_band`.
    x : array_like
        A number for each subject, (n,); or a curve, in the shape of `y`. For the difference of
        two groups, give 0 and 1.
    grid : array_like, optional
        The increasing points, as for `mean_band`.
    covariates : array_like, list or mapping, optional
        What to adjust for: one number or curve for each subject, as `x` is; a list or a mapping
        of several; or a table with a row for each subject and a column for each number.
    axis : int
        1 if the curves are columns.
    **options
        As for `mean_band`, with the methods that rest on a law. `skew=False` turns off the warning
        of long tails.

    Returns
    -------
    Band
        Its `estimand` is 'slope'. Points at which `x` does not vary are unusable.

    Warns
    -----
    BandWarning
        If both `x` and the residuals have long tails, or the residuals' spread changes with `x`.

    Examples
    --------
    The effect of a treatment, adjusted for each subject's baseline curve:

    >>> import numpy as np, fairband as fb
    >>> before = fb.simulate.sample(30, rng=1)
    >>> treated = np.arange(30) % 2
    >>> after = before + 0.3 * fb.simulate.sample(30, rng=2) + treated[:, None]
    >>> fb.slope_band(after, treated, covariates=before).contains(0.0)
    False
    """
    return _relation_band("slope", y, x, grid, covariates, axis, options)


def correlation_band(
    y: ArrayLike,
    x: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    covariates: ArrayLike | Sequence[ArrayLike] | Mapping[Any, ArrayLike] | None = None,
    axis: int = 0,
    **options: Unpack[Options],
) -> Band:
    """A band for Pearson's correlation of `y` with `x`, at each point.

    Its limits are set on Fisher's z scale, so they stay within -1 and 1. They exclude 0 where those
    of `slope_band` do. A large correlation needs Gaussian data, however many subjects there are.

    Parameters
    ----------
    y : array_like
        A curve for each subject, (n, m), as for `mean_band`.
    x : array_like
        A number for each subject, (n,); or a curve, in the shape of `y`.
    grid : array_like, optional
        The increasing points, as for `mean_band`.
    covariates : array_like, list or mapping, optional
        As for `slope_band`. They make it the partial correlation.
    axis : int
        1 if the curves are columns.
    **options
        As for `slope_band`, but without `dist`.

    Returns
    -------
    Band
        Its `estimand` is 'correlation'. Points at which `x` or `y` does not vary are unusable.

    Warns
    -----
    BandWarning
        If `x` or the residuals have long tails, or the residuals' spread changes with `x`.

    Examples
    --------
    >>> import numpy as np, fairband as fb
    >>> score = np.random.default_rng(1).normal(size=40)
    >>> y = fb.simulate.sample(40, rng=2) + 2 * score[:, None]
    >>> fb.correlation_band(y, score).test(0.3).reject
    True
    """
    return _relation_band("correlation", y, x, grid, covariates, axis, options)


def _relation_band(
    relation: str, y: Any, x: Any, grid: Any, covariates: Any, axis: int, options: Options
) -> Band:
    values = as_array(y, "y")
    if values.ndim == 1 or (values.ndim == 2 and 1 in values.shape):
        raise ValueError(
            f"y must be a curve for each subject, but has the shape {values.shape}; to relate "
            "curves to a number, pass the curves as y and the numbers as x"
        )
    curves = as_curves(values, "y", axis)
    response = Response(y, curves, axis)
    regressor = response.regressor(x, "x")
    others = response.covariates(covariates)

    on_grid = {"y": y} | {it.name: it.given for it in (regressor, *others) if it.is_curve}
    points, grid_name = resolve_grid(grid, curves.shape[1], axis, **on_grid)
    check_grid_fits(points, curves.shape, "y", axis)
    labels = first_labels(on_grid.values(), axis)
    plan = make_plan(points, options, labels)
    band = _core.relation_band(
        plan, relation, curves, regressor.values, tuple(it.values for it in others)
    )
    samples = (x, y) if regressor.is_curve else (y,)
    return new_band(band, law_of(options), grid_name, samples, axis, labels)
