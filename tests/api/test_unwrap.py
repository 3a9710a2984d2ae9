"""Angles on one turn."""

import warnings

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fairband as fb

pytestmark = pytest.mark.filterwarnings("error::fairband.BandWarning")

GRID = np.linspace(0, 100, 41)


def angles(n, mean, seed, spread=10.0):
    return mean + spread * fb.simulate.sample(n, grid=GRID / 100, rng=seed) / deviation()


def deviation():
    return fb.simulate.sample(2000, grid=GRID / 100, rng=0).std(axis=0)


@settings(max_examples=40)
@given(
    seed=st.integers(0, 10**6),
    start=st.floats(-720, 720),
    turns=st.floats(-3, 3),
    cut=st.sampled_from([0, -180]),
    period=st.sampled_from([360, 2 * np.pi, 180, 24]),
    holes=st.sampled_from([0, 0.3]),
)
def test_wrapping_is_undone_up_to_one_common_turn(seed, start, turns, cut, period, holes):
    truth = angles(12, start + 3.6 * turns * GRID, seed, spread=20) * period / 360
    truth[np.random.default_rng(seed).random(truth.shape) < holes] = np.nan
    low = cut * period / 360
    result = fb.unwrap((truth - low) % period + low, period)

    assert_array_equal(np.isnan(result), np.isnan(truth))
    moved = (result - truth)[~np.isnan(truth)] / period
    assert_allclose(moved, np.round(moved[0]), atol=1e-9)
    assert_array_equal(fb.unwrap(result, period), result)
    assert_array_equal(fb.unwrap(truth, period), truth)


def test_each_value_is_within_half_a_turn_of_scipys_circular_mean():
    x = np.random.default_rng(1).uniform(0, 360, (30, 9))
    with pytest.warns(fb.BandWarning, match="fill nearly the whole circle") as said:
        result = fb.unwrap(x)
    assert said[0].message.code == "scattered_angles"
    mean = np.unwrap(stats.circmean(x, high=360, axis=0), period=360)
    turn = np.round(np.mean(result - mean) / 360)
    assert np.abs(result - mean - 360 * turn).max() <= 180


def test_a_point_without_values_is_bridged():
    x = np.array([[350, np.nan, 10], [352, np.nan, 12], [354, np.nan, 14]])
    assert_array_equal(np.diff(fb.unwrap(x)[:, ::2]), 20)
    assert np.isnan(fb.unwrap(np.full((2, 3), np.nan))).all()


def test_two_samples_come_onto_one_turn_and_apart_they_warn():
    x, y = angles(10, 345, 1), angles(12, 372, 2)
    first = fb.unwrap(x % 360)
    with pytest.warns(fb.BandWarning, match="wrap around at 360"):
        fb.difference_band(first, fb.unwrap(y % 360), skew=False)
    band = fb.difference_band(first, fb.unwrap(y % 360, near=first), skew=False)
    assert_allclose(band.estimate, x.mean(0) - y.mean(0))


def test_curves_that_differ_by_360_only_in_places_are_no_angles():
    fb.difference_band(angles(10, 3.6 * GRID, 1), angles(10, 0, 2), skew=False)


def test_differences_of_pairs_come_near_zero_wherever_the_subjects_point():
    before = np.random.default_rng(1).uniform(0, 360, (15, 1)) + angles(15, 0, 1)
    change = angles(15, -40, 2)
    assert_allclose(fb.unwrap((before + change) % 360 - before % 360, near=0), change)


def test_opposite_groups_warn_together_and_are_right_one_by_one():
    x, y = angles(20, 0, 1), angles(8, 175, 2)
    with pytest.warns(fb.BandWarning, match="one by one"):
        fb.unwrap(np.vstack([x, y]) % 360)
    first = fb.unwrap(x % 360, near=0)
    assert_allclose(first, x)
    assert_allclose(np.cos(np.radians(fb.unwrap(y % 360, near=first) - y)), 1)
    assert np.ptp(fb.unwrap(y % 360, near=first) - y) < 1e-9


def test_widely_spread_gaussian_angles_seldom_warn():
    samples = angles(20 * 500, 0, 3, spread=45).reshape(500, 20, -1)
    with warnings.catch_warnings(record=True, action="always") as said:
        for x in samples:
            fb.unwrap(x % 360)
    assert 0 < len(said) <= 0.025 * len(samples)


def test_containers_keep_their_labels_and_the_input_is_untouched():
    truth = angles(6, 10, 1)
    frame = pd.DataFrame(truth % 360, index=list("abcdef"), columns=pd.Index(GRID, name="cycle"))
    expected = pd.DataFrame(truth, frame.index, frame.columns)
    pd.testing.assert_frame_equal(fb.unwrap(frame), expected)
    pd.testing.assert_frame_equal(fb.unwrap(frame.T, axis=1, near=expected.T), expected.T)
    pd.testing.assert_series_equal(fb.unwrap(frame.loc["a"], near=0), expected.loc["a"])
    xr.testing.assert_allclose(fb.unwrap(xr.DataArray(frame)), xr.DataArray(expected))
    assert_array_equal(frame, truth % 360)
    with pytest.raises(ValueError, match="different orders"):
        fb.unwrap(frame, near=expected.iloc[:, ::-1])


def test_each_component_has_its_own_mean():
    truth = np.stack([angles(6, 0, 1), angles(6, 170, 2)], axis=2)
    assert_allclose(fb.unwrap(truth % 360, near=truth), truth)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"period": 0}, ValueError, "positive size of one turn"),
        ({"period": np.nan}, ValueError, "positive size of one turn"),
        ({"period": np.ones((3, 4))}, TypeError, "near=x"),
        ({"x": [[1, np.inf]]}, ValueError, "x holds inf"),
        ({"x": 5.0}, ValueError, "one or more curves"),
        ({"near": np.ones(5)}, ValueError, "share one grid"),
        ({"near": np.nan}, ValueError, "no point at which both"),
    ],
)
def test_bad_input_is_named(arguments, error, message):
    with pytest.raises(error, match=message):
        fb.unwrap(**{"x": np.ones((3, 4))} | arguments)


def test_coupling_angles(shared):
    table = pd.read_csv(shared / "cases/experiments/coupling_angles.csv", index_col=["id", "group"])
    means = fb.unwrap(table).groupby("group").mean().mean(axis=1)
    assert means["hs"] - means["pro"] == pytest.approx(-28.4, abs=0.05)
