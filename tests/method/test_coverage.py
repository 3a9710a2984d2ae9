"""Seeded simulations: under the null, each design errs as often as it should.

A rate may not exceed its share of 5 %, but by how much it falls short depends on the design. So
each check also states what a run ten times as long, from another seed, measured: the mean half
width, then the rates in percent over the whole domain and over each interval. The width is the
sharper guard where samples are dear: its Monte Carlo error is below 1 %, and a rate's near 10 %.
One interval leaves the least slack in the bound, and four are the default.
"""

from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import fairband as fb

pytestmark = pytest.mark.once

ALPHA = 0.05
SAMPLES = 2000
MANY = 16_000  # enough for a rate alone to show a roughness that is off by 30 %
BATCH = 50  # samples that a trial draws at once
GRID = np.linspace(0, 1, 101)
MEAN = 10 * GRID**3 - 15 * GRID**4 + 6 * GRID**5

gaps_expected = pytest.mark.filterwarnings("ignore::fairband.BandWarning")


@cache
def population(process, fragments):
    """Gaussian curves and their negatives, whose mean is exactly 0. Picking beats drawing anew."""
    curves = fb.simulate.sample(5000, process, rng=1)
    if fragments:
        curves = fb.simulate.fragment(curves, rng=2)
    return np.vstack([curves, -curves])


def noise(rng, process, n, fragments=False):
    """A batch of samples of n curves."""
    curves = population(process, fragments)
    return curves[rng.integers(len(curves), size=(BATCH, n))]


def each(function, *stacks, **options):
    return [function(*arguments, **options) for arguments in zip(*stacks, strict=True)]


def simulate(trial, samples, options, seed=0):
    """The bands' half widths, the rates overall and on each interval, and the intervals' shares.

    `trial(rng, **options)` returns the bands of a batch, and the curves that they should hold.
    """
    rng = np.random.default_rng(seed)
    misses, widths = [], []
    for _ in range(samples // BATCH):
        bands, truth = trial(rng, **options)
        lower, upper, estimate = (
            np.vstack([getattr(band, name) for band in bands])
            for name in ("lower", "upper", "estimate")
        )
        misses.append((truth < lower) | (truth > upper))
        reach = np.fmax(np.minimum(upper - estimate, estimate - lower), 0)  # 0 without limits
        widths.append(reach.mean(axis=1))
    missed, band = np.vstack(misses), bands[0]
    spans = [(band.grid >= start) & (band.grid <= stop) for start, stop in pairwise(band.knots)]
    spans = [np.s_[:], *spans] if len(spans) > 1 else spans
    rates = np.array([missed[:, span].any(axis=1).mean() for span in spans])
    return np.concatenate(widths), rates, band.shares


def error(rate, samples):
    return np.sqrt(rate * (1 - rate) / samples)


def assert_as_in_the_long_run(trial, width, percents, samples, options):
    widths, rates, shares = simulate(trial, samples, options)
    expected = np.divide(percents, 100)
    errors = 4 * np.sqrt(1.1)  # Four standard errors of the difference between the two runs.
    assert np.all(abs(rates - expected) < errors * error(expected, samples)), (rates, expected)
    assert widths.mean() == pytest.approx(width, abs=errors * widths.std() / np.sqrt(samples))
    return rates, expected, shares


def assert_holds_level(trial, width, percents, samples=SAMPLES, **options):
    rates, expected, shares = assert_as_in_the_long_run(trial, width, percents, samples, options)
    local = len(shares) > 1 and options.get("method") != "narrowest"
    levels = ALPHA * np.append(1, shares) if local else ALPHA
    assert np.all(rates <= levels + 3 * error(levels, samples)), rates
    assert np.all(expected <= levels + 3 * error(levels, 10 * samples))


def assert_exceeds_level(trial, width, percents, samples=SAMPLES, **options):
    options["intervals"] = 1
    rates, _, _ = assert_as_in_the_long_run(trial, width, percents, samples, options)
    assert rates[0] > ALPHA + 3 * error(ALPHA, samples)


def one_sample(process, n, spread=1, fragments=False):
    def trial(rng, **options):
        stack = MEAN + spread * noise(rng, process, n, fragments)
        return [fb.Plan(GRID, **options).mean_bands(stack)], MEAN

    return trial


def with_holes(rng, stack, share):
    return np.where(rng.random(stack.shape) < share, np.nan, stack) if share else stack


def two_samples(process, spreads, sizes=(8, 24), fragments=False, hole=False, holes=0):
    def trial(rng, **options):
        pairs = zip(spreads, sizes, strict=True)
        x, y = (MEAN + spread * noise(rng, process, n, fragments) for spread, n in pairs)
        if hole:
            y[:, -1, -1] = np.nan
        if options.get("method") == "multiplier":
            options |= {"n_resamples": 500, "rng": rng}
        x, y = with_holes(rng, x, holes), with_holes(rng, y, holes)
        return each(fb.difference_band, x, y, **options), 0.0

    return trial


def linear_model(rng, n):
    """Curves that depend on a covariate and on a group that is correlated with it."""
    covariate = rng.standard_normal((BATCH, n))
    design = np.dstack([np.ones((BATCH, n)), covariate, np.arange(n) % 2 + 0.3 * covariate])
    return design @ [2 + GRID, MEAN, np.cos(6 * GRID)] + noise(rng, "gait", n), design


def test_the_default_holds_its_level_on_eight_wiggly_curves():
    assert_holds_level(one_sample("wiggly", 8), 1.7428, [4.74], MANY, intervals=1)
    assert_holds_level(one_sample("wiggly", 8), 1.7745, [4.05, 1.15, 1.03, 1.17, 1.09], MANY)


def test_elliptical_t_does_not():
    assert_exceeds_level(one_sample("wiggly", 8), 1.5161, [8.97], dist="elliptical-t")


def test_unequal_intervals_and_shares():
    trial = one_sample("gait", 15)
    assert_holds_level(trial, 0.91257, [4.19, 0.69, 3.19, 0.70], MANY, intervals=[0, 0.15, 0.85, 1])
    assert_holds_level(trial, 0.95111, [4.09, 0.44, 2.74, 1.41], MANY, shares=[1, 6, 3])


def test_one_sided_bands():
    trial = one_sample("gait", 15)
    assert_holds_level(trial, 0.81876, [4.72], MANY, alternative="greater", intervals=1)
    assert_holds_level(trial, 0.83690, [3.65, 1.16, 1.09, 1.19, 1.12], alternative="less")


def test_the_narrowest_band():
    smooth, gait = (one_sample(p, 18, 0.2 + np.sin(np.pi * GRID) ** 2) for p in ("cov1", "gait"))
    assert_holds_level(smooth, 0.10222, [4.23, 1.91, 3.43, 3.44, 1.95], 3000, method="narrowest")
    assert_holds_level(gait, 0.51604, [4.11, 0.73, 1.97, 2.25, 0.86], 3000, method="narrowest")


def test_paired():
    def trial(rng, **options):
        subjects = 5 * noise(rng, "wiggly", 12)
        x, y = (subjects + noise(rng, "gait", 12) for _ in range(2))
        return each(fb.paired_band, x + MEAN, y, **options), MEAN

    assert_holds_level(trial, 1.5453, [4.81], intervals=1)
    assert_holds_level(trial, 1.5735, [3.74, 1.23, 1.09, 0.96, 1.21])


def test_welch_where_the_group_of_8_has_three_times_the_spread_of_the_24():
    assert_holds_level(two_samples("gait", (3, 1)), 4.8538, [3.50], intervals=1)
    assert_holds_level(two_samples("gait", (3, 1)), 4.9693, [2.46, 0.66, 0.85, 0.85, 0.73])


def test_welch_where_the_group_of_24_has_three_times_the_spread_of_the_8():
    assert_holds_level(two_samples("gait", (1, 3)), 2.3360, [4.01], intervals=1)
    assert_holds_level(two_samples("gait", (1, 3)), 2.3698, [3.15, 0.98, 0.99, 0.91, 1.01])


@pytest.mark.filterwarnings("ignore:the curves that end early")  # A few samples get it by chance.
def test_one_missing_cell_does_not_upset_a_small_group_beside_a_large_one():
    trial = two_samples("wiggly", (2, 1), sizes=(5, 30), hole=True)
    assert_holds_level(trial, 7.5903, [0.93], intervals=1)


@gaps_expected
def test_welch_where_7_curves_have_three_times_the_spread_of_10_and_a_few_holes():
    assert_holds_level(
        two_samples("wiggly", (3, 1), (7, 10), holes=0.002), 6.5122, [1.80], intervals=1
    )
    assert_holds_level(
        two_samples("gait", (3, 1), (7, 10), holes=0.02), 6.7075, [1.39], intervals=1
    )


def test_the_multiplier_at_the_smallest_sizes_that_it_accepts():
    options = {"samples": 1000, "method": "multiplier", "intervals": 1}
    assert_holds_level(two_samples("gait", (1, 1), (6, 6)), 2.2862, [4.81], **options)
    assert_holds_level(two_samples("gait", (3, 1), (8, 24)), 4.5712, [5.64], **options)


def test_the_pooled_multiplier_at_the_most_unequal_sizes_that_it_accepts():
    options = {"samples": 1000, "method": "multiplier", "intervals": 1}
    assert_holds_level(
        two_samples("gait", (1, 1), (8, 12)), 1.5461, [5.52], equal_var=True, **options
    )


def test_bonferroni_spends_nearly_all_on_independent_points():
    def trial(rng, **options):
        return [fb.Plan(range(12), **options).mean_bands(rng.normal(size=(BATCH, 8, 12)))], 0.0

    assert_holds_level(trial, 1.4240, [4.78, 1.21, 1.23, 1.18, 1.25], MANY, method="bonferroni")


def test_pooling_equal_variances():
    trial = two_samples("gait", (1, 1))
    assert_holds_level(trial, 1.3019, [4.98], equal_var=True, intervals=1)
    assert_holds_level(trial, 1.3200, [4.11, 1.31, 1.26, 1.19, 1.29], equal_var=True)


def test_pooling_unequal_variances_does_not_hold_the_level():
    assert_exceeds_level(two_samples("gait", (3, 1)), 2.1817, [54.03], 300, equal_var=True)


@gaps_expected
def test_the_papers_fragment_design_on_smooth_curves():
    trial = one_sample("cov1", 120, fragments=True)
    assert_holds_level(trial, 0.12116, [3.91], intervals=1)
    assert_holds_level(trial, 0.12330, [3.42, 1.10, 1.08, 1.09, 0.98])
    assert_holds_level(trial, 0.13769, [1.72, 0.97, 0.86], intervals=2, fragments="paper")


@gaps_expected
def test_the_papers_fragment_design_on_gait():
    trial = one_sample("gait", 120, fragments=True)
    assert_holds_level(trial, 0.49655, [4.08], intervals=1)
    assert_holds_level(trial, 0.50272, [3.74, 1.00, 0.98, 1.10, 1.08])
    assert_holds_level(trial, 0.56965, [1.55, 0.71, 0.87], intervals=2, fragments="paper")


@gaps_expected
def test_two_groups_of_fragments():
    trial = two_samples("gait", (2, 1), sizes=(80, 120), fragments=True)
    assert_holds_level(trial, 1.3482, [4.38], intervals=1)
    assert_holds_level(trial, 1.3646, [3.89, 1.16, 1.14, 1.09, 0.97])


@gaps_expected
def test_shuffled_sex_labels_on_the_bone_data(shared):
    table = pd.read_csv(shared / "data" / "bone_fragments.csv")
    curves, ages = table.iloc[:, 2:].to_numpy(), table.columns[2:].to_numpy(dtype=float)
    female = (table["sex"] == "female").to_numpy()

    def trial(rng, **options):
        labels = (rng.permutation(female) for _ in range(BATCH))
        return [fb.difference_band(curves[s], curves[~s], ages, **options) for s in labels], 0.0

    assert_holds_level(trial, 0.14000, [4.14], intervals=1)
    assert_holds_level(trial, 0.14100, [3.96, 1.95, 2.10], intervals=2)
    assert_holds_level(trial, 0.13418, [4.47, 2.27, 2.31], intervals=2, equal_var=True)


def test_regression():
    def trial(rng, **options):
        return each(fb.regression_band, *linear_model(rng, 14), contrast=[0, 1, 0], **options), MEAN

    assert_holds_level(trial, 1.3249, [4.66], intervals=1)
    assert_holds_level(trial, 1.3490, [3.56, 1.12, 1.05, 0.98, 1.23])


def test_prediction():
    def trial(rng, **options):
        curves = MEAN + noise(rng, "gait", 11)
        return each(fb.prediction_band, curves[:, 1:], **options), curves[:, 0]

    assert_holds_level(trial, 4.2504, [4.71], intervals=1)
    assert_holds_level(trial, 4.3379, [3.59, 1.21, 1.10, 0.88, 1.06])


def test_prediction_with_covariates():
    def predict(curves, design, **options):
        return fb.prediction_band(curves[1:], design=design[1:], at=design[0], **options)

    def trial(rng, n=14, **options):
        curves, design = linear_model(rng, n + 1)
        return each(predict, curves, design, **options), curves[:, 0]

    assert_holds_level(trial, 4.2314, [4.81], intervals=1)
    assert_holds_level(trial, 4.3090, [3.77, 1.18, 1.13, 1.17, 1.20])
    assert_holds_level(trial, 4.1661, [4.12], n=19, method="conformal")


@gaps_expected
def test_models_with_holes():
    def slope(rng, **options):
        curves, design = linear_model(rng, 16)
        curves = with_holes(rng, curves, 0.05)
        return each(fb.regression_band, curves, design, contrast=[0, 1, 0], **options), MEAN

    def new_curve(rng, **options):
        curves = noise(rng, "gait", 15)
        known = with_holes(rng, curves[:, 1:], 0.05)
        return each(fb.prediction_band, known, **options), curves[:, 0]

    assert_holds_level(slope, 1.3544, [4.54], 1000, intervals=1)
    assert_holds_level(new_curve, 4.1653, [4.09], 1000, intervals=1)


def test_trials_must_be_averaged_within_subjects():
    subjects = np.repeat(np.arange(10), [2, 3, 4, 5, 6] * 2)

    def trial(rng, average, **options):
        stack = noise(rng, "gait", 10)[:, subjects] + 0.5 * noise(rng, "gait", len(subjects))
        if average:
            stack = [fb.average_by(x, subjects).curves for x in stack]
        return each(fb.mean_band, stack, **options), 0.0

    assert_holds_level(trial, 1.3547, [3.66, 1.05, 1.13, 1.04, 1.16], average=True)
    assert_exceeds_level(trial, 0.52522, [84.23], 300, average=False)
