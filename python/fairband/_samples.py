"""Bands for the mean of one sample, of paired differences, and for two independent samples."""

from __future__ import annotations

import functools
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np

from . import _core
from ._arrays import as_curves, as_flag
from ._band import Band, new_band
from ._grids import check_grid_fits, check_same_order, curve_labels, resolve_grid
from ._options import Options, law_of, make_plan
from ._streams import as_sample, is_stream, moments_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


@functools.lru_cache(maxsize=8)
def _default_plan(points: int) -> _core.Plan:
    return _core.Plan(_core.even_grid(points, 0.0, 1.0), {})


def _prepare(
    grid: Any, axis: int, options: Mapping[str, Any], **samples: Any
) -> tuple[list[Any], _core.Plan, str | None]:
    """The samples with curves in rows, their plan, and the grid's name."""
    arrays = [as_sample(data, name, axis) for name, data in samples.items()]
    first, last = arrays[0].shape, arrays[-1].shape
    if first[1] != last[1]:
        raise ValueError(
            f"x has {first[1]} points a curve and y has {last[1]}, but they must share one grid; "
            + ("check axis" if first[0] == last[0] else "bring them to one with from_long")
        )
    points, grid_name = resolve_grid(grid, first[1], axis, **samples)
    check_grid_fits(points, first, "x", axis)
    return arrays, make_plan(points, options), grid_name


def mean_band(
    x: ArrayLike, grid: ArrayLike | None = None, *, axis: int = 0, **options: Unpack[Options]
) -> Band:
    """A simultaneous confidence band for the mean of independent curves.

    Parameters
    ----------
    x
        The curves, (n, m), with NaN or a mask where one was not observed. An array, nested
        lists, a DataFrame, an xarray DataArray, a scikit-fda FDataGrid or a Dask array.
    grid
        The m increasing points. Default: numeric labels of `x`, else even points on [0, 1].
    axis
        1 if the curves are columns.
    confidence_level
        The probability that the band holds the whole mean curve. Default 0.95.
    intervals
        A count of equal intervals (default 4), or their knots with both ends. Each interval
        keeps to its own share of the false positives.
    shares
        A positive weight for each interval. Default: its length.
    shape
        "linear" or "step" critical values. Default: linear for equal shares, unless an interval
        is over 20 times as rough as the one before it.
    alternative
        "two-sided", "greater" (the upper limit is inf) or "less".
    dist
        "student" (default), "elliptical-t", "normal" or an `Elliptical`.
    roughness
        The estimator, "central" (default) or "adjacent", or known values on the grid.
    fragments
        "local" (default), or "paper" for the published estimators.
    min_count
        The curves that a point needs to be usable. Default 5, or n if that is less.
    method
        "fair" (default), "narrowest", "multiplier", "parametric", "ellipsoid", "gkf" or
        "pointwise".
    n_resamples, rng
        The draws (default 10000) and the seed or generator of the two resampling methods.

    Examples
    --------
    >>> import fairband as fb
    >>> band = fb.mean_band(fb.simulate.sample(30, rng=1), intervals=2)
    >>> band.knots.tolist(), round(band.local_level(0.0, 0.5), 3)
    ([0.0, 0.5, 1.0], 0.975)

    References
    ----------
    D. Liebl and M. Reimherr, "Fast and fair simultaneous confidence bands for functional
    parameters", arXiv:1910.00131.
    """
    if type(x) is np.ndarray and grid is None and not options:
        curves = as_curves(x, "x", axis)
        return new_band(_default_plan(curves.shape[1]).mean_band(curves), None, None)
    (sample,), plan, grid_name = _prepare(grid, axis, options, x=x)
    if is_stream(sample):
        band = plan.band_of_moments(moments_of(plan, x=(sample,))[0], False)
    else:
        band = plan.mean_band(sample)
    return new_band(band, law_of(options), grid_name)


def paired_band(
    x: ArrayLike,
    y: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    axis: int = 0,
    **options: Unpack[Options],
) -> Band:
    """A band for the mean of `x - y`, where curve i of `x` is paired with curve i of `y`.

    A pair counts at the points where both of its curves are seen. See `mean_band` for the rest.

    Examples
    --------
    >>> import fairband as fb
    >>> before = fb.simulate.sample(15, rng=1)
    >>> after = before + 0.2 * fb.simulate.sample(15, mean=2.0, rng=2)
    >>> fb.paired_band(after, before).contains(0.0)
    False
    """
    (first, second), plan, grid_name = _prepare(grid, axis, options, x=x, y=y)
    check_same_order(curve_labels(x, axis), curve_labels(y, axis), "the curves of x and y")
    if is_stream(first) or is_stream(second):
        band = plan.band_of_moments(moments_of(plan, x=(first, second))[0], True)
    else:
        band = plan.paired_band(first, second)
    return new_band(band, law_of(options), grid_name)


def difference_band(
    x: ArrayLike,
    y: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    equal_var: bool | None = None,
    axis: int = 0,
    **options: Unpack[Options],
) -> Band:
    """A band for the mean of `x` minus the mean of `y`, for independent samples.

    The variances are kept apart (Welch) unless `equal_var=True` pools them. `fragments="paper"`
    always pools. Each group needs `min_count` curves at a point. See `mean_band` for the rest.

    Examples
    --------
    >>> import fairband as fb
    >>> x, y = fb.simulate.sample(8, rng=1), fb.simulate.sample(24, rng=2)
    >>> fb.difference_band(x, y, equal_var=True).df
    30.0
    """
    pooled = equal_var is not None and as_flag(equal_var, "equal_var")
    (first, second), plan, grid_name = _prepare(grid, axis, options, x=x, y=y)
    if equal_var is not None and not pooled and options.get("fragments") == "paper":
        raise ValueError("fragments='paper' pools the variances; leave equal_var=False out")
    if is_stream(first) or is_stream(second):
        of_x, of_y = moments_of(plan, x=(first,), y=(second,))
        band = plan.difference_of_moments(of_x, of_y, pooled)
    else:
        band = plan.difference_band(first, second, pooled)
    return new_band(band, law_of(options), grid_name)
