"""Points with other subjects at each time get Bonferroni's band."""

import numpy as np
import pytest
from scipy import stats

import fairband as fb

DAYS = np.arange(6.0)


def harvested(values):
    """A curve of one point for each value. `values` has a column for each day."""
    days = np.broadcast_to(DAYS, values.shape)
    return fb.from_long(None, days.ravel(), values.ravel()).curves


def in_turns(x, first_point):
    """From that point on, half of the subjects are seen at even points, and half at odd ones."""
    row, point = np.indices(x.shape)
    return np.where((point >= first_point) & ((row + point) % 2 == 1), np.nan, x)


@pytest.mark.parametrize("animals", [3, 4, 12])
def test_one_sample_has_bonferronis_t_intervals(animals):
    values = np.random.default_rng(1).normal(DAYS, 1, (animals, DAYS.size))
    band = fb.mean_band(harvested(values), DAYS, skew=False)
    own = stats.ttest_1samp(values, 0)
    assert band.method == "bonferroni"
    np.testing.assert_allclose([band.lower, band.upper], own.confidence_interval(1 - 0.05 / 6))
    assert band.test(0).pvalue == pytest.approx(6 * own.pvalue.min(), rel=1e-4)
    assert "No curve is seen at two neighbouring points" in " ".join(str(band).split())


@pytest.mark.parametrize("equal_var", [False, True])
def test_two_samples_have_bonferronis_t_tests(equal_var):
    x, y = np.random.default_rng(2).normal(size=(2, 4, DAYS.size))
    x += DAYS
    band = fb.difference_band(harvested(x), harvested(y), DAYS, equal_var=equal_var, skew=False)
    own = stats.ttest_ind(x, y, equal_var=equal_var)
    np.testing.assert_allclose([band.lower, band.upper], own.confidence_interval(1 - 0.05 / 6))
    assert band.test(0).pvalue == pytest.approx(6 * own.pvalue.min(), rel=1e-4)


def test_a_region_ends_at_measured_points():
    values = np.random.default_rng(5).normal(20 * np.isin(DAYS, [2, 3, 4]), 1, (8, DAYS.size))
    band = fb.mean_band(harvested(values), DAYS, skew=False)
    for it in (band, fb.Band.from_json(band.to_json())):
        assert [(region.start, region.stop) for region in it.test(0).regions] == [(2, 4)]


def test_options_that_were_given_are_kept():
    x = harvested(np.random.default_rng(3).normal(size=(6, DAYS.size)))
    halves = fb.mean_band(x, DAYS, intervals=2, skew=False)
    assert (halves.method, halves.knots.tolist()) == ("bonferroni", [0, 2.5, 5])
    assert fb.mean_band(x, DAYS, method="pointwise", skew=False).method == "pointwise"
    assert fb.mean_band(x, DAYS, shape="linear", skew=False).method == "fair"
    with pytest.raises(ValueError, match="no usable point"):
        fb.mean_band(x, DAYS, min_count=7)


def test_batches_that_take_turns_throughout_get_bonferronis_band():
    x = in_turns(fb.simulate.sample(20, rng=4)[:, ::10], first_point=0)
    assert fb.mean_band(x, skew=False).method == "bonferroni"


def test_two_cohorts_end_to_end_keep_the_fair_band():
    x = fb.simulate.sample(20, rng=5)
    x[:10, 50:] = x[10:, :50] = np.nan
    assert fb.mean_band(x, skew=False).method == "fair"


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
def test_batches_that_take_turns_after_a_common_start_keep_the_level():
    grid, rng = np.linspace(0, 1, 101), np.random.default_rng(6)
    x = fb.simulate.sample(3000 * 20, "wiggly", rng=rng)
    bands = fb.Plan(grid, intervals=1).mean_bands(in_turns(x, 2).reshape(3000, 20, -1))
    assert 0.002 < ((bands.lower > 0) | (bands.upper < 0)).any(axis=1).mean() < 0.05
