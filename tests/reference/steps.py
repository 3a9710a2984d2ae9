"""The critical values that need no roughness: Bonferroni's and the conformal ones."""

import math
from itertools import pairwise

import numpy as np
from scipy import stats

from .critical import partition
from .designs import least_squares
from .refusals import TooFewRanksError


def _intervals(summary, intervals, shares):
    """Each interval's share and usable points. A point on a knot belongs to both sides."""
    grid = summary.grid
    knots, shares = partition(grid, intervals, shares)
    slack = 1e-12 * np.ptp(grid)
    spans = [summary.usable & (grid >= a - slack) & (grid <= b + slack) for a, b in pairwise(knots)]
    return [(share, span) for share, span in zip(shares, spans, strict=True) if span.any()]


def bonferroni(summary, *, confidence_level, intervals, shares, alternative):
    budget = (1 - confidence_level) / (2 if alternative == "two-sided" else 1)
    tail = np.ones(len(summary.grid))
    for share, span in _intervals(summary, intervals, shares):
        tail[span] = np.minimum(tail[span], budget * share / span.sum())
    return stats.t.isf(tail, summary.local_df)


def _left_out_score(values, design, row):
    """A curve's error of prediction from a fit to the others, in that fit's standard errors."""
    others = ~np.isnan(values) & (np.arange(len(values)) != row)
    fit, factor, residuals, df = least_squares(values[others], design[others], design[row])
    return (values[row] - fit) / np.sqrt(residuals @ residuals / df * (1 + factor))


def conformal(y, design, summary, *, confidence_level, intervals, shares, alternative):
    """The critical values, and a function from a new curve to its p-values."""
    design = np.ones((len(y), 1)) if design is None else design
    ranked = np.flatnonzero(~np.isnan(y[:, summary.usable]).any(axis=1))
    parts, n = _intervals(summary, intervals, shares), len(ranked)
    alpha = 1 - confidence_level
    needed = math.ceil(1 / (alpha * partition(summary.grid, intervals, shares)[1].min()) - 1 - 1e-9)
    if n < needed:
        raise TooFewRanksError(needed)

    # "greater" keeps the lower limit, which a curve passes by being low.
    outward = {"two-sided": np.abs, "greater": np.negative, "less": np.positive}[alternative]
    scores = np.zeros((n, len(summary.grid)))
    for k in np.flatnonzero(summary.usable):
        scores[:, k] = [outward(_left_out_score(y[:, k], design, row)) for row in ranked]
    scores[np.isnan(scores)] = np.inf  # The others cannot predict this curve at all.
    maxima = [np.sort(scores[:, span].max(axis=1)) for _, span in parts]
    critical = np.zeros(len(summary.grid))
    for (share, span), own in zip(parts, maxima, strict=True):
        rank = math.ceil((1 - alpha * share) * (n + 1) - 1e-9)
        critical[span] = np.maximum(critical[span], own[rank - 1])

    def pvalues(curve):
        result = np.zeros(len(curve))
        for (share, span), own in zip(parts, maxima, strict=True):
            score = outward((curve - summary.estimate)[span] / summary.stderr[span])
            rank = 1 + (own[:, None] >= score).sum(axis=0)
            result[span] = np.maximum(result[span], np.where(score > 0, rank / (n + 1) / share, 1))
        return np.where(result > (1 if alternative == "two-sided" else 0.5), 1, result)

    return critical, pvalues
