"""Slopes and correlations, from one whole design matrix at each point."""

from dataclasses import replace

import numpy as np
from scipy import stats
from scipy.linalg import lstsq, pinv

from .designs import NIL_SPREAD, Summary, _usable, least_squares
from .refusals import TooFewCurvesError
from .roughness import _assemble


def _as_curves(variable, shape):
    return np.broadcast_to(np.reshape(variable, (shape[0], -1)), shape).astype(float)


def _designs(y, x, covariates):
    """(subjects, points, columns), with x as the last column; and which cells are complete."""
    designs = np.dstack([np.ones(y.shape), *(_as_curves(it, y.shape) for it in (*covariates, x))])
    return designs, ~np.isnan(y) & ~np.isnan(designs).any(axis=2)


def _cosine(a, b):
    lengths = np.linalg.norm(a) * np.linalg.norm(b)
    return a @ b / lengths if lengths > 0 else 0.0


def slope(y, x, grid, *, covariates=(), roughness="central", min_count=None):
    """`x` and each covariate are (n,) or (n, m)."""
    designs, seen = _designs(y, x, covariates)
    subjects = seen.any(axis=1).sum()
    if subjects < 3:
        raise TooFewCurvesError
    contrast = np.eye(designs.shape[2])[-1]
    covered = seen.sum(axis=0) >= (min_count or min(5, subjects))
    estimate, factor, df = np.full((3, len(grid)), np.nan)
    residuals, weights = np.zeros((2, *y.shape))
    for k in np.flatnonzero(covered):
        rows = seen[:, k]
        fit = least_squares(y[rows, k], designs[rows, k], contrast)
        estimate[k], factor[k], residuals[rows, k], df[k] = fit
        weights[rows, k] = pinv(designs[rows, k], rtol=1e-12)[-1]
    covered &= (df >= 2) & ~np.isnan(factor)
    squares = np.sum(residuals**2, axis=0)
    usable = _usable(covered, squares > NIL_SPREAD**2 * np.nansum(y**2, axis=0))
    weights_change = any(np.ndim(it) == 2 for it in (x, *covariates))

    def distance(j, k):
        correlation = _cosine(residuals[:, j], residuals[:, k])
        if weights_change:
            both = seen[:, j] & seen[:, k]
            correlation *= _cosine(weights[both, j], weights[both, k])
        return np.sqrt(max(2 - 2 * correlation, 0))

    stderr = np.sqrt(squares * factor / np.where(covered, df, np.nan))
    tau = _assemble(distance, grid, usable, roughness)
    return Summary(grid, estimate, stderr, tau, df, covered, usable)


def correlation(y, x, grid, *, covariates=(), **options):
    """SciPy's r of what the covariates leave of x and y, with the slope's roughness and df."""
    summary = slope(y, x, grid, covariates=covariates, **options)
    designs, seen = _designs(y, x, covariates)
    r = np.full(len(grid), np.nan)
    for k in np.flatnonzero(summary.usable):
        others = designs[seen[:, k], k, :-1]
        both = np.column_stack([designs[seen[:, k], k, -1], y[seen[:, k], k]])
        r[k] = stats.pearsonr(*(both - others @ lstsq(others, both, cond=1e-12)[0]).T).statistic
    df = np.where(summary.usable, summary.local_df, np.nan)
    return replace(summary, estimate=r, stderr=(1 - r**2) / np.sqrt(df))


def correlation_limits(summary, critical):
    """Both limits, on Fisher's z scale."""
    df = np.where(summary.usable, summary.local_df, np.nan)
    z, reach = np.arctanh(summary.estimate), np.arcsinh(critical / np.sqrt(df))
    return np.tanh(z - reach), np.tanh(z + reach)
