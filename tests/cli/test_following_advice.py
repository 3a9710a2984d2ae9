"""On real data, each piece of advice is given once, in flags, and leads to a right answer."""

import html
import json
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import fairband as fb

PERMUTE = "--method permutation"
MUSCLES = "anova emg_walking.csv --within muscle --subject subject"
KNEES = "compare knee_pain_by_sex.csv --group group"
FOUR_AGAINST_FOUR = f"{KNEES} --where id=25,26,27,28,32,33,34,35"
THREE_AGAINST_THREE = f"{KNEES} --where id=1,2,3,9,10,11"
FOUR_SUBJECTS = "--where subject=ID0001,ID0002,ID0003,ID0004"
ROUGH_FOURS = "compare rough.csv --group muscle"
SKEWED = "mean emg_walking.csv --where muscle=TA --null 0.2"
SKEWED_PAIRS = "compare emg_walking.csv --group muscle --groups SO VL --paired --id subject"
UNEQUAL = "compare bone_fragments.csv --group sex"
HOLES = "compare dti_tract.csv --group case --subject id"
PYTHON_NAMES = re.compile(r"[a-z]+_(band|test|var|resamples)\b|=(True|False|')")

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")


@pytest.fixture(autouse=True)
def data(fairband, shared):
    for path in (shared / "data").iterdir():
        Path(path.name).symlink_to(path)
    # Four subjects' soleus against the tibialis of four others.
    emg = pd.read_csv("emg_walking.csv")
    pd.concat([emg[emg.muscle == "SO"][:4], emg[emg.muscle == "TA"][4:8]]).to_csv(
        "rough.csv", index=False
    )


def warnings_of(output):
    return re.findall(r"^fairband: warning: (.*)", output.err, re.MULTILINE)


def advice(output, words):
    """The one warning that has these words."""
    (warning,) = [it for it in warnings_of(output) if words in it]
    assert not PYTHON_NAMES.search(warning)
    return warning


def result(fairband, line, kind):
    output = fairband(f"{line} --format json")
    return kind.from_json(output.out), output


def flat(text):
    return " ".join(text.split())


@pytest.mark.parametrize(("method", "most"), [("", 1e-8), (PERMUTE, 1 / 10_000)])
def test_thirteen_muscles_differ_once_sphericity_is_adjusted(fairband, method, most):
    """By permutation, the smallest possible p-value is that of the data among 10,000 draws."""
    weak, output = result(fairband, f"{MUSCLES} {method}", fb.Study)
    flags = " ".join(re.findall(r"--[a-z]+ [a-z]+", advice(output, "no power")))
    assert "--sphericity adjust" in flags
    strong, output = result(fairband, f"{MUSCLES} {method} {flags}", fb.Study)
    assert weak["muscle"].pvalue > 0.01
    assert strong["muscle"].pvalue < most
    # Muscles differ in spread and are skewed, which only a permutation test has to warn of.
    assert ["spreads" in it for it in warnings_of(output)] == ([True] if method else [])


def test_four_knees_against_four_differ_under_tight_and_by_permutation(fairband):
    assert "--tight would be" in fairband(FOUR_AGAINST_FOUR).out
    default, _ = result(fairband, FOUR_AGAINST_FOUR, fb.Band)
    tight, output = result(fairband, f"{FOUR_AGAINST_FOUR} --tight", fb.Band)
    exact, _ = result(fairband, f"{FOUR_AGAINST_FOUR} {PERMUTE}", fb.ExactTest)
    assert (default.test(0).reject, tight.test(0).reject, exact.reject) == (False, True, True)
    assert "--tight" not in output.err
    assert (exact.exhaustive, exact.n_resamples) == (True, 70)


def test_a_powerless_band_leads_to_the_permutation_test_that_tells_two_muscles_apart(fairband):
    default, output = result(fairband, ROUGH_FOURS, fb.Band)
    assert PERMUTE in advice(output, "no power")
    exact, output = result(fairband, f"{ROUGH_FOURS} {PERMUTE}", fb.ExactTest)
    assert (default.test(0).reject, exact.reject) == (False, True)
    assert "no power" not in output.err


def test_too_few_curves_to_permute_lead_to_the_tight_band(fairband):
    default, output = result(fairband, THREE_AGAINST_THREE, fb.Band)
    warning = advice(output, "no power")
    assert "--tight" in warning
    assert PERMUTE not in warning
    tight, output = result(fairband, f"{THREE_AGAINST_THREE} --tight", fb.Band)
    assert np.mean(tight.upper - tight.lower) < np.mean(default.upper - default.lower) / 2
    assert "--tight" not in output.err


def test_too_many_intervals_for_few_rearrangements(fairband):
    line = f"{FOUR_AGAINST_FOUR} {PERMUTE} --intervals 8"
    (flag,) = re.findall(r"--intervals \d+", advice(fairband(line), "no power"))
    test, output = result(fairband, f"{line} {flag}", fb.ExactTest)
    assert test.reject
    assert not warnings_of(output)


def test_too_few_draws_for_the_intervals(fairband):
    line = f"{KNEES} {PERMUTE} --intervals 8"
    assert "--n-resamples" in advice(fairband(f"{line} --n-resamples 40"), "no power")
    assert not warnings_of(fairband(f"{line} --n-resamples 4000"))


def test_groups_too_small_for_a_covariance_each(fairband):
    line = "anova rough.csv --between muscle"
    warning = advice(fairband(line), "no power")
    pvalue = result(fairband, line, fb.Study)[0]["muscle"].pvalue
    for flag in ("--equal-var", PERMUTE):
        assert flag in warning
        study, output = result(fairband, f"{line} {flag}", fb.Study)
        assert study["muscle"].pvalue < pvalue
        assert "no power" not in output.err


def test_fewer_comparisons_have_narrower_bands(fairband):
    line = f"{MUSCLES} {FOUR_SUBJECTS} --sphericity adjust --pairwise muscle --format csv"
    assert "--against" in advice(fairband(line), "no power")
    fairband(f"{line} --out all.csv")
    fairband(f"{line} --against TA --out some.csv")
    every, some = (pd.read_csv(name)["SO - TA critical"] for name in ("all.csv", "some.csv"))
    assert (some < every).all()


def test_unequal_spreads_lead_from_permutation_to_the_tight_band(fairband):
    line = f"{UNEQUAL} {PERMUTE}"
    assert "--method fair with --tight" in advice(fairband(line), "spreads")
    band, output = result(fairband, f"{line} --method fair --tight", fb.Band)
    assert "spreads" not in output.err
    curves = fb.read_curves("bone_fragments.csv", group="sex")
    x, y = (curves.curves[curves.groups == sex] for sex in sorted(set(curves.groups)))
    assert_allclose(band.upper, fb.difference_band(x, y, curves.grid, tight=True).upper)


@pytest.mark.parametrize("line", [SKEWED, SKEWED_PAIRS])
def test_skew_leads_from_permutation_to_the_bent_band(fairband, line):
    assert "--method fair with --skew" in advice(fairband(f"{line} {PERMUTE}"), "skewed")
    band, output = result(fairband, f"{line} {PERMUTE} --method fair --skew", fb.Band)
    assert band.scale == "bent"
    assert not warnings_of(output)


def test_no_skew_keeps_the_permutation_test_without_the_warning(fairband):
    warned, quiet = (fairband(f"{SKEWED} {PERMUTE} {flag}") for flag in ("", "--no-skew"))
    assert "--no-skew" in advice(warned, "skewed")
    assert (quiet.out, warnings_of(quiet)) == (warned.out, [])


def test_normality_keeps_curves_with_holes_on_a_stretch_that_they_cover(fairband):
    def tested(line):
        output = fairband(f"{line} --normality --format json")
        return json.loads(output.out)["normality"]["n_curves"], output

    count, output = tested(HOLES)
    assert f" {142 - count} subjects" in advice(output, "holes")
    scans = fb.read_curves("dti_tract.csv", subject="ID")
    first = int(scans.grid[np.isnan(scans.curves).any(axis=0)].max()) + 1
    count, output = tested(f"{HOLES} --columns rcst_{first}:rcst_55")
    assert count == 142
    assert "holes" not in output.err


@pytest.mark.parametrize(
    ("line", "words"),
    [
        (THREE_AGAINST_THREE, "next to no power"),
        (MUSCLES, "next to no power"),
        (f"{FOUR_AGAINST_FOUR} {PERMUTE} --intervals 8", "next to no power"),
        (FOUR_AGAINST_FOUR, "--tight would be"),
        (f"{FOUR_AGAINST_FOUR} --null 0", "--tight would be"),
        (f"{UNEQUAL} {PERMUTE}", "spreads"),
        (f"{SKEWED} {PERMUTE} --normality", "skewed"),
        (f"{HOLES} --normality", "with holes"),
    ],
)
def test_each_reader_is_told_once(fairband, monkeypatch, line, words):
    assert flat(fairband(f"{line} --format csv").err).count(words) == 1
    for stream in (sys.stdout, sys.stderr):
        monkeypatch.setattr(stream, "isatty", lambda: True)
    output = fairband(f"{line} --report page.html")
    assert flat(output.out + output.err).count(words) == 1
    page = html.unescape(Path("page.html").read_text("utf-8"))
    assert page.count(words) == 1


def test_a_summary_that_goes_to_a_file_says_itself_that_it_has_no_power(fairband):
    output = fairband(f"{THREE_AGAINST_THREE} --out summary.txt")
    for text in (output.out, output.err, Path("summary.txt").read_text("utf-8")):
        assert flat(text).count("next to no power") == 1
