"""Every way to make, store or use a band keeps its bend; what cannot be honoured is refused."""

import base64
import functools
import json
import pickle
from pathlib import Path

import dask.array as da
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matplotlib.figure import Figure
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb

HERE = Path(__file__).parent
GRID = np.linspace(0, 1, 23)
X, Y = np.exp(fb.simulate.sample(80, grid=GRID, rng=0)).reshape(2, 40, -1)
HOLED = np.where(np.random.default_rng(0).random(X.shape) < 0.1, np.nan, X)
BAND = fb.mean_band(X, skew=True)
LIMITS = ("lower", "upper", "critical_lower", "critical_upper")


def assert_same(band, expected, rtol=1e-9):
    assert band.skew == expected.skew
    for name in (*LIMITS, "skewness"):
        assert_allclose(getattr(band, name), getattr(expected, name), rtol, err_msg=name)


def test_findings_use_the_bent_limits():
    unbent = fb.mean_band(X)
    between = (unbent.upper + BAND.upper) / 2
    assert (BAND.contains(between), unbent.contains(between)) == (True, False)
    assert not BAND.test(between).reject
    assert BAND.below(between) == ()
    (region,) = BAND.test(1.001 * BAND.upper).regions
    assert (region.start, region.stop) == (0, 1)
    assert unbent.equivalence(between).equivalent
    assert set(BAND.equivalence(between).verdicts) == {"inconclusive"}
    assert BAND.equivalence(1.001 * BAND.upper).equivalent


@pytest.mark.parametrize("shape", ["linear", "step"])
def test_plots_and_tables_show_them(shape):
    band = fb.mean_band(X, skew=True, shape=shape)
    vertices = band.plot(Figure().add_subplot()).collections[0].get_paths()[0].vertices
    for point, lower, upper in zip(GRID, band.lower, band.upper, strict=True):
        if point not in band.knots:
            drawn = vertices[np.isclose(vertices[:, 0], point), 1]
            assert_allclose([drawn.min(), drawn.max()], [lower, upper])
    axes = band.plot_diagnostics(figure=Figure()).axes
    peaks = {line.get_label(): max(line.get_ydata()) for ax in axes for line in ax.lines}
    assert peaks["critical value, null above"] == band.critical_upper.max()
    assert peaks["critical value, null below"] == band.critical_lower.max()
    assert_array_equal(band.to_frame()["critical_upper"], band.critical_upper)
    assert "the limits bend" in repr(band)


@pytest.mark.parametrize(
    "band",
    [
        fb.difference_band(HOLED, -Y, skew=True, alternative="less"),
        fb.mean_band(X, method="bonferroni", skew=False),
        fb.prediction_band(X, method="conformal", intervals=2),
    ],
    ids=["skew", "bonferroni", "conformal"],
)
def test_stored_bands_open_whole(band):
    for opened in (fb.Band.from_json(band.to_json()), pickle.loads(pickle.dumps(band))):
        assert_same(opened, band, rtol=0)
        assert_array_equal(opened.test(6).pvalues, band.test(6).pvalues)
        assert repr(opened) == repr(band)


@pytest.mark.parametrize("skew", [True, False])
def test_plans_and_batches(skew):
    plan = pickle.loads(pickle.dumps(fb.Plan(GRID, skew=skew)))
    stack = np.array([X, HOLED, -Y])
    bands = pickle.loads(pickle.dumps(plan.mean_bands(stack, workers=2)))
    for k, x in enumerate(stack):
        expected = fb.mean_band(x, skew=skew)
        assert_same(plan.mean_band(x), expected)
        for name in LIMITS:
            assert_allclose(getattr(bands, name)[k], getattr(expected, name), rtol=1e-9)


@settings(max_examples=30)
@given(
    seed=st.integers(0, 10**6),
    pieces=st.integers(1, 45),
    x=st.sampled_from([X, HOLED, HOLED + 1e9]),
)
def test_any_split_of_an_accumulator(seed, pieces, x):
    owners = np.random.default_rng(seed).integers(pieces, size=len(x))
    parts = (fb.Accumulator(GRID).update(x[owners == piece]).to_json() for piece in range(pieces))
    whole = functools.reduce(fb.Accumulator.merge, map(fb.Accumulator.from_json, parts))
    assert_same(whole.band(skew=True), fb.mean_band(x, skew=True))


def test_dask():
    x = da.from_array(HOLED, (7, 10))
    assert_same(fb.mean_band(x, skew=True), fb.mean_band(HOLED, skew=True))
    for design in (fb.paired_band, fb.difference_band):
        assert_same(design(x, Y, skew=True), design(HOLED, Y, skew=True))


@pytest.mark.filterwarnings("ignore:.*(unusable|dropped)")
@pytest.mark.parametrize("source", ["stored", "released json", "released pickle"])
def test_an_accumulator_of_version_1_cannot_give_a_skew_band(source):
    released = json.loads((HERE / "released" / "stored.json").read_text())["accumulator-holes"]
    texts = {"stored": (HERE / "stored" / "accumulator-1.json").read_text()}
    if source == "released pickle":
        old = pickle.loads(base64.b64decode(released["pickle"]))
    else:
        old = fb.Accumulator.from_json(texts.get(source, released["json"]))
    x = X[:, : old.grid.size]

    def empty():
        return fb.Accumulator(old.grid)

    mixed = [empty().update(x).merge(old), empty().merge(old).update(x)]
    for accumulator in (old, *mixed):
        again = fb.Accumulator.from_json(accumulator.to_json())
        assert_same(again.band(), accumulator.band(skew=False), rtol=0)
        for each in (accumulator, again):
            with pytest.raises(ValueError, match=r"skew=True.*(version|release)"):
                each.band(skew=True)
    assert_same(mixed[0].band(), mixed[1].band())


SLOPE = {"design": np.column_stack([np.ones(40), np.arange(40)]), "contrast": [0, 1]}
CONFORMAL, MULTIPLIER = {"method": "conformal"}, {"method": "multiplier"}


@pytest.mark.parametrize(
    ("function", "samples", "options", "message"),
    [
        (fb.prediction_band, [X], {"skew": True}, "skew=True.*method='conformal'"),
        (fb.regression_band, [X], SLOPE | {"skew": True}, "cannot honour skew=True"),
        (fb.estimate_band, [X[0]], {"replicates": X, "skew": True}, "cannot honour skew=True"),
        (fb.mean_band, [X * 1e-110], {"skew": True}, "rescale"),
        (fb.mean_band, [X * 1e110], {"skew": True}, "rescale"),
        (fb.mean_band, [X], CONFORMAL, "is for prediction"),
        (fb.regression_band, [X], SLOPE | CONFORMAL, "is for prediction"),
        (fb.prediction_band, [X[:18]], CONFORMAL, "at least 19 curves.*there are 18"),
        (fb.prediction_band, [X], CONFORMAL | {"intervals": 4}, "at least 79 curves"),
        (fb.prediction_band, [HOLED], CONFORMAL, "at least 19 complete curves"),
        (fb.prediction_band, [X], CONFORMAL | {"dist": "normal"}, "cannot honour dist"),
        (fb.mean_band, [X], {"method": "bonferroni", "shape": "linear"}, "cannot honour shape"),
        (fb.regression_band, [HOLED], SLOPE | {"method": "ellipsoid"}, "need complete curves"),
        (fb.difference_band, [X[:5], Y[:5]], MULTIPLIER, "groups of 5 and 5"),
        (fb.difference_band, [X, Y[:7]], MULTIPLIER, "needs 8 in each"),
        (fb.difference_band, [X[:8], Y[:17]], MULTIPLIER | {"equal_var": True}, "pooled groups"),
        (fb.calibrate, [X], {"y": Y, "prediction": True}, "only one of them"),
        (fb.calibrate, [X], {"equal_var": True}, "give y as well"),
        (fb.calibrate, [X], {"design": SLOPE["design"]}, "needs a contrast"),
    ],
)
def test_what_cannot_be_honoured(function, samples, options, message):
    with pytest.raises(ValueError, match=message):
        function(*samples, **options)
