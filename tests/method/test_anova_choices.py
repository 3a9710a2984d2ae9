"""Chosen comparisons, centring, separate slopes, eta squared, and levels that few subjects have."""

import pickle
import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose, assert_array_equal
from statsmodels.stats.anova import AnovaRM, anova_lm

import fairband as fb

GRID = np.linspace(0, 100, 11)


def noise(n, seed=0):
    return fb.simulate.sample(n, grid=GRID, rng=seed)


def crossed(subjects, **levels):
    """A row for each subject in each combination of the levels."""
    index = pd.MultiIndex.from_product([range(subjects), *levels.values()], names=["id", *levels])
    return index.to_frame(index=False)


def assert_same_band(got, expected):
    for name in ("estimate", "lower", "upper", "local_df", "confidence_level"):
        assert_allclose(getattr(got, name), getattr(expected, name), 1e-8, 1e-12, err_msg=name)


def quietly(call, *arguments, **options):
    with warnings.catch_warnings(action="ignore", category=fb.BandWarning):
        return call(*arguments, **options)


STAGES = crossed(12, stage=range(5)).assign(sex=lambda it: np.where(it.id < 6, "f", "m"))
STAGE_CURVES = noise(len(STAGES)) + STAGES.stage.to_numpy()[:, None]


def at_stage(stage, sex=None):
    return STAGE_CURVES[(STAGES.stage == stage) & ((STAGES.sex == sex) | (sex is None))]


@pytest.fixture(scope="module")
def stages():
    return fb.anova(STAGE_CURVES, STAGES, GRID, within="stage", subject="id")


@pytest.fixture(scope="module")
def mixed():
    return quietly(
        fb.anova, STAGE_CURVES, STAGES, GRID, between="sex", within="stage", subject="id"
    )


@pytest.mark.parametrize(
    ("pairs", "keys"),
    [
        ("consecutive", [(1, 0), (2, 1), (3, 2), (4, 3)]),
        ([(4, 0), (1, 2)], [(4, 0), (1, 2)]),
        (np.array([[3, 1]]), [(3, 1)]),
    ],
    ids=["consecutive", "list", "array"],
)
def test_chosen_pairs_share_the_level_among_themselves(stages, pairs, keys):
    family = stages.pairwise("stage", pairs=pairs)
    assert list(family) == keys
    for (a, b), band in family.items():
        level = 1 - 0.05 / len(keys)
        assert_same_band(
            band, fb.paired_band(at_stage(a), at_stage(b), GRID, confidence_level=level)
        )
        assert family.pvalues[a, b] == pytest.approx(min(1, len(keys) * band.test().pvalue))
        assert (family.pvalues[a, b] <= 0.05) == (not band.contains(0))


def test_an_interaction_has_differences_of_differences(mixed):
    family = mixed.pairwise("sex:stage", against=0)
    assert list(family) == [("f", "m", stage, 0) for stage in range(1, 5)]
    assert "(f - m) x (3 - 0)" in family.labelled
    changes = [at_stage(3, sex) - at_stage(0, sex) for sex in "fm"]
    expected = fb.difference_band(*changes, GRID, confidence_level=1 - 0.05 / 4)
    assert_same_band(family["f", "m", 3, 0], expected)
    assert_allclose(family["m", "f", 3, 0].lower, -expected.upper)
    assert list(fb.Family.from_json(family.to_json())) == list(family)
    assert len(mixed.pairwise("stage:sex")) == 10
    assert next(iter(mixed.pairwise("stage:sex", pairs="consecutive"))) == (1, 0, "m", "f")


def test_the_one_band_of_a_two_by_two_interaction_is_its_test():
    kept = (STAGES.stage < 2).to_numpy()
    y = STAGE_CURVES + 3 * np.outer((STAGES.sex == "f") & (STAGES.stage == 1), GRID > 50)
    for method in ("fair", "permutation"):
        roles = {"between": "sex", "within": "stage", "subject": "id", "method": method}
        study = quietly(fb.anova, y[kept], STAGES[kept], GRID, **roles)
        (pvalue,) = quietly(study.pairwise, "sex:stage").pvalues.values()
        assert pvalue == pytest.approx(study["sex:stage"].pvalue, rel=1e-5)
        assert pvalue < 0.05


@pytest.mark.parametrize(
    ("effect", "choice", "message"),
    [
        ("stage", {"pairs": "adjacent"}, "'all', 'consecutive' or a list of pairs"),
        ("stage", {"pairs": (1, 0)}, r"list of pairs of levels, .*got \(1, 0\)"),
        ("stage", {"pairs": [{0, 1}]}, "list of pairs of levels"),
        ("stage", {"pairs": []}, "lists no pair"),
        ("stage", {"pairs": [(1, 9)]}, r"level of stage, \[0, 1, 2, 3, 4\]; got 9"),
        ("stage", {"pairs": [(1, 1)]}, "compares 1 with itself"),
        ("stage", {"pairs": [(1, 0), (0, 1)]}, "compares 0 with 1 twice"),
        ("stage", {"pairs": "consecutive", "against": 0}, "make one choice"),
        ("sex:stage", {"against": "f"}, "level of stage"),
        ("sex:stage", {"by": "sex"}, "another factor than sex"),
        ("sex:sex", {}, "each factor once"),
        ("sex:age", {}, "'age' is not among the study's factors"),
    ],
)
def test_a_bad_choice_of_pairs_is_refused(mixed, effect, choice, message):
    with pytest.raises(ValueError, match=message):
        mixed.pairwise(effect, **choice)


@pytest.mark.parametrize("holes", [False, True], ids=["complete", "holes"])
def test_every_pooled_pair_of_many_groups_is_that_of_the_linear_model(holes):
    group = np.repeat(range(6), range(8, 14))
    y = noise(group.size) + group[:, None]
    if holes:
        y[np.random.default_rng(0).random(y.shape) < 0.1] = np.nan
    study = quietly(fb.anova, y, {"g": group}, GRID, between="g", equal_var=True)
    unit = np.eye(6)
    for (a, b), band in study.pairwise("g").items():
        level = {"confidence_level": 1 - 0.05 / 15}
        assert_same_band(band, fb.regression_band(y, unit[group], unit[a] - unit[b], GRID, **level))


AGES = pd.DataFrame({"group": np.repeat(["a", "b"], 15), "age": np.tile(np.arange(15.0), 2)})
AGE_CURVES = noise(30) + np.outer(
    np.where(AGES.group == "a", 0.4, -0.4) * (AGES.age - 7), GRID > 50
)


def test_opposite_slopes_are_warned_of_and_then_found():
    roles = {"between": "group", "covariates": "age"}
    with pytest.warns(fb.BandWarning, match="slopes='separate', which adds the effect group:age"):
        common = fb.anova(AGE_CURVES, AGES, GRID, **roles)
    assert not common["age"].reject
    assert "slopes='separate' tests that" in str(common)
    for ask in (lambda: common.slopes("group"), lambda: common.pairwise("group:age")):
        with pytest.raises(ValueError, match="same slope at all levels of group; use slopes="):
            ask()

    study = fb.anova(AGE_CURVES, AGES, GRID, **roles, slopes="separate")
    assert list(study) == ["group", "age", "group:age"]
    assert study["group:age"].pvalue < 1e-4
    slopes = study.slopes("group")
    for group in "ab":
        own = (AGES.group == group).to_numpy()
        alone = fb.regression_band(AGE_CURVES[own], np.vander(AGES.age[own], 2), [1, 0], GRID)
        # The roughness weights each subject by what it adds to the slope, so the limits differ.
        for name in ("estimate", "stderr", "local_df"):
            assert_allclose(getattr(slopes["age", group], name), getattr(alone, name))
    difference = study.pairwise("group:age")["a", "b"]
    assert_allclose(difference.estimate, slopes["age", "a"].estimate - slopes["age", "b"].estimate)
    assert difference.test().pvalue == pytest.approx(study["group:age"].pvalue, rel=1e-5)


def steady_trials():
    table = crossed(24, trial=range(3)).assign(group=lambda it: it.id // 12)
    rng = np.random.default_rng(0)
    table["speed"] = rng.normal(1.3, 0.2, 24)[table.id] + rng.normal(0, 0.01, len(table))
    y = noise(24)[table.id] + 0.3 * noise(len(table), 1) + 3 * np.outer(table.group, GRID > 50)
    return y, table


def test_a_covariate_that_hardly_varies_within_subjects_is_warned_of_and_then_centred():
    y, table = steady_trials()
    roles = {"between": "group", "subject": "id"}
    with pytest.warns(fb.BandWarning, match="speed varies too little .*use center='subject'"):
        assert not fb.anova(y, table, GRID, **roles, covariates="speed")["group"].reject

    study = fb.anova(y, table, GRID, **roles, covariates="speed", center="subject")
    table["usual"] = table.groupby("id").speed.transform("mean")
    by_hand = fb.anova(y, table, GRID, **roles, covariates="usual")
    assert study["group"].reject
    assert_allclose(study["group"].statistic, by_hand["group"].statistic)
    assert_same_band(study.slopes()["mean speed"], by_hand.slope("usual"))
    for stored in (pickle.loads(pickle.dumps(study)), fb.Study.from_json(study.to_json())):
        assert_same_band(stored.slope("mean speed"), by_hand.slope("usual"))


def test_centring_keeps_a_subject_whose_trials_do_not_differ_and_skips_a_shared_mean():
    y, table = steady_trials()
    roles = {"between": "group", "subject": "id", "covariates": "speed", "center": "subject"}
    with pytest.warns(fb.BandWarning, match="left 1 subject out of speed"):
        study = fb.anova(y, table.assign(speed=table.speed.mask(table.id == 0, 1.1)), GRID, **roles)
    assert (study["group"].n_subjects, study["speed"].n_subjects) == (24, 23)
    set_speeds = fb.anova(y, table.assign(speed=0.1 + table.trial / 3), GRID, **roles)
    assert list(set_speeds) == ["group", "speed", "group:speed"]


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ({"center": "mean"}, "center must be one of 'overall', 'subject'"),
        ({"slopes": True}, "slopes must be one of 'common', 'separate'"),
        ({"center": "subject"}, "varies between a subject's trials, and none does"),
        ({"slopes": "separate", "covariates": ()}, "name a factor and covariates="),
        ({"slopes": "separate", "covariates": "dose"}, "dose does not vary at group=a"),
    ],
)
def test_a_model_that_the_design_cannot_have_is_refused(model, message):
    table = AGES.assign(dose=AGES.age * (AGES.group == "b"))
    with pytest.raises(ValueError, match=message):
        fb.anova(AGE_CURVES, table, GRID, **{"between": "group", "covariates": "age"} | model)


@pytest.mark.parametrize("option", [{}, {"equal_var": True}, {"method": "permutation"}], ids=str)
def test_eta_squared_is_that_of_the_type_three_table(option):
    table = AGES.assign(site=np.arange(30) % 7 // 4, y=AGE_CURVES[:, 8])
    study = quietly(
        fb.anova, AGE_CURVES, table, between=["group", "site"], covariates="age", **option
    )
    squares = anova_lm(smf.ols("y ~ C(group, Sum) * C(site, Sum) + age", table).fit(), typ=3).sum_sq
    for name, row in {"group": 1, "site": 2, "group:site": 3, "age": 4}.items():
        expected = squares.iloc[row] / (squares.iloc[row] + squares["Residual"])
        assert study[name].eta_squared[8] == pytest.approx(expected)


def test_eta_squared_of_conditions_is_that_of_the_classical_table(stages):
    classical = AnovaRM(STAGES.assign(y=STAGE_CURVES[:, 3]), "y", "id", ["stage"]).fit()
    f, df1, df2, _ = classical.anova_table.loc["stage"]
    assert stages["stage"].eta_squared[3] == pytest.approx(f * df1 / (f * df1 + df2))
    assert_array_equal(stages["stage"].to_frame().eta_squared, stages["stage"].eta_squared)


@pytest.mark.parametrize(
    "option", [{}, {"sphericity": "adjust"}, {"method": "permutation", "n_resamples": 200}], ids=str
)
def test_a_rare_condition_leaves_the_effects_and_pairs_of_the_others(option):
    roles = {"between": "sex", "within": "stage", "subject": "id"} | option
    common = STAGES.stage.isin([0, 1, 3]).to_numpy()
    kept = common | ((STAGES.stage == 2) & (STAGES.id == 0)).to_numpy()
    with pytest.warns(fb.BandWarning) as caught:
        study = fb.anova(STAGE_CURVES[kept], STAGES[kept], GRID, **roles)
    assert "left stage=2 out of the effects" in str(caught[0].message)
    without = quietly(fb.anova, STAGE_CURVES[common], STAGES[common], GRID, **roles)
    assert "without stage=2" in study.describe()
    for it in (study, fb.Study.from_json(study.to_json())):
        for name, effect in without.effects.items():
            assert_allclose(it[name].statistic, effect.statistic)
            assert_allclose(it[name].critical, effect.critical)
        with pytest.warns(fb.BandWarning) as caught:
            family = it.pairwise("stage", against=0)
        assert "left out 2 - 0: too few subjects" in str(caught[0].message)
        expected = quietly(without.pairwise, "stage", against=0)
        assert family.pvalues == pytest.approx(expected.pvalues)
    assert quietly(study.normality_test).pvalue == quietly(without.normality_test).pvalue
    assert_same_band(study.means("sex")["f"], without.means("sex")["f"])


def test_a_level_that_the_effects_cannot_hold_still_has_its_pairs():
    kept = ((STAGES.stage < 4) | (STAGES.id < 4)).to_numpy()
    with pytest.warns(fb.BandWarning, match="since only 4 subjects have stage=4"):
        study = fb.anova(STAGE_CURVES[kept], STAGES[kept], GRID, within="stage", subject="id")
    expected = fb.paired_band(at_stage(4)[:4], at_stage(3)[:4], GRID, confidence_level=1 - 0.05 / 4)
    assert_same_band(study.pairwise("stage", pairs="consecutive")[4, 3], expected)


@pytest.mark.parametrize("option", [{}, {"method": "permutation", "n_resamples": 200}], ids=str)
def test_a_rare_group_leaves_the_effects_and_pairs_of_the_others(option):
    group = np.repeat(["a", "b", "c", "d"], [9, 2, 8, 10])
    y, common = noise(group.size), group != "b"
    with pytest.warns(fb.BandWarning, match="only 2 subjects have g=b; .*try equal_var=True"):
        study = fb.anova(y, {"g": group}, GRID, between="g", **option)
    without = fb.anova(y[common], {"g": group[common]}, GRID, between="g", **option)
    assert_allclose(study["g"].critical, without["g"].critical)
    assert_allclose(study["g"].pvalues, without["g"].pvalues)
    with pytest.warns(fb.BandWarning, match="left out a - b, b - c, b - d"):
        assert study.pairwise("g").pvalues == pytest.approx(without.pairwise("g").pvalues)
    assert fb.anova(y, {"g": group}, GRID, between="g", equal_var=True)["g"].df[0] == 3


def test_an_empty_cell_costs_one_level_and_its_neighbours_keep_their_pairs():
    table = crossed(7, sex=["f", "m"], dose=range(3)).query("sex == 'f' or dose > 0")
    y, common = noise(len(table)), (table.dose > 0).to_numpy()
    with pytest.warns(fb.BandWarning, match="left dose=0 out .*no subject has sex=m, dose=0$"):
        study = fb.anova(y, table.to_dict("list"), GRID, between=["sex", "dose"])
    without = fb.anova(y[common], table[common].to_dict("list"), GRID, between=["sex", "dose"])
    for name, effect in without.effects.items():
        assert_allclose(study[name].pvalues, effect.pvalues)
    with pytest.warns(fb.BandWarning, match="left out 0 - 1 at sex=m, 0 - 2 at sex=m:"):
        family = study.pairwise("dose", by="sex")
    women = [y[(table.sex == "f") & (table.dose == dose)] for dose in (0, 1)]
    expected = fb.difference_band(*women, GRID, confidence_level=1 - 0.05 / 4)
    assert_same_band(family[0, 1, "f"], expected)


def test_cells_that_block_every_effect_are_named_with_the_comparisons_that_remain():
    kept = ((STAGES.stage < 3) & ((STAGES.sex == "f") | (STAGES.stage == 0))).to_numpy()
    with pytest.raises(ValueError, match="no subject has") as error:
        fb.anova(STAGE_CURVES[kept], STAGES[kept], between="sex", within="stage", subject="id")
    for part in (
        "sex=m, stage=1, or sex=m, stage=2, but",
        "levels of sex in the curves with stage=0, by difference_band",
        "levels of stage in the curves with sex=f, by anova",
    ):
        assert part in str(error.value)
