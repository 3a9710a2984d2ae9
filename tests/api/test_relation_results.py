"""The arguments of slopes and correlations, their awkward data, and their results."""

import json
import pickle

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb

pytestmark = pytest.mark.filterwarnings("error::fairband.BandWarning")

N, M = 24, 15
GRID = np.linspace(0, 70, M)
IDS = [f"s{i}" for i in range(N)]
X, NOISE, BASELINE = fb.simulate.sample(3 * N, grid=GRID / 70, rng=1).reshape(3, N, M)
Y = X * np.linspace(0, 3, M) + NOISE
AGE, MASS = np.random.default_rng(1).normal(size=(2, N))

both = pytest.mark.parametrize("make", [fb.slope_band, fb.correlation_band])


def frame(curves):
    return pd.DataFrame(curves, IDS, pd.Index(GRID, name="time"))


def assert_same(band, expected):
    assert_allclose([band.lower, band.upper], [expected.lower, expected.upper], atol=1e-10)


@both
def test_every_form_of_the_covariates_gives_one_band(make):
    numbers = make(Y, X, GRID, covariates=[AGE, MASS])
    table = pd.DataFrame({"age": AGE, "mass": MASS}, IDS)
    for form in (table, table.to_numpy(), table.to_numpy().tolist(), dict(table)):
        assert_same(make(Y, X, GRID, covariates=form), numbers)
    assert_same(make(Y.T, X.T, GRID, covariates=table, axis=1), numbers)
    assert_same(make(Y, X, GRID, covariates=[AGE, MASS, AGE - MASS, np.ones(N)]), numbers)

    curve = make(Y, AGE, GRID, covariates=[BASELINE])
    for form in (BASELINE, BASELINE.tolist(), frame(BASELINE), xr.DataArray(frame(BASELINE))):
        assert_same(make(Y, AGE[:, None], GRID, covariates=form), curve)
    assert_same(make(Y.T, AGE[None], GRID, covariates=BASELINE.T, axis=1), curve)
    assert_same(make(Y, X, covariates=list(AGE)), make(Y, X, covariates=[AGE]))
    assert_same(make(Y, X, covariates=[]), make(Y, X))


def test_labels_give_the_grid_and_are_matched():
    band = fb.slope_band(Y, frame(X))
    assert_array_equal(band.grid, GRID)
    assert band.grid_name == "time"
    age = pd.Series(AGE, IDS)
    for x, covariates in [
        (age[::-1], None),
        (frame(X)[::-1], None),
        (frame(X).iloc[:, ::-1], None),
        (age, age.to_frame()[::-1]),
        (age, {"mass": age[::-1]}),
        (age, [frame(X).iloc[:, ::-1]]),
    ]:
        with pytest.raises(ValueError, match="same labels in different orders"):
            fb.slope_band(frame(Y), x, covariates=covariates)
    with pytest.raises(ValueError, match="same labels in different orders"):
        fb.slope_band(Y, age, covariates=age[::-1])


def test_covariates_that_may_be_a_curve_or_numbers_are_not_guessed_in_silence():
    y, table = Y[:, :3], pd.DataFrame(BASELINE[:, ::5], columns=["age", "mass", "height"])
    with pytest.raises(ValueError, match=r"pass \[covariates\] for a curve"):
        fb.slope_band(y, AGE, covariates=table)
    with pytest.warns(fb.BandWarning, match="taken as a curve"):
        band = fb.slope_band(y, AGE, covariates=table.to_numpy())
    assert_same(band, fb.slope_band(y, AGE, covariates=[table.to_numpy()]))
    assert fb.slope_band(y, AGE, covariates=list(table.to_numpy().T)).df == band.df - 2


@both
@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"x": AGE[1:]}, ValueError, "give 24 numbers"),
        ({"x": X.T}, ValueError, "transpose x"),
        ({"x": X[0]}, ValueError, "check axis"),
        ({"x": X[:, :2]}, ValueError, "belong in covariates="),
        ({"x": ["a", "b"] * 12}, TypeError, "Code a group as 0 and 1"),
        ({"x": np.full(N, 0.1)}, ValueError, "the same for all subjects"),
        ({"x": np.where(AGE > 0, np.inf, 0)}, ValueError, "x holds inf"),
        ({"x": np.full(N, np.nan)}, ValueError, "at least 3"),
        ({"y": AGE}, ValueError, "pass the curves as y"),
        ({"y": 2 * X + 1}, ValueError, "fit the model exactly"),
        ({"y": np.ones((N, M))}, ValueError, "spread is nil"),
        ({"y": Y[:3], "x": AGE[:3]}, ValueError, "at least 4 curves"),
        ({"y": Y[:5], "x": X[:5], "covariates": [AGE[:5], MASS[:5]]}, ValueError, "drop covar"),
        ({"x": AGE - MASS, "covariates": [AGE, MASS]}, ValueError, "follows from the covariates"),
        ({"covariates": BASELINE[:, 1:]}, ValueError, r"shape \(24, 14\)"),
        ({"covariates": [AGE, MASS[1:]]}, ValueError, r"covariates\[1\] has the shape"),
        ({"covariates": [AGE, np.full(N, np.inf)]}, ValueError, "covariate 1 holds inf"),
        ({"min_count": 25}, ValueError, "lower min_count"),
        ({"skew": True}, ValueError, "cannot honour skew=True"),
        ({"method": "parametric"}, ValueError, "cannot honour method='parametric'"),
        ({"fragments": "paper"}, ValueError, "cannot honour fragments='paper'"),
    ],
)
def test_bad_input_is_named(make, arguments, error, message):
    with pytest.raises(error, match=message):
        make(**{"y": Y, "x": X} | arguments)


def test_a_correlation_refuses_what_lies_outside_its_scale():
    with pytest.raises(ValueError, match="its law follows from the design"):
        fb.correlation_band(Y, X, dist="normal")
    band = fb.correlation_band(Y, X)
    with pytest.raises(ValueError, match="null must lie between -1 and 1"):
        band.test(1)
    with pytest.raises(ValueError, match="margin must be below 1"):
        band.equivalence(5)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
def test_points_without_variation_or_without_residuals_are_unusable(dtype):
    y, x = Y.copy(), X.copy()
    x[:, 0], y[:, 5], y[:, 10] = 0.1, 0.7, 1 - 3 * x[:, 10]
    with pytest.warns(fb.BandWarning, match="3 grid points unusable"):
        slope = fb.slope_band(y.astype(dtype), x.astype(dtype))
    with pytest.warns(fb.BandWarning, match="3 grid points .*no variation in x or in y"):
        r = fb.correlation_band(y.astype(dtype), x.astype(dtype))
    for band, values in ((slope, [np.nan, 0, -3]), (r, [np.nan, np.nan, -1])):
        assert_array_equal(np.flatnonzero(~band.usable), [0, 5, 10])
        assert_allclose([band.lower[::5], band.estimate[::5], band.upper[::5]], [values] * 3, 1e-6)
        assert_array_equal(np.isnan(band.test().pvalues), ~band.usable)
        assert repr(fb.Band.from_json(band.to_json())) == repr(band)
        assert f"no {band.estimand}" in band.plot().get_legend_handles_labels()[1]
    plt.close("all")


@both
def test_a_subject_without_a_number_is_dropped_with_a_warning(make):
    with pytest.warns(fb.BandWarning, match="dropped 1 curve for which y, x or a covariate"):
        band = make(Y, X, covariates=np.r_[np.nan, AGE[1:]])
    assert band.n_curves == N - 1
    assert_same(band, make(Y[1:], X[1:], covariates=AGE[1:]))


@both
def test_both_curves_are_screened(make):
    with pytest.warns(fb.BandWarning, match=r"curve 3 of y \('s3'\) is all zeros"):
        make(frame(Y * (np.arange(N) != 3)[:, None]), AGE)
    with pytest.warns(fb.BandWarning, match=r"curve 3 of x \('s3'\) is all zeros"):
        make(Y, frame(X * (np.arange(N) != 3)[:, None]))
    for y, x in ((Y % 360, X), (Y, X % 360)):
        with pytest.warns(fb.BandWarning, match="wrap around"):
            make(y, x)


@both
@pytest.mark.parametrize("options", [{}, {"tight": True}, {"alternative": "less"}])
def test_stored_bands_answer_as_the_first_did(make, options):
    band = make(Y, X, GRID, covariates=AGE, **options)
    for copy in (pickle.loads(pickle.dumps(band)), fb.Band.from_json(band.to_json())):
        assert (copy.estimand, copy.scale) == (band.estimand, band.scale)
        assert copy.test(0.4).describe() == band.test(0.4).describe()
        assert_array_equal(copy.test(0.4).pvalues, band.test(0.4).pvalues)
    assert fb.mean_band(X, skew=False).estimand == "curve"  # It reuses a dropped band's memory.


@pytest.mark.parametrize("damage", [{"estimate": [2.0] * M}, {"design": "mean"}, {"relation": "r"}])
def test_a_damaged_correlation_is_refused(damage):
    record = json.loads(fb.correlation_band(Y, X).to_json())
    with pytest.raises(ValueError, match="damaged"):
        fb.Band.from_json(json.dumps(record | damage))


def test_the_text_names_the_estimand():
    slope, r = fb.slope_band(Y, X), fb.correlation_band(Y, X, covariates=[AGE, BASELINE])
    assert (slope.estimand, slope.scale) == ("slope", "plain")
    assert (r.estimand, r.scale) == ("correlation", "fisher-z")
    assert "band for the slope of y on x" in repr(slope)
    assert "Test of the partial correlation of y with x against 0.5" in repr(r.test(0.5))
    assert "adjusted for 2 covariates, and its limits were set on Fisher's z" in r.describe()
    assert "Cohen" not in r.test().describe() + slope.test().describe()


def test_equivalence_reads_the_limits_of_a_correlation():
    y, x = fb.simulate.sample(400, rng=2).reshape(2, 200, -1)
    band = fb.correlation_band(y, x)
    reach = np.maximum(band.upper, -band.lower).max()
    assert band.equivalence(reach + 1e-9).equivalent
    assert not band.equivalence(reach - 1e-9).equivalent


@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
def test_the_figures_of_a_correlation_show_its_limits_and_its_threshold(alternative):
    band = fb.correlation_band(Y, X, GRID, alternative=alternative)
    ax = band.plot(null=0)
    assert ax.get_ylabel() == "correlation"
    outline = ax.collections[0].get_paths()[0].vertices[: 2 * M, 1]
    assert_allclose(outline, np.r_[band.lower, band.upper[::-1]])
    assert_allclose(band.plot_diagnostics().axes[1].lines[0].get_ydata(), band.critical)
    plt.close("all")
