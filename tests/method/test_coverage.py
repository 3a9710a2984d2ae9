"""Seeded simulations: under the null, each design errs no more often than its level allows.

Every rate, over the whole domain and over each interval, must stay within three Monte Carlo errors
above its share of 5 %. A floor on the overall rate catches a band that is merely too wide, and
known misuses show that these simulations can detect a band that is too narrow.
"""

from functools import cache
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import fairband as fb

ALPHA = 0.05
FLOOR = 0.01
SAMPLES = 2000
GRID = np.linspace(0, 1, 101)
MEAN = 10 * GRID**3 - 15 * GRID**4 + 6 * GRID**5

# One interval leaves the least slack in the bound; four is the default.
PARTITIONS = ({"intervals": 1}, {"intervals": 4})


@cache
def factor(process):
    """A matrix F whose F'F is the covariance of the process on the grid."""
    if process == "smooth":  # The paper's Cov1: Matern with smoothness 3/2.
        distance = np.sqrt(3) * np.abs(np.subtract.outer(GRID, GRID))
        covariance = 0.25**2 * (1 + distance) * np.exp(-distance)
    else:
        clock = {"wiggly": 16.65 * GRID, "gait": 6 * (1 - np.exp(-8 * GRID)) + 6 * GRID}[process]
        covariance = np.exp(-(np.subtract.outer(clock, clock) ** 2) / 2)
    values, vectors = np.linalg.eigh(covariance)
    keep = values > 1e-9 * values[-1]
    # An eigenvector's sign depends on the LAPACK build; fixing it keeps the samples the same.
    vectors = vectors[:, keep] * np.sign(vectors[0, keep])
    return (vectors * np.sqrt(values[keep])).T


def noise(rng, process, n):
    scores = rng.standard_normal((n, len(factor(process))))
    # Not `@`: on a busy machine, waking BLAS threads costs far more than these small products.
    return np.einsum("ik,kt->it", scores, factor(process))


def fragments(rng, process, n):
    """The paper's design: 41 points from a beta-binomial start."""
    starts = rng.binomial(60, rng.beta(0.3, 0.3, (n, 1)))
    offsets = np.arange(len(GRID)) - starts
    return np.where((offsets >= 0) & (offsets <= 40), noise(rng, process, n), np.nan)


def ceiling(level, samples):
    return level + 3 * np.sqrt(level * (1 - level) / samples)


def error_rates(function, draw, variants, samples):
    """For each set of options, its overall rate, each interval's rate, and the intervals' shares.

    `draw(rng)` returns the arguments of `function` and the curve that its band should hold.
    """
    rng = np.random.default_rng(0)
    misses, bands = [], []
    for _ in range(samples):
        arguments, truth = draw(rng)
        bands = [function(*arguments, **options) for options in variants]
        misses.append([(truth < band.lower) | (truth > band.upper) for band in bands])
    rates = []
    for band, missed in zip(bands, np.swapaxes(misses, 0, 1), strict=True):
        spans = [(band.grid >= start) & (band.grid <= stop) for start, stop in pairwise(band.knots)]
        local = np.array([missed[:, span].any(axis=1).mean() for span in spans])
        rates.append((missed.any(axis=1).mean(), local, np.asarray(band.shares)))
    return rates


def assert_holds_level(function, draw, variants=PARTITIONS, samples=SAMPLES, **options):
    variants = [{**variant, **options} for variant in variants]
    rates = error_rates(function, draw, variants, samples)
    for variant, (overall, local, shares) in zip(variants, rates, strict=True):
        assert FLOOR < overall <= ceiling(ALPHA, samples), variant
        assert np.all(local <= ceiling(ALPHA * shares, samples)), (variant, local)


def assert_exceeds_level(function, draw, samples=SAMPLES, **options):
    [(overall, _, _)] = error_rates(function, draw, [{"intervals": 1, **options}], samples)
    assert overall > ceiling(ALPHA, samples)


def one_sample(process, n):
    return lambda rng: ([MEAN + noise(rng, process, n)], MEAN)


def two_samples(process, spreads, source=noise, sizes=(8, 24)):
    def draw(rng):
        pairs = zip(spreads, sizes, strict=True)
        return [MEAN + spread * source(rng, process, n) for spread, n in pairs], 0.0

    return draw


def test_the_default_holds_its_level_on_eight_wiggly_curves():
    assert_holds_level(fb.mean_band, one_sample("wiggly", 8))


def test_elliptical_t_does_not():
    assert_exceeds_level(fb.mean_band, one_sample("wiggly", 8), dist="elliptical-t")


def test_unequal_intervals_and_shares():
    variants = [{"intervals": [0, 0.15, 0.85, 1]}, {"intervals": 3, "shares": [1, 6, 3]}]
    assert_holds_level(fb.mean_band, one_sample("gait", 15), variants)


def test_one_sided_bands():
    variants = [{"alternative": "greater", "intervals": 1}, {"alternative": "less"}]
    assert_holds_level(fb.mean_band, one_sample("gait", 15), variants)


def test_paired():
    def draw(rng):
        subjects = 5 * noise(rng, "wiggly", 12)
        return [subjects + MEAN + noise(rng, "gait", 12), subjects + noise(rng, "gait", 12)], MEAN

    assert_holds_level(fb.paired_band, draw)


@pytest.mark.parametrize("spreads", [(3, 1), (1, 3)], ids=["small is wide", "large is wide"])
def test_welch_with_groups_of_8_and_24_and_a_threefold_spread(spreads):
    assert_holds_level(fb.difference_band, two_samples("gait", spreads))


def test_one_missing_cell_does_not_upset_a_small_group_beside_a_large_one():
    def draw(rng):
        (x, y), truth = two_samples("wiggly", (2, 1), sizes=(5, 30))(rng)
        y[-1, -1] = np.nan
        return [x, y], truth

    [(overall, _, _)] = error_rates(fb.difference_band, draw, [{"intervals": 1}], SAMPLES)
    assert overall <= ceiling(ALPHA, SAMPLES)


def test_pooling_equal_variances():
    assert_holds_level(fb.difference_band, two_samples("gait", (1, 1)), equal_var=True)


def test_pooling_unequal_variances_does_not_hold_the_level():
    assert_exceeds_level(fb.difference_band, two_samples("gait", (3, 1)), 300, equal_var=True)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@pytest.mark.parametrize("process", ["smooth", "gait"])
def test_the_papers_fragment_design(process):
    variants = [*PARTITIONS, {"intervals": 2, "fragments": "paper"}]
    assert_holds_level(
        fb.mean_band, lambda rng: ([MEAN + fragments(rng, process, 120)], MEAN), variants, 2000
    )


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
def test_two_groups_of_fragments():
    draw = two_samples("gait", (2, 1), source=fragments, sizes=(80, 120))
    assert_holds_level(fb.difference_band, draw)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
def test_shuffled_sex_labels_on_the_bone_data(shared):
    table = pd.read_csv(shared / "data" / "bone_fragments.csv")
    curves, ages = table.iloc[:, 2:].to_numpy(), table.columns[2:].to_numpy(dtype=float)
    female = (table["sex"] == "female").to_numpy()

    def draw(rng):
        labels = rng.permutation(female)
        return [curves[labels], curves[~labels], ages], 0.0

    variants = [{"intervals": 1}, {"intervals": 2}, {"intervals": 2, "equal_var": True}]
    assert_holds_level(fb.difference_band, draw, variants)


def linear_model(rng, n):
    """Curves that depend on a covariate and on a group that is correlated with it."""
    covariate = rng.standard_normal(n)
    design = np.column_stack([np.ones(n), covariate, np.arange(n) % 2 + 0.3 * covariate])
    return design @ [2 + GRID, MEAN, np.cos(6 * GRID)] + noise(rng, "gait", n), design


def test_regression():
    assert_holds_level(fb.regression_band, lambda rng: ([*linear_model(rng, 14), [0, 1, 0]], MEAN))


def test_prediction():
    def draw(rng):
        curves = MEAN + noise(rng, "gait", 11)
        return [curves[1:]], curves[0]

    assert_holds_level(fb.prediction_band, draw)


def test_prediction_with_covariates():
    def draw(rng):
        curves, design = linear_model(rng, 15)
        return [curves[1:], design[1:], design[0]], curves[0]

    def predict(curves, design, at, **options):
        return fb.prediction_band(curves, design=design, at=at, **options)

    assert_holds_level(predict, draw)


def test_trials_must_be_averaged_within_subjects():
    subjects = np.repeat(np.arange(10), [2, 3, 4, 5, 6] * 2)

    def draw(rng):
        return [noise(rng, "gait", 10)[subjects] + 0.5 * noise(rng, "gait", len(subjects))], 0.0

    def by_subject(trials, **options):
        return fb.mean_band(fb.average_by(trials, subjects).curves, **options)

    assert_holds_level(by_subject, draw, [{"intervals": 4}])
    assert_exceeds_level(fb.mean_band, draw, 300)
