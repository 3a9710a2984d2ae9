"""The band for one new curve."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, Unpack

from fairband._inputs.options import Options
from fairband._results.band import Band

from .linear_model import model_band

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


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

    The default needs Gaussian curves, and warns if they are skewed. `method="conformal"` needs no
    such assumption, but at least 19 complete curves for each interval at 95 %.

    Parameters
    ----------
    x : array_like
        The curves, as for `mean_band`.
    grid : array_like, optional
        The increasing points, as for `mean_band`.
    design : array_like, optional
        Covariates, as for `regression_band`.
    at : array_like or mapping, optional
        The new curve's row of `design`: k values, or a mapping or Series with one for each column.
    axis : int
        1 if the curves are columns.
    **options
        As for `mean_band`.

    Returns
    -------
    Band
        Its `contains` and `test` check a new curve.

    Examples
    --------
    >>> import fairband as fb
    >>> normal = fb.prediction_band(fb.simulate.sample(60, rng=1))
    >>> normal.contains(fb.simulate.sample(1, mean=6.0, rng=2)[0])
    False
    """
    if (design is None) != (at is None):
        raise ValueError("design and at go together: at holds the new curve's covariates")
    return model_band(x, design, [1.0] if at is None else at, grid, axis, options, predict=True)
