"""Angles, schedules, dropout and curves of zeros: each warning leads to the right curves."""

import datetime

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from tables import GRID, advised, band_of, noise, save, save_long, warnings_of

import fairband as fb

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

IDS = np.array([f"s{n}" for n in range(12)])
ANGLES = 10 * noise(12, 1) + np.linspace(-20, 20, 11)
HOURS = np.array([0.25, 0.5, 1, 2, 4, 8, 24])


def assert_same_angles(found, wanted, period=360):
    """They may differ by whole turns, but by the same number everywhere."""
    turns = np.round(np.nanmean(found.estimate - wanted.estimate) / period)
    limits = np.array([found.lower, found.upper]) - turns * period
    assert_allclose(limits, [wanted.lower, wanted.upper], atol=1e-6)


@pytest.mark.parametrize("period", [360, 2 * np.pi])
def test_a_wrap_leads_to_the_period_that_fits(fairband, period):
    curves = ANGLES * period / 360
    save("angles.csv", curves % period)
    flag = advised(fairband("mean angles.csv"), "--unwrap")
    assert_same_angles(
        band_of(fairband, f"mean angles.csv {flag}"), fb.mean_band(curves, GRID), period
    )
    assert not warnings_of(fairband(f"mean angles.csv {flag}"))


@pytest.mark.parametrize(
    "line",
    [
        "mean trials.csv --subject id",
        "mean trials.csv --subject id --normalize --points 31",
        "mean long.csv --points 31",
        "mean long.csv --normalize",
        "mean long.csv --smooth",
    ],
)
def test_angles_are_unwrapped_before_they_are_mixed(fairband, line):
    bands = []
    for values, flag in ((ANGLES, ""), (ANGLES % 360, "--unwrap 360")):
        save("trials.csv", values, id=np.repeat(IDS[:6], 2))
        save_long("long.csv", IDS, GRID + np.random.default_rng(1).uniform(0, 9, (12, 11)), values)
        bands.append(band_of(fairband, f"{line} {flag}"))
    assert_same_angles(*bands)


def test_two_files_and_new_curves_share_a_turn(fairband):
    low, high = ANGLES - 25, 10 * noise(12, 2) + 25
    save("low.csv", low % 360)
    save("high.csv", high % 360)
    found = band_of(fairband, "compare low.csv high.csv --unwrap 360")
    assert_allclose(found.upper, fb.difference_band(low, high, GRID).upper)
    save("new.csv", [low.mean(axis=0), low.mean(axis=0) + 120], id=["usual", "odd"])
    assert "1 of 2 curves" in fairband("predict low.csv --check new.csv --unwrap 360").out
    for null in (25, 385):
        assert "not rejected" in fairband(f"mean high.csv --unwrap 360 --null {null}").out


def test_each_component_has_its_own_turn(fairband):
    curves = np.r_[ANGLES, 10 * noise(12, 2) + 180]
    labels = {
        "id": np.r_[IDS, IDS],
        "group": ["a", "b"] * 12,
        "joint": np.repeat(["hip", "knee"], 12),
    }
    line = "anova joints.csv --between group --component joint --subject id --format json"
    statistics = []
    for values, flag in ((curves, ""), (curves % 360, "--unwrap 360")):
        save("joints.csv", values, **labels)
        statistics.append(fb.Study.from_json(fairband(f"{line} {flag}").out)["group"].statistic)
    assert_allclose(*statistics)


def draw_blood(name, seed):
    rng = np.random.default_rng(seed)
    times = HOURS * rng.normal(1, 0.03, (12, 7))
    values = 10 * (np.exp(-0.15 * times) - np.exp(-3 * times)) * rng.normal(1, 0.1, (12, 1))
    save_long(name, IDS, times, values)
    return np.repeat(IDS, 7), times.ravel(), values.ravel()


def test_a_schedule_is_the_grid_unless_a_flag_sets_another(fairband):
    visits = draw_blood("blood.csv", 1)
    drawn = fb.from_long(*visits, grid="schedule")
    output = fairband("mean blood.csv")
    assert "on the schedule of 7 times" in output.err
    assert "--smooth" not in output.err
    assert_allclose(
        band_of(fairband, "mean blood.csv").upper, fb.mean_band(drawn.curves, drawn.grid).upper
    )
    median = np.median(np.diff(visits[1].reshape(12, 7)))
    assert f"a median of {median:.3g} apart" in fairband("mean blood.csv --points 50").err
    for flag in ("--points 50", "--smooth"):
        advice = advised(fairband(f"mean blood.csv {flag}"), "--grid")
        assert fairband(f"mean blood.csv {advice}").out == output.out


def test_two_files_get_one_schedule(fairband):
    draw_blood("first.csv", 1)
    draw_blood("second.csv", 2)
    assert "missing)" not in fairband("predict first.csv --check second.csv").out
    for line in ("compare first.csv second.csv", "relate first.csv --on second.csv"):
        band = band_of(fairband, line)
        assert_allclose(band.grid, HOURS, rtol=0.03)
        assert band.usable.all()


def test_visits_without_a_schedule_cannot_be_put_on_one(fairband):
    save_long("visits.csv", IDS, np.random.default_rng(1).uniform(0, 9, (12, 11)), ANGLES)
    assert "keep no common schedule" in fairband("mean visits.csv --grid schedule", 1).err


@pytest.mark.parametrize("layout", ["rows", "long", "dates"])
def test_dropout_leads_to_the_stretch_that_all_curves_cover(fairband, layout):
    rng = np.random.default_rng(1)
    sizes = np.outer(rng.normal(3, 0.6, 24), GRID) + rng.normal(0, 2, (24, 11))
    culled = np.where(np.roll(sizes, 1, axis=1) * (GRID > 0) > 230, np.nan, sizes)
    if layout == "rows":
        save("mice.csv", culled)
    else:
        days = [datetime.date(2024, 1, 1) + datetime.timedelta(day) for day in GRID]
        save_long("mice.csv", range(24), days if layout == "dates" else GRID / 3, culled)
    line = f"mean mice.csv {advised(fairband('mean mice.csv'), '--until')}"
    assert_allclose(
        band_of(fairband, line).estimate, sizes.mean(axis=0)[~np.isnan(culled).any(axis=0)]
    )
    assert not warnings_of(fairband(line))


@pytest.mark.parametrize("long", [False, True])
@pytest.mark.parametrize(
    "line",
    [
        "mean {} --where shoe=soft --subject id",
        "compare {} --group shoe --paired --subject id",
        "anova {} --within shoe --subject id",
    ],
)
def test_trials_of_zeros_lead_to_the_result_without_them(fairband, line, long):
    labels = pd.MultiIndex.from_product(
        [IDS, ["hard", "soft"], [1, 2, 3]], names=["id", "shoe", "trial"]
    )
    labels, curves = labels.to_frame(index=False), 30 + noise(72, 1)
    curves[[4, 9]] = 0
    is_sound = curves.any(axis=1)
    for name, rows in (("lost.csv", slice(None)), ("sound.csv", is_sound)):
        own = {column: labels[column][rows].to_numpy() for column in labels}
        if long:
            save_long(name, own.pop("id"), GRID, curves[rows], **own)
        else:
            save(name, curves[rows], **own)
    line += " --format csv" + " --id id,shoe,trial" * long
    flag = advised(fairband(line.format("lost.csv")), "--exclude")
    output = fairband(f"{line.format('lost.csv')} {flag}")
    assert (output.out, warnings_of(output)) == (fairband(line.format("sound.csv")).out, [])


def test_a_trial_of_zeros_without_a_label_goes_by_its_line(fairband):
    save("lost.csv", (30 + ANGLES) * (np.arange(12) != 3)[:, None], id=np.repeat(IDS[:6], 2))
    assert "delete it (lost.csv, line 5)" in fairband("mean lost.csv --subject id").err
    with pytest.warns(fb.BandWarning, match="curve 's1' of lost.csv is all zeros"):
        fb.read_curves("lost.csv", subject="id")
