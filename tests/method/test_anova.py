"""Experiments against the SciPy reference, the worked values, and the bands that they contain."""

import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb
from reference import anova as reference
from reference.checks import CRITICAL_TOLERANCE, MOMENT_TOLERANCE

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

GRID = np.linspace(1, 2, 11) ** 2


def experiment(seed, between=(), within=(), covariates=(), components=1, trials=1, holes=False):
    """The curves, table and roles of an unbalanced design. Factors are given by their sizes."""
    rng = np.random.default_rng(seed)
    groups, conditions = (list(np.ndindex(*sizes)) for sizes in (between, within))
    fewest = 7 + len(conditions) * components
    members = [group for group in groups for _ in range(rng.integers(fewest, 2 * fewest + 3))]
    rows = [
        (subject, *group, *condition)
        for subject, group in enumerate(members)
        for condition in conditions
        for _ in range(rng.integers(1, trials + 1) + 2 * ("load" in covariates))
    ]
    roles = {"between": list("ab"[: len(between)]), "within": list("uv"[: len(within)])}
    table = pd.DataFrame(rows, columns=["id", *roles["between"], *roles["within"]])
    table["age"] = rng.normal(40, 9, len(members))[table.id] + 3 * table.get("a", 0)
    table["load"] = rng.normal(5, 1, len(table))

    def noise(n):
        curves = fb.simulate.sample(n * components, grid=GRID, rng=rng)
        return curves.reshape(n, components, -1).swapaxes(1, 2)

    spread = np.exp(rng.normal(0, 0.5, (len(groups), GRID.size, 1)))
    y = (noise(len(table)) + noise(len(members))[table.id]) * spread[
        [groups.index(members[subject]) for subject in table.id]
    ]
    y += 0.5 * table.drop(columns=["id", "age"]).sum(axis=1).to_numpy()[:, None, None]
    if holes:
        y[rng.random(y.shape[:2]) < 0.1 / len(conditions)] = np.nan
        y[(rng.random((len(members), GRID.size)) < np.linspace(-1, 0.6, GRID.size))[table.id]] = (
            np.nan
        )
    return y, table, roles | {"subject": "id", "covariates": list(covariates)}


def assert_matches(effect, expected, **options):
    assert_array_equal(effect.usable, ~np.isnan(expected.statistic))
    usable = effect.usable
    assert_allclose(effect.statistic, expected.statistic, MOMENT_TOLERANCE, MOMENT_TOLERANCE)
    assert_allclose(effect.eta_squared, expected.eta_squared, MOMENT_TOLERANCE, MOMENT_TOLERANCE)
    assert_allclose(effect.df, expected.law.df, MOMENT_TOLERANCE)
    assert_allclose(effect.local_df[usable], expected.local_df[usable], MOMENT_TOLERANCE)
    floor = MOMENT_TOLERANCE / np.diff(effect.grid).min()
    assert_allclose(effect.roughness, expected.roughness, MOMENT_TOLERANCE, floor)

    threshold = expected.threshold(**options)
    assert effect.shape == threshold.shape
    assert_allclose(
        effect.critical[usable], expected.critical(threshold)[usable], CRITICAL_TOLERANCE
    )
    assert effect.price_of_fairness == pytest.approx(threshold.price_of_fairness, abs=1e-8)
    assert effect.pvalue == np.nanmin(effect.pvalues)
    assert effect.reject == (effect.statistic > effect.critical).any() == bool(effect.regions)
    if effect.shape == "step":
        points = np.flatnonzero(usable)
        pvalues = [expected.step_pvalue(t, threshold.knots, threshold.shares) for t in points]
        assert_allclose(effect.pvalues[usable], pvalues, CRITICAL_TOLERANCE)
    elif (moderate := (effect.pvalues > 1e-6) & (effect.pvalues < 0.5)).any():
        t = np.flatnonzero(moderate)[-1]  # At the level of its p-value, the threshold meets it.
        at_level = expected.threshold(**options | {"confidence_level": 1 - effect.pvalues[t]})
        assert_allclose(expected.critical(at_level)[t], effect.statistic[t], CRITICAL_TOLERANCE)


DESIGNS = {
    "one-way": {"between": (4,)},
    "two-way": {"between": (2, 3), "trials": 2},
    "repeated": {"within": (2, 3), "trials": 2},
    "mixed": {"between": (3,), "within": (4,)},
    "covariate": {"between": (3,), "within": (2,), "covariates": ["age"]},
    "regression": {"covariates": ["age"], "components": 2},
    "slopes": {"between": (2,), "within": (2,), "covariates": ["age", "load"]},
    "components": {"between": (3,), "within": (3,), "components": 2},
}
THRESHOLDS = [
    {},
    {"intervals": 3, "shape": "step"},
    {"intervals": 2, "confidence_level": 0.99},
    {"intervals": [1, 1.7, 4], "shares": [2, 1], "confidence_level": 0.8},
]


@pytest.mark.parametrize("holes", [False, True], ids=["complete", "holes"])
@pytest.mark.parametrize("design", DESIGNS)
@settings(max_examples=2, phases=[Phase.generate])  # A smaller seed is no simpler.
@given(st.integers(0, 2**32))
def test_the_reference_agrees(design, holes, seed):
    # All choices come from the seed and the case, or the few examples would all make the first.
    rng = np.random.default_rng([seed, holes, *design.encode()])
    y, table, model = experiment(rng, **DESIGNS[design], holes=holes)
    model |= {
        "equal_var": rng.random() < 0.3,
        "sphericity": bool(model["within"]) and rng.random() < 0.3,
    }
    model["roughness"] = str(rng.choice(["central", "adjacent"]))
    options = THRESHOLDS[rng.integers(len(THRESHOLDS))]
    study = fb.anova(y, table, GRID, **model, **options)
    name = rng.choice(["intercept", *study.effects, *study.effects])
    assert_matches(study[name], reference.effect(name, y, table, GRID, **model), **options)


@pytest.mark.parametrize("holes", [False, True], ids=["complete", "holes"])
@pytest.mark.parametrize(
    ("design", "choices"),
    [
        ("covariate", {"slopes": "separate"}),
        ("slopes", {"center": "subject"}),
        ("slopes", {"slopes": "separate"}),
        ("slopes", {"center": "subject", "slopes": "separate"}),
    ],
    ids=str,
)
@settings(max_examples=2, phases=[Phase.generate])
@given(st.integers(0, 2**32))
def test_the_reference_agrees_on_centring_and_separate_slopes(design, choices, holes, seed):
    rng = np.random.default_rng([seed, holes, *str(choices).encode()])
    y, table, model = experiment(rng, **DESIGNS[design], holes=holes)
    model |= choices | {"equal_var": rng.random() < 0.5}
    study = fb.anova(y, table, GRID, **model)
    of_covariates = [name for name in study if "age" in name or "load" in name]
    for name in (rng.choice(of_covariates), "a"):
        assert_matches(study[name], reference.effect(name, y, table, GRID, **model))


def test_subjects_without_a_condition_count_only_for_the_slope():
    y, table, model = experiment(0, **DESIGNS["slopes"])
    kept = ~(table.id.isin([1, 4]) & (table.u == 0))
    study = fb.anova(y[kept], table[kept], GRID, **model)
    for name in ("a:u", "u:age", "a:load"):
        effect = study[name]
        assert effect.left_out == (() if "load" in name else (1, 4))
        assert_matches(effect, reference.effect(name, y[kept], table[kept], GRID, **model))


OWN, POOLED = {"subject": "subject"}, {"equal_var": True}
KNEES = {"between": ["group", "sex"]}


@pytest.mark.parametrize(
    ("file", "model", "df", "critical", "peak", "at"),
    [
        ("grf_three_speeds", OWN | {"within": "speed"}, (2, 8), 17.05164, 72.76141, 9),
        ("grf_trials", OWN | {"covariates": "speed"}, (1, 9), 20.02907, 469.13199, 13),
        ("knee_pain_by_sex", KNEES, (1, 12.8429), 10.89771, 14.20673, 6),
        ("knee_pain_by_sex", KNEES | POOLED, (1, 37), 8.29939, 12.03039, 4),
        ("canada_temperature", POOLED | {"between": "region"}, (3, 31), 7.19657, 38.53870, 86),
        ("knee_3d_paired", OWN | {"within": "task"}, (3, 5), 33.86144, 13.84083, 100),
    ],
)
def test_worked_values(shared, file, model, df, critical, peak, at):
    table = pd.read_csv(shared / "data" / f"{file}.csv")
    curves = table.filter(regex=r"^\d")
    y = curves.to_numpy()
    if "component" in table:
        y = np.dstack([y[table.component == component] for component in (1, 2, 3)])
        table = table[table.component == 1]
    study = fb.anova(y, table, curves.columns.astype(float), intervals=1, **model)
    *_, effect = study.effects.values()
    assert effect.df == pytest.approx(df, abs=5e-5)
    assert effect.critical == pytest.approx(critical, abs=5e-6)
    assert effect.statistic.max() == pytest.approx(peak, abs=5e-6)
    assert effect.grid[effect.statistic.argmax()] == at


def test_pupils_with_groups_covariates_and_missing_curves(shared):
    long = pd.read_csv(shared / "data" / "pupil_long.csv")
    y = long.pivot(index="id", columns="seconds", values="percent_change_baseline").iloc[:, ::6]
    table = long.groupby("id").first()
    model = {"between": ["use_group"], "covariates": ["age", "alcohol"]}
    with pytest.warns(fb.BandWarning, match="dropped 4 curves"):
        study = fb.anova(y, table, **model)
    seen = y.notna().any(axis=1)
    for name in ("use_group", "age"):
        assert_matches(
            study[name], reference.effect(name, y[seen], table[seen], study.grid, **model)
        )


def assert_is_the_test_of(effect, band):
    test, usable = band.test(0), band.usable
    assert_array_equal(effect.usable, usable)
    for got, expected in [
        (effect.statistic, (band.estimate / band.stderr) ** 2),
        (effect.critical, band.critical**2),
        (effect.local_df, band.local_df),
        (effect.roughness, band.roughness),
        (effect.pvalues, test.pvalues),
    ]:
        assert_allclose(got[usable], expected[usable], CRITICAL_TOLERANCE)
    for got, expected in zip(effect.regions, test.regions, strict=True):
        assert (got.peak, got.level) == (expected.peak, expected.level)
    for got, expected in zip(effect.intervals, test.intervals, strict=True):
        assert vars(got) == pytest.approx(vars(expected), CRITICAL_TOLERANCE, nan_ok=True)


def assert_same_band(got, expected):
    for name in ("lower", "upper", "local_df", "confidence_level"):
        assert_allclose(getattr(got, name), getattr(expected, name), 1e-8, err_msg=name)


with_and_without_holes = pytest.mark.parametrize("holes", [False, True], ids=["complete", "holes"])
pooled_and_not = pytest.mark.parametrize("equal_var", [False, True], ids=["separate", "pooled"])


@with_and_without_holes
@pooled_and_not
@pytest.mark.parametrize(
    "options",
    [*THRESHOLDS, *({"method": method} for method in ("gkf", "pointwise", "bonferroni"))],
    ids=str,
)
def test_two_groups_are_a_difference_band(holes, equal_var, options):
    for seed in range(3):
        y, table, model = experiment(seed, between=(2,), holes=holes)
        study = fb.anova(y, table, GRID, **model, equal_var=equal_var, **options)
        x = y[table.a == 0, :, 0], y[table.a == 1, :, 0]
        assert_is_the_test_of(
            study["a"], fb.difference_band(*x, GRID, equal_var=equal_var, **options)
        )


@with_and_without_holes
@pytest.mark.parametrize("sphericity", [False, True])
def test_two_conditions_are_a_paired_band(holes, sphericity):
    y, table, model = experiment(1, within=(2,), holes=holes)
    study = fb.anova(y[..., 0], table, GRID, **model, sphericity=sphericity)
    band = fb.paired_band(y[table.u == 0, :, 0], y[table.u == 1, :, 0], GRID)
    assert_is_the_test_of(study["u"], band)
    assert_same_band(study.pairwise("u")[0, 1], band)


@with_and_without_holes
def test_a_covariate_alone_is_a_regression_band(holes):
    y, table, model = experiment(2, covariates=["age"], holes=holes)
    study = fb.anova(y[..., 0], table, GRID, **model)
    band = fb.regression_band(y[..., 0], np.vander(table.age, 2), [1, 0], GRID)
    assert_is_the_test_of(study["age"], band)
    assert_same_band(study.slope("age"), band)


@with_and_without_holes
@pytest.mark.parametrize(("against", "size"), [(None, 6), (2, 3)])
def test_pairs_of_groups_are_difference_bands_at_the_adjusted_level(holes, against, size):
    y, table, model = experiment(3, between=(4,), holes=holes)
    study = fb.anova(y[..., 0], table, GRID, **model)
    family, groups = study.pairwise("a", against=against), [y[table.a == a, :, 0] for a in range(4)]
    assert len(family) == size
    for a, b in [*family, *(pair[::-1] for pair in family)]:
        band = fb.difference_band(groups[a], groups[b], GRID, confidence_level=1 - 0.05 / size)
        assert_same_band(family[a, b], band)
    for a, band in study.means("a").items():
        assert_same_band(band, fb.mean_band(groups[a], GRID))


def test_pooled_pairs_pool_all_groups():
    y, table, model = experiment(4, between=(3,))
    family = fb.anova(y[..., 0], table, GRID, **model, equal_var=True).pairwise("a")
    design, level = np.eye(3)[table.a], 1 - 0.05 / 3
    band = fb.regression_band(y[..., 0], design, [1, 0, -1], GRID, confidence_level=level)
    assert_same_band(family[0, 2], band)


def test_pairs_of_conditions_by_group_and_component_are_paired_bands():
    y, table, model = experiment(5, **DESIGNS["components"])
    family = fb.anova(y, table, GRID, **model).pairwise("u", by="a")
    assert len(family) == 3 * 3 * 2
    for (*pair, group, component), band in family.items():
        x = (y[(table.a == group) & (table.u == u), :, component] for u in pair)
        assert_same_band(band, fb.paired_band(*x, GRID, confidence_level=1 - 0.05 / 18))


@with_and_without_holes
@pytest.mark.parametrize("option", [{}, {"equal_var": True}, {"sphericity": True}], ids=str)
def test_labels_order_and_coordinates_change_nothing(holes, option):
    y, table, model = experiment(6, (3, 2), (3,), ["age", "load"], components=2, holes=holes)
    order = np.random.default_rng(0).permutation(len(y))
    renamed = table.assign(a=np.array(["z", "x", "y"])[table.a], u=(table.u + 1) % 3, id=-table.id)
    study = fb.anova(y, table, GRID, **model, **option)
    others = [
        (y, renamed, model),
        (y[order], table.iloc[order], model),
        (y @ [[2e5, 1e-4], [-1e5, 3e-4]], table, model),
        (y + 1e3, table.assign(age=1e6 * table.age, load=7 - table.load / 1e3), model),
        (y, table, model | {"between": ["b", "a"], "covariates": ["load", "age"]}),
    ]
    for curves, labels, roles in others:
        other = fb.anova(curves, labels, GRID, **roles, **option)
        for name, field in itertools.product(study.effects, ("statistic", "critical", "pvalues")):
            got, expected = getattr(other[name], field), getattr(study[name], field)
            assert_allclose(got, expected, CRITICAL_TOLERANCE, err_msg=f"{name} {field}")
