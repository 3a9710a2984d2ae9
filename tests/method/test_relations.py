"""Slopes and correlations: against the reference, at worked values, and their level and power."""

import warnings

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fairband as fb
import reference
from reference import relations

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

BANDS = [fb.slope_band, fb.correlation_band]
GRID = np.linspace(0, 1, 21)

band_options = st.fixed_dictionaries(
    {},
    optional={
        "confidence_level": st.sampled_from([0.8, 0.99]),
        "intervals": st.integers(1, 3),
        "shape": st.just("step"),
        "alternative": st.sampled_from(["greater", "less"]),
    },
)


@st.composite
def studies(draw):
    """The arguments of a band. Any variable may have holes, and any curve a constant point."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    n, m = draw(st.integers(9, 30)), draw(st.integers(3, 14))
    holes = draw(st.sampled_from([0, 0, 0.03, 0.15]))

    def variable(is_curve):
        values = np.cumsum(rng.standard_normal((n, m)), axis=1) + rng.normal(3, 2, (n, 1))
        if draw(st.integers(0, 3)) == 0:
            values[:, rng.integers(m - 1)] = 2.5
        values[rng.random((n, m)) < holes] = np.nan
        return np.asarray(values, order=draw(st.sampled_from("CF"))) if is_curve else values[:, -1]

    x = variable(draw(st.booleans()))
    y = variable(True) + draw(st.sampled_from([0, 1, -5])) * np.nan_to_num(x).reshape(n, -1)
    covariates = [variable(is_curve) for is_curve in draw(st.lists(st.booleans(), max_size=2))]
    return (y, x, np.cumsum(rng.uniform(0.2, 2, m))), {
        "covariates": covariates,
        "roughness": draw(st.sampled_from(["central", "adjacent"])),
        "min_count": draw(st.sampled_from([None, 7])),
    }


def summary_of(design, study):
    try:
        summary = design(*study[0], **study[1])
    except reference.RefusalError:
        with pytest.raises(ValueError, match=r"no usable point|at least"):
            fb.slope_band(*study[0], **study[1])
        assume(False)
    assume(summary.df > 3)  # Below that, a linear threshold may not exist.
    return summary


@settings(max_examples=40)
@given(studies(), band_options)
def test_slope_matches_the_reference(study, options):
    summary = summary_of(relations.slope, study)
    band = fb.slope_band(*study[0], **study[1], **options)
    reference.assert_band_matches(band, summary, **options)


@settings(max_examples=40)
@given(studies(), band_options)
def test_correlation_matches_the_reference(study, options):
    summary = summary_of(relations.correlation, study)
    band = fb.correlation_band(*study[0], **study[1], **options)
    usable = summary.usable
    assert_array_equal(band.usable, usable)
    assert_allclose(band.estimate[usable], summary.estimate[usable], atol=1e-10)
    assert_allclose(band.stderr[usable], summary.stderr[usable], 1e-8)
    lower, upper = relations.correlation_limits(
        summary, reference.band(summary, **options).critical
    )
    below, above = band.critical_lower * band.stderr, band.critical_upper * band.stderr
    assert_allclose((band.estimate - below)[usable], lower[usable], atol=1e-6)
    assert_allclose((band.estimate + above)[usable], upper[usable], atol=1e-6)
    assert_allclose(
        band.lower[usable], -1 if band.alternative == "less" else lower[usable], 0, 1e-6
    )
    assert_allclose(
        band.upper[usable], 1 if band.alternative == "greater" else upper[usable], 0, 1e-6
    )


def gaussian(n, rng):
    """Curves with a standard deviation of 1."""
    return rng.standard_normal((n, GRID.size)) @ FACTOR.T


_variances, _vectors = np.linalg.eigh(np.exp(-(np.subtract.outer(GRID, GRID) ** 2) / 0.045))
FACTOR = _vectors * np.sqrt(_variances.clip(0))


def related(n, rho, rng):
    x = gaussian(n, rng)
    return rho * x + np.sqrt(1 - rho**2) * gaussian(n, rng), x


@pytest.mark.parametrize("holes", [0, 0.1])
def test_the_slope_on_a_number_is_a_regression_contrast(holes):
    rng = np.random.default_rng(1)
    y, (x, age) = gaussian(20, rng), rng.normal(size=(2, 20))
    y[rng.random(y.shape) < holes] = np.nan
    band = fb.slope_band(y, x, covariates=age)
    expected = fb.regression_band(y, np.column_stack([np.ones(20), age, x]), [0, 0, 1])
    assert_allclose([band.lower, band.upper], [expected.lower, expected.upper], atol=1e-10)


def test_pointwise_pvalues_are_those_of_scipy():
    y, x = related(12, 0.5, np.random.default_rng(1))
    expected = [stats.pearsonr(*pair).pvalue for pair in zip(x.T, y.T, strict=True)]
    for make in BANDS:
        assert_allclose(make(y, x, method="pointwise").test().pvalues, expected, 1e-8)


@pytest.mark.parametrize(
    "options", [{}, {"tight": True}, {"alternative": "greater"}, {"method": "bonferroni"}]
)
def test_a_correlation_is_tested_as_its_limits_say(options):
    rng = np.random.default_rng(2)
    y, x = related(25, np.linspace(-0.9, 0.95, GRID.size), rng)
    y[rng.random(y.shape) < 0.05] = np.nan
    band = fb.correlation_band(y, x, **options)
    assert_allclose(band.test().pvalues, fb.slope_band(y, x, **options).test().pvalues, 1e-8)
    assert_allclose(band.test(band.lower).pvalues, 0.05, 1e-4)
    for null in (-0.6, 0.4):
        excluded = (band.lower > null) | (band.upper < null)
        assert 0 < excluded.sum() < GRID.size
        assert_array_equal(band.test(null).pvalues <= 0.05, excluded)


@pytest.mark.parametrize("unit", [1e-120, 1e120])
def test_units_and_offsets_change_no_correlation(unit):
    y, x = related(15, 0.6, np.random.default_rng(3))
    band = fb.correlation_band((y + 1e4) * unit, (1e4 - x) / unit)
    assert_allclose(band.lower, -fb.correlation_band(y, x).upper, atol=1e-8)


def test_a_correlation_next_to_one_keeps_the_statistic_of_its_slope():
    y, x = related(15, 0, np.random.default_rng(3))
    band = fb.correlation_band(x + 1e-10 * y, x)
    assert band.usable.all()
    assert_allclose(band.test().statistic, fb.slope_band(x + 1e-10 * y, x).test().statistic)


@pytest.mark.parametrize("make", BANDS)
def test_points_with_other_subjects_each_get_bonferronis_band(make):
    values, dose = np.random.default_rng(3).standard_normal((2, 32))
    y = np.where(np.arange(32)[:, None] // 8 == np.arange(4), values[:, None], np.nan)
    band = make(y, dose)
    assert band.method == "bonferroni"
    assert_allclose(band.critical, stats.t.isf(0.025 / 4, 6))


def test_ankle_torque(shared):
    torque = pd.read_csv(shared / "data/ankle_torque.csv", index_col=0)
    extra, normal, grid = torque.to_numpy()[:, :18].T, torque.to_numpy()[:, 18:].T, torque.index
    slope, r = (make(extra, normal, grid, intervals=1) for make in BANDS)
    assert np.trapezoid(slope.roughness, grid) == pytest.approx(13.964084, abs=1e-6)
    assert_allclose([slope.critical, r.critical], 3.644079, atol=1e-6)
    assert_allclose([slope.estimate[100], slope.stderr[100]], [0.886205, 0.091283], atol=1e-6)
    found = [r.estimate[100], r.lower[100], r.upper[100]]
    assert_allclose(found, [0.924596, 0.665582, 0.984826], atol=1e-6)


def test_score(shared):
    table = pd.read_csv(shared / "cases/experiments/score.csv", index_col="id")
    band = fb.correlation_band(table.drop(columns="score"), table["score"])
    assert band.estimate.max() == pytest.approx(0.705, abs=5e-4)
    assert band.grid[band.estimate.argmax()] == 60


@pytest.mark.parametrize("make", BANDS)
@pytest.mark.parametrize(("n", "rho"), [(10, 0), (30, 0.9)])
def test_level_on_gaussian_curves_overall_and_on_each_interval(make, n, rho):
    """With 2000 samples the standard errors are 0.5 % overall, and 0.25 % on an interval."""
    rng, samples = np.random.default_rng(4), 2000
    bands = (make(*related(n, rho, rng), GRID) for _ in range(samples))
    misses = np.array([(band.lower > rho) | (band.upper < rho) for band in bands])
    assert 0.02 < misses.any(axis=1).mean() < 0.06
    for start in range(0, 20, 5):
        assert 0.003 < misses[:, start : start + 6].any(axis=1).mean() < 0.02


def test_a_baseline_curve_keeps_the_level_and_adds_power():
    rng, samples, treated = np.random.default_rng(5), 1000, np.arange(20) % 2
    counts = np.zeros(3)
    for _ in range(samples):
        after, before = related(20, 0.9, rng)
        after += 0.8 * treated[:, None]
        adjusted = fb.slope_band(after, treated, covariates=before)
        plain = fb.slope_band(after, treated)
        counts += [not adjusted.contains(0.8), not adjusted.contains(0), not plain.contains(0)]
    missed, power, plain_power = counts / samples
    assert 0.015 < missed < 0.06
    assert power > 0.9
    assert plain_power < 0.5


def warns(make, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as said:
        make(*arguments, **options)
    return any(it.message.code == "long_tails" for it in said)


@pytest.mark.parametrize("make", BANDS)
@pytest.mark.parametrize("n", [10, 40])
def test_gaussian_samples_seldom_warn_even_if_all_points_move_as_one(make, n):
    rng = np.random.default_rng(6)
    samples = rng.standard_normal((2000, 2, n, 1)) * [1, 2, 3]
    assert 0.01 < np.mean([warns(make, y, x) for y, x in samples]) <= 0.1


@pytest.mark.parametrize("make", BANDS)
def test_gaussian_groups_of_unequal_size_seldom_warn(make):
    samples = np.random.default_rng(6).standard_normal((2000, 40, 1)) * [1, 2, 3]
    assert 0.01 < np.mean([warns(make, y, np.arange(40) < 8) for y in samples]) <= 0.1


@pytest.mark.parametrize("make", BANDS)
def test_long_tails_warn_and_the_advice_restores_the_level(make):
    rng, samples = np.random.default_rng(7), 500
    counts = np.zeros(4)
    for _ in range(samples):
        y, x = np.exp(1.2 * np.array(related(25, 0, rng)))
        ranks = stats.rankdata([y, x], axis=1)
        missed = [not make(*data).contains(0) for data in ((y, x), np.log([y, x]), ranks)]
        counts += [warns(make, y, x), *missed]
    warned, missed, after_logarithms, after_ranks = counts / samples
    assert warned > 0.9
    assert missed > 0.1
    assert 0.01 < after_logarithms < 0.07
    assert 0.005 < after_ranks < 0.07
    assert not warns(make, y, x, skew=False)


def test_a_spread_that_changes_with_x_warns_where_it_narrows_the_band():
    def rate(first, second, factor):
        rng, group = np.random.default_rng(8), np.repeat([1, 0], [first, second])
        spread = np.where(group, factor, 1)[:, None]
        samples = (spread * gaussian(group.size, rng) for _ in range(200))
        return np.mean([warns(fb.slope_band, y, group) for y in samples])

    assert rate(10, 30, 3) > 0.9
    assert rate(20, 20, 3) < 0.1
    # This band is too wide. Its mixed spreads can still pass for long tails.
    assert rate(30, 10, 3) < 0.25


@pytest.mark.parametrize("make", BANDS)
def test_the_warning_does_not_depend_on_the_slope(make):
    rng = np.random.default_rng(9)
    samples = [np.exp(0.45 * np.array(related(20, 0, rng))) for _ in range(60)]
    said = [warns(make, y, x) for y, x in samples]
    assert 0 < sum(said) < len(samples)
    assert [warns(make, y + 5 * x, x) for y, x in samples] == said
