"""Random samples that resemble the user's curves, but whose true mean is 0."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from fairband._inputs.arrays import Curves, Floats, as_name
from fairband._warning import warn

if TYPE_CHECKING:
    from numpy.typing import NDArray


_FEWEST_TO_RESAMPLE = 30  # curves; fewer look skewed by chance, and their copies tie


def kind_of_residuals(samples: list[Curves], usable: NDArray[np.bool_], asked: str | None) -> str:
    if asked is not None and as_name(asked, "residuals") not in ("gaussian", "resampled"):
        raise ValueError(f"residuals must be 'gaussian' or 'resampled', got {asked!r:.60}")
    fewest = min(int(np.count_nonzero(~np.isnan(x), axis=0)[usable].min()) for x in samples)
    if fewest >= _FEWEST_TO_RESAMPLE:
        return asked or "resampled"
    if asked == "resampled":
        warn(
            f"resampling as few as {fewest} curves overstates the false positive rate, even of "
            "Gaussian curves; compare with residuals='gaussian'"
        )
    return asked or "gaussian"


def residuals_of(curves: Curves, design: Floats | None) -> tuple[Floats, int]:
    """Those of the fit to the curves seen at each point, and the rank of the design."""
    seen = ~np.isnan(curves)
    residuals = curves.astype(np.float64)
    if design is None:
        return residuals - np.nansum(residuals, axis=0) / seen.sum(axis=0).clip(1), 1
    rank = 0
    patterns, owners = np.unique(seen, axis=1, return_inverse=True)
    for number, rows in enumerate(patterns.T):
        cells = np.ix_(rows, owners.ravel() == number)
        scaled = design[rows] / np.abs(design[rows]).max(axis=0, initial=1e-300)
        fit, _, own_rank, _ = np.linalg.lstsq(scaled, residuals[cells], rcond=1e-11)
        residuals[cells] -= scaled @ fit
        rank = max(rank, int(own_rank))
    return residuals, rank


class NullModel:
    """Samples with mean 0 and with the covariance and missing values of the given curves.

    It knows no design: `residuals` are the curves less what that explains, of which `rank` was
    estimated at each point. `kind` is "gaussian" or "resampled": a curve is a Gaussian sum of
    `rows`, or one of them.
    """

    def __init__(
        self, residuals: Floats, rank: int, grid: Floats, usable: NDArray[np.bool_], kind: str
    ) -> None:
        self.missing = np.isnan(residuals)
        self._resampled = kind == "resampled"
        squares = np.nansum(residuals**2, axis=0)
        varies = usable & (squares > 0)  # The other points stay 0.
        spread = np.sqrt(squares[varies] / ((~self.missing).sum(axis=0)[varies] - rank).clip(1))
        self.rows = np.zeros((1, grid.size))
        if not varies.any():  # as one group of two may not
            return
        scores = _completed(residuals[:, varies] / spread, grid[varies])
        scores -= scores.mean(axis=0)
        scores /= scores.std(axis=0)
        if not self._resampled:
            # Rows whose cross product is the correlation; QR keeps them to min(n, m).
            scores /= math.sqrt(len(scores))
            if scores.shape[0] > scores.shape[1]:
                scores = np.asarray(np.linalg.qr(scores, mode="r"))
        self.rows = np.zeros((len(scores), grid.size))
        self.rows[:, varies] = scores * spread

    def complete_curves(self, count: int, rng: np.random.Generator) -> Floats:
        if self._resampled:
            return self.rows[rng.integers(len(self.rows), size=count)]
        return rng.standard_normal((count, len(self.rows))) @ self.rows

    def draw(self, samples: int, rng: np.random.Generator) -> Floats:
        """Return a stack of samples, (samples, n, m)."""
        n, m = self.missing.shape
        if not (self._resampled and self.rows.any()):
            return self._masked(self.complete_curves(samples * n, rng).reshape(samples, n, m))
        stack = np.empty((samples, n, m))
        pending = np.arange(samples)
        while pending.size:  # copies of one curve have no band, so they are drawn again
            drawn = self._masked(self.complete_curves(pending.size * n, rng).reshape(-1, n, m))
            stack[pending] = drawn
            varies = np.fmax.reduce(drawn, axis=1) > np.fmin.reduce(drawn, axis=1)
            pending = pending[~varies.any(axis=1)]
        return stack

    def _masked(self, stack: Floats) -> Floats:
        stack[:, self.missing] = np.nan
        return stack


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
