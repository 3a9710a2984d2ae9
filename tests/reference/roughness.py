"""The two roughness estimators, and the rules for points that cannot be used."""

from itertools import pairwise

import numpy as np
from scipy.integrate import trapezoid

from .refusals import NoCorrelationError


def from_residuals(residuals, grid, usable, kind):
    """Roughness from residual curves in rows, in which NaN counts as 0."""
    unit = np.nan_to_num(residuals)
    unit[:, usable] /= np.linalg.norm(unit[:, usable], axis=0)
    return _assemble(lambda j, k: np.linalg.norm(unit[:, j] - unit[:, k]), grid, usable, kind)


def from_pairwise_covariance(covariance, grid, usable):
    """The "adjacent" roughness of a covariance whose correlations may be missing or above 1."""
    variance = np.diag(covariance)
    cells = np.flatnonzero(usable[:-1] & usable[1:])
    correlation = covariance[cells, cells + 1] / np.sqrt(variance[cells] * variance[cells + 1])
    known = cells[correlation <= 1]
    if cells.size and not known.size:
        raise NoCorrelationError
    widths, middles = np.diff(grid), (grid[:-1] + grid[1:]) / 2
    speeds = np.sqrt(2 - 2 * correlation[correlation <= 1]) / widths[known]

    def distance(j, _k):
        return np.interp(middles[j], middles[known], speeds) * widths[j]

    return _assemble(distance, grid, usable, "adjacent")


def _assemble(distance, grid, usable, kind):
    size = len(grid)
    points = np.flatnonzero(usable)
    roughness = np.zeros(size)
    for k in points:
        left = k - 1 if k > 0 and usable[k - 1] else k
        right = k + 1 if k + 1 < size and usable[k + 1] else k
        if left == right:
            continue
        if kind == "central":
            length = distance(left, right)
        else:
            length = sum(distance(j, j + 1) for j in range(left, right))
        roughness[k] = length / (grid[right] - grid[left])

    # Independent unit vectors are sqrt(2) apart; a gap's own points carry that integral.
    for before, after in pairwise(points):
        if after > before + 1:
            gap = np.zeros(size)
            gap[before + 1 : after] = 1
            roughness += np.sqrt(2) * gap / trapezoid(gap, grid)
    return roughness
