"""The band for a contrast of regression coefficients."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any, Unpack

from fairband._inputs.options import Options
from fairband._results.band import Band

from .linear_model import model_band

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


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
    y : array_like
        The curves, (n, m). Each point is fitted to the curves that are seen there.
    design : array_like
        The covariates, (n, k), as an array or a DataFrame whose rows are in the order of the
        curves. No intercept is added. It need not have full rank.
    contrast : array_like, str or mapping
        k weights; or, for a DataFrame, a column name or a mapping from names to weights.
    grid : array_like, optional
        The increasing points, as for `mean_band`.
    axis : int
        1 if the curves are columns.
    **options
        As for `mean_band`.

    Returns
    -------
    Band
        Its limits, and methods to test, describe and plot it.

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
    return model_band(y, design, contrast, grid, axis, options, predict=False)
