"""The comparison of a fairband result with this package's."""

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from .bands import band

MOMENT_TOLERANCE = 1e-9
SKEWNESS_TOLERANCE = 1e-8
CRITICAL_TOLERANCE = 1e-6


def assert_band_matches(actual, summary, bend=None, **options):
    """Check every array of the band `actual` against the fair band of `summary`, perhaps bent."""
    usable, covered = summary.usable, summary.covered
    assert_array_equal(actual.usable, usable, err_msg="usable")

    def check(name, desired, where, rtol, atol=0.0):
        assert_allclose(getattr(actual, name)[where], desired[where], rtol, atol, err_msg=name)

    spread = summary.stderr[usable].max()
    check("estimate", summary.estimate, covered, MOMENT_TOLERANCE, MOMENT_TOLERANCE * spread)
    check("stderr", summary.stderr, usable, MOMENT_TOLERANCE)
    # A distance taken from 2 - 2 corr loses digits as it shrinks, hence the absolute term.
    floor = MOMENT_TOLERANCE / np.diff(summary.grid).min()
    check("roughness", summary.roughness, slice(None), MOMENT_TOLERANCE, floor)
    if options.get("dist") != "normal":
        check("local_df", summary.local_df, usable, MOMENT_TOLERANCE)
        assert_allclose(actual.df, summary.df, MOMENT_TOLERANCE, err_msg="df")

    expected = band(summary, bend=bend, **options)
    assert actual.shape == expected.threshold.shape
    check("critical", expected.critical, usable, CRITICAL_TOLERANCE)
    assert actual.skew == (bend is not None)
    if bend is not None:
        check("skewness", bend.skewness, slice(None), 0, SKEWNESS_TOLERANCE)
    for name in ("lower", "upper"):
        check(f"critical_{name}", getattr(expected, f"critical_{name}"), usable, CRITICAL_TOLERANCE)
        limit = getattr(expected, name)
        finite = np.isfinite(limit)
        check(name, limit, ~finite, 0)
        check(name, actual.estimate, finite & ~usable, 0)  # No spread: the estimate itself.
        where = finite & usable
        reach = getattr(actual, name)[where] - actual.estimate[where]
        assert_allclose(reach, (limit - summary.estimate)[where], CRITICAL_TOLERANCE, err_msg=name)
