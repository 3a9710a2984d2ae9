"""The flags of `anova` that choose its model and its comparisons."""

import html
import io
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from tables import GRID, advised, band_of, families_of, noise, save, save_long, warnings_of

import fairband as fb

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

GROUP = np.repeat(["a", "b"], 12)
AGE = np.random.default_rng(0).uniform(20, 60, 24).round(1)
STAGES = ["pre", "mid-way", "post"]


def study_of(fairband, line):
    return fb.Study.from_json(fairband(f"{line} --format json").out)


def residuals(values, *columns):
    design = np.column_stack([np.ones(len(values)), *columns])
    return values - design @ np.linalg.lstsq(design, values, rcond=None)[0]


def pearson(curves, x):
    return [stats.pearsonr(column, x).statistic for column in curves.T]


@pytest.fixture
def stages(fairband):
    curves = noise(72, 1).reshape(24, 3, -1)
    labels = {"id": np.repeat(range(24), 3), "sex": np.repeat(GROUP, 3), "stage": STAGES * 24}
    save("stages.csv", curves.reshape(72, -1), **labels)
    return curves


def test_a_steady_covariate_leads_to_centring(fairband):
    speed = np.repeat(AGE, 3) / 40 + np.random.default_rng(1).normal(0, 0.005, 72)
    curves = np.repeat(noise(24, 1) + 3 * (GROUP == "a")[:, None], 3, axis=0) + noise(72, 2) / 3
    save("trials.csv", curves, id=np.repeat(range(24), 3), group=np.repeat(GROUP, 3), speed=speed)
    line = "anova trials.csv --between group --covariate speed --subject id"
    assert not study_of(fairband, line)["group"].reject
    line += f" {advised(fairband(line), '--center')}"
    assert study_of(fairband, line)["group"].pvalue < 1e-4
    assert not families_of(fairband, line, "correlations")


def test_opposite_slopes_lead_to_each_groups_own(fairband):
    curves = noise(24, 1) + (AGE * np.where(GROUP == "a", 0.2, -0.2))[:, None]
    save("ages.csv", curves, group=GROUP, age=AGE)
    line = "anova ages.csv --between group --covariate age"
    line += f" {advised(fairband(line), '--slopes')} --pairwise GROUP:age"
    own = {it: np.polyfit(AGE[it == GROUP], curves[it == GROUP], 1)[0] for it in "ab"}
    (_, slopes), (correlations,), (comparisons,) = (
        families_of(fairband, line, kind) for kind in ("slopes", "correlations", "comparisons")
    )
    for group in "ab":
        assert_allclose(slopes["age", group].estimate, own[group])
        r = pearson(curves[group == GROUP], AGE[group == GROUP])
        assert_allclose(correlations["age", group].estimate, r)
    assert_allclose(comparisons["a", "b"].estimate, own["a"] - own["b"])


def test_a_correlation_is_of_subjects_given_groups_and_other_covariates(fairband):
    mass, trials = np.random.default_rng(2).normal(70, 9, 24), noise(48, 3)
    labels = {"id": [f"s{n}" for n in range(24)], "group": GROUP, "age": AGE, "mass": mass}
    save("scores.csv", trials, **{name: np.repeat(own, 2) for name, own in labels.items()})
    line = "anova scores.csv --between group --covariate age,mass --subject id"
    (family,) = families_of(fairband, line, "correlations")
    curves, given = trials.reshape(24, 2, -1).mean(axis=1), (mass, GROUP == "a")
    assert_allclose(
        family["age"].estimate, pearson(residuals(curves, *given), residuals(AGE, *given))
    )
    assert family["age"].df == 24 - 4


def test_correlation_and_eta_squared_reach_every_output(fairband):
    curves = noise(24, 1) + np.outer(AGE, GRID == 60) / 5
    save("ages.csv", curves, age=AGE)
    r = pearson(curves, AGE)
    line = "anova ages.csv --covariate age"
    peak = f"correlation with age peaks at {max(r):.3g}, at 60"
    assert peak in fairband(f"{line} --report page.html --plot figure.svg").out
    assert html.unescape(Path("page.html").read_text("utf-8")).count(peak) == 2
    assert ">correlation<" in Path("figure.svg").read_text("utf-8")
    table = pd.read_csv(io.StringIO(fairband(f"{line} --format csv").out))
    assert_allclose(table["correlation with age estimate"], r)
    assert_allclose(table["age eta_squared"], np.square(r))
    assert peak in fairband(f"{line} --method permutation --n-resamples 200").out


def test_consecutive_words_lead_to_the_order_of_the_file(fairband, stages):
    line = "anova stages.csv --within stage --subject id --pairwise stage"
    pairs = advised(fairband(f"{line} --pairs consecutive"), "give --pairs").removeprefix("give")
    (family,) = families_of(fairband, f"{line} {pairs}", "comparisons")
    assert [*family] == [("mid-way", "pre"), ("post", "mid-way")]
    assert_allclose([it.estimate for it in family.values()], np.diff(stages.mean(axis=0), axis=0))


def test_consecutive_numbers_go_by_their_size(fairband):
    save("doses.csv", noise(24, 1), dose=[10, 2, 5] * 8)
    line = "anova doses.csv --between dose --pairwise dose --pairs consecutive"
    assert [*families_of(fairband, line, "comparisons")[0]] == [(5, 2), (10, 5)]
    assert "alphabetical" not in fairband(line).err


def test_differences_of_differences(fairband, stages):
    line = "anova stages.csv --between sex --within stage --subject id --pairwise sex:stage"
    (family,) = families_of(fairband, f"{line} --pairs post-pre", "comparisons")
    gain = stages[:, 2] - stages[:, 0]
    assert_allclose(
        family["a", "b", "post", "pre"].upper, fb.difference_band(gain[:12], gain[12:], GRID).upper
    )


@pytest.mark.usefixtures("stages")
@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--pairs consecutive", "give --pairwise too"),
        ("--pairwise stage --pairs post-late", "as in 'post-pre'"),
        ("--pairwise stage --pairs post", "not one difference"),
        ("--pairwise stage --pairs post-pre --against pre", "--pairs"),
        ("--center subject", "--center subject"),
        ("--slopes separate", "--slopes separate"),
    ],
)
def test_what_cannot_be_chosen_is_refused(fairband, flags, words):
    assert words in fairband(f"anova stages.csv --within stage --subject id {flags}", 1).err


def test_empty_cells_lead_to_commands_that_compare_the_others(fairband):
    cells = [("novice", 1, 7), ("novice", 2, 6), ("novice", 3, 7), ("expert", 1, 4)]
    rows = [(group, session, f"{group}{n}") for group, session, size in cells for n in range(size)]
    table, curves = pd.DataFrame(rows, columns=["group", "session", "id"]), noise(len(rows), 1)
    save("study.csv", curves, **table)
    line = "anova study.csv --between=group --within session --subject id --where session=1,2,3"
    error = fairband(f"{line} --sphericity adjust --intervals 2", 1).err
    offers = re.findall(r"for (.*) minus (.*):\n +fairband (.*)", error)
    assert len(offers) == 6
    for *sides, command in offers:
        picked = [
            (table.group == group) & (table.session == int(session))
            for group, session in (re.findall(r"=(\w+)", side) for side in sides)
        ]
        if "expert" in sides[0]:
            wanted = fb.difference_band(
                *(curves[it] for it in picked), GRID, intervals=2, min_count=4
            )
        else:
            both = table.id.isin({*table.id[picked[0]]} & {*table.id[picked[1]]})
            wanted = fb.paired_band(*(curves[it & both] for it in picked), GRID, intervals=2)
        assert_allclose(band_of(fairband, command).upper, wanted.upper)


def test_subjects_that_were_measured_once_get_bonferronis_tests(fairband):
    values = np.random.default_rng(1).normal(size=(40, 1))
    days, group = np.repeat(range(5), 8)[:, None], np.tile(["a", "b"], 20)
    save_long("once.csv", range(40), days, values, group=group)
    line = "anova once.csv --between group"
    by_day = values.reshape(5, 4, 2)
    least = stats.ttest_ind(by_day[..., 0], by_day[..., 1], axis=1, equal_var=False).pvalue.min()
    assert study_of(fairband, line)["group"].pvalue == pytest.approx(min(1, 5 * least))
    assert not warnings_of(fairband(line))
