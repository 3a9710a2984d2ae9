"""Limits that bend to the side of the long tail."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from .designs import _Group


@dataclass(frozen=True)
class Bend:
    skewness: np.ndarray  # NaN at unusable points
    lower: np.ndarray  # the coefficient a of each limit, at each point
    upper: np.ndarray

    def heights(self, u):
        """(exp(a u) - 1) / a, below and above."""
        return u * special.exprel(self.lower * u), u * special.exprel(self.upper * u)


def _shape(group, usable):
    """G1 at the usable points, its mean s, and the part e of its spread that exceeds chance."""
    n, varies = group.count[usable], group.varies[usable]
    scores = group.residuals[:, usable][:, varies] / np.sqrt(group.variance[usable][varies])
    g = np.zeros(len(n))
    g[varies] = (n / ((n - 1) * (n - 2)))[varies] * np.nansum(scores**3, axis=0)
    if not varies.any():
        return g, 0.0, 0.0
    chance = 6 * n * (n - 1) / ((n - 2) * (n + 1) * (n + 3))
    return g, g[varies].mean(), np.sqrt(max(g[varies].var() - chance[varies].mean(), 0))


def bend(samples, usable):
    """The bend for a list of one sample or two."""
    groups = [_Group(x) for x in samples]
    variances = np.array([g.variance[usable] * g.varies[usable] / g.count[usable] for g in groups])
    cubes = (variances / variances.sum(axis=0)) ** 1.5
    skewness, lower, upper = np.tile(np.where(usable, 0.0, np.nan), (3, 1))
    for group, sign, cube in zip(groups, (1, -1), cubes, strict=False):
        g, s, e = _shape(group, usable)
        c = cube / np.sqrt(group.count[usable])
        c = c.mean() if len(groups) == 2 else c
        skewness[usable] += sign * g * cube
        lower[usable] += (e - sign * s) * c
        upper[usable] += (e + sign * s) * c
    return Bend(skewness, 5 / 6 * np.maximum(lower, 0), 5 / 6 * np.maximum(upper, 0))
