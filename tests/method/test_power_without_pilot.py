"""Plans from Cohen's d and a smoothness, and power that is owed to points without spread."""

import pickle
import warnings

import numpy as np
import pytest
from scipy import stats

import fairband as fb

GRID = np.linspace(0, 100, 101)
PINCH = np.minimum((100 - GRID) / 5 + 0.03, 1)
SMOOTH = {"fwhm": 20, "grid": GRID, "rng": 1}
CELLS = {("a", "pre"): 0, ("a", "post"): 0, ("b", "pre"): 0, ("b", "post"): 0.8}
MIXED = {"design": "anova", "between": "group", "within": "time", "correlation": 0.6}


def quiet_warning(plan, *args, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        plan(*args, n_samples=200, rng=1, grid=GRID, **options)
    return next((str(it.message) for it in caught if it.message.code == "quiet_points"), None)


@pytest.mark.parametrize(
    ("effect", "options", "df", "noncentrality"),
    [
        (0.6, {"design": "mean"}, 15, 0.6 * 4),
        (0.6, {"design": "paired"}, 15, 0.6 * 4),
        (0.8, {"design": "difference", "equal_var": True}, 30, 0.8 * np.sqrt(8)),
        (CELLS, MIXED | {"equal_var": True}, 30, 0.8 * np.sqrt(8 / 0.8)),
    ],
)
def test_each_point_has_the_power_of_cohens_d(effect, options, df, noncentrality):
    found = fb.power(effect, 16, method="pointwise", n_samples=1000, **options, **SMOOTH)
    exact = stats.nct.sf(stats.t.isf(0.025, df), df, noncentrality)
    assert found.pointwise.mean() == pytest.approx(exact, abs=0.025)


def test_the_width_is_that_of_the_smoothing_kernel():
    places = np.arange(-60, 161)
    kernel = 0.5 ** (
        (2 * (GRID[:, None] - places) / 20) ** 2
    )  # It is a half at 10 from its middle.
    covariance = kernel @ kernel.T / (kernel[0] @ kernel[0])
    given = fb.power(0.6, 16, covariance=covariance, grid=GRID, rng=1, n_samples=4000)
    found = fb.power(0.6, 16, n_samples=4000, **SMOOTH)
    assert found.power == pytest.approx(given.power, abs=3 * np.sqrt(2) * found.error)


def test_the_result_says_what_it_assumed():
    found = pickle.loads(pickle.dumps(fb.sample_size(0.8, n_samples=200, **SMOOTH)))
    assert found.fwhm == 20
    assert "0.8 standard deviations (Cohen's d)" in found.describe()
    assert "smoothness (FWHM) of 20" in found.describe()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"fwhm": 20}, "units of grid, which runs from 0 to 1"),
        ({"fwhm": 0.2, "grid": GRID}, "between 0.5"),
        ({"fwhm": np.nan}, "fwhm"),
        ({"fwhm": 0.2, "covariance": "gait"}, "one of like"),
        ({"fwhm": 0.2, "residuals": "resampled"}, "Gaussian curves only"),
    ],
)
def test_bad_smoothness_is_refused(options, message):
    with pytest.raises(ValueError, match=message):
        fb.power(0.8, 10, **options)


@pytest.mark.parametrize(("scale", "least", "most"), [(1, 0, 0.05), (PINCH, 0.95, 1)])
def test_the_rate_of_the_warning_of_quiet_points(scale, least, most):
    pilots = (scale * fb.simulate.sample(10, rng=seed) for seed in range(20))
    rate = np.mean([quiet_warning(fb.sample_size, 0.8, like=it) is not None for it in pilots])
    assert least <= rate <= most


@pytest.mark.parametrize(
    ("effect", "options"), [(0.8, {}), (0.8, {"design": "difference"}), (CELLS, MIXED)]
)
def test_a_stretch_ends_the_warning(effect, options):
    pilot = PINCH * fb.simulate.sample(15, rng=1)
    advice = quiet_warning(fb.power, effect, 6, like=pilot, **options)
    assert "to 100; without them" in advice
    assert "stretch=" in advice
    assert quiet_warning(fb.power, effect, 6, like=pilot, stretch=(10, 30), **options) is None


def test_an_effect_that_fades_with_the_spread_is_sound():
    pilot = PINCH * fb.simulate.sample(15, rng=1)
    assert quiet_warning(fb.sample_size, 0.8 * PINCH, like=pilot) is None
