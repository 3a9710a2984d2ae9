"""Sparse visits: the band against its definition, its level, and what it refuses."""

import pickle
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb
from reference import visits as reference

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bench"))

import visits_levels

RNG = np.random.default_rng(0)
IDS = np.repeat(np.arange(80), RNG.integers(1, 5, 80))
TIMES = RNG.integers(0, 41, IDS.size) / 4
VALUES = np.sin(TIMES) + RNG.normal(size=80)[IDS] / 2 + RNG.normal(size=IDS.size) / 3
VISITS = IDS, TIMES, VALUES
GRID = np.linspace(0.5, 9.5, 19)

with_gaps = pytest.mark.filterwarnings("ignore:.* unusable and not tested")
# A few of many sound samples get these by chance; test_schedules.py bounds how many.
with_chance_doubts = pytest.mark.filterwarnings("ignore:the (smooth fit misses|curves that end)")


def test_it_follows_its_definition():
    estimate, residuals, df = reference.smooth(*VISITS, GRID, 0.8)
    band = fb.visits_band(*VISITS, GRID, bandwidth=0.8)
    assert_allclose(band.estimate, estimate, atol=1e-5)  # The kernel is cut at 1.5e-8.
    assert_allclose(band.stderr, np.linalg.norm(residuals, axis=0), rtol=1e-5)
    assert_allclose(band.local_df, df, rtol=1e-5)
    unit = residuals / np.linalg.norm(residuals, axis=0)
    assert_allclose(band.roughness[1:-1], np.linalg.norm(unit[:, 2:] - unit[:, :-2], axis=0), 1e-5)
    assert (band.n_curves, band.bandwidth) == (80, 0.8)


def test_times_that_share_their_sums_change_little():
    times = TIMES + np.random.default_rng(1).uniform(0, 0.02, TIMES.size)
    estimate, residuals, _ = reference.smooth(IDS, times, VALUES, GRID, 0.8)
    band = fb.visits_band(IDS, times, VALUES, GRID, bandwidth=0.8)
    assert_allclose(band.estimate, estimate, atol=1e-5)
    assert_allclose(band.stderr, np.linalg.norm(residuals, axis=0), rtol=2e-3)


@with_gaps
def test_the_bandwidth_is_the_best_at_predicting_whole_subjects():
    widths = np.ptp(np.quantile(TIMES, [0.01, 0.99], method="nearest")) * np.geomspace(0.02, 0.3, 9)
    visits = IDS, TIMES, np.sin(TIMES) + np.random.default_rng(0).normal(size=80)[IDS]
    best = min(widths, key=lambda width: reference.left_out_error(*visits, width))
    band = fb.visits_band(*visits, GRID)
    assert widths[2] < best < widths[-1]
    assert band.bandwidth == pytest.approx(best / 1.4)
    assert_array_equal(fb.visits_band(*visits, GRID, bandwidth=band.bandwidth).upper, band.upper)


@with_gaps
def test_order_units_and_missing_visits_change_nothing():
    band, order = fb.visits_band(*VISITS), np.random.default_rng(0).permutation(IDS.size)
    ids = [f"s{it}" for it in IDS[order]] + ["lost", "s1"]
    times, values = [*(2000 + 365 * TIMES[order]), np.nan, 2001], [*(1e6 - VALUES[order]), 1, None]
    other = fb.visits_band(ids, times, values)
    assert_allclose(1e6 - other.lower, band.upper, atol=1e-6)
    assert (other.n_curves, other.bandwidth) == (80, pytest.approx(365 * band.bandwidth))


def test_two_groups_subtract_and_keep_their_names():
    groups = pd.Categorical(np.where(IDS % 2, "b", "a"), ["b", "a"])
    band = fb.visits_band(*VISITS, GRID, groups=groups, bandwidth=1.5)
    b, a = (
        fb.visits_band(*(it[k == IDS % 2] for it in VISITS), GRID, bandwidth=1.5) for k in (1, 0)
    )
    assert_allclose(band.estimate, b.estimate - a.estimate, atol=1e-12)
    assert_allclose(band.stderr, np.hypot(a.stderr, b.stderr))
    assert_allclose(band.local_df, np.minimum(a.local_df, b.local_df))
    for same in (fb.Band.from_json(band.to_json()), pickle.loads(pickle.dumps(band))):
        assert (same.groups, same.bandwidth) == (("b", "a"), 1.5)
        assert "(b minus a)" in str(same)


def test_subjects_who_were_seen_once_suffice():
    once = np.arange(IDS.size), TIMES, VALUES, GRID
    residuals = reference.smooth(*once, 0.8)[1]
    assert_allclose(
        fb.visits_band(*once, bandwidth=0.8).stderr, np.linalg.norm(residuals, axis=0), 1e-5
    )


def test_gaps_and_extrapolation_are_unusable():
    kept = np.abs(TIMES - 5) > 1.5
    with pytest.warns(fb.BandWarning, match="subjects seen nearby"):
        band = fb.visits_band(*(it[kept] for it in VISITS), [-0.1, 1, 2, 5, 8, 10.1], bandwidth=0.5)
    assert band.usable.tolist() == [False, True, True, False, True, False]
    assert np.isnan(band.estimate[~band.usable]).all()


def test_nothing_is_guessed_between_the_visits_of_a_schedule():
    weeks = [0, 12, 52]
    ids, times, values = np.arange(120) // 3, np.tile(weeks, 40), VALUES[:120]
    band = fb.visits_band(ids, times, values)
    plain = fb.mean_band(values.reshape(40, 3), weeks)
    assert band.grid.tolist() == weeks
    assert_allclose([band.estimate, band.stderr], [plain.estimate, plain.stderr], atol=1e-4)
    with pytest.warns(fb.BandWarning, match="at 1 to 11, 13 to 51"):
        fb.visits_band(ids, times, values, np.arange(53))
    assert fb.visits_band(np.arange(120) // 12, np.arange(120) % 12, values, GRID).usable.all()


@with_gaps
def test_few_visits_get_a_bandwidth_that_they_can_fill():
    rng = np.random.default_rng(0)
    bands = [fb.visits_band(np.arange(45) // 3, *rng.random((2, 45))) for _ in range(60)]
    assert min(band.usable.mean() for band in bands) > 0.3


@with_gaps
def test_dates_count_as_days():
    dates = pd.Series(pd.Timestamp("2024-03-01") + pd.to_timedelta(4 * TIMES, "D"))
    band = fb.visits_band(IDS, dates, VALUES, pd.date_range("2024-03-03", periods=9, freq="4D"))
    assert band.grid_name == "days since 2024-03-01"
    assert_allclose(band.upper, fb.visits_band(IDS, 4 * TIMES, VALUES, np.arange(2, 38, 4)).upper)
    with pytest.raises(TypeError, match="both dates"):
        fb.visits_band(IDS, dates, VALUES, GRID)


def test_skew_gives_a_warning_and_bends_the_limits():
    with pytest.warns(fb.BandWarning, match="skew=True"):
        plain = fb.visits_band(IDS, TIMES, np.exp(2 * VALUES), GRID, bandwidth=1.5)
    up, down = (
        fb.visits_band(IDS, TIMES, sign * np.exp(2 * VALUES), GRID, bandwidth=1.5, skew=True)
        for sign in (1, -1)
    )
    bend = 5 / 6 * up.skewness / np.sqrt(up.local_df + 1)
    assert_allclose(up.critical_upper, np.expm1(bend * up.critical) / bend)
    assert_allclose([up.lower, up.upper], [plain.lower, -down.lower])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"bandwidth": 0}, "bandwidth must be positive"),
        ({"bandwidth": np.nan}, "bandwidth must be positive"),
        ({"bandwidth": 1e-3, "grid": GRID + 0.1}, "raise it"),
        ({"groups": IDS % 3}, "3 labels"),
        ({"groups": np.arange(IDS.size) % 2}, "in both groups"),
        ({"groups": [0, 1]}, "one entry a visit"),
        ({"groups": IDS < 40, "times": TIMES + 20 * (IDS < 40)}, "share no stretch"),
        ({"values": np.full(IDS.size, 0.1)}, "spread is nil"),
        ({"values": np.full(IDS.size, np.nan)}, "no visit with a value"),
        ({"values": np.where(IDS == 3, np.inf, VALUES)}, "must be finite"),
        ({"times": TIMES > 5}, "3 distinct times"),
        ({"ids": IDS % 3}, "4 subjects"),
        ({"method": "multiplier"}, "cannot honour method"),
    ],
)
def test_bad_input(change, message):
    with pytest.raises(ValueError, match=message):
        fb.visits_band(**{"ids": IDS, "times": TIMES, "values": VALUES} | change)


@pytest.mark.once
@with_gaps
@pytest.mark.parametrize(("kind", "usual"), [("", 0.168), ("two groups", 0.075)])
@with_chance_doubts
def test_its_level_at_made_up_times(kind, usual):
    """At 20 %, where few samples say more. The usual rates are from 1,500 samples.

    Two groups are cautious, as the whole threshold is solved at the smaller one's fewest df.
    """
    schedule = visits_levels.Schedule(
        np.arange(900) // 3, np.random.default_rng(0).random(900), VALUES
    )
    rate = visits_levels.misses(
        schedule, visits_levels.MEANS["sine"], kind, 200, confidence_level=0.8
    )
    assert abs(rate - usual) < 3 * np.sqrt(usual * (1 - usual) / 200)


@pytest.mark.once
@with_gaps
@pytest.mark.parametrize("mean", ["straight", "sine", "sudden drop"])
@pytest.mark.parametrize("study", ["CD4, 366 subjects", "bone, 423 subjects"])
@with_chance_doubts
def test_its_level_at_real_times(shared, study, mean):
    schedule = visits_levels.schedules(shared / "data")[study]
    rate = visits_levels.misses(schedule, visits_levels.MEANS[mean], "", 200, confidence_level=0.8)
    assert 0.06 < rate < 0.2 + 3 * np.sqrt(0.2 * 0.8 / 200)


def test_exactly_min_count_subjects_on_one_schedule_suffice_at_every_time():
    ids, times = np.divmod(np.arange(60), 12)
    values = np.random.default_rng(0).normal(size=60)
    assert fb.visits_band(ids, times, values, bandwidth=1.5, min_count=5).usable.all()
