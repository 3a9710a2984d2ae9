"""Every design against plain NumPy, over grids, memory layouts and patterns of missing cells."""

import warnings

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fairband as fb
import reference

PATTERNS = ["complete", "holes", "fragments", "gap", "late start", "empty curve"]

generators = st.integers(0, 2**32 - 1).map(np.random.default_rng)
kinds = st.sampled_from(["central", "adjacent"])
min_counts = st.sampled_from([None, None, 3, 4, 7])
skews = st.sampled_from([True, None])
band_options = st.fixed_dictionaries(
    {},
    optional={
        "confidence_level": st.sampled_from([0.8, 0.99]),
        "intervals": st.integers(1, 3),
        "shape": st.just("step"),
        "alternative": st.sampled_from(["greater", "less"]),
        "dist": st.sampled_from(["elliptical-t", "normal"]),
    },
)
examples = settings(max_examples=40)


@st.composite
def grids(draw, most=21):
    """Sizes on both sides of the vector widths, with even or uneven steps."""
    size = draw(st.integers(3, most))
    if draw(st.booleans()):
        return np.linspace(0, 100, size)
    return np.cumsum(draw(generators).uniform(0.2, 2, size))


@st.composite
def samples(draw, grid, patterns=PATTERNS, n=None):
    """Correlated curves whose mean and spread vary along the grid, and which may be skewed."""
    rng = draw(generators)
    n, m = n or draw(st.integers(3, 40)), len(grid)
    x = np.cumsum(rng.standard_normal((n, m)), axis=1) + rng.normal(0, 2, (n, 1))
    x += draw(st.sampled_from([0, 1, -1])) * x**2 / 4
    x = rng.uniform(0.3, 3) * rng.uniform(0.5, 2, m) * x + rng.normal(0, 5, m)
    x[missing_cells(draw(st.sampled_from(patterns)), rng, n, m)] = np.nan
    return np.asarray(x, order=draw(st.sampled_from("CF")))


def missing_cells(pattern, rng, n, m):
    columns = np.arange(m)
    missing = np.zeros((n, m), dtype=bool)
    if pattern == "holes":
        missing = rng.random((n, m)) < rng.uniform(0.02, 0.5)
    elif pattern == "fragments":
        length = rng.integers(m // 3 + 1, m)
        starts = rng.integers(0, m - length + 1, (n, 1))
        missing = (columns < starts) | (columns >= starts + length)
    elif pattern == "gap":
        start = rng.integers(1, m - 1)
        missing[rng.integers(3) :, start : start + rng.integers(1, 4)] = True
    elif pattern == "late start":
        missing = columns < rng.integers(0, m // 2 + 1, (n, 1))
    elif pattern == "empty curve":
        missing[rng.integers(n)] = True
    return missing


def pin(data, *groups):
    """Sometimes give all curves of each group one value at a few points, as a foot in the air."""
    size = groups[0].shape[1]
    points = data.draw(st.just([]) | st.lists(st.integers(0, size - 1), max_size=4), label="pins")
    for x in groups:
        value = data.draw(st.sampled_from([0.0, 0.1, -731.3]))
        x[:, points] = np.where(np.isnan(x[:, points]), np.nan, value)


def check(compute, summarise, options, curves=(), bent=False):
    """The band and its warnings are those of the reference, or both refuse the data."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", fb.BandWarning)
        warnings.filterwarnings("ignore", ".*the curves are skewed")
        try:
            summary = summarise()
        except reference.RefusalError as refusal:
            with pytest.raises(ValueError, match=refusal.message):
                compute()
            return
        band = compute()
    bend = reference.bend(curves, summary.usable) if bent else None
    reference.assert_band_matches(band, summary, bend, **options)
    dropped = any(np.isnan(x).all(axis=1).any() for x in curves)
    zeros = [w for w in caught if "all zeros" in str(w.message)]
    assert not zeros or any(
        ((x == 0).any(axis=1) & ~(abs(x) > 0).any(axis=1)).any() for x in curves
    )
    assert len(caught) - len(zeros) == int(dropped) + int(not summary.usable.all())


@settings(max_examples=100)
@given(
    grid=grids(), kind=kinds, min_count=min_counts, skew=skews, options=band_options, data=st.data()
)
def test_mean(grid, kind, min_count, skew, options, data):
    x = data.draw(samples(grid))
    pin(data, x)
    design = {"roughness": kind, "min_count": min_count}
    check(
        lambda: fb.mean_band(x, grid, skew=skew, **design, **options),
        lambda: reference.mean(x, grid, **design),
        options,
        curves=[x],
        bent=skew,
    )


@examples
@given(
    grid=grids(), kind=kinds, min_count=min_counts, skew=skews, options=band_options, data=st.data()
)
def test_paired(grid, kind, min_count, skew, options, data):
    x = data.draw(samples(grid))
    y = data.draw(samples(grid, n=len(x)))
    pin(data, x, y)
    design = {"roughness": kind, "min_count": min_count}
    check(
        lambda: fb.paired_band(x, y, grid, skew=skew, **design, **options),
        lambda: reference.mean(x - y, grid, **design),
        options,
        curves=[x - y],
        bent=skew,
    )


@pytest.mark.parametrize("patterns", [["complete"], PATTERNS], ids=["complete", "any"])
@pytest.mark.parametrize("equal_var", [False, True], ids=["welch", "pooled"])
@examples
@given(
    grid=grids(), kind=kinds, min_count=min_counts, skew=skews, options=band_options, data=st.data()
)
def test_difference(equal_var, patterns, grid, kind, min_count, skew, options, data):
    x, y = data.draw(samples(grid, patterns)), data.draw(samples(grid, patterns))
    pin(data, x, y)
    pin(data, y)  # One flat group leaves a point usable.
    design = {"roughness": kind, "min_count": min_count}
    estimator = reference.pooled if equal_var else reference.welch
    check(
        lambda: fb.difference_band(x, y, grid, equal_var=equal_var, skew=skew, **design, **options),
        lambda: estimator(x, y, grid, **design),
        options,
        curves=[x, y],
        bent=skew,
    )


@pytest.mark.parametrize("count", [1, 2], ids=["one sample", "two samples"])
@examples
@given(grid=grids(), min_count=min_counts, options=band_options, data=st.data())
def test_paper_fragments(count, grid, min_count, options, data):
    groups = [data.draw(samples(grid)) for _ in range(count)]
    function = fb.mean_band if count == 1 else fb.difference_band
    check(
        lambda: function(*groups, grid, fragments="paper", min_count=min_count, **options),
        lambda: reference.paper_fragments(groups, grid, min_count=min_count),
        options,
        curves=groups,
    )


@st.composite
def models(draw, grid):
    """Curves, a design that may repeat a column's information, and an estimable combination."""
    rng = draw(generators)
    columns = draw(st.integers(1, 4))
    n = columns + draw(st.integers(3, 30))
    design = rng.standard_normal((n, columns)) * 10.0 ** rng.integers(-1, 3, columns)
    if draw(st.booleans()):
        design[:, 0] = 1
    if columns > 1 and draw(st.booleans()):
        design[:, -1] = np.arange(n) < 2  # A group so small that holes can hide it.
    if draw(st.booleans()):
        design = np.column_stack([design[:, 0] - 2 * design[:, -1], design])
    effects = rng.standard_normal((design.shape[1], len(grid)))
    y = draw(samples(grid, n=n)) + design @ effects
    y[:, draw(st.lists(st.integers(0, len(grid) - 1), max_size=2))] *= 0
    y, design = (np.asarray(a, order=draw(st.sampled_from("CF"))) for a in (y, design))
    return y, design, rng.standard_normal(n) @ design / np.sqrt(n)


@examples
@given(grid=grids(), kind=kinds, min_count=min_counts, options=band_options, data=st.data())
def test_regression(grid, kind, min_count, options, data):
    y, *model = data.draw(models(grid))
    design = {"roughness": kind, "min_count": min_count}
    check(
        lambda: fb.regression_band(y, *model, grid, **design, **options),
        lambda: reference.regression(y, *model, grid, **design),
        options,
        curves=[y],
    )


@examples
@given(grid=grids(), kind=kinds, covariates=st.booleans(), options=band_options, data=st.data())
def test_prediction(grid, kind, covariates, options, data):
    y, design, at = data.draw(models(grid))
    model = {"design": design, "at": at} if covariates else {}
    check(
        lambda: fb.prediction_band(y, grid, roughness=kind, **model, **options),
        lambda: reference.prediction(y, grid, roughness=kind, **model),
        options,
        curves=[y],
    )


@st.composite
def step_options(draw, grid):
    """Knots on grid points or between them, and levels that a few curves can reach."""
    intervals = draw(st.integers(1, 3) | st.just([grid[0], grid[len(grid) // 3], grid[-1]]))
    return {
        "intervals": intervals,
        "shares": draw(st.sampled_from([None, [2, 1]])) if intervals == 2 else None,
        "confidence_level": draw(st.sampled_from([0.6, 0.75, 0.9])),
        "alternative": draw(st.sampled_from(["two-sided", "greater", "less"])),
    }


def assert_steps(band, summary, critical):
    usable = summary.usable
    assert_array_equal(band.usable, usable)
    assert_allclose(band.stderr[usable], summary.stderr[usable], rtol=1e-9)
    assert_allclose(band.critical[usable], critical[usable], rtol=1e-7)
    limit = band.upper if band.alternative == "less" else band.lower
    reach = abs(limit - summary.estimate) / band.stderr.clip(1e-300)
    assert_allclose(reach[usable], critical[usable], rtol=1e-7, atol=1e-9)


def summary_of(estimator, *arguments, **options):
    try:
        return estimator(*arguments, **options)
    except reference.RefusalError:
        assume(False)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@examples
@given(grid=grids(), design=st.sampled_from(["mean", "welch", "regression"]), data=st.data())
def test_bonferroni(grid, design, data):
    y, *model = data.draw(models(grid))
    function, *arguments = {
        "mean": (fb.mean_band, y),
        "welch": (fb.difference_band, y, data.draw(samples(grid))),
        "regression": (fb.regression_band, y, *model),
    }[design]
    summary = summary_of(getattr(reference, design), *arguments, grid)
    options = data.draw(step_options(grid))
    band = function(*arguments, grid, method="bonferroni", **options)
    assert_steps(band, summary, reference.bonferroni(summary, **options))


@pytest.mark.parametrize("df", [None, 2.5, 11])
def test_bonferroni_needs_only_standard_errors(df):
    stderr = np.linspace(1, 2, 9)
    band = fb.estimate_band(np.zeros(9), stderr=stderr, df=df, method="bonferroni")
    # Each of the four intervals holds three points, those on its knots included.
    assert_allclose(band.upper, stats.t.isf(0.025 / 4 / 3, df or np.inf) * stderr, rtol=1e-9)
    assert_allclose(band.test(band.upper).pvalues, 0.05, rtol=1e-7)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@examples
@given(grid=grids(most=9), covariates=st.booleans(), data=st.data())
def test_conformal(grid, covariates, data):
    y, design, at = data.draw(models(grid))
    model = {"design": design, "at": at} if covariates else {}
    summary = summary_of(reference.prediction, y, grid, **model)
    options = data.draw(step_options(grid))
    try:
        critical, pvalues = reference.conformal(y, model.get("design"), summary, **options)
    except reference.RefusalError as refusal:
        with pytest.raises(ValueError, match=refusal.message):
            fb.prediction_band(y, grid, method="conformal", **model, **options)
        return
    if not np.isfinite(critical).all():
        with pytest.raises(ValueError, match="no finite band"):
            fb.prediction_band(y, grid, method="conformal", **model, **options)
        return
    band = fb.prediction_band(y, grid, method="conformal", **model, **options)
    assert_steps(band, summary, critical)
    new = np.nan_to_num(summary.estimate + summary.stderr * np.linspace(-3, 4, len(grid)))
    assert_allclose(band.test(new).pvalues[band.usable], pvalues(new)[band.usable], rtol=1e-9)


@examples
@given(grid=grids(), kind=kinds, options=band_options, data=st.data())
def test_estimate_from_a_covariance_known_near_its_diagonal(grid, kind, options, data):
    x = data.draw(samples(grid, ["complete"]))
    lags = np.abs(np.subtract.outer(np.arange(len(grid)), np.arange(len(grid))))
    covariance = np.where(lags <= 2, np.cov(x, rowvar=False) / len(x), np.nan)
    known = {"covariance": covariance, "roughness": kind}
    if options.get("dist") != "normal":
        known["df"] = len(x) - 1
    check(
        lambda: fb.estimate_band(x.mean(axis=0), grid, **known, **options),
        lambda: reference.mean(x, grid, roughness=kind),
        options,
    )


@pytest.mark.parametrize("dtype", ["f8", "f4"])
@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("pattern", ["complete", "holes"])
@pytest.mark.parametrize(("n", "m"), [(1031, 9), (11, 1031), (259, 131)])
def test_samples_larger_than_any_block(n, m, pattern, order, dtype):
    rng = np.random.default_rng(0)
    x = 50 + np.cumsum(rng.exponential(size=(n, m)), axis=1).astype(dtype)
    if pattern == "holes":
        x[rng.random((n, m)) < 0.05] = np.nan
    grid = np.linspace(0, 1, m)
    options = {"intervals": 1, "dist": "normal"}
    band = fb.mean_band(np.asarray(x, order=order), skew=True, **options)
    x = x.astype(float)
    summary = reference.mean(x, grid)
    reference.assert_band_matches(band, summary, reference.bend([x], summary.usable), **options)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@given(grid=grids(), kind=kinds, data=st.data())
def test_estimate_roughness(grid, kind, data):
    x = data.draw(samples(grid))
    pin(data, x)
    try:
        expected = reference.mean(x, grid, roughness=kind).roughness
    except reference.RefusalError as refusal:
        with pytest.raises(ValueError, match=refusal.message):
            fb.estimate_roughness(x, grid, kind=kind)
        assume(False)
    assert_allclose(fb.estimate_roughness(x, grid, kind=kind), expected, rtol=1e-9, atol=1e-9)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@given(grid=grids(), data=st.data())
def test_fragment_covariance_in_full_and_by_lag(grid, data):
    x = data.draw(samples(grid, n=data.draw(st.integers(4, 40))))
    mean, covariance, counts = reference.fragment_covariance(x)
    full = fb.fragment_covariance(x)
    assert_allclose(full.mean, mean, rtol=1e-10, atol=1e-10)
    assert_allclose(full.covariance, covariance, rtol=1e-10, atol=1e-10)
    assert_array_equal(full.counts, counts)

    max_lag = data.draw(st.integers(0, len(grid) - 1))
    banded = fb.fragment_covariance(x, max_lag=max_lag)

    def by_lag(matrix, fill):
        return [np.append(np.diagonal(matrix, lag), [fill] * lag) for lag in range(max_lag + 1)]

    assert_allclose(banded.mean, mean, rtol=1e-10, atol=1e-10)
    assert_allclose(banded.covariance, by_lag(covariance, np.nan), rtol=1e-10, atol=1e-10)
    assert_array_equal(banded.counts, by_lag(counts, 0))


def labels_of(numbers, as_text):
    return np.array([f"s{k}" for k in numbers]) if as_text else 7 * numbers - 20


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@given(grid=grids(), rng=generators, visits=st.integers(8, 60), as_text=st.booleans())
def test_from_long(grid, rng, visits, as_text):
    # Few distinct times, so that visits repeat, fall on grid points and lie outside the grid.
    moments = np.append(rng.choice(grid, 4), rng.uniform(grid[0] - 2, grid[-1] + 2, 6))
    ids = labels_of(rng.integers(0, 12, visits), as_text)
    times, values = rng.choice(moments, visits), rng.standard_normal(visits)
    subjects, curves = reference.from_long(ids, times, values, grid)
    result = fb.from_long(ids, times, values, grid)
    assert_array_equal(result.ids, subjects)
    assert_array_equal(result.grid, grid)
    assert_allclose(result.curves, curves, rtol=1e-10, atol=1e-12)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@given(grid=grids(), rng=generators, as_text=st.booleans(), data=st.data())
def test_average_by(grid, rng, as_text, data):
    x = data.draw(samples(grid))
    labels = labels_of(rng.integers(0, 12, len(x)), as_text)
    names, curves = reference.average_by(x, labels)
    result = fb.average_by(x, labels)
    assert_array_equal(result.labels, names)
    assert_allclose(result.curves, curves, rtol=1e-12, atol=1e-12)


@given(
    rng=generators,
    lengths=st.lists(st.integers(2, 150), min_size=1, max_size=6),
    points=st.integers(2, 120),
)
def test_time_normalize(rng, lengths, points):
    curves = [rng.standard_normal(length) for length in lengths]
    grid = np.linspace(0, 100, points)
    expected = [np.interp(grid, np.linspace(0, 100, len(curve)), curve) for curve in curves]
    result = fb.time_normalize(curves, points=points)
    assert_allclose(result.grid, grid, rtol=1e-14)
    assert_allclose(result.curves, expected, rtol=0, atol=1e-11)
