"""Data that are awkward but ordinary, in all the containers that users have."""

import subprocess
import sys
import tracemalloc

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fairband as fb

X = fb.simulate.sample(20, rng=0)
GRID = np.linspace(0, 100, 101)


def assert_same(band, other, rtol=1e-10):
    assert_allclose(band.critical, other.critical, rtol=rtol)
    assert_allclose(band.upper, other.upper, rtol=rtol)


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        np.asfortranarray,
        pd.DataFrame,
        xr.DataArray,
        lambda x: pd.Series(list(x)),
        np.ma.masked_invalid,
        lambda x: x.astype(np.int16),
        lambda x: x.astype(np.float32),
        lambda x: np.asfortranarray(x, np.float32),
        lambda x: x.astype(">f8"),
        lambda x: x.astype(object),
        lambda x: pd.DataFrame(x).astype("Int64"),
        lambda x: np.repeat(np.repeat(x, 2, 0), 3, 1)[::2, ::3],
        lambda x: x[::-1, ::-1].copy()[::-1, ::-1],
        lambda x: np.frombuffer(b"\0" + x.tobytes(), offset=1).reshape(x.shape),
    ],
)
def test_containers(convert):
    x = np.round(X * 1000)
    assert_same(fb.mean_band(convert(x)), fb.mean_band(x))


def test_every_way_to_mark_a_missing_cell():
    holes = np.random.default_rng(0).random(X.shape) < 0.1
    x = np.where(holes, np.nan, X)
    masked = np.ma.array(np.where(holes, np.inf, X), mask=holes)
    for same in (masked, list(masked), np.where(holes, None, X), pd.DataFrame(x).astype("Float64")):
        assert_same(fb.mean_band(same), fb.mean_band(x))


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.parametrize("order", ["C", "F"])
def test_floats_are_read_in_place(dtype, order):
    x = np.asarray(fb.simulate.sample(5000, rng=0), dtype, order)
    paired_band = fb.paired_band  # imported before memory is counted
    tracemalloc.start()
    fb.mean_band(x, GRID)
    paired_band(x[::2], x[1::2])
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < x.nbytes / 20


def test_curves_pinned_at_the_first_point():
    x = X - X[:, :1]
    with pytest.warns(fb.BandWarning, match="1 grid point unusable.*no spread at 0 ") as caught:
        band = fb.mean_band(x, GRID)
    assert [warning.filename for warning in caught] == [__file__]
    assert band.lower[0] == band.upper[0] == band.roughness[0] == 0
    assert (band.lower[1:] < band.upper[1:]).all()
    assert band.contains(np.r_[99, band.estimate[1:]])
    assert np.isnan(band.test().pvalues[0])


@pytest.mark.parametrize(
    ("flat", "shape"),
    [
        (np.s_[:20], "linear"),
        (np.s_[:25], "step"),
        (np.s_[:40], "step"),
        (np.s_[30:70], "linear"),
        (np.s_[45:], "linear"),
    ],
)
def test_a_flat_stretch(flat, shape):
    x = X.copy()
    x[:, flat] = 0.1
    with pytest.warns(fb.BandWarning, match="no spread"):
        band = fb.mean_band(x)
    assert band.shape == shape
    assert_array_equal(band.lower[flat], 0.1)
    assert_array_equal(band.upper[flat], 0.1)
    assert (band.critical < 6).all()
    assert np.isfinite(band.test().pvalues[band.usable]).all()


def test_a_nearly_constant_point_is_as_usable_as_any():
    x = X.copy()
    x[:, 40] = 1 + 1e-9 * x[:, 40]
    assert_allclose(fb.mean_band(x).critical, fb.mean_band(X).critical, rtol=1e-6)


def test_differences_that_are_only_rounding_have_no_spread():
    y = 1e3 * X
    x = y + 0.1
    x[:, 50:] += X[:, 50:]
    with pytest.warns(fb.BandWarning, match="50 grid points"):
        assert_array_equal(fb.paired_band(x, y).usable, np.arange(101) >= 50)


@pytest.mark.parametrize("scale", [1e-130, 1e-10, 1e130])
def test_scale(scale):
    assert_allclose(fb.mean_band(X * scale).upper / scale, fb.mean_band(X).upper, rtol=1e-9)
    design = np.c_[np.ones(20), np.arange(20)]
    scaled = fb.regression_band(X * scale, design, [0, 1])
    assert_allclose(scaled.critical, fb.regression_band(X, design, [0, 1]).critical, rtol=1e-9)


def test_offset():
    x = X + 1e9
    far, near = fb.mean_band(x), fb.mean_band(x - 1e9)
    assert_allclose(far.critical * far.stderr, near.critical * near.stderr, rtol=1e-10)


def test_an_outlying_first_curve_costs_no_digits():
    x = fb.simulate.sample(20_000, rng=0)
    x[0] = 1e7
    assert_allclose(fb.mean_band(x).stderr, stats.sem(x), rtol=1e-12)


@pytest.mark.parametrize("shape", [None, "linear", "step"])
def test_perfectly_correlated_curves(shape):
    x = np.outer(X[:, 0], 2 + np.sin(GRID)) + GRID
    band = fb.mean_band(x, shape=shape)
    assert_allclose(band.critical, stats.t.isf(0.025 / 4, 19), rtol=1e-6)
    assert_allclose(
        band.test(GRID).pvalues,
        min(8 * stats.t.sf(abs(stats.ttest_1samp(X[:, 0], 0).statistic), 19), 1),
        rtol=1e-6,
    )


def test_three_curves_and_two_points():
    band = fb.mean_band(X[:3])
    assert band.df == 2
    assert (np.isfinite(band.critical) & (band.critical > stats.t.isf(0.025, 2))).all()
    assert np.isfinite(fb.mean_band(X[:, :2]).upper).all()


def test_a_large_df_is_close_to_normal_but_not_switched_to_it():
    roughness = fb.estimate_roughness(X)
    excess = fb.critical_values(roughness, df=1e7) / fb.critical_values(roughness) - 1
    assert ((excess > 1e-7) & (excess < 1e-6)).all()


def test_many_intervals():
    for count in (100, 1000):
        band = fb.mean_band(X, intervals=count)
        assert band.shares.size == count
        assert (band.critical < 8).all()


def test_estimate_band_from_each_source():
    band = fb.mean_band(X)
    covariance = np.cov(X.T) / 20
    near = np.where(abs(np.subtract.outer(GRID, GRID)) < 2.5, covariance, np.nan)
    sources = [
        {"covariance": covariance},
        {"covariance": near},
        {"covariance": fb.fragment_covariance(X, max_lag=2).covariance / 19},
        {"covariance": fb.fragment_covariance(X, max_lag=100).covariance / 19},
        {"stderr": band.stderr, "roughness": band.roughness},
        {"replicates": X / np.sqrt(20)},
    ]
    for source in sources:
        assert_same(fb.estimate_band(X.mean(0) + GRID, bias=GRID, df=19, **source), band, 1e-8)
    lag_one = fb.fragment_covariance(X, max_lag=1).covariance / 19
    assert_same(
        fb.estimate_band(X.mean(0), covariance=lag_one, df=19),
        fb.mean_band(X, roughness="adjacent"),
    )
    with pytest.warns(fb.BandWarning, match="pass df=19"):
        fb.estimate_band(X.mean(0), replicates=X)


def test_a_pairwise_covariance_gives_the_papers_roughness():
    x = np.where(np.random.default_rng(0).random(X.shape) < 0.2, np.nan, X)
    pairwise = fb.fragment_covariance(x, max_lag=2)
    band = fb.estimate_band(pairwise.mean, covariance=pairwise.covariance)
    assert_allclose(band.roughness, fb.mean_band(x, fragments="paper").roughness, rtol=1e-8)


def test_float32_rounding_is_no_spread():
    x = (3 + X).astype(np.float32)
    y = x * np.float32(9.81) * np.float32(1 / 9.81)
    y[:, 50:] += X[:, 50:]
    assert (x != y)[:, :50].any()
    ratio, design = y / x, np.c_[np.ones(20), np.arange(20)]
    for make in (
        lambda: fb.paired_band(x, y),
        lambda: fb.mean_band(ratio),
        lambda: fb.regression_band(ratio, design, [1, 0]),
    ):
        with pytest.warns(fb.BandWarning, match="50 grid points"):
            make()


@pytest.mark.parametrize("n", [5, 300, 100_000])
def test_a_model_tells_a_perfect_fit_from_a_small_spread(n):
    rng = np.random.default_rng(0)
    design = np.c_[np.ones(n), rng.uniform(20, 80, n)]
    y = np.c_[np.full(n, 0.1), design @ [3.3, 0.7], 1e9 + 1e-3 * rng.normal(size=(n, 2))]
    with pytest.warns(fb.BandWarning, match="2 grid points"):
        far = fb.regression_band(y, design, [0, 1])
    assert_allclose(far.stderr[2:], fb.regression_band(y[:, 2:] - 1e9, design, [0, 1]).stderr, 1e-3)


def test_knots_meet_the_end_of_a_float32_grid():
    grid = np.linspace(0, 99.9, 1001, dtype=np.float32)
    assert np.isfinite(fb.critical_values(1.0, grid, intervals=[0, 50, 99.9])).all()


def test_pointwise_critical_values():
    assert_allclose(fb.critical_values([3, 4], df=7, method="pointwise"), stats.t.isf(0.025, 7))


def test_only_numpy_is_imported():
    script = (
        "import sys, numpy; before = set(sys.modules); import fairband as fb;"
        "print(fb.mean_band([[1, 2], [2, 5], [4, 1]]).test());"
        "new = {name.partition('.')[0] for name in set(sys.modules) - before};"
        "assert new - sys.stdlib_module_names <= {'fairband', 'numpy'}, new"
    )
    subprocess.run([sys.executable, "-c", script], check=True, capture_output=True)
