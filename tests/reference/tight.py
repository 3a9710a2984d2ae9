"""Tight bands: the level that spends the price of fairness, and Welch's pooled variance ratio."""

from dataclasses import replace
from functools import cache

import numpy as np
from scipy import special
from scipy.optimize import brentq

from . import designs


def shared_alpha(threshold_at, alpha, cap=1.0):
    """The level alpha' at which the whole threshold spends alpha, or `cap` if none below it does.

    `threshold_at` maps a confidence level to its fair `Threshold`.
    """

    @cache
    def excess(level):
        return level - threshold_at(1 - level).price_of_fairness - alpha

    if excess(alpha) > -1e-10 * alpha:
        return alpha  # One interval has no price.
    low, high = alpha, min(2 * alpha, cap)
    while excess(high) < 0:
        if high == cap:
            return cap
        low, high = high, min(2 * high, cap)
    return brentq(excess, low, high, xtol=1e-10 * alpha)


def pvalue(threshold_at, default_pvalue, cap=1.0):
    """What the whole threshold spends at the level of the default band's p-value."""
    if default_pvalue >= cap:
        return 1.0
    return default_pvalue - threshold_at(1 - default_pvalue).price_of_fairness


def welch(x, y, grid, **design):
    """Welch's summary, with the variance ratio pooled over the well-covered points."""
    summary = designs.welch(x, y, grid, **design)
    a, b = designs._Group(x), designs._Group(y)
    well = summary.usable & (2 * a.count >= a.size) & (2 * b.count >= b.size)
    pooled = well & a.varies & b.varies
    if not pooled.any():
        return summary

    # The log of a sample variance has the bias digamma(h) - log h and the variance trigamma(h).
    logs, chance = [], 0.0
    for group in (a, b):
        h = (group.count[pooled] - 1) / 2
        logs.append(np.log(group.variance[pooled]) - special.digamma(h) + np.log(h))
        chance += special.polygamma(1, h).mean()
    log_ratios = logs[0] - logs[1]
    spread = np.sqrt(max(log_ratios.var() - chance, 0))

    local_df = summary.local_df.copy()
    local_df[well] = np.minimum(
        _satterthwaite(np.exp(log_ratios.mean() - 1.5 * spread), a.count[well], b.count[well]),
        _satterthwaite(np.exp(log_ratios.mean() + 1.5 * spread), a.count[well], b.count[well]),
    )
    return replace(summary, local_df=local_df)


def _satterthwaite(ratio, first_count, second_count):
    first, second = ratio / first_count, 1 / second_count
    return (first + second) ** 2 / (first**2 / (first_count - 1) + second**2 / (second_count - 1))
