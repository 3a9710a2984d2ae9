import functools
import json
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import fairband as fb

GRID = np.linspace(0, 1, 23)
X = fb.simulate.sample(40, grid=GRID, rng=0)


def assert_same(band, expected):
    for name in ("estimate", "stderr", "critical", "roughness", "local_df"):
        assert_allclose(getattr(band, name), getattr(expected, name), rtol=1e-9, atol=1e-14)
    assert band.n_curves == expected.n_curves


@given(
    seed=st.integers(0, 10**6),
    pieces=st.integers(1, 45),
    missing=st.sampled_from([0, 0.05, 0.5]),
    offset=st.sampled_from([0, 1e9]),
    options=st.sampled_from([{}, {"roughness": "adjacent"}, {"fragments": "paper"}]),
)
def test_any_split_and_merge_equals_one_shot(seed, pieces, missing, offset, options):
    rng = np.random.default_rng(seed)
    x = np.where(rng.random(X.shape) < missing, np.nan, X) + offset
    x[0, :] = np.nan
    owners = rng.integers(pieces, size=len(x))
    parts = [fb.Accumulator(GRID).update(x[owners == piece]) for piece in range(pieces)]
    while len(parts) > 1:
        rng.shuffle(parts)
        parts.append(parts.pop().merge(fb.Accumulator.from_json(parts.pop().to_json())))
    by_curve = functools.reduce(fb.Accumulator.update, x, fb.Accumulator(GRID))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", fb.BandWarning)
        for accumulator in (parts[0], by_curve):
            assert_same(accumulator.band(**options), fb.mean_band(x, **options))


def test_a_constant_point_stays_constant_through_merges():
    x = X.copy()
    x[:, 5] = 0.1
    with pytest.warns(fb.BandWarning, match="1 grid point"):
        band = functools.reduce(fb.Accumulator.update, x, fb.Accumulator(GRID)).band()
    assert band.lower[5] == band.upper[5] == 0.1


def test_a_rejected_update_changes_nothing():
    accumulator = fb.Accumulator(GRID).update(X)
    before = accumulator.to_json()
    bad = X.copy()
    bad[-1, -1] = np.inf
    for x in (bad, bad[-1], X[:, 1:], X.T, X * 1e200, X[None]):
        with pytest.raises(ValueError, match=r"^(x|grid) "):
            accumulator.update(x)
    with pytest.raises(ValueError, match="different grids"):
        accumulator.merge(fb.Accumulator(2 * GRID).update(X))
    assert accumulator.to_json() == before


def test_merging_with_itself_doubles_the_sample():
    accumulator = fb.Accumulator(GRID).update(X.T, axis=1)
    assert_same(accumulator.merge(accumulator).band(), fb.mean_band(np.vstack([X, X])))


def test_threads_share_an_accumulator():
    accumulator = fb.Accumulator(GRID)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(accumulator.update, [X] * 200))
    assert_same(accumulator.band(), fb.mean_band(np.tile(X, (200, 1))))


def test_the_state_has_a_fixed_size_and_a_version():
    accumulator = fb.Accumulator(GRID).update(X)
    assert pickle.loads(pickle.dumps(accumulator)).to_json() == accumulator.to_json()
    record = json.loads(accumulator.to_json())
    assert np.shape(record["moments"]) == (23, 14)
    with pytest.raises(ValueError, match="upgrade fairband"):
        fb.Accumulator.from_json(json.dumps(record | {"version": 3}))
    for damage in ({"moments": record["moments"][1:]}, {"n_curves": 3}, {"n_dropped": "x"}):
        with pytest.raises(ValueError, match="damaged"):
            fb.Accumulator.from_json(json.dumps(record | damage))


def test_what_moments_cannot_give():
    with pytest.raises(ValueError, match="0 curves"):
        fb.Accumulator(GRID).band()
    with pytest.raises(ValueError, match="needs the curves themselves"):
        fb.Accumulator(GRID).update(X).band(method="multiplier")
