"""The warning that curves end early for a reason: when it comes, and that its advice helps."""

import re
import warnings

import numpy as np
import pytest

import fairband as fb

DAYS = np.arange(0.0, 31, 3)
TRUTH = 20 + 10 * DAYS


def tumours(n, rng):
    start, rate = rng.normal(20, 5, (n, 1)), rng.normal(10, 2.5, (n, 1))
    return start + rate * DAYS + rng.normal(0, 3, (n, DAYS.size))


def culled(x, _rng=None):
    """A curve ends with its first value over 250."""
    was_past = np.cumsum(x > 250, axis=1) - (x > 250) > 0
    return np.where(was_past, np.nan, x)


def lost(x, rng):
    return np.where(np.arange(DAYS.size) > rng.integers(2, 16, (len(x), 1)), np.nan, x)


def dropout_warning(make, *args, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        make(*args, **options)
    return next((str(it.message) for it in caught if it.message.code == "dropout"), None)


DESIGNS = {
    "mean": lambda x, _: fb.mean_band(x, DAYS),
    "paired": lambda x, y: fb.paired_band(x, y, DAYS),
    "difference": lambda x, y: fb.difference_band(x, y, DAYS),
    "effect size": lambda x, y: fb.effect_size_band(x, y, DAYS),
    "prediction": lambda x, _: fb.prediction_band(x, DAYS),
    "regression": lambda x, _: fb.regression_band(x, np.ones((len(x), 1)), [1], DAYS),
}


@pytest.mark.parametrize("design", DESIGNS)
@pytest.mark.parametrize(("ending", "least", "most"), [(lost, 0, 0.04), (culled, 0.95, 1)])
def test_the_rate_of_the_warning(design, ending, least, most):
    rng = np.random.default_rng(1)
    samples = ([ending(tumours(20, rng), rng) for _ in "xy"] for _ in range(200))
    rate = np.mean([dropout_warning(DESIGNS[design], *it) is not None for it in samples])
    assert least <= rate <= most


def test_groups_that_lose_opposite_ends_do_not_cancel():
    rng = np.random.default_rng(2)
    x, y = culled(tumours(30, rng)), -culled(tumours(30, rng))
    assert "high where they end" in dropout_warning(fb.difference_band, x, y, DAYS)
    assert "low where they end" in dropout_warning(fb.mean_band, y, DAYS)


def test_a_group_that_is_followed_for_less_long_by_design_is_sound():
    rng = np.random.default_rng(3)
    x, y = tumours(30, rng) + 500, tumours(30, rng)
    x[:, 6:] = np.nan
    assert dropout_warning(fb.difference_band, x, y, DAYS) is None


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
def test_the_advised_stretch_keeps_the_level():
    rng, misses = np.random.default_rng(4), []
    for _ in range(400):
        x = culled(tumours(30, rng))
        advice = dropout_warning(fb.mean_band, x, DAYS)
        kept = float(re.search(r"stretch up to (\d+)", advice)[1]) >= DAYS
        assert not np.isnan(x[:, kept]).any()
        assert np.isnan(x[:, kept.sum()]).any()
        whole, early = fb.mean_band(x, DAYS), fb.mean_band(x[:, kept], DAYS[kept])
        misses.append([not whole.contains(TRUTH), not early.contains(TRUTH[kept])])
    of_whole, of_early = np.mean(misses, axis=0)
    assert of_whole > 0.7
    assert 0.005 < of_early < 0.07


def test_a_batch_warns_once():
    rng = np.random.default_rng(5)
    stack = np.array([culled(tumours(30, rng)) for _ in range(8)])
    assert "in 8 of 8 samples" in dropout_warning(fb.Plan(DAYS).mean_bands, stack)
