"""P-values, regions, local claims and equivalence."""

import math
import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fairband as fb

GRID = np.linspace(0, 100, 41)
MIXTURE = fb.Elliptical.contaminated_normal(0.1, 2.0)


def curves(n, seed, covariance="gait"):
    return fb.simulate.sample(n, covariance, grid=GRID / 100, rng=seed)


def fragments(n, seed):
    starts = np.random.default_rng(seed).integers(-15, 30, size=(n, 1))
    seen = (np.arange(41) >= starts) & (np.arange(41) < starts + 26)
    return np.where(seen, curves(n, seed), np.nan)


def make_band(design, seed, **options):
    x, y = curves(12, seed), curves(12, seed + 1)
    covariates = np.c_[np.ones(12), np.arange(12)]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fb.BandWarning)
        return {
            "mean": lambda: fb.mean_band(x, GRID, **options),
            "few": lambda: fb.mean_band(x[:4], GRID, **options),
            "paired": lambda: fb.paired_band(x, y, GRID, **options),
            "welch": lambda: fb.difference_band(x, 3 * y[:7], GRID, **options),
            "fragments": lambda: fb.mean_band(fragments(25, seed), GRID, **options),
            "regression": lambda: fb.regression_band(x, covariates, [0, 1], GRID, **options),
            "prediction": lambda: fb.prediction_band(x, GRID, **options),
            "estimate": lambda: fb.estimate_band(x[0], GRID, covariance=np.cov(y.T), **options),
        }[design]()


def excludes(band, null):
    return band.usable & ((band.lower > null) | (band.upper < null))


@pytest.mark.filterwarnings("ignore:the test has next to no power")
@settings(max_examples=250)
@given(
    design=st.sampled_from(
        ["mean", "few", "paired", "welch", "fragments", "regression", "prediction", "estimate"]
    ),
    layout=st.sampled_from(
        [
            {},
            {"intervals": 1},
            {"intervals": 7},
            {"shape": "step"},
            {"intervals": [0, 13.7, 80, 100]},
            {"shares": [1, 1.5, 2], "shape": "linear"},
            {"method": "narrowest", "intervals": 3},
            {"method": "pointwise"},
        ]
    ),
    dist=st.sampled_from(["student", "elliptical-t", "normal", MIXTURE]),
    alternative=st.sampled_from(["two-sided", "greater", "less"]),
    seed=st.integers(0, 10**6),
    alpha=st.sampled_from([1e-6, 0.001, 0.02, 0.05, 0.1, 0.3]),
)
def test_a_pvalue_is_at_most_alpha_exactly_where_that_band_excludes_the_null(
    design, layout, dist, alternative, seed, alpha
):
    assume(not (dist is MIXTURE and layout.get("method") == "narrowest" and seed % 4))
    options = {**layout, "dist": dist, "alternative": alternative}
    band = make_band(design, seed, **options)
    other = make_band(design, seed, confidence_level=1 - alpha, **options)
    # A null that hugs the other band's edge, from inside and outside, on both sides.
    nudge = np.random.default_rng(seed).choice([-1.5, -1.001, -0.999, 0.5, 0.999, 1.001], 41)
    null = band.estimate + nudge * other.critical * other.stderr
    result = band.test(null)
    assert_array_equal(result.pvalues <= alpha, excludes(other, null))
    assert_array_equal(result.pvalues <= 0.05, excludes(band, null))
    assert_array_equal(np.isnan(result.pvalues), ~band.usable)
    assert result.pvalue == np.nanmin(result.pvalues)
    assert result.reject == (not band.contains(null)) == bool(result.regions)


@pytest.mark.parametrize("design", ["mean", "few", "fragments", "estimate"])
@pytest.mark.parametrize("options", [{}, {"shape": "step"}, {"method": "narrowest"}])
@pytest.mark.parametrize("alpha", [2.0**-50, 2.0**-20, 0.25])
def test_the_edge_of_a_band_has_that_bands_level(design, options, alpha):
    edge = make_band(design, 1, confidence_level=1 - alpha, **options).upper
    band = make_band(design, 1, **options)
    assert_allclose(band.test(edge).pvalues[band.usable], alpha, rtol=1e-5)


@pytest.mark.parametrize("shape", ["linear", "step"])
@pytest.mark.parametrize(("df", "statistic"), [(None, 12), (None, 35), (20, 1e9), (3, 1e40)])
def test_tiny_pvalues_keep_their_relative_accuracy(shape, df, statistic):
    # With even roughness the linear shape is level, so both have the closed form.
    band = fb.estimate_band(np.full(41, statistic), stderr=1, roughness=8.0, df=df, shape=shape)
    if df is None:
        expected = stats.norm.sf(statistic) + math.exp(-(statistic**2) / 2) / math.pi
    else:
        expected = stats.t.sf(statistic, df) + (1 + statistic**2 / df) ** ((1 - df) / 2) / math.pi
    assert 0 < expected < 1e-30
    assert_allclose(band.test().pvalues, 8 * expected, rtol=1e-5)


@pytest.mark.parametrize("design", ["mean", "fragments", "estimate"])
def test_an_absurd_null_gets_a_tiny_pvalue_promptly(design):
    band = make_band(design, 1)
    assert (band.test(1e300).pvalues[band.usable] < 1e-100).all()


@pytest.mark.parametrize("smooth", [0, 1e-4, 1e-2])
def test_the_default_after_a_smooth_interval_is_step_at_every_level(smooth):
    x = curves(100, 1, "wiggly") * np.where(GRID < 30, smooth, 1) + curves(100, 2)[:, :1]
    for level in (0.5, 0.95, 0.9999):
        band = fb.mean_band(x, confidence_level=level)
        assert band.shape == "step"
        assert_allclose(fb.mean_band(x).test(band.lower).pvalues, 1 - level, rtol=1e-6)


def test_a_one_sided_pvalue_above_a_half_is_one():
    band = make_band("mean", 1, alternative="greater")
    pvalues = band.test(band.estimate - np.linspace(-3, 5, 41) * band.stderr).pvalues
    assert ((pvalues <= 0.5) | (pvalues == 1)).all()
    assert pvalues[0] == 1
    assert pvalues[-1] < 0.05


def test_regions_and_intervals():
    x = curves(16, 2)
    band = fb.mean_band(x, GRID, shares=[1, 2, 3, 4])
    half = band.critical * band.stderr
    # The band's edge clears the null by these amounts; elsewhere it misses by 0.1.
    null = band.lower + 0.1
    null[8:13] = band.lower[8:13] - [0.1, 0.2, 0.9, 0.2, 0.3]
    null[38:] = band.upper[38:] + np.array([-0.1, 0.1, 0.2])
    result = band.test(null)
    above, below = result.regions
    assert (above.sign, below.sign) == (1, -1)
    assert_allclose([above.start, above.stop, below.start, below.stop], [18.75, 31.875, 96.25, 100])
    assert_allclose([above.level, below.level], [0.05 * 0.3, 0.05 * 0.4])
    assert above.pvalue == result.pvalues[8:13].min()
    assert (above.peak, above.peak_estimate) == (25, band.estimate[10])
    assert above.mean_estimate == pytest.approx(x[:, 8:13].mean())
    assert above.cohens_d == pytest.approx(((x.mean(0) - null) / x.std(0, ddof=1))[8:13].mean())
    assert [interval.reject for interval in result.intervals] == [True, True, False, True]
    assert [interval.pvalue <= 0.05 for interval in result.intervals] == [True, True, False, True]
    assert_allclose([interval.share for interval in result.intervals], [0.1, 0.2, 0.3, 0.4])
    assert band.above(null) == (fb.Stretch(above.start, above.stop),)
    assert band.below(null) == (fb.Stretch(below.start, below.stop),)
    assert_allclose(result.statistic * half / band.critical, band.estimate - null)
    assert list(result.to_frame()["sign"]) == [1, -1]
    assert band.test(band.estimate).to_frame().shape == (0, 9)


def test_cohens_d_where_the_design_has_one():
    x, y = curves(9, 1) + 9, 2 * curves(14, 2)
    pooled = np.sqrt((8 * x.var(0, ddof=1) + 13 * y.var(0, ddof=1)) / 21)
    (region,) = fb.difference_band(x, y).test().regions
    assert region.cohens_d == pytest.approx(((x.mean(0) - y.mean(0)) / pooled).mean())
    assert fb.prediction_band(x).test(-99).regions[0].cohens_d is None


def test_a_region_ends_at_an_unusable_point():
    x = curves(12, 1) + 9
    x[3:, 10:13] = np.nan
    with pytest.warns(fb.BandWarning, match="fewer than min_count curves at 25 to 30"):
        regions = fb.mean_band(x, GRID).test().regions
    assert [(region.start, region.stop) for region in regions] == [(0, 22.5), (32.5, 100)]


@pytest.mark.parametrize(
    ("span", "share"),
    [
        ((0, 100), 1),
        ((0, 25), 0.1),
        ((25, 50), 0.2),
        ((24, 51), 0.6),
        ((60, 60), 0.3),
        ((50, 50), 0.2),
    ],
)
def test_local_level(span, share):
    band = fb.mean_band(curves(12, 1), GRID, shares=[1, 2, 3, 4])
    assert band.local_level(*span) == pytest.approx(1 - 0.05 * share)


def test_equivalence():
    band = fb.estimate_band([0, 0.9, 2, -2, 0.2], stderr=0.1, roughness=1.0)
    result = band.equivalence(1)
    expected = ["equivalent", "inconclusive", "different", "different", "equivalent"]
    assert result.verdicts.tolist() == expected
    assert not result.equivalent
    assert band.equivalence([1, 2, 3, 3, 1]).equivalent
    with pytest.warns(fb.BandWarning, match="no variance given"):
        unknown = fb.estimate_band([0, 0, 0], stderr=[0.1, np.nan, 0.1], roughness=1.0)
    assert not unknown.equivalence(1).equivalent
