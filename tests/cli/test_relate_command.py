"""`fairband relate` matches the right curves and numbers, whatever the order of the files."""

import html
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose
from tables import GRID, advised, band_of, noise, save, save_long, warnings_of

import fairband as fb

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

IDS = np.array([f"s{n}" for n in range(18)])
ARM, SITE = np.tile(["drug", "sham"], 9), np.repeat(["east", "north", "west"], 6)
AGE = np.random.default_rng(0).uniform(20, 60, 18).round(1)
BEFORE = noise(18, 1)
AFTER = BEFORE + noise(18, 2) / 3 + (ARM == "drug")[:, None]
ORDER = np.random.default_rng(1).permutation(18)


@pytest.fixture(autouse=True)
def tables(fairband):
    labels = {"id": IDS, "arm": ARM, "site": SITE, "age": AGE}
    save("after.csv", AFTER, **labels)
    save("before.csv", BEFORE[ORDER], id=IDS[ORDER])
    both = {name: np.r_[own[ORDER], own] for name, own in labels.items()}
    both["when"] = np.repeat(["before", "after"], 18)
    save("both.csv", np.r_[BEFORE[ORDER], AFTER], **both)
    save_long("long.csv", both.pop("id"), GRID, np.r_[BEFORE[ORDER], AFTER], **both)


def assert_same(found, wanted):
    assert found.estimand == wanted.estimand
    assert_allclose([found.lower, found.upper], [wanted.lower, wanted.upper], rtol=1e-7)


@pytest.mark.parametrize(
    ("files", "baseline"),
    [
        ("after.csv", "before.csv"),
        ("both.csv --where when=after", "when=before"),
        ("both.csv --where when=after", "before.csv"),
        ("long.csv --where when=after", "when=before"),
    ],
)
def test_other_curves_are_matched_by_id(fairband, files, baseline):
    found = band_of(fairband, f"relate {files} --group arm --adjust {baseline}")
    assert_same(found, fb.slope_band(AFTER, ARM == "drug", GRID, covariates=[BEFORE]))
    found = band_of(fairband, f"relate {files} --on {baseline} --correlation")
    assert_same(found, fb.correlation_band(AFTER, BEFORE, GRID))


def test_words_are_adjusted_for_as_factors(fairband):
    found = band_of(fairband, "relate after.csv --on AGE --adjust site --adjust arm")
    given = [SITE == "east", SITE == "west", ARM == "drug"]
    assert_same(found, fb.slope_band(AFTER, AGE, GRID, covariates=given))


def test_only_the_analysed_subjects_need_partners(fairband):
    line = (
        "relate after.csv --group site --groups west east --adjust before.csv --exclude age="
        + str(AGE[0])
    )
    kept = (SITE != "north") & (IDS != "s0")
    wanted = fb.slope_band(AFTER[kept], SITE[kept] == "west", GRID, covariates=[BEFORE[kept]])
    assert_same(band_of(fairband, line), wanted)


def test_a_missing_partner_leads_to_exclude(fairband):
    save("some.csv", BEFORE[1:], id=IDS[1:])
    line = "relate after.csv --on some.csv"
    assert (
        "--on finds no partner for s0; leave such curves out with --exclude id=s0"
        in fairband(line, 1).err
    )
    assert_same(
        band_of(fairband, f"{line} --exclude id=s0"), fb.slope_band(AFTER[1:], BEFORE[1:], GRID)
    )


def test_an_order_that_pairs_strangers_is_warned_of(fairband):
    (warning,) = warnings_of(fairband("relate after.csv --on before.csv --in-order"))
    assert "leave --in-order out" in warning


def test_trials_lead_to_the_means_of_curves_and_numbers(fairband):
    speed = np.random.default_rng(2).normal(size=36)
    save("trials.csv", np.r_[AFTER, BEFORE], id=np.r_[IDS, IDS], speed=speed)
    line = "relate trials.csv --on speed"
    line += f" {advised(fairband(line), '--subject')}"
    assert not warnings_of(fairband(line))
    wanted = fb.slope_band((AFTER + BEFORE) / 2, speed.reshape(2, 18).mean(axis=0), GRID)
    assert_same(band_of(fairband, line), wanted)


def test_the_same_subjects_in_both_groups_lead_to_a_paired_comparison(fairband):
    (warning,) = warnings_of(fairband("relate both.csv --group when"))
    assert "use fairband compare --paired" in warning
    assert "anova --within when" in fairband("relate both.csv --group when --subject id", 1).err


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("after.csv", "either --on or --group"),
        ("after.csv --on arm", "give --group arm"),
        ("after.csv --on height", "'height' is not a column"),
        ("after.csv --on after.csv", "the same curves again"),
        ("after.csv --on before.csv --out before.csv", "would overwrite an input"),
        ("after.csv --on age --adjust age", "named twice"),
        ("both.csv --on when=before", "--where when=after"),
    ],
)
def test_an_unclear_question_is_refused(fairband, flags, words):
    assert words in fairband(f"relate {flags}", 1).err


def test_the_report_says_what_was_held_constant(fairband):
    fairband("relate after.csv --group arm --adjust before.csv --report page.html")
    page = html.unescape(Path("page.html").read_text("utf-8"))
    assert "the mean difference (drug minus sham), adjusted for before.csv" in page
    assert "There were none." in page
