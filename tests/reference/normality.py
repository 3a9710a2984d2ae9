"""The test of normality: skewness and kurtosis, against random rotations of the residuals."""

import numpy as np
from scipy import stats
from scipy.linalg import helmert


def _split(x, groups):
    groups = np.zeros(len(x)) if groups is None else np.asarray(groups)
    return [x[groups == label] for label in np.unique(groups)]


def _score(samples):
    """Each sample is (..., curves, points), and is centred and scaled on its own."""
    standard = np.concatenate([stats.zscore(sample, axis=-2) for sample in samples], axis=-2)
    sizes = np.array([sample.shape[-2] for sample in samples])
    centre = np.average(3 * (sizes - 1) / (sizes + 1), weights=sizes)
    squares = standard * standard
    third, fourth = np.mean(squares * standard, axis=-2), np.mean(squares * squares, axis=-2)
    return third**2 / 6 + (fourth - centre) ** 2 / 24


def score(x, groups=None):
    """The score of the data at each point."""
    return _score(_split(x, groups))


def rotated_scores(x, groups, count, rng):
    """The scores of the data and of `count` rotations within the groups, as (count + 1, points)."""
    rotated = []
    for sample in _split(x, groups):
        basis = helmert(len(sample))  # of the residual space
        q, r = np.linalg.qr(rng.standard_normal((count, len(basis), len(basis))))
        rotations = q * np.sign(np.diagonal(r, axis1=1, axis2=2))[:, None]
        rotated.append(basis.T @ rotations @ (basis @ sample))
    return np.vstack([score(x, groups), _score(rotated)])
