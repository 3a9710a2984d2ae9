"""Each design's estimate, standard error, roughness and degrees of freedom, in plain NumPy."""

from dataclasses import dataclass

import numpy as np
from scipy.linalg import pinv

from .refusals import NoCoverageError, NoSpreadError, TooFewCurvesError
from .roughness import from_pairwise_covariance, from_residuals

# Spread below this fraction of a point's own values is rounding. Tests keep well clear of it.
NIL_SPREAD = 1e-14


@dataclass(frozen=True)
class Summary:
    """All that a band needs from a design. Each field has one entry a grid point."""

    grid: np.ndarray
    estimate: np.ndarray
    stderr: np.ndarray
    roughness: np.ndarray
    local_df: np.ndarray
    covered: np.ndarray  # enough curves
    usable: np.ndarray  # enough curves, and some spread

    @property
    def df(self):
        return float(self.local_df[self.usable].min())


def _divide(numerator, denominator):
    """The quotient, NaN where the denominator is not positive."""
    return numerator / np.where(denominator > 0, denominator, np.nan)


class _Group:
    """Pointwise moments of the curves that have any value."""

    def __init__(self, x, min_count=None):
        x = np.asarray(x, dtype=float)
        x = x[~np.isnan(x).all(axis=1)]
        if len(x) < 3:
            raise TooFewCurvesError
        self.size = len(x)
        self.count = np.sum(~np.isnan(x), axis=0)
        self.covered = self.count >= (min(5, len(x)) if min_count is None else min_count)
        self.mean = _divide(np.nansum(x, axis=0), self.count)
        self.residuals = x - self.mean
        self.squares = np.nansum(self.residuals**2, axis=0)
        self.variance = _divide(self.squares, self.count - 1)
        self.varies = self.squares > NIL_SPREAD**2 * np.nansum(x**2, axis=0)


def _coverage(*groups):
    covered = np.all([group.covered for group in groups], axis=0)
    return covered, _usable(covered, np.any([group.varies for group in groups], axis=0))


def _usable(covered, varies):
    usable = covered & varies
    if not usable.any():
        raise NoSpreadError if covered.any() else NoCoverageError
    return usable


def mean(x, grid, *, roughness="central", min_count=None):
    """The mean of complete or fragmentary curves."""
    group = _Group(x, min_count)
    covered, usable = _coverage(group)
    stderr = np.sqrt(_divide(group.variance, group.count))
    tau = from_residuals(group.residuals, grid, usable, roughness)
    return Summary(grid, group.mean, stderr, tau, group.count - 1.0, covered, usable)


def welch(x, y, grid, *, roughness="central", min_count=None):
    """The difference of two means, each group with its own variance."""
    a, b = groups = _Group(x, min_count), _Group(y, min_count)
    covered, usable = _coverage(a, b)
    parts = [_divide(g.variance, g.count) for g in groups]
    df = _welch_df(a, b, usable)
    residuals = np.vstack([_divide(g.residuals, np.sqrt(g.count * (g.count - 1))) for g in groups])
    tau = from_residuals(residuals, grid, usable, roughness)
    return Summary(grid, a.mean - b.mean, np.sqrt(sum(parts)), tau, df, covered, usable)


def _welch_df(a, b, usable):
    def satterthwaite(share):  # of the first variance in the sum of both: a ratio that stays finite
        x, y = _divide(share, a.count), _divide(1 - share, b.count)
        return _divide((x + y) ** 2, _divide(x**2, a.count - 1) + _divide(y**2, b.count - 1))

    share = _divide(a.variance, a.variance + b.variance)
    df = satterthwaite(share)
    well = usable & (2 * a.count >= a.size) & (2 * b.count >= b.size)
    if well.any():
        df[well] = np.minimum(*map(satterthwaite, (share[well].min(), share[well].max())))[well]
    fewer, more = np.minimum(a.count, b.count), np.maximum(a.count, b.count)
    lopsided = usable & ~well & (fewer <= 10) & (more >= 2 * fewer)
    df[lopsided] = df[lopsided].min(initial=np.inf)
    return df


def pooled(x, y, grid, *, roughness="central", min_count=None):
    """The difference of two means, with one variance for both groups."""
    a, b = _Group(x, min_count), _Group(y, min_count)
    covered, usable = _coverage(a, b)
    df = a.count + b.count - 2.0
    variance = _divide(a.squares + b.squares, df)
    stderr = np.sqrt(variance * (_divide(1, a.count) + _divide(1, b.count)))
    tau = from_residuals(np.vstack([a.residuals, b.residuals]), grid, usable, roughness)
    return Summary(grid, a.mean - b.mean, stderr, tau, df, covered, usable)


def regression(y, design, contrast, grid, *, roughness="central", min_count=None):
    """An estimable contrast of a function-on-scalar linear model."""
    return _linear_model(y, design, contrast, grid, roughness, min_count, new_curves=0)


def prediction(x, grid, *, design=None, at=None, roughness="central", min_count=None):
    """One new curve, with the covariates `at` if there is a design."""
    if design is None:
        design, at = np.ones((len(x), 1)), [1.0]
    return _linear_model(x, design, at, grid, roughness, min_count, new_curves=1)


def least_squares(values, design, contrast):
    """The contrast's estimate and variance factor c'(D'D)^- c, the residuals and their df.

    The first two are NaN if the design cannot estimate the contrast.
    """
    inverse, rank = pinv(design, rtol=1e-12, return_rank=True)
    weights = contrast @ inverse
    if np.linalg.norm(weights @ design - contrast) > 1e-8 * np.linalg.norm(contrast):
        weights = weights * np.nan
    return (
        weights @ values,
        weights @ weights,
        values - design @ (inverse @ values),
        len(values) - rank,
    )


def _linear_model(y, design, contrast, grid, roughness, min_count, new_curves):
    covered = _Group(y, min_count).covered
    estimate, factor, df = np.full((3, len(grid)), np.nan)
    residuals = np.zeros(y.shape)
    for k in np.flatnonzero(covered):
        seen = ~np.isnan(y[:, k])
        fit = least_squares(y[seen, k], design[seen], contrast)
        estimate[k], factor[k], residuals[seen, k], df[k] = fit
    covered &= (df >= 2) & ~np.isnan(factor)
    squares = np.sum(residuals**2, axis=0)
    usable = _usable(covered, squares > NIL_SPREAD**2 * np.nansum(y**2, axis=0))
    stderr = np.sqrt(_divide(squares, df) * (new_curves + factor))
    tau = from_residuals(residuals, grid, usable, roughness)
    return Summary(grid, estimate, stderr, tau, df, covered, usable)


def fragment_covariance(x):
    """The mean, covariance and pair counts of the paper's section 4.2."""
    seen = ~np.isnan(x)
    centre = _divide(np.nansum(x, axis=0), seen.sum(axis=0))
    residuals = np.where(seen, x - centre, 0.0)
    counts = seen.T.astype(int) @ seen.astype(int)
    return centre, _divide(residuals.T @ residuals, counts), counts


def paper_fragments(samples, grid, *, min_count=None):
    """The paper's estimators for a list of one sample or two.

    The two-sample variance has the factor 1/n_1 + 1/n_2, which the paper's formula lacks.
    """
    groups = [_Group(x, min_count) for x in samples]
    covered, usable = _coverage(*groups)
    if len(samples) == 1:
        estimate, covariance, _ = fragment_covariance(samples[0])
    else:
        means, covariances, counts = zip(*map(fragment_covariance, samples), strict=True)
        weights = np.maximum(np.array(counts) - 1, 0)
        estimate = means[0] - means[1]
        covariance = _divide(np.nansum(weights * covariances, axis=0), weights.sum(axis=0))
    stderr = np.sqrt(np.diag(covariance) * sum(_divide(1, g.count) for g in groups))
    df = np.full(len(grid), min(g.count[usable].min() for g in groups) - 1.0)
    tau = from_pairwise_covariance(covariance, grid, usable)
    return Summary(grid, estimate, stderr, tau, df, covered, usable)
