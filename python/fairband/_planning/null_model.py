"""Random samples that resemble the user's curves, but whose true mean is 0."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from fairband._inputs.arrays import Curves, Floats
from fairband._output.advice import warn

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fairband._results.band import Band

_FEWEST_TO_RESAMPLE = 30  # curves; fewer look skewed by chance, and their copies tie


def kind_of_residuals(curves: Curves, usable: NDArray[np.bool_], asked: str | None) -> str:
    fewest = int(np.count_nonzero(~np.isnan(curves), axis=0)[usable].min())
    if fewest >= _FEWEST_TO_RESAMPLE:
        return asked or "resampled"
    if asked == "resampled":
        warn(
            f"resampling as few as {fewest} curves overstates the false positive rate, even of "
            "Gaussian curves; compare with residuals='gaussian'"
        )
    return asked or "gaussian"


class NullModel:
    """Samples with mean 0 and with the covariance and missing values of the given curves.

    It knows no design. `fitted` is what the design explains: one curve, or one for each of
    `curves`. `deviation` is the standard deviation of the rest, at each point of `grid`.
    """

    def __init__(
        self,
        curves: Curves,
        fitted: Floats,
        deviation: Floats,
        grid: Floats,
        usable: NDArray[np.bool_],
        residuals: str,
    ) -> None:
        self._missing = np.isnan(curves)
        self._resampled = residuals == "resampled"
        # Unusable points stay 0, and so stay unusable.
        spread = deviation[usable]
        scores = _completed((curves[:, usable] - fitted[..., usable]) / spread, grid[usable])
        scores -= scores.mean(axis=0)
        scores /= scores.std(axis=0)
        if not self._resampled:
            # Rows whose cross product is the correlation; QR keeps them to min(n, m).
            scores /= math.sqrt(len(scores))
            if scores.shape[0] > scores.shape[1]:
                scores = np.asarray(np.linalg.qr(scores, mode="r"))
        self._rows = np.zeros((len(scores), curves.shape[1]))
        self._rows[:, usable] = scores * spread

    def draw(self, samples: int, rng: np.random.Generator) -> Floats:
        """Return a stack of samples, (samples, n, m)."""
        n, m = self._missing.shape
        if not self._resampled:
            curves = rng.standard_normal((samples * n, len(self._rows))) @ self._rows
            return self._masked(curves.reshape(samples, n, m))
        stack = np.empty((samples, n, m))
        pending = np.arange(samples)
        while pending.size:  # copies of one curve have no band, so they are drawn again
            drawn = self._masked(self._rows[rng.integers(len(self._rows), size=(pending.size, n))])
            stack[pending] = drawn
            varies = np.fmax.reduce(drawn, axis=1) > np.fmin.reduce(drawn, axis=1)
            pending = pending[~varies.any(axis=1)]
        return stack

    def _masked(self, stack: Floats) -> Floats:
        stack[:, self._missing] = np.nan
        return stack


def null_model_of_mean(curves: Curves, band: Band, residuals: str) -> NullModel:
    """The model of one sample, given the band for its mean."""
    deviation = band.stderr * np.sqrt((~np.isnan(curves)).sum(axis=0))
    return NullModel(curves, band.estimate, deviation, band.grid, band.usable, residuals)


def _completed(scores: Floats, grid: Floats) -> Floats:
    """Fill the missing values of standardised curves, keeping them about as rough as they are.

    Zeros would add jumps, and a covariance from pairwise counts is neither complete nor positive.
    So holes are bridged by lines, and each curve is continued to the ends along other curves.
    """
    seen = ~np.isnan(scores)
    if seen.all():
        return scores
    filled = np.array(
        [
            np.interp(grid, grid[known], row[known], left=np.nan, right=np.nan)
            for row, known in zip(scores, seen, strict=True)
            if known.any()
        ]
    )
    forward, backward = _continued(filled), _continued(filled[:, ::-1])[:, ::-1]
    return np.where(np.isnan(forward), backward, forward)


def _continued(scores: Floats) -> Floats:
    """Continue each unbroken curve to the last point, along the donors nearest to it in value.

    The offset from a donor fades by the correlation of neighbouring points, so a smooth curve
    gets no jump and a rough one no lasting memory.
    """
    m = scores.shape[1]
    seen = ~np.isnan(scores)
    last = m - 1 - seen[:, ::-1].argmax(axis=1)
    linked = seen[:, :-1] & seen[:, 1:]
    squared_steps = np.where(linked, np.diff(scores), 0.0) ** 2
    fading = np.clip(1 - squared_steps.sum(axis=0) / (2 * linked.sum(axis=0).clip(1)), 0.0, 1.0)

    result = scores.copy()
    ends = last.copy()
    for k in range(m - 1):
        if not (stalled := np.flatnonzero(ends == k)).size:
            continue
        donors = np.flatnonzero(linked[:, k])
        if donors.size:
            donors = donors[np.argsort(scores[donors, k])]
            midpoints = (scores[donors[:-1], k] + scores[donors[1:], k]) / 2
            chosen = donors[np.searchsorted(midpoints, result[stalled, k])]
            offset = result[stalled, k] - scores[chosen, k]
        else:  # no curve crosses here, so the two sides are taken as unrelated
            chosen = np.resize(np.flatnonzero(seen[:, k + 1]), stalled.size)
            offset = np.zeros(stalled.size)
        result[stalled, k + 1 :] = scores[chosen, k + 1 :] + np.outer(offset, fading[k:].cumprod())
        ends[stalled] = last[chosen]
    return result
