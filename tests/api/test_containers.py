"""Values, masks, types and labels survive whatever holds them."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb

GRID = np.array([1.0, 2, 4, 7, 8, 12])
X = fb.simulate.sample(12, grid=GRID, rng=0)
HOLES = np.eye(12, 6, dtype=bool)
HOLED = np.where(HOLES, np.nan, X)
MASKED = np.ma.masked_equal(np.where(HOLES, -999, X), -999)


def assert_same(band, other):
    assert_array_equal(band.grid, other.grid)
    assert_allclose([band.lower, band.upper], [other.lower, other.upper], rtol=1e-12)


class Variable:
    """As netCDF4's, which reads its values when asked and masks the fill value."""

    def __init__(self, values):
        self.values = values

    def __array__(self, dtype=None, copy=None):
        return self.values


@pytest.mark.parametrize(
    "sample",
    [
        Variable(MASKED),
        [Variable(row) for row in MASKED],
        tuple(MASKED),
        [list(row) for row in MASKED],
        [pd.Series(row, dtype="Float64") for row in HOLED],
        pd.Series(list(MASKED)),
    ],
)
def test_a_fill_value_never_enters_the_mean(sample):
    assert_allclose(fb.mean_band(sample).estimate, np.nanmean(HOLED, axis=0))
    assert_same(fb.mean_band(sample), fb.mean_band(HOLED))
    assert_allclose(fb.Plan(GRID).mean_bands([sample] * 2).estimate[1], np.nanmean(HOLED, axis=0))


@pytest.fixture(params=["polars", "pyarrow"])
def table(request):
    package = pytest.importorskip(request.param)
    return package.DataFrame if request.param == "polars" else package.table


def columns(values, labels=GRID):
    cells = np.where(np.isnan(values), None, values).T.tolist()
    return dict(zip(map(str, labels), cells, strict=True))


def test_a_table_keeps_its_labels(table):
    assert_same(fb.mean_band(table(columns(HOLED))), fb.mean_band(HOLED, GRID))
    with pytest.raises(ValueError, match="one is called 'id'"):
        fb.mean_band(table({"id": list(range(12))} | columns(X)))
    with pytest.raises(TypeError, match="column 'day' is datetime64"):
        fb.mean_band(table({"day": np.arange(12).astype("M8[D]")} | columns(X, "abcdef")))
    with pytest.raises(ValueError, match="same labels"):
        fb.difference_band(table(columns(X, "abcdef")), table(columns(X, "fedcba")))
    with pytest.warns(fb.BandWarning, match="evenly spaced.*strictly increasing"):
        assert_same(fb.mean_band(table(columns(X, GRID[::-1]))), fb.mean_band(X))


def test_a_table_names_its_covariates(table):
    plain = np.c_[np.ones(12), np.arange(12)]
    design = table(columns(plain, ["one", "age"]))
    assert_same(fb.regression_band(X, design, "age"), fb.regression_band(X, plain, [0, 1]))
    with pytest.raises(ValueError, match="columns of design and at carry the same labels"):
        fb.prediction_band(X, design=design, at=table({"age": [3.0], "one": [1.0]}))


def test_a_lazy_table_is_refused():
    with pytest.raises(TypeError, match=r"x.collect\(\)"):
        fb.mean_band(pytest.importorskip("polars").LazyFrame(columns(X)))


def test_a_dask_frame():
    pytest.importorskip("pyarrow")
    from_pandas = pytest.importorskip("dask.dataframe").from_pandas
    frame = pd.DataFrame(HOLED, columns=GRID)
    lazy = from_pandas(frame, npartitions=2)
    assert_same(fb.mean_band(lazy), fb.mean_band(HOLED, GRID))
    with pytest.raises(ValueError, match="same labels"):
        fb.paired_band(lazy, frame[::-1])


def test_a_list_of_series():
    rows = [pd.Series(row, GRID) for row in X]
    for sample in (rows, pd.Series(rows), [xr.DataArray(row) for row in rows]):
        assert_same(fb.mean_band(sample), fb.mean_band(X, GRID))
    points = [pd.Series(column, name=t) for column, t in zip(X.T, GRID, strict=True)]
    assert_same(fb.mean_band(points, axis=1), fb.mean_band(X, GRID))
    long = pd.Series(X.ravel())
    cut = [part for _, part in long.groupby(long.index // 6)]
    assert_same(fb.mean_band(cut), fb.mean_band(X))


@pytest.mark.parametrize("name", ["curves", "data_matrix", "iloc", "columns", "coords"])
def test_a_label_is_not_taken_for_an_attribute(name):
    array = xr.DataArray(X, dims=(name, "t"), coords={name: range(12), "t": GRID})
    assert_same(fb.mean_band(array), fb.mean_band(X, GRID))
    assert_same(fb.mean_band(pd.DataFrame(X, columns=[name, *"abcde"])), fb.mean_band(X))


@pytest.mark.parametrize(
    "hold",
    [
        lambda x: x.astype(">f4"),
        lambda x: np.frombuffer(b"\0" + x.tobytes(), "f4", offset=1).reshape(x.shape),
        lambda x: Variable(np.ma.array(x.astype(">f4"), mask=HOLES)),
        lambda x: pd.DataFrame(x).astype("Float32").mask(HOLES),
        lambda x: pd.DataFrame(x).astype({0: "Float32"}),
        lambda x: [pd.Series(row, dtype="Float32") for row in x],
    ],
)
def test_float32_rounding_is_no_spread_in_any_container(hold):
    x = X.astype(np.float32)
    x[:, 2] = np.where(np.arange(12) % 2, np.float32(1), np.nextafter(np.float32(1), np.float32(2)))
    assert fb.mean_band(x.astype(np.float64)).usable.all()
    with pytest.warns(fb.BandWarning, match="1 grid point unusable"):
        assert not fb.mean_band(hold(x)).usable[2]


def test_columns_of_mixed_types_lose_no_digits():
    frame = pd.DataFrame({"a": pd.array([2**24 + 1, None], "Int64"), "b": np.float32([1, 2])})
    means = fb.average_by(frame.assign(c=[True, False]), [0, 1]).curves
    assert_array_equal(means, [[2**24 + 1, 1, 1], [np.nan, 2, 0]])


def missing_ids():
    yield from (["a", pd.NA, "b"], Variable(np.ma.masked_equal([1, -9, 2], -9)))
    if hasattr(np.dtypes, "StringDType"):
        for missing in (np.nan, None, pd.NA):
            yield np.array(["a", missing, "b"], np.dtypes.StringDType(na_object=missing))


@pytest.mark.parametrize("ids", list(missing_ids()))
def test_a_missing_id_joins_no_group(ids):
    with pytest.raises(ValueError, match="labels is missing at position 1"):
        fb.average_by(X[:3], ids)
    with pytest.raises(ValueError, match="ids is missing at position 1"):
        fb.from_long(ids, [0, 1, 2], [1, 2, 3])
