"""The band for the mean of one sample."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

import numpy as np

from fairband._inputs.arrays import as_curves
from fairband._inputs.options import Options, law_of, plain_plan
from fairband._inputs.streams import is_stream, moments_of
from fairband._results.band import Band, new_band

from .samples import prepare

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def mean_band(
    x: ArrayLike, grid: ArrayLike | None = None, *, axis: int = 0, **options: Unpack[Options]
) -> Band:
    """A simultaneous confidence band for the mean of independent curves.

    Parameters
    ----------
    x : array_like
        The curves, (n, m), with NaN or a mask where one was not observed. An array, nested
        lists, a pandas, polars or pyarrow table, an xarray DataArray, a scikit-fda FDataGrid
        or a Dask array.
    grid : array_like, optional
        The m increasing points. Default: the numbers or times that label `x`, else even points
        on [0, 1].
    axis : int
        1 if the curves are columns.
    **options
        Those below. One that the method cannot honour is an error.

    Other Parameters
    ----------------
    confidence_level : float
        The probability that the band holds the whole mean curve. Default 0.95.
    intervals : int or array_like
        A count of equal intervals (default 4), or their knots with both ends. Each interval
        keeps to its own share of the false positives.
    shares : array_like
        A positive weight for each interval. Default: its length.
    shape : str
        "linear" or "step" critical values. Default: linear for equal shares, unless an interval
        is over 20 times as rough as the one before it.
    alternative : str
        "two-sided", "greater" (the upper limit is inf) or "less".
    dist : str or Elliptical
        "student" (default), "elliptical-t", "normal" or an `Elliptical`.
    roughness : str or array_like
        The estimator, "central" (default) or "adjacent", or known values on the grid.
    fragments : str
        "local" (default), or "paper" for the published estimators.
    min_count : int
        The curves that a point needs to be usable. Default 5, or n if that is less.
    method : str
        "fair" (default), "narrowest", "multiplier", "parametric", "ellipsoid", "gkf",
        "pointwise" or "bonferroni"; for `prediction_band` also "conformal".
    n_resamples : int
        The draws of the two resampling methods. Default 10000.
    rng : int or numpy.random.Generator
        Their seed.
    skew : bool
        True bends the limits to the side of the long tail, as skewed curves need. By default
        they stay symmetric, with a warning if skew threatens the level. False does not look.
    tight : bool
        True gives a narrower band at the same level, with weaker claims for single intervals.
        It gains most for two small groups.
    workers : int
        The threads that share the draws of a resampling method; -1 for one a core. Default 1.
        They do not change the result.

    Returns
    -------
    Band
        Its limits, and methods to test, describe and plot it.

    Warns
    -----
    BandWarning
        If curves or points are left out, or the data suggest that the band may miss its level.

    Notes
    -----
    The curves must be independent, and cells missing for reasons unrelated to their values.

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
    if type(x) is np.ndarray:
        curves = as_curves(x, "x", axis)
        if plain := plain_plan(curves.shape[1], grid, options):
            return new_band(plain.mean_band(curves), None, None)
    (sample,), plan, grid_name = prepare(grid, axis, options, x=x)
    if is_stream(sample):
        band = plan.band_of_moments(moments_of(plan, x=(sample,))[0], False)
    else:
        band = plan.mean_band(sample)
    return new_band(band, law_of(options), grid_name, (x,), axis)
