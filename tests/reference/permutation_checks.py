"""The comparison of a fairband test by rearrangements with this package's."""

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal

from .checks import CRITICAL_TOLERANCE, MOMENT_TOLERANCE

# An exhaustive p-value is a ratio of counts, so only rounding may separate two of them.
COUNT_TOLERANCE = 1e-12


def assert_test_matches(actual, expected, *, confidence_level, intervals, shares=None, tight=True):
    """Check an exhaustive test, or an effect of one, against all its `Rearranged` scores."""
    alpha, usable = 1 - confidence_level, expected.usable
    assert actual.exhaustive
    assert_array_equal(actual.usable, usable, err_msg="usable")

    def check(name, desired, rtol, atol=0.0):
        assert_allclose(getattr(actual, name)[usable], desired[usable], rtol, atol, err_msg=name)

    check("statistic", expected.statistic, MOMENT_TOLERANCE, MOMENT_TOLERANCE)
    check("local_df", expected.local_df, MOMENT_TOLERANCE)
    pvalues = expected.pvalues(intervals, shares, tight)
    assert_allclose(actual.pvalues, pvalues, COUNT_TOLERANCE, err_msg="pvalues")
    check("critical", expected.critical(alpha, intervals, shares, tight), CRITICAL_TOLERANCE)

    draws = expected.draws(intervals, shares)
    assert_allclose(actual.knots, draws.knots, 1e-12)
    assert_allclose(actual.shares, draws.shares, 1e-12)
    lowest, highest = draws.shared_alphas(alpha) if tight else (alpha, alpha)
    assert lowest * (1 - 1e-9) <= actual.shared_alpha <= highest * (1 + 1e-9)
    assert_decisions_agree(actual, expected.grid, alpha)


def assert_decisions_agree(test, grid, alpha):
    """The p-values, the threshold, the regions and the intervals all make the same claims."""
    significant = test.pvalues <= alpha * (1 + COUNT_TOLERANCE)
    beyond = np.abs(test.statistic) > test.critical
    alternative = getattr(test, "alternative", "two-sided")  # An effect has no sides.
    if alternative != "two-sided":
        beyond &= np.sign(test.statistic) == {"greater": 1, "less": -1}[alternative]
    assert_array_equal(beyond, significant, err_msg="beyond the threshold")
    assert test.pvalue == np.nanmin(test.pvalues)
    assert test.reject == significant.any()

    in_regions = np.zeros(len(grid), dtype=bool)
    for region in test.regions:
        inside = (grid >= region.start) & (grid <= region.stop) & significant
        assert region.pvalue == test.pvalues[inside].min()
        in_regions |= inside
        assert significant[(grid > region.start) & (grid < region.stop)].all()
    assert_array_equal(in_regions, significant, err_msg="regions")

    for interval, share in zip(test.intervals, test.shares, strict=True):
        assert interval.level == pytest.approx(min(alpha, test.shared_alpha * share))
        assert interval.reject == (interval.pvalue <= alpha * (1 + COUNT_TOLERANCE))


def assert_within_monte_carlo_error(actual, expected, *counts):
    """Allow shares of `counts` random draws four standard errors, and two draws near 0 or 1."""
    variance = expected * (1 - expected) * sum(1 / count for count in counts)
    slack = 4 * np.sqrt(variance) + 2 / min(counts)
    assert (np.abs(actual - expected) <= slack).all(), f"{actual} against {expected}"


def stretches(grid, flags):
    """The first and last grid point of each run of true flags."""
    edges = np.flatnonzero(np.diff(np.concatenate([[0], flags, [0]])))
    return [(grid[start], grid[stop - 1]) for start, stop in edges.reshape(-1, 2)]
