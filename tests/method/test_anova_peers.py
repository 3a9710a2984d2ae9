"""At each point, F is that of statsmodels, and of spm1d where it has the design."""

import numpy as np
import pytest
import spm1d
import statsmodels.formula.api as smf
from numpy.testing import assert_allclose
from statsmodels.multivariate.manova import MANOVA
from statsmodels.stats.anova import AnovaRM, anova_lm
from statsmodels.stats.oneway import anova_oneway

import fairband as fb
from method.test_anova import GRID, experiment

POINT = 3
SUMS = {"a": "C(a, Sum)", "b": "C(b, Sum)", "a:b": "C(a, Sum):C(b, Sum)", "age": "age"}


def assert_f(effect, *expected):
    """F and both degrees of freedom."""
    got = effect.statistic[POINT], effect.df[0], effect.local_df[POINT]
    assert_allclose(got, np.array(expected, float), 1e-9)


@pytest.mark.filterwarnings("ignore::fairband.BandWarning")
@pytest.mark.parametrize("holes", [False, True])
def test_type_three_sums_of_squares_in_unbalanced_groups(holes):
    y, table, model = experiment(0, (2, 3), covariates=["age"], holes=holes)
    study = fb.anova(y, table, GRID, **model, equal_var=True)
    fit = smf.ols("y ~ C(a, Sum) * C(b, Sum) + age", table.assign(y=y[:, POINT, 0])).fit()
    rows = anova_lm(fit, typ=3)
    for name, row in SUMS.items():
        assert_f(study[name], rows.F[row], rows.df[row], fit.df_resid)


@pytest.mark.filterwarnings(
    "ignore:the slope of age differs"
)  # Their spreads differ, though pooled.
def test_wilks_lambda_in_unbalanced_groups():
    y, table, model = experiment(1, (4, 2), covariates=["age"], components=3)
    study = fb.anova(y, table, GRID, **model, equal_var=True)
    data = table.assign(**dict(zip("xyz", y[:, POINT].T, strict=True)))
    tests = MANOVA.from_formula("x + y + z ~ C(a, Sum) * C(b, Sum) + age", data).mv_test()
    for name, row in SUMS.items():
        wilks = tests[row]["stat"].loc["Wilks' lambda"]
        assert_f(study[name], *wilks[["F Value", "Num DF", "Den DF"]])


def test_a_mixed_design_is_a_manova_of_differences():
    y, table, model = experiment(2, (3,), (3,))
    study = fb.anova(y, table, GRID, **model, equal_var=True)
    first, second = np.diff(y[:, POINT].reshape(-1, 3)).T
    data = table[::3].assign(first=first, second=second)
    tests = MANOVA.from_formula("first + second ~ C(a, Sum)", data).mv_test()
    for name, row in {"u": "Intercept", "a:u": SUMS["a"]}.items():
        wilks = tests[row]["stat"].loc["Wilks' lambda"]
        assert_f(study[name], *wilks[["F Value", "Num DF", "Den DF"]])


def test_the_classical_repeated_measures_with_unequal_trials():
    y, table, model = experiment(3, within=(3, 4), trials=3)
    study = fb.anova(y, table, GRID, **model, sphericity=True)
    data = table.assign(y=y[:, POINT, 0])
    rows = AnovaRM(data, "y", "id", ["u", "v"], aggregate_func="mean").fit().anova_table
    for name, effect in study.effects.items():
        assert_f(effect, *rows.loc[name, ["F Value", "Num DF", "Den DF"]])


def test_separate_variances_give_welchs_numerator():
    y, table, model = experiment(4, (4,))
    effect = fb.anova(y, table, GRID, **model)["a"]
    welch = anova_oneway(y[:, POINT, 0], table.a, welch_correction=False)
    eta = effect.df[1] + 2
    assert effect.statistic[POINT] * eta / (eta - 2) == pytest.approx(welch.statistic, 1e-9)


def balanced(*sizes):
    """Curves, and the levels of every combination of some factors."""
    codes = np.indices(sizes).reshape(len(sizes), -1)
    return fb.simulate.sample(codes.shape[1], grid=GRID, rng=5), *codes


def assert_as_spm1d(study, tests):
    for effect, test in zip(study.effects.values(), tests, strict=True):
        assert_allclose(effect.statistic, test.z, 1e-8)
        assert_allclose(effect.df, test.df)


@pytest.mark.filterwarnings("ignore:(?s).*residuals and inference will be approximate")
def test_spm1d_has_the_same_f():
    y, a, b, replicate = balanced(3, 2, 6)
    table = {"a": a, "b": b, "replicate": replicate, "nested": 6 * a + replicate}
    stats, pooled = spm1d.stats, {"equal_var": True}
    for model, tests in [
        ({"between": "a"}, [stats.anova1(y[5:], a[5:], **pooled)]),
        ({"between": ["a", "b"]}, stats.anova2(y, a, b, **pooled)),
        ({"within": ["a", "b"], "subject": "replicate"}, stats.anova2rm(y, a, b, replicate)),
        (
            {"between": "a", "within": "b", "subject": "nested"},
            stats.anova2onerm(y, a, b, table["nested"]),
        ),
    ]:
        rows = np.s_[5:] if len(tests) == 1 else np.s_[:]
        columns = {name: column[rows] for name, column in table.items()}
        study = fb.anova(y[rows], columns, **model, **pooled, sphericity="within" in model)
        assert_as_spm1d(study, tests)


def test_spm1d_has_the_same_hotellings_t_squared():
    y, table, model = experiment(6, within=(2,), components=3)
    effect = fb.anova(y, table, GRID, **model)["u"]
    test = spm1d.stats.hotellings_paired(y[::2], y[1::2])
    assert_allclose(effect.statistic * 3 * (effect.n_subjects - 1) / effect.df[1], test.z, 1e-8)
