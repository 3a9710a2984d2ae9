"""Warnings of lost trials, wrapped angles and skewed batches, and the printed summary's notes."""

import re

import numpy as np
import pandas as pd
import pytest

import fairband as fb

pytestmark = pytest.mark.filterwarnings("error")  # of skew too

GRID = np.linspace(0, 1, 101)
X, Y = fb.simulate.sample(40, rng=0).reshape(2, 20, -1)
DESIGN = np.column_stack([np.ones(20), np.arange(20)])


def sole_warning(function, *arguments, **options):
    with pytest.warns(fb.BandWarning) as caught:
        function(*arguments, **options)
    (warning,) = caught
    assert warning.filename == __file__
    return str(warning.message)


def lost(curves, rows):
    curves = curves + 10
    curves[rows] = 0
    return curves


@pytest.mark.parametrize(
    ("function", "arguments", "name"),
    [
        (fb.mean_band, [lost(X, 3)], "x"),
        (fb.mean_band, [np.where(np.eye(20, 101), np.nan, lost(X, 3))], "x"),
        (fb.mean_band, [np.asfortranarray(lost(X, 3), "f4")], "x"),
        (fb.mean_band, [lost(X, [3, 8, 9])], "x, like 2 others,"),
        (fb.paired_band, [X, lost(Y, 3)], "y"),
        (fb.difference_band, [X, lost(Y, 3)], "y"),
        (fb.regression_band, [lost(X, 3), DESIGN, [0, 1]], "y"),
        (fb.prediction_band, [lost(X, 3)], "x"),
    ],
)
def test_a_curve_of_zeros_is_named_and_not_called_skew(function, arguments, name):
    assert sole_warning(function, *arguments).startswith(f"curve 3 of {name} is all zeros")


def test_it_goes_by_its_label():
    table = pd.DataFrame(lost(X, 3), index=list("abcdefghijklmnopqrst"), columns=GRID)
    assert "curve 3 of x ('d')" in sole_warning(fb.mean_band, table)
    assert "curve 3 of x ('d')" in sole_warning(fb.mean_band, table.T, axis=1)


def test_zeros_that_are_no_lost_trial():
    fb.difference_band(X, 0 * Y, skew=False)
    fb.paired_band(X, np.vstack([X[:1], Y[1:]]), skew=False)
    fb.mean_band(np.vstack([X, GRID == 1]), skew=False)


@pytest.mark.parametrize("start", [0, -0.5], ids=["from 0", "around 0"])
@pytest.mark.parametrize(("turn", "name"), [(360, "360 degrees"), (2 * np.pi, "2 pi")])
def test_angles_that_wrap(turn, name, start):
    for turns in (X / 36 - 0.02, X / 36 + 0.6 + 0.8 * GRID):  # along the seam, and across it
        angles = turn * (turns % 1 + start)
        for function in (fb.mean_band, fb.prediction_band):
            assert f"wrap around at {name}" in sole_warning(function, angles)
        beside = turn * ((turns + 0.2) % 1 + start)
        assert name in sole_warning(fb.difference_band, beside, angles)
        fb.mean_band(turn * turns, skew=False)


def test_a_group_opposite_the_cut_does_not_hide_the_other_groups_wrap():
    assert "wrap around at 360" in sole_warning(fb.difference_band, 180 + X, 5 * X % 360)


def test_a_band_that_bending_blows_up_says_so():
    x = np.exp(2 * X)
    assert "Bending makes it up to" in str(fb.mean_band(x[:4], skew=True))
    assert "Bending" not in str(fb.mean_band(X, skew=True))


@pytest.mark.parametrize("n", [5, 20])
@pytest.mark.parametrize(("mean", "spread"), [(0, 1), (3, 1), (0, 60), (180, 60)])
def test_gaussian_curves_that_fill_a_turn_do_not_wrap(mean, spread, n):
    stack = mean + spread * fb.simulate.sample(100 * n, rng=1).reshape(100, n, -1)
    fb.Plan(GRID, skew=False, intervals=1).mean_bands(stack)


@pytest.mark.parametrize(
    ("name", "labels"),
    [
        ("canada_temperature", 3),
        ("dti_tract", 7),
        ("emg_walking", 3),
        ("gasoline_nir", 1),
        ("grf_trials", 4),
        ("growth", 2),
        ("knee_3d_paired", 3),
        ("knee_pain_by_sex", 3),
        ("vastus_force", 1),
    ],
)
def test_real_curves_raise_no_false_alarm(shared, name, labels):
    curves = pd.read_csv(shared / "data" / f"{name}.csv").iloc[:, labels:].to_numpy(dtype=float)
    fb.mean_band(curves, skew=False)
    picks = np.random.default_rng(0).integers(len(curves), size=(30, 25))
    fb.Plan(range(curves.shape[1]), skew=False, intervals=1).mean_bands(curves[picks])


def test_a_batch_warns_once():
    stack = fb.simulate.sample(2000, rng=1).reshape(100, 20, -1)
    bands = fb.Plan(GRID, intervals=1).mean_bands
    bands(stack)
    assert re.match(r"in \d+ of 100 samples .*skew=True", sole_warning(bands, np.exp(stack)))
    for flawed, what in ((lost(X, 3), "zeros"), (10 * X % 360, "wrap")):
        stack[[4, 7]] = flawed
        assert re.search(f"{what}.* in 2 samples, first in sample 4", sole_warning(bands, stack))


def test_a_remedy_silences_the_warning_of_skew():
    x = np.exp(X)
    for function, samples in ((fb.paired_band, (x, Y)), (fb.difference_band, (x, 0.1 * Y[:15]))):
        assert "skew=True" in sole_warning(function, *samples)
        function(*samples, skew=True)
    assert "skew=True" in sole_warning(fb.Accumulator(GRID).update(x).band)
    fb.prediction_band(x, method="conformal")


def printed(x, **options):
    return " ".join(repr(fb.mean_band(x, skew=False, **options)).split())


def test_a_note_blames_few_degrees_of_freedom():
    assert "only 2 degrees of freedom" in printed(X[:3])
    assert "only 3 degrees of freedom" in printed(X[:4])
    assert "degrees of freedom" not in printed(X[:5]) + printed(X[:3], dist="normal")


def offers(x, keyword, value):
    """Whether the summary recommends the option. If so, the gain that it states must be right."""
    pattern = rf"{keyword}='{value}' would be (\d+) % narrower on average, and up to (\d+) %"
    if found := re.search(pattern, printed(x)):
        own, other = (fb.mean_band(x, skew=False, **options) for options in ({}, {keyword: value}))
        own, other = own.upper - own.lower, other.upper - other.lower
        gains = [1 - other.sum() / own.sum(), 1 - (other / own).min()]
        assert list(map(int, found.groups())) == [round(100 * gain) for gain in gains]
        assert f"{keyword}='{value}' would" not in printed(x, **{keyword: value})
    return bool(found)


def test_a_note_offers_steps_where_the_line_overshoots(shared):
    spectra = pd.read_csv(shared / "data" / "gasoline_nir.csv").to_numpy()[:, 1:]
    rng = np.random.default_rng(0)
    offered = [offers(rng.permutation(spectra)[:10], "shape", "step") for _ in range(20)]
    assert np.mean(offered) > 0.5


def test_a_note_offers_bonferroni_on_a_coarse_grid():
    assert offers(np.random.default_rng(0).normal(size=(6, 8)), "method", "bonferroni")
    assert "would be" not in printed(X)
