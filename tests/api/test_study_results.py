"""What `anova` refuses and warns of, and how its results print, plot and keep."""

import json
import pickle
import re
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb

STORED = Path(__file__).parent / "stored"
GRID = np.linspace(0, 100, 21)
TABLE = pd.DataFrame(
    [
        (f"s{subject:02}", "patient" if subject < 6 else "control", speed, 20 + subject**2 % 17)
        for subject in range(14)
        for speed in ("slow", "usual", "fast")
    ],
    columns=["id", "group", "speed", "age"],
)
NOISE = fb.simulate.sample(len(TABLE), grid=GRID, rng=0)
Y = NOISE + 4 * np.outer(TABLE.speed == "fast", GRID > 60)
MIXED = {"between": "group", "within": "speed", "subject": "id"}
ROW = np.arange(len(TABLE))


def anova(y=Y, rows=np.s_[:], columns=None, **model):
    return fb.anova(y[rows], TABLE.assign(**columns or {})[rows], GRID, **MIXED | model)


@pytest.fixture(scope="module")
def study():
    """With a point that is not usable, so that it holds NaN."""
    with pytest.warns(fb.BandWarning, match="not tested for group, .*too few subjects at 10$"):
        return anova(np.where(np.outer(ROW > 8, GRID == 10), np.nan, Y), covariates="age")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def changed(name, row, value):
    return {"columns": {name: TABLE[name].astype(object).mask(row == ROW, value)}}


def second_factor(column):
    return {"columns": {"sex": column}, "between": ["group", "sex"]}


BAD_DESIGNS = {
    "no subject has group=patient, sex=M": second_factor(np.where(ROW < 30, "F", "M")),
    "sex is confounded with group": second_factor(np.where(ROW < 18, "F", "M")),
    "factor sex has only one level": second_factor("F"),
    r"group varies within id=s01 \(patient and control\)": changed("group", 4, "control"),
    "within factor speed needs subject=": {"subject": None},
    "within factor group varies within no subject": {"between": (), "within": "group"},
    "'speed' .*position 7": changed("speed", 7, None),
    "'group' is blank at position 2": changed("group", 2, " "),
    "'id' .*position 5": {"columns": {"id": pd.Categorical(TABLE.id.mask(ROW == 5))}},
    "speed has 2 contrasts, too many for its 3 subjects; use sphericity='adjust'": {
        "rows": np.s_[:9],
        "between": (),
    },
    "2 subjects with group=patient, .*equal_var=True": {"rows": np.s_[12:]},
    "components are linearly dependent": {"y": np.dstack([Y, NOISE[::-1], Y - NOISE[::-1]])},
    "covariate age is constant, or confounded": {
        "columns": {"age": 1.0 * (ROW < 18)},
        "covariates": "age",
    },
    "covariate age is nan for curve 3": {
        "columns": {"age": TABLE.age.mask(ROW == 3)},
        "covariates": "age",
    },
    "age varies within id=s01, .* no other has trials": changed("age", 4, 99)
    | {"covariates": "age", "within": ()},
    "age varies within id=s00, .* none has trials of one condition": {
        "columns": {"age": ROW**2},
        "covariates": "age",
    },
    "no subject has all the curves that the effect": {
        "y": np.where((ROW % 3 != ROW // 3 % 3)[:, None], Y, np.nan)
    },
    "name of an interaction": {"columns": {"group:speed": TABLE.age}, "covariates": "group:speed"},
    "'group' is named twice": {"within": "group"},
    "one column 'grup', but has .*'group'": {"between": "grup"},
    "components names the last axis": {"components": ["x"]},
    "components needs 2 different names": {"y": np.dstack([Y, Y]), "components": ["x", "x"]},
    "cannot honour a one-sided alternative": {"alternative": "less"},
    "cannot honour dist": {"dist": "normal"},
    "cannot honour skew": {"skew": True},
    "cannot honour fragments": {"fragments": "paper"},
    "cannot honour method='multiplier'": {"method": "multiplier"},
}


@pytest.mark.parametrize("message", BAD_DESIGNS)
def test_a_bad_design_is_refused_in_its_own_words(message):
    with pytest.raises(ValueError, match=message):
        anova(**BAD_DESIGNS[message])


def test_columns_in_the_wrong_role_are_pointed_to_the_right_one():
    with pytest.raises(ValueError, match=r"factor mass has 300 levels.*covariates="):
        fb.anova(np.tile(Y[:30], (20, 1)), {"mass": np.arange(600) // 2}, between="mass")
    with pytest.raises(TypeError, match="'group' must hold numbers; labels belong in between="):
        fb.anova(Y, TABLE, covariates="group")
    with pytest.raises(ValueError, match="group has 42 values but there are 41 curves"):
        fb.anova(Y[1:], TABLE, between="group")


@pytest.mark.parametrize(
    ("ask", "error", "message"),
    [
        (lambda it: it["sex"], KeyError, "no effect 'sex', but .*'group:speed'"),
        (lambda it: it.pairwise("age"), ValueError, "not among the study's factors"),
        (lambda it: it.pairwise("speed", by="speed"), ValueError, "another factor than speed"),
        (lambda it: it.pairwise("speed", against="run"), ValueError, "level of speed, .*'fast'"),
        (lambda it: it.pairwise("speed")["slow", "run"], KeyError, "not among"),
        (lambda it: it.means("speed", "speed"), ValueError, "each factor once"),
        (lambda it: it.slope("group"), ValueError, r"covariates, \['age'\]"),
    ],
)
def test_a_wrong_name_is_answered_with_the_right_ones(study, ask, error, message):
    with pytest.raises(error, match=message):
        ask(study)


def test_subjects_without_a_condition_are_named():
    with pytest.warns(fb.BandWarning, match="left 2 subjects out of .*: s01, s09$"):
        study = anova(rows=~np.isin(ROW, [4, 27]))
    assert (study["speed"].left_out, study["speed"].n_subjects) == (("s01", "s09"), 12)
    assert "speed rests on 12 subjects" in str(study)
    without = anova(rows=~TABLE.id.isin(["s01", "s09"]))
    assert_allclose(study["speed"].statistic, without["speed"].statistic)


def test_a_group_below_five_warns_unless_pooled():
    with pytest.warns(fb.BandWarning, match="too few subjects have group=patient"):
        anova(rows=np.s_[6:])
    anova(rows=np.s_[6:], equal_var=True)
    anova(rows=np.s_[3:])


@pytest.mark.parametrize(
    ("sizes", "warns"),
    [((5, 30, 30), True), ((8, 30, 30, 30, 30), True), ((5,) * 20, True)]
    + [(sizes, False) for sizes in ((5, 30), (6, 6, 6), (8, 12, 20), (12, 30, 30))],
)
def test_a_small_group_warns_beside_far_larger_or_many_groups(sizes, warns, recwarn):
    y = fb.simulate.sample(sum(sizes), grid=GRID, rng=0)
    fb.anova(y, {"g": np.repeat(range(len(sizes)), sizes)}, between="g")
    assert ["too few subjects have g=0" in str(it.message) for it in recwarn] == [True] * warns


def test_a_subject_without_values_does_not_move_a_covariates_centre():
    gone = (TABLE.id == "s13").to_numpy()
    with pytest.warns(fb.BandWarning):
        study = anova(
            np.where(gone[:, None], np.nan, Y),
            columns={"age": TABLE.age + 70 * gone},
            covariates="age",
        )
    assert_allclose(
        study["speed"].statistic, anova(rows=~gone, covariates="age")["speed"].statistic
    )


def test_a_study_lists_its_effects_and_slopes(study):
    assert [*study] == [*study.effects]
    assert ("group" in study, "sex" in study) == (True, False)
    assert_array_equal(study.slopes()["age"].upper, study.slope("age").upper)


def test_notes_show_no_control_codes():
    with pytest.warns(fb.BandWarning):
        study = anova(rows=ROW != 4, columns={"\x1b[2J": TABLE.speed}, within="\x1b[2J")
    assert "rests on" in str(study)
    assert "\x1b" not in str(study)


ORDER = ["slow", "usual", "fast"]


@pytest.mark.parametrize(
    ("column", "levels"),
    [
        (TABLE.speed, ["fast", "slow", "usual"]),
        (TABLE.speed.map({"slow": 2, "usual": 9, "fast": 10}), [2, 9, 10]),
        (TABLE.speed.map({"slow": 0.5, "usual": 1, "fast": -1.5}), [-1.5, 0.5, 1]),
        (pd.Categorical(TABLE.speed, ["still", *ORDER], ordered=True), ORDER),
    ],
    ids=["text", "integers", "floats", "categorical"],
)
def test_labels_keep_their_type_and_order(column, levels):
    study = anova(columns={"speed": column})
    assert_allclose(study["speed"].statistic, anova()["speed"].statistic)
    for it in (study, fb.Study.from_json(study.to_json())):
        assert list(it.means("speed")) == levels
        assert list(it.pairwise("speed", against=levels[1])) == [
            (a, levels[1]) for a in levels[::2]
        ]
    for level, band in study.means("speed").items():
        means = [Y[(column == level) & (TABLE.group == it)].mean(0) for it in set(TABLE.group)]
        assert_allclose(band.estimate, np.mean(means, axis=0))


def test_a_study_prints_and_tabulates_each_effect(study):
    frame = study.to_frame().set_index("effect")
    assert list(frame.index) == ["group", "speed", "age", "group:speed", "speed:age"]
    assert study["speed:group"] is study.effects["group:speed"]
    speed = study["speed"]
    (region,) = speed.regions
    assert (60 < region.start < 65, region.stop, region.level) == (True, 100, pytest.approx(0.025))
    peak, regions = region.peak_statistic, [(region.start, 100)]
    assert list(frame.loc["speed"]) == [*speed.df, peak, speed.pvalue, True, regions]
    rows = {line.split()[0]: line for line in str(study).splitlines() if line.strip()}
    assert rows["speed"].endswith(" to 100")
    assert rows["group"].endswith("none")
    assert "rejected" in str(speed)
    assert_array_equal(speed.to_frame().critical, speed.critical)


def test_a_family_prints_and_tabulates_each_band(study):
    family = study.pairwise("speed", by="group")
    assert "6 bands, 95 % as a family" in str(family)
    frame = family.to_frame()
    assert len(frame) == 6 * GRID.size
    rows = frame[frame.band == "fast - slow at group=patient"]
    assert_array_equal(rows.lower, family["fast", "slow", "patient"].lower)
    assert_array_equal(rows.lower, -family["slow", "fast", "patient"].upper)


def test_results_neither_change_nor_follow_their_inputs():
    y, age = Y.copy(), TABLE.age.to_numpy(float, copy=True)
    study = fb.anova(y, {**TABLE, "age": age}, **MIXED, covariates="age")
    stored = study.to_json()
    y[:], age[:] = 0, 0
    assert study.to_json() == stored
    with pytest.raises(ValueError, match="read-only"):
        study["age"].statistic[0] = 0
    with pytest.raises(AttributeError):
        study["age"].pvalue = 0


@pytest.mark.parametrize(
    "copy",
    [lambda it: pickle.loads(pickle.dumps(it)), lambda it: type(it).from_json(it.to_json())],
    ids=["pickle", "json"],
)
def test_results_survive_storage(study, copy):
    family = study.pairwise("speed", by="group")
    for result in (study, family, study.means("group")):
        json.loads(result.to_json(), parse_constant=pytest.fail)
        assert (copy(result).to_json(), str(copy(result))) == (result.to_json(), str(result))
    assert copy(study).pairwise("speed", by="group").to_json() == family.to_json()
    assert list(copy(family)) == list(family)
    assert copy(study)["speed"].regions == study["speed"].regions


def tiny():
    y = np.arange(36.0).reshape(12, 3) ** 2 % 11
    table = {"id": np.arange(12) // 2, "side": ["left", "right"] * 6}
    y[::2, 2] += 40
    return fb.anova(y, table, [0, 1, 3], within="side", subject="id", intervals=2)


def test_files_of_format_version_1_still_open():
    study = fb.Study.from_json((STORED / "study-1.json").read_text())
    family = fb.Family.from_json((STORED / "family-1.json").read_text())
    assert str(study) == str(tiny())
    assert_allclose(study["side"].critical, tiny()["side"].critical, rtol=1e-6)
    assert_allclose(study["side"].eta_squared, tiny()["side"].eta_squared)
    for stored in (family, study.pairwise("side")):
        expected = tiny().pairwise("side")["left", "right"]
        assert_allclose(stored["left", "right"].upper, expected.upper, rtol=1e-6)


def test_figures_show_the_results(study):
    means, *panels = study.plot().axes
    assert_allclose(
        means.lines[0].get_ydata(), study.means("group", "speed")["control", "fast"].estimate
    )
    for ax, (name, effect) in zip(panels, study.effects.items(), strict=True):
        assert ax.get_title().startswith(f"{name}: p ")
        for line, values in zip(ax.lines, (effect.statistic, effect.critical), strict=False):
            assert_array_equal(line.get_ydata(), values)
    titles = [ax.get_title() for ax in study.pairwise("speed").plot().axes]
    assert titles == ["fast - slow", "fast - usual", "slow - usual"]


def test_the_users_text_stays_text():
    name = r"<b>$\bad{$"
    study = fb.anova(Y, {name: np.where(ROW < 18, "_" + name, "\x1b[2J")}, between=name)
    for result in (study, study[name], study.pairwise(name)):
        assert "<b>" not in result._repr_html_()
        assert "&lt;b&gt;" in result._repr_html_()
        assert "\x1b" not in str(result)
        for text in result.plot().figure.findobj(Text):
            assert not re.search(r"(?<!\\)\$|\x1b", text.get_text())


def test_a_mirror_image_keeps_the_law_of_its_band():
    law = fb.Elliptical.contaminated_normal(0.1, 3)
    band = fb.mean_band(Y, dist=law)
    mirrored = fb.Family("by hand", {("a", "b"): band}, ["a - b"], True)["b", "a"]
    assert mirrored.dist is law
    assert_allclose(fb.Band.from_json(mirrored.to_json()).test().pvalues, band.test().pvalues)
