"""What is read from the labels of pandas, xarray and scikit-fda objects."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb

X = fb.simulate.sample(20, rng=0)
GRID = np.linspace(0, 100, 101)


def assert_same(band, other):
    assert_allclose([band.lower, band.upper], [other.lower, other.upper], rtol=1e-9)


def test_names_in_a_design():
    rng = np.random.default_rng(0)
    design = pd.DataFrame({"one": 1, "age": rng.normal(size=20), "ill": rng.random(20) < 0.5})
    plain = design.to_numpy(float)
    assert_same(fb.regression_band(X, design, "age"), fb.regression_band(X, plain, [0, 1, 0]))
    assert_same(
        fb.regression_band(X, design, {"ill": 2, "age": -1}),
        fb.regression_band(X, plain, [0, -1, 2]),
    )
    expected = fb.prediction_band(X, design=plain, at=plain[3])
    for at in (design.iloc[3], design.iloc[3][::-1], design.iloc[[3]], dict(design.iloc[3])):
        assert_same(fb.prediction_band(X, design=design, at=at), expected)


class FDataGrid:
    """The attributes of scikit-fda's class that fairband reads."""

    def __init__(self, values, points):
        self.data_matrix = values[:, :, None]
        self.grid_points = (points,)
        self.argument_names = ("age",)


AGES = np.geomspace(1, 18, 101)


@pytest.mark.parametrize(
    ("data", "axis"),
    [
        (pd.DataFrame(X, columns=pd.Index(AGES, name="age")), 0),
        (pd.DataFrame(X, columns=pd.Index(map(str, AGES), name="age")), 0),
        (pd.DataFrame(X.T, index=pd.Index(AGES, name="age")), 1),
        (xr.DataArray(X, dims=("child", "age"), coords={"age": AGES}), 0),
        (xr.DataArray(X.T, dims=("age", "child"), coords={"age": AGES}), 1),
        (pd.DataFrame(X, columns=pd.MultiIndex.from_product([["h"], AGES], names=[0, "age"])), 0),
        (FDataGrid(X, AGES), 0),
    ],
)
def test_labels_become_the_grid(data, axis):
    band = fb.mean_band(data, axis=axis)
    assert_array_equal(band.grid, AGES)
    assert band.grid_name == "age"
    assert_same(band, fb.mean_band(X, AGES))
    assert_array_equal(fb.mean_band(data, GRID, axis=axis).grid, GRID)


def test_labels_that_cannot_be_the_grid():
    frame = pd.DataFrame(X, columns=AGES)
    assert fb.mean_band(frame.add_prefix("t")).grid[-1] == 1
    with pytest.raises(ValueError, match="one is called 'id'"):
        fb.mean_band(frame.assign(id=range(20)))
    with pytest.raises(ValueError, match="labels of x give the grid, and grid must be strictly"):
        fb.mean_band(frame.iloc[:, ::-1])
    with pytest.raises(ValueError, match="different grids"):
        fb.difference_band(frame, pd.DataFrame(X, columns=GRID))
    with pytest.raises(TypeError, match="labelled with times"):
        fb.mean_band(pd.DataFrame(X, columns=pd.date_range("2020", periods=101)))


FRAME = pd.DataFrame(X, index=[f"s{i}" for i in range(20)], columns=AGES)
BACKWARDS = FRAME.iloc[:, ::-1]
NAMED = pd.DataFrame(X).add_prefix("t")


@pytest.mark.parametrize(
    "call",
    [
        lambda: fb.paired_band(FRAME, 2 * FRAME.sort_index()),
        lambda: fb.paired_band(FRAME.T, 2 * FRAME.sort_index().T, axis=1),
        lambda: fb.regression_band(FRAME, FRAME.iloc[:, :2].sort_index(), [0, 1]),
        lambda: fb.average_by(FRAME, FRAME.iloc[:, 0].sort_index() > 0),
        lambda: fb.from_long(NAMED["t0"] > 0, NAMED["t1"], NAMED["t2"][::-1]),
        lambda: fb.difference_band(NAMED, NAMED.sort_index(axis=1)),
        lambda: fb.interval_wise_test(FRAME, BACKWARDS),
        lambda: fb.mean_band(BACKWARDS, AGES),
        lambda: fb.Plan(AGES).mean_band(BACKWARDS),
        lambda: fb.Accumulator(AGES).update(BACKWARDS),
        lambda: fb.mean_band(FRAME).contains(BACKWARDS.mean()),
        lambda: fb.estimate_band(FRAME.mean(), covariance=BACKWARDS.cov()),
    ],
)
def test_the_same_labels_in_another_order_are_refused(call):
    with pytest.raises(ValueError, match="same labels in different orders"):
        call()


def test_the_grid_is_not_lost():
    assert_array_equal(fb.estimate_band(X[0], covariance=FRAME.cov()).grid, AGES)
    pairs = pd.MultiIndex.from_product([range(5), list("aabb")])
    means = fb.average_by(FRAME, pairs)
    assert_array_equal(means.grid, AGES)
    assert_allclose(means.curves, X.reshape(10, 2, 101).mean(1))


def test_grids_are_compared_by_their_spacing():
    single = pd.DataFrame(X, columns=AGES.astype(np.float32))
    assert_array_equal(fb.difference_band(FRAME, single).grid, AGES)
    early, late = (pd.DataFrame(X, columns=start + GRID / 100) for start in (1.7e9, 1.7e9 + 1.5))
    with pytest.raises(ValueError, match="different grids"):
        fb.difference_band(early, late)


def test_a_single_functional_datum_is_a_curve():
    band, one = fb.mean_band(X, AGES), FDataGrid(X.mean(0)[None], AGES)
    assert band.contains(one)
    assert_same(fb.estimate_band(one, covariance=np.cov(X.T) / 20, df=19), band)


def test_a_dataset_is_refused():
    with pytest.raises(TypeError, match="one of its variables"):
        fb.mean_band(xr.Dataset({"x": (("curve", "t"), X)}))
