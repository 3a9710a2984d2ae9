"""The covariance of curves with missing cells, which can feed `estimate_band`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from fairband import _core
from fairband._inputs.arrays import Floats, as_count, as_curves

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


@dataclass(frozen=True, eq=False)
class FragmentCovariance:
    """The mean, the pairwise covariance of single curves, and the curves behind each entry."""

    mean: Floats
    covariance: Floats
    counts: NDArray[np.int64]


def fragment_covariance(
    x: ArrayLike, *, max_lag: int | None = None, axis: int = 0
) -> FragmentCovariance:
    """The paper's mean and covariance of curves with missing cells.

    An entry is the mean product of deviations over the curves seen at both points (it divides by
    that count, not by one less), and NaN if there is none.

    Parameters
    ----------
    x : array_like
        The curves, as for `mean_band`.
    max_lag : int, optional
        With it the result is banded, (max_lag + 1, m): entry ``[lag, k]`` belongs to the points k
        and k + lag, and is NaN with a count of 0 past the end. Default: the whole (m, m) matrix.
    axis : int
        1 if the curves are columns.

    Returns
    -------
    FragmentCovariance
        The mean, the covariance, and the count behind each entry.

    Examples
    --------
    >>> import fairband as fb
    >>> nan = float("nan")
    >>> fb.fragment_covariance([[1, 2, nan], [3, 6, nan], [nan, 4, 5]], max_lag=1).counts.tolist()
    [[2, 3, 1], [2, 1, 0]]
    """
    lag = None if max_lag is None else as_count(max_lag, "max_lag")
    mean, covariance, counts = _core.fragment_covariance(as_curves(x, "x", axis), lag)
    return FragmentCovariance(mean, covariance, counts.astype(np.int64))
