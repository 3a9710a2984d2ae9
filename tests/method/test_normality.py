"""The test of normality: its score, its p-values against other rotations, its level and power."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb
from reference import normality as reference
from reference.checks import MOMENT_TOLERANCE
from reference.draws import Draws
from reference.permutation_checks import assert_decisions_agree, assert_within_monte_carlo_error

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

GRID = np.linspace(0, 12, 13)
GROUPS = {
    "one sample": None,
    "equal groups": np.arange(18) % 2,
    "unequal groups": np.array(list("bbacbcbbcabbacbcab")),
}

groupings = pytest.mark.parametrize("groups", GROUPS.values(), ids=GROUPS)


def gaussian(n, rng):
    return fb.simulate.sample(n, grid=GRID / 24, rng=rng)


def skewed(n, seed):
    """Nearly Gaussian at the start of the grid, and lognormal towards its end."""
    return np.exp(gaussian(n, seed) * np.linspace(0.01, 1.2, GRID.size))


def spread_apart(x, groups):
    """The curves with a mean and a spread of its own for each group."""
    if groups is None:
        return x
    index = np.unique(groups, return_inverse=True)[1][:, None]
    return x * 5.0**index + 10 * index


@groupings
def test_the_statistic_is_the_score_of_skewness_and_kurtosis(groups):
    x = spread_apart(skewed(18, 1), groups)
    test = fb.normality_test(x, GRID, groups=groups)
    assert_allclose(test.statistic, reference.score(x, groups), MOMENT_TOLERANCE)
    assert not test.exhaustive
    assert test.n_resamples == 1000
    assert_allclose(test.pvalues * 1001, np.round(test.pvalues * 1001), 1e-12)
    assert_decisions_agree(test, GRID, 0.05)


@groupings
def test_the_pvalues_are_those_of_other_random_rotations(groups):
    x = spread_apart(skewed(18, 2), groups)
    scores = reference.rotated_scores(x, groups, 6000, np.random.default_rng(0))
    whole = fb.normality_test(x, GRID, groups=groups, intervals=1, n_resamples=6000)
    assert_within_monte_carlo_error(
        whole.pvalues, Draws(scores, GRID, 1).pvalues(scores[0]), 6000, 6000
    )

    # The threshold of three intervals spends on other rotations what each interval claims.
    parts = fb.normality_test(
        x, GRID, groups=groups, intervals=[0, 2.5, 7.5, 12], confidence_level=0.8, n_resamples=6000
    )
    beyond = scores[1:] > parts.critical
    rates = [part.any(axis=1).mean() for part in (beyond, *np.split(beyond, [3, 8], axis=1))]
    claims = [0.2, *(interval.level for interval in parts.intervals)]
    assert_within_monte_carlo_error(np.array(rates), np.array(claims), 6000, 6000)


@groupings
@pytest.mark.parametrize("field", ["statistic", "pvalues"])
def test_means_units_and_signs_change_nothing(groups, field):
    """The seed is fixed, so the rotations must not depend on how the data were rounded either."""
    x = skewed(18, 3)
    test = fb.normality_test(x, groups=groups)
    for other in (spread_apart(x, groups), x * np.logspace(-30, 30, GRID.size), 1e3 * GRID - x):
        moved = fb.normality_test(other, groups=groups)
        assert_allclose(getattr(moved, field), getattr(test, field), 1e-6)


def test_the_seed_fixes_the_result_and_the_workers_do_not_change_it():
    x = skewed(15, 4)

    def critical(**options):
        return fb.normality_test(x, **options).critical

    assert_array_equal(critical(), critical())
    assert_array_equal(critical(rng=5), critical(rng=5, workers=2))
    assert not np.array_equal(critical(rng=5), critical(rng=6))


def test_a_point_without_spread_is_not_tested():
    x = skewed(15, 5)
    x[:, 3] = 0.1
    test, others = fb.normality_test(x, GRID, intervals=1), GRID != 3
    assert_array_equal(test.usable, others)
    assert np.isnan(test.pvalues[3])
    without = fb.normality_test(x[:, others], GRID[others], intervals=1)
    assert_allclose(test.pvalues[others], without.pvalues, 1e-12)


def test_a_one_way_study_tests_its_groups():
    groups = np.repeat(list("abc"), [6, 8, 9])
    x = spread_apart(skewed(23, 6), groups)
    test = fb.anova(x, {"group": groups}, GRID, between="group").normality_test(intervals=1)
    assert_allclose(test.statistic, reference.score(x, groups), MOMENT_TOLERANCE)
    scores = reference.rotated_scores(x, groups, 4000, np.random.default_rng(0))
    expected = Draws(scores, GRID, 1).pvalues(scores[0])
    assert_within_monte_carlo_error(test.pvalues, expected, 1000, 4000)


@pytest.mark.once
@groupings
def test_the_level_is_exact_on_gaussian_curves(groups):
    rng, samples = np.random.default_rng(7), 1000
    options = {"groups": groups, "confidence_level": 0.8, "intervals": 1, "n_resamples": 49}
    stack = gaussian(18 * samples, rng).reshape(samples, 18, -1)
    tests = [fb.normality_test(spread_apart(x, groups), **options, rng=rng) for x in stack]
    slack = 3.5 * np.sqrt(0.2 * 0.8 / samples)
    assert np.mean([test.reject for test in tests]) == pytest.approx(0.2, abs=slack)


@pytest.mark.once
def test_the_level_of_a_study_is_exact_with_unequal_spreads_and_no_sphericity():
    rng, samples = np.random.default_rng(9), 400
    subject, condition = np.divmod(np.arange(14 * 3), 3)
    table = {"subject": subject, "condition": condition, "group": subject < 6}
    spread = np.where(table["group"], 4.0**condition, 1 + (condition == 0))[:, None]
    roles = {"between": "group", "within": "condition", "subject": "subject"}
    rejected = []
    for _ in range(samples):
        y = spread * gaussian(14 * 3, rng) + 2 * gaussian(14, rng)[subject]
        study = fb.anova(y, table, GRID, **roles, intervals=1)
        test = study.normality_test(confidence_level=0.8, intervals=1, n_resamples=49, rng=rng)
        rejected.append(test.reject)
    assert np.mean(rejected) == pytest.approx(0.2, abs=3.5 * np.sqrt(0.2 * 0.8 / samples))


@pytest.mark.once
def test_the_power_on_skewed_curves_is_the_references():
    rng, samples = np.random.default_rng(8), 300
    stack = np.exp(0.4 * gaussian(15 * samples, rng)).reshape(samples, 15, -1)
    rejected, expected = [], []
    for x in stack:
        rejected.append(fb.normality_test(x, intervals=1, n_resamples=99, rng=rng).reject)
        scores = reference.rotated_scores(x, None, 99, rng)
        expected.append(Draws(scores, GRID, 1).pvalues(scores[0]).min() <= 0.05)
    assert 0.25 < np.mean(expected) < 0.75
    # Both judge the same samples, so they differ only in their rotations.
    discordant = np.sum(np.not_equal(rejected, expected))
    assert discordant < samples / 5
    assert abs(sum(rejected) - sum(expected)) <= 3.5 * np.sqrt(discordant)


def test_emg_is_not_gaussian(shared):
    table = pd.read_csv(shared / "data" / "emg_walking.csv").query("muscle == 'TA'")
    x = table.filter(regex=r"^\d").groupby(table.subject).mean().to_numpy()
    test = fb.normality_test(x, intervals=1)
    assert_allclose(test.statistic, reference.score(x), MOMENT_TOLERANCE)
    assert test.reject
