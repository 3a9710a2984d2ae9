"""The skew band's properties, the warning's rates, and the remedies where the default fails."""

import warnings
from functools import partial

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb
from method.test_coverage import (
    BATCH,
    assert_exceeds_level,
    assert_holds_level,
    each,
    population,
)

pytestmark = pytest.mark.filterwarnings("ignore:.*unusable")

MIRRORED = {"two-sided": "two-sided", "greater": "less", "less": "greater"}


@pytest.fixture(scope="module")
def emg_table(shared):
    return pd.read_csv(shared / "data" / "emg_walking.csv", index_col=[0, 1, 2])


@pytest.fixture(scope="module")
def emg(emg_table):
    return emg_table.to_numpy()[:, ::2]


@pytest.fixture(scope="module")
def lognormal():
    return np.exp(0.6 * population("gait", False))


def pick(rng, curves, n, samples=BATCH):
    return curves[rng.integers(len(curves), size=(samples, n))]


@st.composite
def cases(draw):
    """A design with its options, and its skewed samples."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32 - 1)))
    x, y = np.exp(fb.simulate.sample(34, grid=np.linspace(0, 1, 19), rng=rng)).reshape(2, 17, -1)
    x[rng.random(x.shape) < draw(st.sampled_from([0, 0.2]))] = np.nan
    pooled = partial(fb.difference_band, equal_var=True)
    designs = [(fb.mean_band, x), (fb.paired_band, x, -y), (fb.difference_band, x, y[:9])]
    function, *samples = draw(st.sampled_from([*designs, (pooled, y[:12], x)]))
    methods = [{}, {"intervals": 1}, {"shares": [1, 3]}, {"method": "bonferroni"}]
    options = draw(st.sampled_from(methods)) | {"alternative": draw(st.sampled_from([*MIRRORED]))}
    return partial(function, **options), samples


examples = settings(max_examples=30)


@examples
@given(case=cases())
def test_negating_the_data_mirrors_the_band(case):
    make, samples = case
    band = make(*samples, skew=True)
    mirror = make(*(-x for x in samples), skew=True, alternative=MIRRORED[band.alternative])
    assert_allclose([mirror.upper, mirror.lower], [-band.lower, -band.upper], rtol=1e-12)
    assert_allclose(mirror.skewness, -band.skewness, rtol=1e-12)
    assert_allclose(mirror.test(-1).pvalues, band.test(1).pvalues, rtol=1e-9)


@examples
@given(case=cases(), scale=st.sampled_from([1e-80, 0.3, 1e80]), shift=st.sampled_from([0, -1e5]))
def test_units_do_not_move_the_bend(case, scale, shift):
    make, samples = case
    band, moved = (
        make(*samples, skew=True),
        make(*(scale * (x + shift) for x in samples), skew=True),
    )
    assert_allclose(moved.stderr, scale * band.stderr, rtol=1e-8)
    assert_allclose(moved.critical_lower, band.critical_lower, rtol=1e-8)
    assert_allclose(moved.critical_upper, band.critical_upper, rtol=1e-8)


@examples
@given(case=cases())
def test_it_holds_the_unbent_band_which_is_the_default(case):
    make, samples = case
    bent, default, blind = (make(*samples, skew=skew) for skew in (True, None, False))
    assert np.all(bent.lower <= default.lower)
    assert np.all(bent.upper >= default.upper)
    assert_array_equal(bent.critical, default.critical)
    assert_array_equal([default.lower, default.upper], [blind.lower, blind.upper])
    assert_array_equal([default.critical_lower, default.critical_upper], [default.critical] * 2)
    assert_array_equal(default.skewness, bent.skewness)
    assert np.isnan(blind.skewness).all()
    assert (bent.skew, default.skew, blind.skew) == (True, False, False)


@examples
@given(case=cases(), alpha=st.sampled_from([0.01, 0.2]))
def test_a_pvalue_is_the_level_at_which_the_bent_limit_meets_the_null(case, alpha):
    make, samples = case
    band, other = make(*samples, skew=True), make(*samples, skew=True, confidence_level=1 - alpha)
    for limit in (other.lower, other.upper):
        if np.isfinite(limit).all():
            assert_allclose(band.test(limit).pvalues, alpha, rtol=1e-4)


def test_the_worked_value(emg_table):
    band = fb.mean_band(emg_table.xs("TA", level="muscle").to_numpy(), skew=True, intervals=1)
    assert band.skewness.mean() == pytest.approx(0.830542, abs=5e-7)
    assert_allclose((band.estimate - band.lower) / band.stderr, 4.460213, rtol=1e-6)
    assert_allclose((band.upper - band.estimate) / band.stderr, 8.562201, rtol=1e-6)


def warning_rate(function, remedy, stack):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        each(function, stack, intervals=1)
    messages = [str(warning.message) for warning in caught]
    assert all("the curves are skewed" in text and remedy in text for text in messages)
    return len(messages) / len(stack)


remedies = pytest.mark.parametrize(
    ("function", "remedy"),
    [(fb.mean_band, "skew=True"), (fb.prediction_band, "method='conformal'")],
    ids=["mean", "prediction"],
)


@remedies
@pytest.mark.parametrize("n", [10, 20])
@pytest.mark.parametrize("process", ["cov1", "wiggly", "rank one"])
def test_few_gaussian_samples_are_called_skewed(function, remedy, n, process):
    curves = population("cov1" if process == "rank one" else process, False)
    curves = curves[:, :1] * [1, 2, 3] if process == "rank one" else curves
    stack = pick(np.random.default_rng(0), curves, n, 1000)
    assert warning_rate(function, remedy, stack) <= 0.1


@remedies
@pytest.mark.parametrize("n", [10, 20])
def test_nearly_all_emg_samples_are(function, remedy, n, emg):
    stack = pick(np.random.default_rng(0), emg, n, 400)
    assert warning_rate(function, remedy, stack) >= 0.95
    assert warning_rate(partial(function, skew=False), remedy, stack[:5]) == 0


def means(curves, n):
    truth = curves.mean(axis=0)

    def trial(rng, **options):
        plan = fb.Plan(np.arange(truth.size), **options)
        return [plan.mean_bands(pick(rng, curves, n))], truth

    return trial


def new_curves(curves, n):
    def trial(rng, **options):
        stack = pick(rng, curves, n + 1)
        return each(fb.prediction_band, stack[:, 1:], **options), stack[:, 0]

    return trial


def test_the_mean_of_emg_curves(emg):
    assert_exceeds_level(means(emg, 10), 0.20658, [49.03], 300)
    assert_holds_level(means(emg, 10), 0.21291, [2.48, 0.22, 1.26, 0.53, 0.86], skew=True)
    assert_holds_level(means(emg, 20), 0.12087, [2.49], skew=True, intervals=1)


def test_the_mean_of_lognormal_curves(lognormal):
    assert_exceeds_level(means(lognormal, 20), 0.57483, [22.87], 300)
    assert_holds_level(means(lognormal, 20), 0.58194, [1.84, 0.46, 0.60, 0.58, 0.58], skew=True)


def test_two_groups_skewed_in_opposite_ways(lognormal):
    def trial(rng, **options):
        x, y = pick(rng, lognormal, 12), -pick(rng, lognormal, 20)
        return each(fb.difference_band, x, y, **options), 2 * lognormal.mean(axis=0)

    assert_exceeds_level(trial, 1.0105, [12.66], 500)
    assert_holds_level(trial, 1.0115, [1.17], 1000, skew=True, intervals=1)


def test_a_new_emg_curve(emg):
    assert_exceeds_level(new_curves(emg, 19), 0.55873, [38.77], 300)
    assert_holds_level(new_curves(emg, 19), 1.6902, [4.04], method="conformal")


def test_a_new_lognormal_curve(lognormal):
    assert_exceeds_level(new_curves(lognormal, 39), 2.4572, [22.87], 300)
    assert_holds_level(
        new_curves(lognormal, 39), 5.7056, [4.04, 2.20, 2.02], method="conformal", intervals=2
    )
