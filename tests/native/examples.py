"""What every example must do: print Python's band for curves on its standard input."""

import io
import warnings

import numpy as np

import fairband as fb

from .tools import EXAMPLES, run


def as_text(x):
    rows = (
        " ".join("NaN" if np.isnan(value) else repr(value) for value in row) for row in x.tolist()
    )
    return f"{x.shape[0]} {x.shape[1]}\n" + "\n".join(rows) + "\n"


def shipped_curves():
    return np.loadtxt(EXAMPLES / "curves.txt", skiprows=1)


def complete_curves():
    return np.random.default_rng(0).normal(0.2, 1, (37, 53)).cumsum(axis=1)


def curves_with_a_gap():
    x = complete_curves()
    x[:9, 40:] = x[3:, 20] = np.nan
    return x


def assert_is_pythons_band(printed, x):
    with warnings.catch_warnings(action="ignore", category=fb.BandWarning):
        band = fb.mean_band(x, intervals=3)
    expected = np.column_stack([band.lower, band.upper, band.test().pvalues])
    np.testing.assert_allclose(np.loadtxt(io.StringIO(printed)), expected, rtol=1e-6)


def check_example(*command, **variables):
    for x in (shipped_curves(), complete_curves(), curves_with_a_gap()):
        assert_is_pythons_band(run(*command, stdin=as_text(x), **variables).stdout, x)
    x = complete_curves()
    x[4, 2] = np.inf
    refused = run(*command, stdin=as_text(x), check=False, **variables)
    assert refused.returncode == 1
    assert "curve 4 at point 2" in refused.stderr
