"""`sphericity="adjust"`: the classical F with Box's degrees of freedom."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb
from reference import anova as reference
from reference.checks import CRITICAL_TOLERANCE, MOMENT_TOLERANCE

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

GRID = np.linspace(1, 2, 12) ** 2
# The sizes of the groups, the levels of the within factors, and the effects to check.
DESIGNS = {
    "one group": ((9,), (5,), ["u"]),
    "more levels than subjects": ((7,), (9,), ["u"]),
    "two within factors": ((10,), (2, 3), ["v", "u:v"]),
    "two groups": ((8, 13), (4,), ["u", "a:u"]),
    "three groups": ((8, 9, 14), (3,), ["u", "a:u"]),
}


def experiment(seed, sizes, within, holes=False, effect=0.3):
    """Conditions that are far from spherical, in a way that differs between groups and points."""
    rng = np.random.default_rng(seed)
    groups, conditions = np.repeat(np.arange(len(sizes)), sizes), list(np.ndindex(*within))
    factors = list("uv"[: len(within)])
    rows = [(one, a, *levels) for one, a in enumerate(groups) for levels in conditions]
    table = pd.DataFrame(rows, columns=["id", "a", *factors])
    table["age"] = rng.normal(40, 9, len(groups))[table.id]

    spreads = np.exp(rng.normal(0, 0.6, (len(sizes), len(conditions), 1)) * np.sqrt(GRID))
    y = fb.simulate.sample(len(table), grid=GRID / 4, rng=rng) * np.vstack(spreads[groups])
    y += effect * np.outer(table.u * (1 + table.a), GRID)
    if holes:
        y[rng.random(y.shape) < 0.12 / len(conditions)] = np.nan
    roles = {"between": ["a"] if len(sizes) > 1 else [], "within": factors, "subject": "id"}
    return y, table, roles


def assert_matches(effect, expected, **options):
    usable = effect.usable
    assert_array_equal(usable, ~np.isnan(expected.statistic))
    assert_allclose(effect.statistic, expected.statistic, MOMENT_TOLERANCE, MOMENT_TOLERANCE)
    assert_allclose(effect.df, expected.law.df, MOMENT_TOLERANCE)
    assert_allclose(effect.local_df[usable], expected.local_df[usable], MOMENT_TOLERANCE)
    floor = MOMENT_TOLERANCE / np.diff(GRID).min()
    assert_allclose(effect.roughness, expected.roughness, MOMENT_TOLERANCE, floor)

    threshold = expected.threshold(**options)
    critical = expected.critical(threshold)
    assert_allclose(effect.critical[usable], critical[usable], CRITICAL_TOLERANCE)
    assert_array_equal(effect.pvalues <= 0.05, effect.statistic > effect.critical)
    if effect.shape == "step":
        points = np.flatnonzero(usable)
        pvalues = [expected.step_pvalue(t, threshold.knots, threshold.shares) for t in points]
        assert_allclose(effect.pvalues[usable], pvalues, CRITICAL_TOLERANCE)


@pytest.mark.parametrize("holes", [False, True], ids=["complete", "holes"])
@pytest.mark.parametrize("equal_var", [False, True], ids=["separate", "pooled"])
@pytest.mark.parametrize("design", DESIGNS)
def test_the_reference_agrees(design, equal_var, holes):
    sizes, within, names = DESIGNS[design]
    y, table, roles = experiment(1, sizes, within, holes)
    model = roles | {"equal_var": equal_var, "sphericity": "adjust"}
    for name in names:
        expected = reference.effect(name, y, table, GRID, **model)
        for options in ({}, {"intervals": 3, "shape": "step"}):
            assert_matches(fb.anova(y, table, GRID, **model, **options)[name], expected, **options)


@pytest.mark.parametrize("equal_var", [False, True], ids=["separate", "pooled"])
@pytest.mark.parametrize("name", ["u", "a:u", "u:age"])
def test_the_reference_agrees_with_a_covariate(name, equal_var):
    y, table, roles = experiment(2, (9, 12), (4,), holes=True)
    model = roles | {"covariates": ["age"], "equal_var": equal_var, "sphericity": "adjust"}
    expected = reference.effect(name, y, table, GRID, **model)
    assert_matches(fb.anova(y, table, GRID, **model)[name], expected)


def test_one_group_has_the_classical_f_and_greenhouse_and_geissers_epsilon():
    y, table, roles = experiment(3, (9,), (5,))
    adjusted, classical = (
        fb.anova(y, table, GRID, **roles, sphericity=kind)["u"] for kind in ("adjust", True)
    )
    assert_allclose(adjusted.statistic, classical.statistic, MOMENT_TOLERANCE)
    assert_allclose(adjusted.roughness, classical.roughness, MOMENT_TOLERANCE)

    centring = np.eye(5) - 1 / 5
    roots = np.linalg.eigvalsh([centring @ np.cov(at) @ centring for at in y.reshape(9, 5, -1).T])
    epsilon = np.quantile(roots.sum(axis=1) ** 2 / (4 * np.sum(roots**2, axis=1)), 0.25)
    assert_allclose(adjusted.df, epsilon * np.array(classical.df), MOMENT_TOLERANCE)


@pytest.mark.parametrize("equal_var", [False, True], ids=["separate", "pooled"])
def test_effects_with_one_within_contrast_or_none_are_as_by_default(equal_var):
    y, table, roles = experiment(4, (9, 12), (2, 3), holes=True)
    default = fb.anova(y, table, GRID, **roles, equal_var=equal_var)
    adjusted = fb.anova(y, table, GRID, **roles, equal_var=equal_var, sphericity="adjust")
    for name in ("a", "u", "a:u"):
        for field in ("statistic", "df", "critical", "pvalues"):
            assert_array_equal(getattr(adjusted[name], field), getattr(default[name], field))
    assert adjusted["v"].df != default["v"].df


def test_emg_worked_values(shared):
    table = pd.read_csv(shared / "data" / "emg_walking.csv")
    curves = table.filter(regex=r"^\d")
    y, grid = curves.to_numpy(), curves.columns.to_numpy(dtype=float)
    model = {"within": ["muscle"], "subject": "subject", "sphericity": "adjust"}
    effect = fb.anova(y, table, grid, **model, intervals=1)["muscle"]
    assert effect.df == pytest.approx((3.310398, 46.345576), abs=5e-7)
    assert effect.critical == pytest.approx(6.556421, abs=5e-7)
    assert effect.statistic.max() == pytest.approx(55.179302, abs=5e-7)
    assert grid[effect.statistic.argmax()] == 69
    assert_matches(effect, reference.effect("muscle", y, table, grid, **model), intervals=1)
