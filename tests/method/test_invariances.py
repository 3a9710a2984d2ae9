"""Properties that any band must have, and designs that must agree with each other."""

from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy import stats

import fairband as fb

# The curves with holes end at random, which looks like dropout in one sample of a hundred.
pytestmark = pytest.mark.filterwarnings("ignore:the curves that end early")

# Two routes to one band may stop their root searches at different points.
TOLERANCE = 1e-6

generators = st.integers(0, 2**32 - 1).map(np.random.default_rng)
examples = settings(max_examples=20)


def draw_curves(rng, n, m):
    walks = np.cumsum(rng.standard_normal((n, m)), axis=1) + rng.normal(0, 2, (n, 1))
    return walks * rng.uniform(0.5, 2, m) + rng.standard_normal(m)


def draw_study(rng):
    """Two groups of curves on an uneven grid."""
    m = rng.integers(9, 40)
    x, y = (draw_curves(rng, rng.integers(12, 30), m) for _ in range(2))
    return x, 2 * y, np.cumsum(rng.uniform(0.2, 1, m))


def with_holes(x):
    """The curves without every seventh cell of each row and column."""
    rows, columns = np.indices(x.shape)
    return np.where((rows + 3 * columns) % 7 == 0, np.nan, x)


def trend(x):
    return np.column_stack([np.ones(len(x)), np.arange(len(x))])


DESIGNS = {
    "mean": lambda x, _, grid, **o: fb.mean_band(x, grid, **o),
    "paired": lambda x, y, grid, **o: fb.paired_band(x[:12], y[:12], grid, **o),
    "welch": fb.difference_band,
    "pooled": lambda x, y, grid, **o: fb.difference_band(x, y, grid, equal_var=True, **o),
    "regression": lambda x, _, grid, **o: fb.regression_band(x, trend(x), [0, 1], grid, **o),
    "prediction": lambda x, _, grid, **o: fb.prediction_band(x, grid, **o),
    "fragments": lambda x, _, grid, **o: fb.mean_band(with_holes(x), grid, **o),
    "welch fragments": lambda x, y, grid, **o: fb.difference_band(with_holes(x), y, grid, **o),
    "paper fragments": lambda x, _, grid, **o: fb.mean_band(
        with_holes(x), grid, fragments="paper", **o
    ),
}
every_design = pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS.keys())


def assert_limits(band, lower, upper):
    """The limits agree to a small fraction of the band's own width at each point."""
    width = band.upper - band.lower
    assert_allclose((band.lower - lower) / width, 0, atol=TOLERANCE, equal_nan=False)
    assert_allclose((band.upper - upper) / width, 0, atol=TOLERANCE, equal_nan=False)


def assert_same_band(band, other):
    assert_limits(band, other.lower, other.upper)
    for name in ("stderr", "roughness", "local_df"):
        assert_allclose(getattr(band, name), getattr(other, name), rtol=1e-9, err_msg=name)
    assert_allclose(band.critical, other.critical, rtol=TOLERANCE)


@every_design
@examples
@given(rng=generators, scale=st.sampled_from([1e-100, 1e-10, 0.3, 7.0, 1e10, 1e100]))
def test_scaling_the_data_scales_the_band(design, rng, scale):
    x, y, grid = draw_study(rng)
    band = design(x, y, grid)
    assert_limits(design(scale * x, scale * y, grid), scale * band.lower, scale * band.upper)


@every_design
@examples
@given(rng=generators)
def test_each_point_may_have_its_own_units(design, rng):
    x, y, grid = draw_study(rng)
    scale = 10 ** rng.uniform(-8, 8, len(grid))
    band = design(x, y, grid)
    assert_limits(design(scale * x, scale * y, grid), scale * band.lower, scale * band.upper)


@every_design
@examples
@given(rng=generators)
def test_negating_the_data_flips_the_band(design, rng):
    x, y, grid = draw_study(rng)
    band = design(x, y, grid)
    assert_limits(design(-x, -y, grid), -band.upper, -band.lower)


@every_design
@examples
@given(rng=generators)
def test_a_large_offset_leaves_the_width_alone(design, rng):
    x, y, grid = draw_study(rng)
    # On a lattice of 2^-16 the offset is added exactly, so any difference is the estimator's.
    x, y = (np.round(a * 2**16) / 2**16 for a in (x, y))
    band, moved = design(x, y, grid), design(x + 1e9, y + 1e9, grid)
    assert_allclose(moved.stderr, band.stderr, rtol=TOLERANCE)
    assert_allclose(moved.critical, band.critical, rtol=TOLERANCE)


@examples
@given(rng=generators)
def test_adding_a_curve_to_the_data_adds_it_to_the_band(rng):
    x, _, grid = draw_study(rng)
    shift = rng.normal(0, 100, len(grid))
    band = fb.mean_band(x, grid)
    assert_limits(fb.mean_band(x + shift, grid), band.lower + shift, band.upper + shift)


@every_design
@examples
@given(rng=generators, unit=st.sampled_from([1e-6, 0.01, 3600.0]), origin=st.integers(-50, 2000))
def test_the_units_of_the_grid_do_not_matter(design, rng, unit, origin):
    x, y, grid = draw_study(rng)
    band, other = design(x, y, grid), design(x, y, unit * (grid + origin))
    assert_limits(other, band.lower, band.upper)
    assert_allclose(unit * other.roughness, band.roughness, rtol=1e-9)


@pytest.mark.parametrize("name", ["mean", "welch", "pooled", "regression", "prediction"])
@examples
@given(rng=generators, holes=st.booleans())
def test_reversing_time_mirrors_a_step_band(name, rng, holes):
    x, y, grid = draw_study(rng)
    if holes and name not in {"regression", "prediction"}:
        x = with_holes(x)
    # One knot on the grid and one off it.
    knots = np.array([grid[0], grid[3], (grid[5] + grid[6]) / 2, grid[-1]])
    shares = rng.uniform(0.5, 3, 3)
    band = DESIGNS[name](x, y, grid, shape="step", intervals=knots, shares=shares)
    backwards = {"shape": "step", "intervals": -knots[::-1], "shares": shares[::-1]}
    mirror = DESIGNS[name](x[:, ::-1], y[:, ::-1], -grid[::-1], **backwards)
    assert_limits(mirror, band.lower[::-1], band.upper[::-1])


@every_design
@pytest.mark.parametrize("shape", ["linear", "step"])
@examples
@given(rng=generators)
def test_a_higher_level_nests(design, shape, rng):
    x, y, grid = draw_study(rng)
    levels = (0.8, 0.9, 0.95, 0.99, 0.999)
    bands = [design(x, y, grid, confidence_level=level, shape=shape) for level in levels]
    for inner, outer in pairwise(bands):
        assert np.all(outer.lower < inner.lower)
        assert np.all(outer.upper > inner.upper)


@every_design
@examples
@given(rng=generators)
def test_a_one_sided_band_is_one_limit_of_the_band_with_twice_the_error(design, rng):
    x, y, grid = draw_study(rng)
    greater = design(x, y, grid, alternative="greater")
    less = design(x, y, grid, alternative="less")
    assert_limits(design(x, y, grid, confidence_level=0.9), greater.lower, less.upper)
    assert np.all(greater.upper == np.inf)
    assert np.all(less.lower == -np.inf)


@examples
@given(rng=generators)
def test_laws_are_ordered_and_all_exceed_the_pointwise_band(rng):
    x, _, grid = draw_study(rng)
    normal, elliptical, student = (
        fb.mean_band(x, grid, dist=dist, shape="step").critical
        for dist in ("normal", "elliptical-t", "student")
    )
    assert np.all(stats.norm.isf(0.025) < normal)
    assert np.all(np.maximum(normal, stats.t.isf(0.025, len(x) - 1)) < elliptical)
    assert np.all(elliptical < student)


@examples
@given(rng=generators)
def test_perfectly_correlated_curves_give_the_scalar_t_interval(rng):
    values, profile = rng.standard_normal(9), rng.uniform(0.5, 2, 15)
    scalar = stats.ttest_1samp(values, 0).confidence_interval()
    band = fb.mean_band(np.outer(values, profile), intervals=1)
    assert_limits(band, scalar.low * profile, scalar.high * profile)


@examples
@given(rng=generators, holes=st.booleans())
def test_the_order_of_the_curves_does_not_matter(rng, holes):
    x, _, grid = draw_study(rng)
    x = with_holes(x) if holes else x
    assert_same_band(fb.mean_band(rng.permutation(x), grid), fb.mean_band(x, grid))


@pytest.mark.parametrize("equal_var", [False, True])
@examples
@given(rng=generators, holes=st.booleans())
def test_swapping_the_groups_flips_the_band(equal_var, rng, holes):
    x, y, grid = draw_study(rng)
    x = with_holes(x) if holes else x
    band = fb.difference_band(x, y, grid, equal_var=equal_var)
    assert_limits(fb.difference_band(y, x, grid, equal_var=equal_var), -band.upper, -band.lower)


@pytest.mark.parametrize("coding", ["indicator", "cell means", "redundant"])
@examples
@given(rng=generators)
def test_regression_on_a_group_indicator_is_the_pooled_band(coding, rng):
    x, y, grid = draw_study(rng)
    first = np.repeat([1.0, 0.0], [len(x), len(y)])
    ones = np.ones_like(first)
    columns, contrast = {
        "indicator": ([ones, first], [0, 1]),
        "cell means": ([first, 1 - first], [1, -1]),
        "redundant": ([ones, first, 1 - first], [0, 1, -1]),
    }[coding]
    band = fb.regression_band(np.vstack([x, y]), np.column_stack(columns), contrast, grid)
    assert_same_band(band, fb.difference_band(x, y, grid, equal_var=True))


@examples
@given(rng=generators)
def test_a_model_with_only_an_intercept_is_the_mean(rng):
    x, _, grid = draw_study(rng)
    ones = np.ones((len(x), 1))
    assert_same_band(fb.regression_band(x, ones, [1], grid), fb.mean_band(x, grid))
    assert_same_band(fb.prediction_band(x, grid, design=ones, at=[1]), fb.prediction_band(x, grid))


@examples
@given(rng=generators)
def test_a_prediction_band_is_the_mean_band_widened_by_root_n_plus_one(rng):
    x, _, grid = draw_study(rng)
    mean = fb.mean_band(x, grid)
    half = np.sqrt(len(x) + 1) * (mean.upper - mean.estimate)
    assert_limits(fb.prediction_band(x, grid), mean.estimate - half, mean.estimate + half)


@examples
@given(rng=generators, holes=st.booleans())
def test_paired_is_the_mean_of_the_differences(rng, holes):
    x, y, grid = draw_study(rng)
    x, y = x[:12], y[:12]
    if holes:
        x, y = with_holes(x), with_holes(y[::-1])[::-1]
    assert_same_band(fb.paired_band(x, y, grid), fb.mean_band(x - y, grid))


@pytest.mark.parametrize("name", ["mean", "welch", "pooled"])
@pytest.mark.parametrize("kind", ["central", "adjacent"])
@examples
@given(rng=generators)
def test_complete_data_through_the_fragment_code_is_unchanged(name, kind, rng):
    x, y, grid = draw_study(rng)
    padded = np.vstack([x, np.full(len(grid), np.nan)])
    with pytest.warns(fb.BandWarning):
        band = DESIGNS[name](padded, y, grid, roughness=kind)
    assert_same_band(band, DESIGNS[name](x, y, grid, roughness=kind))


@examples
@given(rng=generators)
def test_on_complete_data_the_papers_estimator_differs_only_by_its_divisor(rng):
    x, _, grid = draw_study(rng)
    paper = fb.mean_band(x, grid, fragments="paper")
    local = fb.mean_band(x, grid, roughness="adjacent")
    assert_allclose(paper.critical, local.critical, rtol=TOLERANCE)
    assert_allclose(paper.stderr, local.stderr * np.sqrt(1 - 1 / len(x)), rtol=1e-9)
