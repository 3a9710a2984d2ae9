"""The band for the mean of paired differences."""

from __future__ import annotations

from typing import TYPE_CHECKING, Unpack

import numpy as np

from fairband._inputs.grids import curve_labels
from fairband._inputs.matching import match_labels
from fairband._inputs.options import Options, law_of
from fairband._inputs.streams import is_stream, moments_of
from fairband._results.band import Band, new_band

from .samples import prepare_two

if TYPE_CHECKING:
    from numpy.typing import ArrayLike


def paired_band(
    x: ArrayLike,
    y: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    axis: int = 0,
    **options: Unpack[Options],
) -> Band:
    """A band for the mean of `x - y`, where curve i of `x` is paired with curve i of `y`.

    A pair counts at the points where both of its curves are seen.

    Parameters
    ----------
    x, y : array_like
        The two curves of each subject, in the same order; otherwise as for `mean_band`.
    grid : array_like, optional
        The increasing points, as for `mean_band`.
    axis : int
        1 if the curves are columns.
    **options
        As for `mean_band`.

    Returns
    -------
    Band
        Its `n_curves` counts pairs.

    Examples
    --------
    >>> import fairband as fb
    >>> before = fb.simulate.sample(15, rng=1)
    >>> after = before + 0.2 * fb.simulate.sample(15, mean=2.0, rng=2)
    >>> fb.paired_band(after, before).contains(0.0)
    False
    """
    (first, second), plan, grid_name = prepare_two(x, y, grid, axis, options)
    if type(y) is not np.ndarray:
        match_labels("curves", "y", curve_labels(y, axis), {"x": curve_labels(x, axis)})
    if is_stream(first) or is_stream(second):
        band = plan.band_of_moments(moments_of(plan, x=(first, second))[0], True)
    else:
        band = plan.paired_band(first, second)
    return new_band(band, law_of(options), grid_name, (x, y), axis)
