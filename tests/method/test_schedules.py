"""Visits on a schedule, fits that miss their visits, and smoothed bands that explode."""

import warnings

import numpy as np
import pytest

import fairband as fb

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

HOURS = np.array([0, 0.25, 0.5, 1, 2, 4, 8, 12, 24])


def concentration(hours):
    return 10 * (np.exp(-0.15 * hours) - np.exp(-3.5 * hours))


def measured(ids, hours, rng):
    factors = rng.normal(1, 0.15, ids.max() + 1)[ids] * rng.normal(1, 0.05, ids.size)
    return ids, hours, concentration(hours) * factors


def blood(n, rng, missed=0.0, jitter=0.04):
    hours = np.tile(HOURS, n) * rng.normal(1, jitter, n * HOURS.size)
    came = rng.random(hours.size) >= missed
    return measured(np.repeat(np.arange(n), HOURS.size)[came], hours[came], rng)


def clinic(n, rng, skewed=False):
    ids, times = np.repeat(np.arange(n), 4), rng.random(4 * n)
    errors = rng.normal(size=n)[ids] + 0.5 * rng.normal(size=4 * n)
    return ids, times, 2 * np.sin(6 * times) + (np.exp(errors) if skewed else errors)


def warnings_of(make, *args, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        make(*args, **options)
    return {it.message.code: str(it.message) for it in caught}


@pytest.mark.parametrize(("n", "missed"), [(6, 0), (18, 0.2), (500, 0.1)])
def test_the_schedule_is_the_grid(n, missed):
    found = fb.from_long(*blood(n, np.random.default_rng(1), missed), grid="schedule")
    np.testing.assert_allclose(found.grid, HOURS, rtol=0.05)


def test_visits_move_along_a_parabola_and_curves_keep_their_ends_and_holes():
    ids = [*"aaabbbcccdd"]
    times = [0, 9, 19, 0, 10, 20, 0, 11, 21, 0, 20.5]
    values = [0, 81, 361, 2, 5, 7, 3, 14, 24, 4, 6]
    found = fb.from_long(ids, times, values, "schedule")
    assert found.grid.tolist() == [0, 10, 20.25]
    expected = [[0, 100, 361], [2, 5, 7], [3, 13, 24], [4, np.nan, 6]]
    np.testing.assert_allclose(found.curves, expected)


def test_a_large_study_on_a_schedule_keeps_the_level():
    rng = np.random.default_rng(11)
    studies = (fb.from_long(*blood(200, rng), grid="schedule") for _ in range(300))
    holds = [fb.mean_band(it.curves, it.grid).contains(concentration(it.grid)) for it in studies]
    assert np.mean(holds) > 0.93


def test_batches_that_take_turns_keep_their_own_times():
    ids, times = np.repeat(np.arange(8), 3), [1, 4, 12] * 4 + [2, 8, 24] * 4
    assert fb.from_long(ids, times, times, "schedule").grid.tolist() == [1, 2, 4, 8, 12, 24]


def test_extra_visits_and_the_order_do_not_change_the_schedule():
    rng = np.random.default_rng(2)
    ids, times, values = blood(30, rng)
    visits = np.array([[*ids, 0, 1, 2], [*times, 6, 17, 40], [*values, 1, 1, 1]])
    found = fb.from_long(*rng.permutation(visits, axis=1), grid="schedule")
    np.testing.assert_allclose(found.grid, HOURS, rtol=0.05)


def test_random_times_are_no_schedule():
    rng = np.random.default_rng(3)
    for n in (20, 200):
        for _ in range(50):
            with pytest.raises(ValueError, match=r"keep no common schedule.*visits_band"):
                fb.from_long(*clinic(n, rng), grid="schedule")
    with pytest.raises(ValueError, match="numbers or 'schedule'"):
        fb.from_long(*clinic(9, rng), grid="planned")


def test_other_ways_name_the_schedule_and_it_keeps_the_level():
    rng, misses = np.random.default_rng(4), []
    for _ in range(200):
        visits = blood(18, rng)
        for make in (fb.from_long, fb.visits_band):
            assert "grid='schedule'" in warnings_of(make, *visits)["schedule"]
        found = fb.from_long(*visits, grid="schedule")
        bands = fb.visits_band(*visits), fb.mean_band(found.curves, found.grid)
        misses.append([not band.contains(concentration(band.grid)) for band in bands])
    smoothed, scheduled = np.mean(misses, axis=0)
    assert smoothed > 0.9
    assert scheduled < 0.06


def test_an_exact_schedule_is_named_only_where_smoothing_misses_it():
    rng = np.random.default_rng(5)
    ids, hours, values = blood(18, rng, jitter=0)
    assert not warnings_of(fb.from_long, ids, hours, values)
    assert "schedule" in warnings_of(fb.visits_band, ids, hours, values)
    assert "schedule" not in warnings_of(fb.visits_band, ids, hours, rng.normal(size=ids.size))


@pytest.mark.parametrize("skewed", [False, True])
@pytest.mark.parametrize("n", [30, 120])
def test_sound_visits_seldom_get_a_warning(n, skewed):
    rng = np.random.default_rng(6)
    found = [warnings_of(fb.visits_band, *clinic(n, rng, skewed)) for _ in range(150)]
    for code in ("misfit", "dropout", "schedule"):
        assert np.mean([code in it for it in found]) <= 0.08


def test_a_steep_start_is_a_misfit_that_the_root_of_time_mends():
    rng, outcomes = np.random.default_rng(7), []
    for _ in range(100):
        ids, hours, values = measured(np.repeat(np.arange(30), 6), 24 * rng.random(180) ** 3, rng)
        plain, rooted = (fb.visits_band(ids, it, values) for it in (hours, np.sqrt(hours)))
        outcomes.append(
            [
                "misfit" in warnings_of(fb.visits_band, ids, hours, values),
                not plain.contains(concentration(plain.grid)),
                not rooted.contains(concentration(rooted.grid**2)),
            ]
        )
    warned, plain_misses, rooted_misses = np.mean(outcomes, axis=0)
    assert min(warned, plain_misses) > 0.85
    assert rooted_misses < 0.1


def test_a_wide_bandwidth_is_a_misfit_that_the_chosen_one_mends():
    rng, misses = np.random.default_rng(8), []
    for _ in range(100):
        ids, times, values = clinic(100, rng)
        values += 2 * np.sin(15 * times) - 2 * np.sin(6 * times)
        assert "misfit" in warnings_of(fb.visits_band, ids, times, values, bandwidth=0.16)
        band = fb.visits_band(ids, times, values)
        misses.append(not band.contains(2 * np.sin(15 * band.grid)))
    assert np.mean(misses) < 0.1


def test_smoothed_visits_warn_of_dropout():
    ids, times, values = clinic(150, np.random.default_rng(9))
    is_high = values - 2 * np.sin(6 * times) > 1
    leaves = np.full(150, np.inf)
    np.minimum.at(leaves, ids[is_high], times[is_high])
    values[times > leaves[ids]] = np.nan
    assert "unusually high" in warnings_of(fb.visits_band, ids, times, values)["dropout"]


@pytest.mark.parametrize("method", ["fair", "bonferroni", "narrowest"])
def test_no_usable_point_explodes_beside_a_gap(method):
    rng = np.random.default_rng(10)
    for _ in range(20):
        ids, times = np.repeat(np.arange(300), 5), rng.uniform(-20, 20, 1500)
        came = (np.abs(times) > 2.5) | (rng.random(1500) < 0.02)
        values = rng.normal(size=1500)
        band = fb.visits_band(ids[came], times[came], values[came], bandwidth=1, method=method)
        reaches = (band.critical * band.stderr)[band.usable]
        assert reaches.max() < 4.5
        assert band.usable[np.abs(band.grid) > 3].all()
        null = np.where(band.usable, band.estimate, 0)
        null[10] = band.upper[10]
        assert band.test(null).pvalue == pytest.approx(0.05, rel=1e-4)


def test_the_cd4_counts_have_no_spike(shared):
    ids, months, counts = np.loadtxt(shared / "data/cd4_long.csv", delimiter=",", skiprows=1).T
    band = fb.visits_band(ids, months, counts)
    assert np.nanmin(band.lower) > 250
    assert np.nanmax(band.upper) < 1750
    assert band.usable[np.abs(band.grid) > 1].all()
    assert band.lower[0] == pytest.approx(706.40, abs=0.01)  # As it was beside the spike.
