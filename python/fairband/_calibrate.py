"""Measure a band's false positive rate on null samples that resemble the user's own."""

from __future__ import annotations

import math
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, Unpack

import numpy as np

from ._advice import BandWarning, warn
from ._arrays import Curves, Floats, as_count, as_curves, as_name
from ._options import RESAMPLING_METHODS, Options, seed_from
from ._plan import Plan
from ._samples import mean_band

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from ._band import Band

_BATCH_VALUES = 2**18  # 2 MB of curves at a time
_FEWEST_SAMPLES, _MOST_SAMPLES = 400, 20_000
_MOST_VALUES = 10**8  # of x, which is copied several times
_LONGEST_DEFAULT_SECONDS = 60
_FEWEST_TO_RESAMPLE = 30  # curves; fewer look skewed by chance, and their copies tie
_EXCESS_IN_ERRORS = 3.0


@dataclass(frozen=True)
class IntervalRate:
    """The false positive rate from `start` to `stop`, both included, and its Monte Carlo error.

    `nominal` is the rate that the band promises not to exceed there.
    """

    start: float
    stop: float
    nominal: float
    rate: float
    error: float


@dataclass(frozen=True, repr=False)
class Calibration:
    """What `calibrate` measured.

    Attributes
    ----------
    rate, error
        The share of null samples whose band missed the true mean anywhere, and its Monte Carlo
        standard error.
    nominal
        The rate that the band promises: 1 minus its confidence level.
    intervals
        The same for each of the band's intervals: ``start``, ``stop``, ``nominal``, ``rate`` and
        ``error``.
    n_samples, residuals
        How many null samples there were, and of which kind.
    """

    rate: float
    error: float
    nominal: float
    intervals: tuple[IntervalRate, ...]
    n_samples: int
    residuals: str

    @property
    def holds(self) -> bool:
        """Whether no rate, overall or by interval, is over nominal by three Monte Carlo errors."""
        parts: list[Calibration | IntervalRate] = [self, *self.intervals]
        return not any(self._exceeds(part.rate, part.nominal) for part in parts)

    def _exceeds(self, rate: float, nominal: float) -> bool:
        error = math.sqrt(nominal * (1 - nominal) / self.n_samples)
        return rate > nominal + _EXCESS_IN_ERRORS * error

    def __repr__(self) -> str:
        rows: list[tuple[str, Calibration | IntervalRate]] = [("overall", self)]
        if len(self.intervals) > 1:
            rows += [(f"{part.start:.4g} to {part.stop:.4g}", part) for part in self.intervals]
        width = max(len(label) for label, _ in rows)
        lines = [f"False positives in {self.n_samples} null samples ({self.residuals} residuals)"]
        lines += [
            f"  {label:<{width}}  {part.rate:.4f} +/- {part.error:.4f}  nominal {part.nominal:.4f}"
            + ("  too high" if self._exceeds(part.rate, part.nominal) else "")
            for label, part in rows
        ]
        if self.residuals == "gaussian":
            lines.append("Gaussian samples do not show what skewed curves would do.")
        return "\n".join(lines)


def calibrate(
    x: ArrayLike,
    grid: ArrayLike | None = None,
    *,
    residuals: Literal["gaussian", "resampled"] | None = None,
    n_samples: int | None = None,
    axis: int = 0,
    **options: Unpack[Options],
) -> Calibration:
    """Measure how often `mean_band` gives a false positive on data like these.

    Draws samples with a known mean and with the size, covariance and missing values of `x`, and
    counts the bands that miss that mean. For paired curves, pass their differences.

    Parameters
    ----------
    x, grid, axis
        The curves, as for `mean_band`.
    residuals
        ``"gaussian"`` draws Gaussian curves, so it checks the sample size, the roughness and the
        missing values. ``"resampled"`` draws the centred curves with replacement, so it also sees
        skewness and outliers, but with fewer than 30 curves it overstates the rate. By default
        ``"resampled"`` if 30 curves cover every usable point, and ``"gaussian"`` otherwise.
    n_samples
        Number of null samples. By default about a second's worth, from 400 to 20,000, chosen from
        the shape of `x` and the method and never from the clock.
    **options
        The band's options, as for `mean_band`. With any method, `rng` seeds the null samples.

    Returns
    -------
    Calibration

    Notes
    -----
    The null samples know only what `x` shows: they cannot reveal dependence between curves, values
    that are missing for a reason, or a tail that the sample has not reached.

    Examples
    --------
    >>> import fairband as fb
    >>> from fairband import simulate
    >>> x = simulate.sample(12, "gait", rng=0)
    >>> fb.calibrate(x, n_samples=2000, rng=1).holds
    True
    >>> fb.calibrate(x, dist="normal", n_samples=2000, rng=1).holds
    False
    """
    if residuals is not None and as_name(residuals, "residuals") not in ("gaussian", "resampled"):
        raise ValueError(f"residuals must be 'gaussian' or 'resampled', got {residuals!r:.60}")
    if n_samples is not None and as_count(n_samples, "n_samples") < 100:
        raise ValueError(f"n_samples must be at least 100 to show a rate, got {n_samples}")
    generator = np.random.default_rng(seed_from(options.pop("rng", None)))
    if options.get("method") in RESAMPLING_METHODS:
        options["rng"] = generator

    # The user's own band checks every argument, and gives its advice once.
    band = mean_band(x, grid, axis=axis, **options)
    if band.n_curves * band.grid.size > _MOST_VALUES:
        raise ValueError(
            f"x has {band.n_curves} curves of {band.grid.size} points, too many to simulate; "
            "calibrate a random subset of the curves"
        )
    total = int(n_samples or _affordable_samples(band, options.get("n_resamples")))
    curves = as_curves(x, "x", axis)
    kind = _kind_of_residuals(curves, band, residuals)
    model = _NullModel(curves, band, kind)

    spans = _closed_spans(band.grid, band.knots)
    misses = np.zeros(len(spans), dtype=np.int64)
    # A plan repeats its resampling draws, so no plan serves more than a twentieth of the samples.
    batch = max(min(_BATCH_VALUES // curves.size, total // 20), 1)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BandWarning)
        for done in range(0, total, batch):
            stack = model.draw(min(batch, total - done), generator)
            bands = Plan(band.grid, **options).mean_bands(stack)
            missed = bands.usable & ((bands.lower > 0) | (bands.upper < 0))
            misses += [missed[:, span].any(axis=1).sum() for span in spans]

    overall, *local = (_rate_and_error(int(count), total) for count in misses)
    alpha = 1 - band.confidence_level
    # The narrowest band has knots, but promises no less on an interval than on the whole.
    shares = np.ones_like(band.shares) if band.method == "narrowest" else band.shares
    intervals = tuple(
        IntervalRate(float(start), float(stop), float(alpha * share), *measured)
        for start, stop, share, measured in zip(
            band.knots[:-1], band.knots[1:], shares, local, strict=True
        )
    )
    return Calibration(*overall, alpha, intervals, total, kind)


def _kind_of_residuals(curves: Curves, band: Band, asked: str | None) -> str:
    fewest = int(np.count_nonzero(~np.isnan(curves), axis=0)[band.usable].min())
    if fewest >= _FEWEST_TO_RESAMPLE:
        return asked or "resampled"
    if asked == "resampled":
        warn(
            f"resampling as few as {fewest} curves overstates the false positive rate, even of "
            "Gaussian curves; compare with residuals='gaussian'"
        )
    return asked or "gaussian"


def _rate_and_error(count: int, total: int) -> tuple[float, float]:
    smoothed = (count + 1) / (total + 2)  # so that no misses does not mean no error
    return count / total, math.sqrt(smoothed * (1 - smoothed) / total)


def _closed_spans(grid: Floats, knots: Floats) -> list[slice]:
    """Return the whole grid, then each interval. A point on a knot counts for both its sides."""
    rounding = 1e-9 * np.diff(grid).min()
    starts = np.searchsorted(grid, knots[:-1] - rounding)
    stops = np.searchsorted(grid, knots[1:] + rounding, side="right")
    return [slice(None), *map(slice, starts, stops)]


def _affordable_samples(band: Band, n_resamples: int | None) -> int:
    """Return about a second's worth of samples, by a rough count of nanoseconds for one."""
    n, m = band.n_curves, band.grid.size
    rank = min(n, m)
    cost = 12_000 * band.knots.size + 200 * m + n * (15 * rank + 5 * m + 0.06 * rank * m)
    if band.method in RESAMPLING_METHODS:
        cost += (n_resamples or 10_000) * (0.12 * n + 5) * m
    elif band.method == "ellipsoid":
        cost += rank**2 * (rank + max(n, m))
    elif band.method == "narrowest":
        cost *= 4
    if band.df < 4:  # the solvers work harder in very heavy tails
        cost *= 4
    if (seconds := _FEWEST_SAMPLES * cost / 1e9) > _LONGEST_DEFAULT_SECONDS:
        raise ValueError(
            f"x has {n} curves of {m} points, which would take about {seconds / 60:.0f} min; "
            f"calibrate fewer curves or points, or pass n_samples={_FEWEST_SAMPLES} to go ahead"
        )
    return int(np.clip(round(1e9 / cost, -2), _FEWEST_SAMPLES, _MOST_SAMPLES))


class _NullModel:
    """Samples with mean 0 and with the covariance and missing values of the given curves."""

    def __init__(self, curves: Curves, band: Band, residuals: str) -> None:
        usable = band.usable
        self._missing = np.isnan(curves)
        self._resampled = residuals == "resampled"
        # Unusable points stay 0, and so stay unusable.
        spread = band.stderr[usable] * np.sqrt((~self._missing[:, usable]).sum(axis=0))
        scores = (curves[:, usable] - band.estimate[usable]) / spread
        scores = _completed(scores, band.grid[usable])
        scores -= scores.mean(axis=0)
        scores /= scores.std(axis=0)
        if not self._resampled:
            # Rows whose cross product is the correlation; QR keeps them to min(n, m).
            scores /= math.sqrt(len(scores))
            if scores.shape[0] > scores.shape[1]:
                scores = np.linalg.qr(scores, mode="r")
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
