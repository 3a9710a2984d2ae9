"""Permutation tests of one sample, pairs and two groups, against every rearrangement in turn."""

import math

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fairband as fb
from reference import permutation as reference
from reference.permutation_checks import (
    assert_decisions_agree,
    assert_test_matches,
    assert_within_monte_carlo_error,
    stretches,
)

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

GRID = np.linspace(0, 12, 13)
# From a clear effect of one sign to one of the other, so that p-values of all sizes occur.
EFFECT = np.linspace(2.2, -1.8, GRID.size)
LAYOUTS = {
    "one interval": {"confidence_level": 0.95, "intervals": 1},
    "knots on the grid": {"confidence_level": 0.9, "intervals": 4},
    "unequal shares": {"confidence_level": 0.8, "intervals": [0, 2.5, 9, 12], "shares": [3, 1, 2]},
    "not tight": {"confidence_level": 0.9, "intervals": 3, "tight": False},
}

layouts = pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
sides = pytest.mark.parametrize("alternative", ["two-sided", "greater", "less"])
with_and_without_holes = pytest.mark.parametrize("holes", [0, 0.15], ids=["complete", "holes"])
pooled_and_not = pytest.mark.parametrize("equal_var", [False, True], ids=["welch", "pooled"])


def curves(n, seed, holes=0.0):
    rng = np.random.default_rng(seed)
    x = fb.simulate.sample(n, grid=GRID / 12, rng=rng)
    return np.where(rng.random(x.shape) < holes, np.nan, x)


@layouts
@sides
@with_and_without_holes
def test_one_sample_takes_every_pattern_of_signs(layout, alternative, holes):
    null = np.sin(GRID)
    x = curves(9, 1, holes) + null + EFFECT
    options = {"null": null, "alternative": alternative}
    test = fb.permutation_test(x, grid=GRID, **options, **layout)
    assert_test_matches(test, reference.one_sample(x, GRID, **options), **layout)
    assert_allclose(test.estimate, np.nanmean(x, axis=0), 1e-9)


@layouts
@with_and_without_holes
def test_pairs_are_one_sample_of_differences(layout, holes):
    x, y = curves(10, 2, holes) + EFFECT, curves(10, 3, holes)
    test = fb.permutation_test(x, y, GRID, paired=True, null=0.3, **layout)
    assert_test_matches(test, reference.one_sample(x - y, GRID, null=0.3), **layout)


@layouts
@sides
@with_and_without_holes
@pooled_and_not
def test_two_groups_take_every_split(layout, alternative, holes, equal_var):
    x, y = curves(6, 4, holes) + 1.5 * EFFECT, 1.3 * curves(7, 5, holes)
    options = {"equal_var": equal_var, "alternative": alternative}
    test = fb.permutation_test(x, y, GRID, **options, **layout)
    assert_test_matches(test, reference.two_samples(x, y, GRID, **options), **layout)
    difference = np.nanmean(x, axis=0) - np.nanmean(y, axis=0)
    assert_allclose(test.estimate[test.usable], difference[test.usable], 1e-9)


@layouts
@sides
@pytest.mark.parametrize("min_count", [None, 3])
def test_equal_groups_whose_splits_come_in_mirror_images(layout, alternative, min_count):
    x, y = curves(6, 6, holes=0.1) + 2 * EFFECT, curves(6, 7, holes=0.1)
    options = {"null": np.cos(GRID), "alternative": alternative, "min_count": min_count}
    test = fb.permutation_test(x, y, GRID, **options, **layout)
    assert_test_matches(test, reference.two_samples(x, y, GRID, **options), **layout)


@layouts
def test_tied_scores_count_as_reaching_each_other(layout):
    # Tenths are not exact in binary, so sums that tie on paper differ in their last digits.
    x, y = np.round(curves(6, 8) + EFFECT) / 10, np.round(curves(7, 9)) / 10
    assert_test_matches(
        fb.permutation_test(x, y, GRID, **layout), reference.two_samples(x, y, GRID), **layout
    )
    assert_test_matches(
        fb.permutation_test(x + 0.05, grid=GRID, **layout | {"confidence_level": 0.75}),
        reference.one_sample(x + 0.05, GRID),
        **layout | {"confidence_level": 0.75},
    )


@layouts
def test_a_point_without_spread_scores_in_no_rearrangement(layout):
    x, y = curves(8, 10) + EFFECT, curves(5, 11)
    x[:, [0, 5]], y[:, [0, 5]] = [0.7, 2.0], [0.7, -1.0]
    for test, expected in [
        (fb.permutation_test(x, grid=GRID, **layout), reference.one_sample(x, GRID)),
        (fb.permutation_test(x, y, GRID, **layout), reference.two_samples(x, y, GRID)),
    ]:
        assert np.flatnonzero(~test.usable).tolist() == [0, 5]
        assert_test_matches(test, expected, **layout)


@layouts
def test_a_point_with_too_few_curves_still_scores_in_other_splits(layout):
    x, y = curves(6, 12) + EFFECT, curves(7, 13)
    x[:2, 4:8] = np.nan
    expected = reference.two_samples(x, y, GRID)
    assert not expected.usable[4:8].any()
    assert expected.scores[:, 4:8].any()
    assert_test_matches(fb.permutation_test(x, y, GRID, **layout), expected, **layout)


@sides
def test_one_interval_is_scipys_test_of_the_largest_t(alternative):
    x, y = curves(5, 14) + EFFECT, curves(6, 15)
    outward = {"two-sided": np.abs, "greater": np.positive, "less": np.negative}[alternative]
    both = np.vstack([x, y])

    def largest_t(first, second, axis):
        t = stats.ttest_ind(both[first.astype(int)], both[second.astype(int)], axis=-2).statistic
        return outward(t).max(axis=axis)

    rows = np.arange(5), np.arange(5, 11)
    scipy = stats.permutation_test(rows, largest_t, vectorized=True, alternative="greater")
    test = fb.permutation_test(x, y, GRID, equal_var=True, intervals=1, alternative=alternative)
    assert test.pvalue == pytest.approx(scipy.pvalue)


def test_the_level_is_exact_over_all_the_signs_of_one_sample():
    x = curves(8, 16) ** 3
    # No knot is a grid point, which would have to pass the thresholds of both its sides.
    options = {"grid": GRID, "confidence_level": 0.8, "intervals": [0, 3.5, 8.5, 12]}
    tests = [fb.permutation_test(signs[:, None] * x, **options) for signs in reference.all_signs(8)]
    # The next level would reject at most one more of the 128 distinct patterns on each interval.
    assert 0.2 - 3 / 128 < np.mean([test.reject for test in tests]) <= 0.2
    for j, interval in enumerate(tests[0].intervals):
        rate = np.mean([test.intervals[j].reject for test in tests])
        assert interval.level - 1 / 128 - 1e-9 <= rate <= interval.level + 1e-9


@pytest.mark.parametrize(
    ("sizes", "options", "count"),
    [
        ((6,), {}, 1),  # 32 distinct patterns
        ((7,), {}, 3),
        ((8,), {}, 4),
        ((5,), {"alternative": "greater"}, 1),  # One-sided, a mirror image is distinct.
        ((6,), {"alternative": "less"}, 3),
        ((7,), {"confidence_level": 0.96}, 2),
        ((4, 4), {}, 1),  # 35 distinct splits
        ((4, 4), {"alternative": "greater"}, 3),
        ((3, 5), {}, 2),  # Unequal groups have no mirror images: 56 splits.
        ((5, 5), {}, 4),
        ((20,), {"n_resamples": 59}, 3),  # The data's own is the sixtieth.
        ((20,), {"n_resamples": 58}, 2),
    ],
)
def test_the_default_has_no_more_intervals_than_can_reject(sizes, options, count):
    samples = [curves(n, seed) for seed, n in enumerate(sizes)]
    samples[0] += -50 if options.get("alternative") == "less" else 50
    test = fb.permutation_test(*samples, grid=GRID, **options)
    assert len(test.intervals) == count
    assert test.reject


@pytest.mark.parametrize("sizes", [(5,), (3, 3)])
def test_too_few_rearrangements_for_the_level_are_refused(sizes):
    with pytest.raises(ValueError, match="curves"):
        fb.permutation_test(*(curves(n, seed) for seed, n in enumerate(sizes)), grid=GRID)


@pytest.mark.parametrize(("sizes", "count"), [((9,), 2**9), ((6, 6), math.comb(12, 6))])
def test_it_is_exhaustive_when_all_rearrangements_fit_with_their_mirror_images(sizes, count):
    samples = [curves(n, seed) for seed, n in enumerate(sizes)]
    assert fb.permutation_test(*samples, n_resamples=count).exhaustive
    test = fb.permutation_test(*samples, n_resamples=count - 1)
    assert not test.exhaustive
    assert test.n_resamples == count - 1


@sides
@pytest.mark.parametrize("sizes", [(13,), (7, 9)])
def test_random_rearrangements_approach_all_of_them(sizes, alternative):
    samples = [curves(n, seed, holes=0.05) for seed, n in enumerate(sizes)]
    samples[0] += EFFECT
    brute_force = reference.one_sample if len(sizes) == 1 else reference.two_samples
    expected = brute_force(*samples, GRID, alternative=alternative)
    test = fb.permutation_test(
        *samples, grid=GRID, intervals=1, alternative=alternative, n_resamples=7999
    )
    assert not test.exhaustive
    pvalues = expected.pvalues(1)
    clear = pvalues < 0.45 if expected.one_sided else expected.usable  # of the jump from 0.5 to 1
    assert_within_monte_carlo_error(test.pvalues[clear], pvalues[clear], 7999)
    assert_allclose(test.pvalues * 8000, np.round(test.pvalues * 8000), 1e-12)
    assert_decisions_agree(test, GRID, 0.05)


def test_the_datas_own_arrangement_counts_among_the_random_ones():
    test = fb.permutation_test(curves(40, 17) + 9, intervals=1, n_resamples=999)
    assert_allclose(test.pvalues, 1 / 1000, 1e-12)


def test_the_seed_fixes_the_result_and_the_workers_do_not_change_it():
    x, y = curves(15, 18) + EFFECT / 2, curves(12, 19)

    def critical(**options):
        return fb.permutation_test(x, y, **options).critical

    assert_array_equal(critical(), critical())
    assert_array_equal(critical(rng=5), critical(rng=5, workers=2))
    assert not np.array_equal(critical(rng=5), critical(rng=6))


@with_and_without_holes
def test_units_offsets_and_order_change_nothing(holes):
    x, y = curves(6, 20, holes) + EFFECT, curves(7, 21, holes)
    test, units = fb.permutation_test(x, y), np.logspace(-30, 30, GRID.size)
    for other in [(x * units, y * units), (x + 1e4, y + 1e4), (y, x), (x[::-1], y[::-1])]:
        assert_allclose(fb.permutation_test(*other).pvalues, test.pvalues, 1e-12)


def test_ankle_worked_values(shared):
    table = pd.read_csv(shared / "data" / "ankle_torque.csv")
    extra, normal = (table.filter(like=shoe).to_numpy().T[:12] for shoe in ("Extra", "Normal"))
    stance = table["Stance_Phase"].to_numpy()
    test = fb.permutation_test(extra, normal, stance, paired=True)
    assert test.pvalue == pytest.approx(6 / 4096)
    assert stretches(stance, test.pvalues <= 0.05) == [(0.5, 8), (17, 17.5), (23.5, 49), (89, 91)]
    expected = reference.one_sample(extra - normal, stance)
    assert_test_matches(test, expected, confidence_level=0.95, intervals=4)


def test_knee_worked_values(shared):
    controls = pd.read_csv(shared / "data" / "knee_pain_by_sex.csv").query("group == 'control'")
    female, male = (group.filter(regex=r"^\d").to_numpy() for _, group in controls.groupby("sex"))
    grid = np.arange(float(female.shape[1]))
    test = fb.permutation_test(female, male, grid, intervals=1)
    assert test.pvalue == pytest.approx(2 / 6435)
    assert stretches(grid, test.pvalues <= 0.05) == [(1, 35), (59, 64), (94, 99)]
    expected = reference.two_samples(female, male, grid)
    assert_test_matches(test, expected, confidence_level=0.95, intervals=1)
