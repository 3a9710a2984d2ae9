"""Thresholds and p-values from the scores of many draws, by counting (Beran's balanced sets)."""

from itertools import pairwise

import numpy as np

from .critical import partition

TIE = 1e-9


def _share_reaching(values, levels):
    """The share of `values` that reach each of `levels`, or tie with it."""
    below = np.searchsorted(np.sort(values), levels * (1 - TIE * np.sign(levels)))
    return (len(values) - below) / len(values)


class Draws:
    """The largest score of each draw on each closed interval. `scores` is (draws, points)."""

    def __init__(self, scores, grid, intervals, shares=None):
        self.knots, self.shares = partition(grid, intervals, shares)
        slack = 1e-12 * np.ptp(grid)
        self.spans = [(grid >= a - slack) & (grid <= b + slack) for a, b in pairwise(self.knots)]
        self.maxima = np.array([scores[:, span].max(axis=1) for span in self.spans])
        # The smallest shared level at which each interval rejects each draw: q_j / w_j.
        self.levels = np.array([_share_reaching(own, own) for own in self.maxima])
        self.levels /= self.shares[:, None]

    def spent(self, level):
        """The share of the draws that some interval rejects when the intervals share `level`."""
        return _share_reaching(-self.levels.min(axis=0), -level)

    def pvalues(self, scores, tight=True):
        """A point on a knot takes the larger of its two p-values."""
        levels = np.zeros(len(scores))
        for span, maxima, share in zip(self.spans, self.maxima, self.shares, strict=True):
            levels[span] = np.maximum(levels[span], _share_reaching(maxima, scores[span]) / share)
        return self.spent(levels) if tight else np.minimum(levels, 1)

    def rejected(self, alpha, tight=True):
        """Whether each interval rejects each draw, as (intervals, draws)."""
        return (self.spent(self.levels) if tight else self.levels) <= alpha * (1 + TIE)

    def critical(self, alpha, tight=True):
        """At each point, the largest score that is not rejected."""
        heights = np.where(self.rejected(alpha, tight), -np.inf, self.maxima).max(axis=1)
        return np.where(self.spans, heights[:, None], -np.inf).max(axis=0)

    def shared_alphas(self, alpha):
        """The ends of the range of shared levels that all give the tight threshold."""
        rejected = self.rejected(alpha)
        return self.levels[rejected].max(initial=alpha), self.levels[~rejected].min()
