"""`fairband power` without a pilot, for an experiment, and for subjects measured once."""

import json

import numpy as np
import pytest
from scipy import stats
from tables import GRID, noise, save, save_long

import fairband as fb

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

FLAGS = "--n 8 --n-samples 300 --rng 1 --workers 1"
SAME = {"n_samples": 300, "rng": 1, "workers": 1, "grid": GRID}
MEANS = {("b", "pre"): 0, ("b", "post"): 0, ("a", "pre"): 0, ("a", "post"): 2}
FACTORS = {"design": "anova", "between": "arm", "within": "when"}
EXPERIMENT = "--between arm --within when --means b/pre=0,b/post=0,a/pre=0,a/post=2"


def assert_plans(fairband, flags, wanted):
    (found,) = json.loads(fairband(f"power {flags} {FLAGS} --format json").out)["curve"]
    assert 0.1 < wanted.power < 0.99
    assert (found["power"], found["pointwise"]) == (wanted.power, wanted.pointwise.tolist())


def test_cohens_d_needs_no_pilot(fairband):
    wanted = fb.power(1.2, 8, fwhm=25, design="paired", stretch=(40, 80), **SAME)
    flags = "--paired --effect 1.2 --fwhm 25 --points 11 --stretch 40,80"
    assert_plans(fairband, f"{flags} --report page.html", wanted)


def test_an_experiment_needs_no_pilot(fairband):
    wanted = fb.power(MEANS, 8, fwhm=25, correlation=0.3, term="arm", **FACTORS, **SAME)
    flags = "--fwhm 25 --grid 0:100:11 --correlation 0.3 --term arm"
    assert_plans(fairband, f"{EXPERIMENT} {flags}", wanted)
    arm, when = zip(*MEANS, strict=True)
    save("means.csv", np.outer([*MEANS.values()], np.ones(11)), arm=arm, when=when)
    assert_plans(fairband, f"--between arm --within when --means means.csv {flags}", wanted)


def test_each_group_and_condition_varies_as_in_the_pilot(fairband):
    curves = noise(32, 1).reshape(2, 8, 2, -1) * np.array([[1, 2], [1.5, 0.5]])[:, None, :, None]
    labels = {"id": np.repeat(range(16), 2), "arm": np.repeat(["a", "b"], 16)}
    labels["id"] = labels["id"] + 10
    save("pilot.csv", curves.reshape(32, -1), **labels, when=["post", "pre"] * 16)
    wanted = fb.power(MEANS, 8, like=tuple(curves[::-1, :, ::-1]), **FACTORS, **SAME)
    assert_plans(fairband, f"pilot.csv --subject id {EXPERIMENT}", wanted)
    assert "with --subject" in fairband(f"power pilot.csv {EXPERIMENT}", 1).err


def test_a_pilot_of_one_sample_serves_all_cells(fairband):
    save("pilot.csv", 1.5 * noise(10, 1))
    wanted = fb.power(MEANS, 8, like=1.5 * noise(10, 1), correlation=0.3, **FACTORS, **SAME)
    assert_plans(fairband, f"pilot.csv {EXPERIMENT} --correlation 0.3", wanted)


def test_subjects_that_are_measured_once_have_the_power_of_independent_t_tests(fairband):
    values = np.random.default_rng(1).normal(size=(5, 4))
    save_long("once.csv", range(20), np.repeat(range(5), 4)[:, None], values.reshape(20, 1))
    line = "power once.csv --effect 0.5 --n 6 --rng 1 --workers 1 --format json"
    output = fairband(line)
    assert "at each of the 5 times" in output.err
    shifts, limit = 0.5 * np.sqrt(6) / values.std(axis=1, ddof=1), stats.t.isf(0.05 / 10, 5)
    misses = stats.nct.cdf(limit, 5, shifts) - stats.nct.sf(limit, 5, -shifts)
    (found,) = json.loads(output.out)["curve"]
    assert found["power"] == pytest.approx(1 - misses.prod(), abs=3 * found["error"])


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--effect 1", "--fwhm 20"),
        ("knee.csv --effect 1 --fwhm 20", "either a pilot"),
        ("--effect 1 --fwhm 20", "--design difference"),
        ("--effect 1 --fwhm 20 --group sex", "--group is for a pilot"),
        ("--effect 1 --fwhm 20 --between arm", "--means"),
        ("--fwhm 20 --means a=0,b=1", "--between or --within"),
        ("--fwhm 20 --between arm,sex --means a=0,b=1", "arm/sex=0"),
        ("--fwhm 20 --between arm,sex --means a/f=0,b/m=1", "lacks a/m, b/f"),
        (f"--fwhm 20 {EXPERIMENT}", "--correlation"),
        ("knee.csv --between group --means a=0,b=1", "patients, controls"),
    ],
)
def test_an_unclear_plan_is_refused(fairband, flags, words):
    assert words in fairband(f"power {flags}", 1).err
