"""The paper's other bands and interval-wise testing, against their definitions in NumPy."""

import itertools

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import integrate, stats

import fairband as fb

GRID = np.linspace(0, 1, 21)
X = fb.simulate.sample(10, grid=GRID, rng=0)
Y = 2 * fb.simulate.sample(14, grid=GRID, rng=1)
METHODS = ["fair", "narrowest", "pointwise", "gkf", "multiplier", "parametric", "ellipsoid"]


def seeded(method):
    return {"method": method, **({"rng": 1} if method in ("multiplier", "parametric") else {})}


def all_signs(n):
    return np.array(list(itertools.product([1, -1], repeat=n)))


def test_pointwise_is_the_t_interval():
    band = fb.mean_band(X, method="pointwise")
    scipy = stats.ttest_1samp(X, 0.1)
    assert_allclose([band.lower, band.upper], scipy.confidence_interval(), rtol=1e-9)
    assert_allclose(band.test(0.1).pvalues, scipy.pvalue, rtol=1e-9)
    assert "not adjusted" in str(band.test())


def test_gkf_solves_the_kinematic_formula():
    band = fb.mean_band(X, method="gkf")
    (u,) = set(band.critical)
    length = integrate.trapezoid(band.roughness, GRID)
    assert stats.t.sf(u, 9) + length / (2 * np.pi) * (1 + u**2 / 9) ** -4 == pytest.approx(0.025)


@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
def test_multiplier_enumerates_all_sign_patterns(alternative):
    flipped = all_signs(10)[:, :, None] * (X - X.mean(0))
    t = flipped.mean(1) / stats.sem(flipped, axis=1)
    t = abs(t) if alternative == "two-sided" else t
    band = fb.mean_band(X, method="multiplier", shares=[1, 3], alternative=alternative)
    for points, share, inside in ((np.s_[:11], 0.25, 0), (np.s_[10:], 0.75, -1)):
        maxima = t[:, points].max(1)
        expected = np.quantile(maxima, 1 - 0.05 * share, method="inverted_cdf")
        assert band.critical[inside] == pytest.approx(expected)
    assert band.critical[10] == band.critical.max()
    assert band.local_level(0, 0.5) == pytest.approx(0.9875)


@pytest.mark.parametrize("equal_var", [False, True])
def test_multiplier_studentises_two_samples_anew(equal_var):
    curves = fb.simulate.sample(17, grid=GRID[:3], rng=1)
    x, y = curves[:8], 2 * curves[8:]
    flipped = all_signs(17)[::2, :, None] * np.vstack([x - x.mean(0), y - y.mean(0)])
    t = stats.ttest_ind(flipped[:, :8], flipped[:, 8:], axis=1, equal_var=equal_var).statistic
    options = {"method": "multiplier", "intervals": 1, "n_resamples": 2**17}
    band = fb.difference_band(x, y, equal_var=equal_var, **options)
    assert_allclose(band.critical, np.quantile(abs(t).max(1), 0.95, method="inverted_cdf"))


def test_random_signs_approach_the_enumeration():
    x = fb.simulate.sample(17, grid=GRID, rng=2)
    drawn, exact = (
        fb.mean_band(x, method="multiplier", intervals=1, n_resamples=count, rng=0)
        for count in (100_000, 2**17)
    )
    level = exact.test(drawn.upper).pvalue
    assert abs(level - 0.05) < 4 * np.sqrt(0.05 * 0.95 / 100_000)


@pytest.mark.parametrize("n", [10, 130])
def test_parametric_is_the_quantile_of_the_gaussian_maximum(n):
    x = fb.simulate.sample(n, grid=GRID, rng=3)
    draws = np.random.default_rng(0).multivariate_normal(np.zeros(21), np.corrcoef(x.T), 100_000)
    options = {"method": "parametric", "intervals": 1, "n_resamples": 100_000, "rng": 0}
    for band in (
        fb.mean_band(x, **options),
        fb.estimate_band(x[0], covariance=np.cov(x.T), **options),
    ):
        rate = (abs(draws) > band.critical).any(1).mean()
        assert abs(rate - 0.05) < 4 * np.sqrt(2 * 0.05 * 0.95 / 100_000)


@pytest.mark.parametrize("n", [10, 60])
def test_ellipsoid(n):
    x = fb.simulate.sample(n, "cov2", grid=GRID, rng=4)
    values, vectors = np.linalg.eigh(np.cov(x.T) / n)
    roots = np.sqrt(np.where(values > 1e-12 * values[-1], values, 0))
    scale = 2 * values.sum() / roots.sum()
    radius = stats.gamma.isf(0.05, roots.sum() / scale, scale=scale)
    for band in (
        fb.mean_band(x, method="ellipsoid"),
        fb.estimate_band(x.mean(0), covariance=np.cov(x.T) / n, method="ellipsoid"),
        fb.regression_band(x, np.ones(n), [1], method="ellipsoid"),
    ):
        assert_allclose(band.upper - band.estimate, np.sqrt(radius * vectors**2 @ roots), rtol=1e-6)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("alpha", [0.01, 0.05, 0.2])
@pytest.mark.parametrize("two_samples", [False, True])
def test_every_method_can_be_tested_and_stored(method, alpha, two_samples):
    def make(**options):
        options |= seeded(method)
        return fb.difference_band(X, Y, **options) if two_samples else fb.mean_band(X, **options)

    band, other = fb.Band.from_json(make().to_json()), make(confidence_level=1 - alpha)
    for nudge in (0.5, 0.9999, 1.0001, -3):
        null = band.estimate + nudge * other.critical * other.stderr
        assert_array_equal(band.test(null).pvalues <= alpha, abs(nudge) > 1)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_passes_over_a_pinned_point_and_an_empty_curve(method):
    x = np.vstack([np.full(21, np.nan), X - X[:, :1]])
    with pytest.warns(fb.BandWarning) as caught:
        band = fb.mean_band(x, **seeded(method))
    assert [str(w.message)[:15] for w in caught] == ["dropped 1 curve", "1 grid point un"]
    assert band.lower[0] == band.upper[0] == 0
    assert np.isfinite(band.test().pvalues[1:]).all()


@pytest.mark.parametrize("method", ["multiplier", "parametric"])
def test_the_same_rng_gives_the_same_band(method):
    def critical(rng):
        return fb.mean_band(Y, method=method, n_resamples=2000, rng=rng).critical

    assert_array_equal(critical(5), critical(np.random.default_rng(5)))
    assert not np.array_equal(critical(5), critical(6))
    assert not np.array_equal(critical(None), critical(None))


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (X[:5], {"method": "multiplier", "intervals": 1}, "too few curves.*takes 6 curves"),
        (X[:7], {"method": "multiplier"}, "too few curves.*takes 8 curves"),
        (Y, {"method": "multiplier", "n_resamples": 78}, "n_resamples=78 is too few.*at least 79"),
        (Y, {"method": "parametric", "n_resamples": 10**9}, "n_resamples must lie between"),
        (X, {"method": "multiplier", "shape": "linear"}, "cannot honour shape"),
        (X, {"method": "parametric", "dist": "normal"}, "cannot honour dist"),
        (X, {"method": "gkf", "dist": "normal"}, "cannot honour a dist"),
        (X, {"method": "gkf", "intervals": 2}, "no local guarantee"),
        (X, {"method": "pointwise", "intervals": [0, 0.5, 1]}, "no local guarantee"),
        (X, {"method": "pointwise", "roughness": "adjacent"}, "cannot honour roughness"),
        (X, {"method": "ellipsoid", "intervals": 4}, "no local guarantee"),
        (X, {"method": "ellipsoid", "alternative": "less"}, "one-sided"),
        (X, {"method": "narrowest", "shares": [1, 2]}, "cannot honour shares"),
        (X, {"rng": 1}, "cannot honour rng"),
        (X, {"n_resamples": 100}, "cannot honour n_resamples"),
        (np.where(X > 2, np.nan, X), {"method": "multiplier"}, "need complete curves"),
        (np.where(X > 2, np.nan, X), {"method": "ellipsoid"}, "need complete curves"),
    ],
)
def test_what_a_method_cannot_honour(x, options, message):
    with pytest.raises(ValueError, match=message):
        fb.mean_band(x, **options)


@pytest.mark.parametrize("method", ["pointwise", "gkf", "ellipsoid"])
def test_no_local_level_without_a_local_guarantee(method):
    with pytest.raises(ValueError, match="has no local level"):
        fb.mean_band(X, method=method).local_level(0, 0.5)


def adjusted_by_brute_force(observed, drawn, wrap):
    points = observed.size
    pvalues = np.zeros(points)
    for start, length in itertools.product(range(points), range(1, points + 1)):
        if wrap or start + length <= points:
            run = np.arange(start, start + length) % points
            pvalue = np.mean(drawn[:, run].sum(1) >= observed[run].sum() * (1 - 1e-10))
            pvalues[run] = np.maximum(pvalues[run], pvalue)
    return pvalues


@pytest.mark.parametrize("wrap", [True, False])
@pytest.mark.parametrize("seed", range(4))
def test_interval_wise_test_by_brute_force(wrap, seed):
    rng = np.random.default_rng(seed)
    null = rng.normal(size=9)
    x = rng.normal(size=(9, 9)) + null + rng.choice([0, 0, 1.5], 9)
    result = fb.interval_wise_test(x, null=null, wrap=wrap)
    drawn, observed = (all_signs(9) @ (x - null)) ** 2, (x - null).sum(0) ** 2
    assert result.n_resamples == 512
    assert_allclose(result.pvalues, adjusted_by_brute_force(observed, drawn, wrap))
    assert_allclose(result.unadjusted, (drawn >= observed * (1 - 1e-10)).mean(0))

    both = np.vstack([x[:5] - null, rng.normal(size=(6, 9))])
    splits = np.array([np.isin(range(11), first) for first in itertools.combinations(range(11), 5)])
    drawn = (np.where(splits, 1 / 5, -1 / 6) @ both) ** 2
    result = fb.interval_wise_test(x[:5], both[5:], null=null, wrap=wrap)
    assert result.n_resamples == 462
    assert_allclose(result.pvalues, adjusted_by_brute_force(drawn[0], drawn, wrap))


@pytest.mark.parametrize("y", [None, Y[:8]])
def test_random_permutations_approach_the_enumeration(y):
    x = Y + 0.7 if y is None else X + 0.7
    exact = fb.interval_wise_test(x, y, n_resamples=50_000)
    drawn = fb.interval_wise_test(x, y, n_resamples=10_000, rng=0)
    assert drawn.n_resamples == 10_000 < exact.n_resamples < 50_000
    assert_allclose(drawn.pvalues, exact.pvalues, atol=4 * 0.5 / 100)
    assert_array_equal(
        drawn.pvalues, fb.interval_wise_test(x, y, n_resamples=10_000, rng=0).pvalues
    )


def test_interval_wise_test_refuses():
    with pytest.raises(ValueError, match="complete curves are needed"):
        fb.interval_wise_test(np.where(X > 2, np.nan, X))
    with pytest.raises(ValueError, match="n_resamples"):
        fb.interval_wise_test(X, n_resamples=0)
    with pytest.raises(ValueError, match="2 to 5000 points"):
        fb.interval_wise_test(np.ones((3, 6000)))
