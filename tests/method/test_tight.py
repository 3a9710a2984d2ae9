"""Tight bands: the shared level, Welch's pooled ratio, and the balanced sets of draws."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from scipy import stats

import fairband as fb
import reference
from reference import anova, tight
from reference.checks import CRITICAL_TOLERANCE, MOMENT_TOLERANCE
from reference.draws import Draws
from reference.permutation import all_signs

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

GRID = np.linspace(0, 100, 13)
COVARIATES = np.column_stack([np.ones(12), np.arange(12)])
LAYOUTS = {
    "default": {},
    "steps": {"intervals": 6, "shape": "step", "confidence_level": 0.99},
    "unequal": {"intervals": [0, 13.7, 80, 100], "shares": [2, 5, 1], "confidence_level": 0.8},
    "one-sided": {"intervals": 3, "alternative": "greater"},
    "normal": {"intervals": 2, "dist": "normal"},
}

layouts = pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)


def curves(n, seed, holes=0.0):
    rng = np.random.default_rng(seed)
    x = fb.simulate.sample(n, grid=GRID / 200, rng=rng)
    return np.where(rng.random(x.shape) < holes, np.nan, x)


def thresholds_of(summary, **options):
    """The reference's threshold as a function of the confidence level."""
    return lambda level: reference.band(summary, **options | {"confidence_level": level}).threshold


def assert_is_tight(band, summary, bend=None, **options):
    """It is the fair band at the level at which the whole threshold spends alpha."""
    alpha = 1 - options.get("confidence_level", 0.95)
    shared_alpha = tight.shared_alpha(thresholds_of(summary, **options), alpha)
    assert band.tight
    assert band.confidence_level == pytest.approx(1 - alpha, rel=1e-12)
    assert band.shared_alpha == pytest.approx(shared_alpha, rel=CRITICAL_TOLERANCE)
    assert band.price_of_fairness == 0
    options |= {"confidence_level": 1 - shared_alpha}
    reference.assert_band_matches(band, summary, bend, **options)


def excludes(band, null):
    return band.usable & ((band.lower > null) | (band.upper < null))


@pytest.mark.parametrize("shape", ["linear", "step"])
@pytest.mark.parametrize("dist", ["student", "elliptical-t", "normal"])
@settings(max_examples=8, phases=[Phase.generate])  # A smaller seed is no simpler.
@given(seed=st.integers(0, 2**32))
def test_the_whole_threshold_spends_alpha(dist, shape, seed):
    rng = np.random.default_rng([seed, *dist.encode(), *shape.encode()])
    roughness = 10 ** rng.uniform(-2.5, -0.5) * rng.uniform(0.3, 1, GRID.size)
    df = None if dist == "normal" else 10 ** rng.uniform(0.5, 2)
    alpha, count = rng.choice([1e-5, 0.01, 0.05, 0.1]), rng.integers(1, 6)
    shares = np.sort(rng.uniform(1, 3, count))  # Shares that never fall have a linear solution.
    options = {"shape": shape, "intervals": int(count), "shares": shares}
    options["alternative"] = str(rng.choice(["two-sided", "less"]))

    def threshold_at(level):
        law = reference.Law(dist, df)
        return reference.fair_threshold(roughness, GRID, law, confidence_level=level, **options)

    cap = 1.0 if options["alternative"] == "two-sided" else 0.5
    expected = threshold_at(1 - tight.shared_alpha(threshold_at, alpha, cap))
    critical = fb.critical_values(
        roughness, GRID, dist=dist, df=df, confidence_level=1 - alpha, tight=True, **options
    )
    assert_allclose(critical, expected(GRID), CRITICAL_TOLERANCE)


@pytest.mark.parametrize(("alternative", "tails"), [("two-sided", 2), ("greater", 1)])
def test_a_tight_line_has_an_expected_euler_characteristic_of_alpha(alternative, tails):
    roughness = np.linspace(0.2, 0.03, GRID.size)
    critical = fb.critical_values(roughness, GRID, df=9, alternative=alternative, tight=True)
    spent = reference.expected_euler(GRID, critical, roughness, GRID, reference.Law("student", 9))
    assert tails * spent == pytest.approx(0.05, rel=CRITICAL_TOLERANCE)


def test_with_even_roughness_the_tight_band_is_that_of_one_interval():
    whole = fb.critical_values(0.1, GRID, df=9, intervals=1)
    for shape in ("linear", "step"):
        critical = fb.critical_values(0.1, GRID, df=9, intervals=6, shape=shape, tight=True)
        assert_allclose(critical, whole, CRITICAL_TOLERANCE)


@layouts
@pytest.mark.parametrize("holes", [0, 0.2], ids=["complete", "holes"])
def test_the_mean_is_the_fair_band_at_the_shared_level(layout, holes):
    x = curves(12, 1, holes)
    assert_is_tight(fb.mean_band(x, GRID, tight=True, **layout), reference.mean(x, GRID), **layout)


def test_the_other_designs_are_fair_bands_at_the_shared_level():
    x, y = curves(12, 2), curves(12, 3)
    assert_is_tight(fb.paired_band(x, y, GRID, tight=True), reference.mean(x - y, GRID))
    assert_is_tight(
        fb.difference_band(x, y[:7], GRID, equal_var=True, tight=True),
        reference.pooled(x, y[:7], GRID),
    )
    assert_is_tight(
        fb.regression_band(x, COVARIATES, [0, 1], GRID, tight=True),
        reference.regression(x, COVARIATES, [0, 1], GRID),
    )
    assert_is_tight(fb.prediction_band(x, GRID, tight=True), reference.prediction(x, GRID))
    summary = reference.mean(np.exp(x), GRID)
    bend = reference.bend([np.exp(x)], summary.usable)
    assert_is_tight(fb.mean_band(np.exp(x), GRID, skew=True, tight=True), summary, bend)


@pytest.mark.parametrize("design", ["estimate", "effect size", "visits"])
def test_a_tight_band_has_the_limits_of_the_default_at_its_shared_level(design):
    x, times = curves(30, 4), np.random.default_rng(4).uniform(0, 100, 150)
    visits = np.arange(150) // 5, times, np.sin(times / 30) + x[:, :5].ravel()
    make = {
        "estimate": lambda **o: fb.estimate_band(x[0], GRID, covariance=np.cov(x.T), df=29, **o),
        "effect size": lambda **o: fb.effect_size_band(x + 1, grid=GRID, **o),
        "visits": lambda **o: fb.visits_band(*visits, **o),
    }[design]
    band = make(tight=True)
    default = make(confidence_level=1 - band.shared_alpha)
    assert band.shared_alpha - default.price_of_fairness == pytest.approx(0.05, rel=1e-6)
    assert_allclose([band.lower, band.upper], [default.lower, default.upper], 1e-6, 1e-6)


def test_a_default_band_shares_alpha_itself():
    band = fb.mean_band(curves(12, 5), GRID)
    assert not band.tight
    assert band.shared_alpha == pytest.approx(0.05, rel=1e-12)


@pytest.mark.parametrize("options", [{"intervals": 1}, {"method": "bonferroni"}], ids=str)
def test_without_a_price_nothing_changes(options):
    x = curves(12, 6) + 1
    band, default = (fb.mean_band(x, GRID, tight=flag, **options) for flag in (True, False))
    assert band.shared_alpha == pytest.approx(0.05, rel=1e-9)
    assert_allclose(band.critical, default.critical, 1e-9)
    assert_allclose(band.test().pvalues, default.test().pvalues, 1e-9)


@pytest.mark.parametrize("method", ["narrowest", "gkf", "pointwise", "ellipsoid"])
def test_methods_without_shares_refuse(method):
    with pytest.raises(ValueError, match="tight"):
        fb.mean_band(curves(12, 7), GRID, method=method, tight=True)


@pytest.mark.parametrize(("alternative", "cap"), [("two-sided", 1.0), ("greater", 0.5)])
def test_the_shared_level_has_a_cap(alternative, cap):
    # Twelve nearly constant intervals err together, so 20 % in all would take a level over 1.
    options = {"intervals": 12, "alternative": alternative, "confidence_level": 0.8}
    band = fb.estimate_band(np.zeros(13), GRID, stderr=1, roughness=1e-3, tight=True, **options)
    assert band.shared_alpha == pytest.approx(cap)
    options["confidence_level"] = 1 - cap
    expected = reference.fair_threshold(band.roughness, GRID, reference.Law("normal"), **options)
    assert_allclose(band.critical, expected(GRID), CRITICAL_TOLERANCE)
    null = band.lower + np.resize([0.01, -0.01], GRID.size)
    assert_array_equal(band.test(null).pvalues == 1, ~excludes(band, null))
    assert_array_equal(band.test(null).pvalues <= 0.2, excludes(band, null))


@layouts
def test_a_pvalue_is_the_defaults_less_the_price_at_that_level(layout):
    x = curves(12, 8, holes=0.1)
    band, default = (fb.mean_band(x, GRID, tight=flag, **layout) for flag in (True, False))
    null = band.estimate - np.linspace(0.5, 8, GRID.size) * band.stderr
    threshold_at = thresholds_of(reference.mean(x, GRID), **layout)
    cap = 0.5 if "alternative" in layout else 1.0
    expected = [tight.pvalue(threshold_at, p, cap) for p in default.test(null).pvalues[:9]]
    assert_allclose(band.test(null).pvalues[:9], expected, 1e-5)


@layouts
@pytest.mark.parametrize("alpha", [1e-6, 0.01, 0.15])
def test_the_edge_of_a_tight_band_has_that_bands_level(layout, alpha):
    x, y = curves(8, 9, holes=0.1), 2 * curves(14, 10, holes=0.1)
    band = fb.difference_band(x, y, GRID, tight=True, **layout)
    other = fb.difference_band(x, y, GRID, tight=True, **layout | {"confidence_level": 1 - alpha})
    assert_allclose(band.test(other.lower).pvalues[band.usable], alpha, 1e-5)


def test_local_claims_rest_on_the_shared_level():
    band = fb.mean_band(curves(12, 11), GRID, shares=[1, 2, 3, 4], tight=True)
    shared_alpha = band.shared_alpha
    assert 0.05 / 0.9 < shared_alpha < 0.05 / 0.4
    assert 1 - band.local_level(0, 20) == pytest.approx(0.1 * shared_alpha)
    assert 1 - band.local_level(20, 30) == pytest.approx(0.3 * shared_alpha)
    assert 1 - band.local_level(30, 100) == pytest.approx(0.05)

    null = band.estimate.copy()
    null[1], null[4:] = band.lower[1] - 0.01, band.upper[4:] + 0.01
    test = band.test(null)
    assert_allclose([region.level for region in test.regions], [0.1 * shared_alpha, 0.05])
    assert_allclose([interval.level for interval in test.intervals], shared_alpha * band.shares)


@pytest.mark.parametrize("options", [{}, {"method": "multiplier", "rng": 1}], ids=str)
def test_plans_and_batches_give_the_same_tight_bands(options):
    x, y = curves(30, 12).reshape(3, 10, -1), 2 * curves(30, 13).reshape(3, 10, -1)
    plan = fb.Plan(GRID, tight=True, **options)
    for design, stacks in [("mean", [x]), ("paired", [x, y]), ("difference", [x, y[:, :8]])]:
        batch = getattr(plan, f"{design}_bands")(*stacks, workers=2)
        for k, samples in enumerate(zip(*stacks, strict=True)):
            expected = getattr(fb, f"{design}_band")(*samples, GRID, tight=True, **options)
            band = getattr(plan, f"{design}_band")(*samples)
            assert band.tight
            assert band.shared_alpha == pytest.approx(expected.shared_alpha, rel=1e-9)
            assert_allclose([band.lower, batch.lower[k]], [expected.lower] * 2, 1e-9)


@pytest.mark.parametrize("sizes", [(4, 4), (5, 12), (24, 8)], ids=str)
@pytest.mark.parametrize(
    "spread", [1, 3, np.logspace(-0.7, 0.5, GRID.size)], ids=["equal", "threefold", "changing"]
)
def test_welchs_ratio_is_pooled_over_the_grid(sizes, spread):
    x, y = spread * curves(sizes[0], 14), curves(sizes[1], 15)
    assert_is_tight(fb.difference_band(x, y, GRID, tight=True), tight.welch(x, y, GRID))


@pytest.mark.parametrize("pattern", ["holes", "fragments", "one flat group", "both flat"])
@settings(max_examples=4, phases=[Phase.generate])
@given(seed=st.integers(0, 2**32))
def test_welchs_pooled_ratio_with_holes_and_points_without_spread(pattern, seed):
    rng = np.random.default_rng([seed, *pattern.encode()])
    x, y = (curves(n, rng, holes=0.15) for n in rng.integers(10, 30, 2))
    x *= np.exp(rng.normal(0, 0.6, GRID.size))
    if pattern == "fragments":  # The last points have fewer than half of the curves.
        for group in (x, y):
            group[rng.uniform(30, 120, (len(group), 1)) < GRID] = np.nan
    if "flat" in pattern:
        x[:, [0, 6]] = 0.1
    if pattern == "both flat":
        y[:, 6] = -2.0
    band = fb.difference_band(x, y, GRID, intervals=1, tight=True)
    assert_is_tight(band, tight.welch(x, y, GRID), intervals=1)


@pytest.mark.parametrize("layout", [LAYOUTS[name] for name in ("default", "steps", "unequal")])
def test_an_effect_is_tight_at_its_own_degrees_of_freedom(layout):
    table = {"group": np.repeat([0, 1, 2], [7, 9, 12])}
    y = curves(28, 16) * (1 + table["group"][:, None]) + np.outer(table["group"], GRID / 25)
    effect = fb.anova(y, table, GRID, between="group", tight=True, **layout)["group"]
    expected = anova.effect("group", y, table, GRID, between=["group"])

    def threshold_at(level):
        return expected.threshold(**layout | {"confidence_level": level})

    alpha = 1 - effect.confidence_level
    shared_alpha = tight.shared_alpha(threshold_at, alpha)
    assert effect.tight
    assert effect.price_of_fairness == 0
    assert effect.shared_alpha == pytest.approx(shared_alpha, rel=CRITICAL_TOLERANCE)
    assert_allclose(effect.df, expected.law.df, MOMENT_TOLERANCE)
    critical = expected.critical(threshold_at(1 - shared_alpha))
    assert_allclose(effect.critical, critical, CRITICAL_TOLERANCE)
    levels = np.minimum(alpha, shared_alpha * effect.shares)
    assert_allclose([interval.level for interval in effect.intervals], levels, CRITICAL_TOLERANCE)

    default = fb.anova(y, table, GRID, between="group", **layout)["group"]
    pvalues = [tight.pvalue(threshold_at, p) for p in default.pvalues[::2]]
    assert_allclose(effect.pvalues[::2], pvalues, 1e-5)


def test_pairwise_bands_are_tight_and_keep_their_degrees_of_freedom():
    table = {"group": np.repeat([0, 1, 2], [7, 9, 12])}
    y = curves(28, 17) * (1 + table["group"][:, None])
    band = fb.anova(y, table, GRID, between="group", tight=True).pairwise("group")[0, 2]
    assert_is_tight(band, reference.welch(y[:7], y[16:], GRID), confidence_level=1 - 0.05 / 3)


@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
@pytest.mark.parametrize(
    "partition", [{"intervals": 4}, {"intervals": [0, 13.7, 80, 100], "shares": [2, 5, 1]}], ids=str
)
def test_the_tight_multiplier_band_is_the_balanced_set_of_all_signs(alternative, partition):
    x = curves(10, 18)
    flipped = all_signs(10)[:, :, None] * (x - x.mean(axis=0))
    t = flipped.mean(axis=1) / stats.sem(flipped, axis=1)
    draws = Draws(np.abs(t) if alternative == "two-sided" else t, GRID, **partition)

    band = fb.mean_band(
        x, GRID, method="multiplier", alternative=alternative, tight=True, **partition
    )
    assert_allclose(band.critical, draws.critical(0.05), CRITICAL_TOLERANCE)
    lowest, highest = draws.shared_alphas(0.05)
    assert lowest * (1 - 1e-9) <= band.shared_alpha <= highest * (1 + 1e-9)
    scores = np.linspace(2.2, 4, GRID.size)
    test = band.test(band.estimate - scores * band.stderr)
    assert_allclose(test.pvalues, draws.pvalues(scores), 1e-12)


def test_the_tight_parametric_band_spends_alpha_on_other_draws():
    x, count = curves(15, 19), 50_000
    options = {"method": "parametric", "intervals": [0, 20, 45, 70, 100], "rng": 0}
    band = fb.mean_band(x, GRID, n_resamples=count, tight=True, **options)
    draws = np.random.default_rng(0).multivariate_normal(np.zeros(13), np.corrcoef(x.T), count)
    beyond = np.abs(draws) > band.critical
    parts = [beyond, *np.split(beyond, [3, 6, 9], axis=1)]
    for part, level in zip(parts, [0.05, *band.shared_alpha * band.shares], strict=True):
        slack = 4 * np.sqrt(2 * level * (1 - level) / count)
        assert part.any(axis=1).mean() == pytest.approx(level, abs=slack)


@pytest.mark.parametrize("method", ["multiplier", "parametric", "conformal"])
@pytest.mark.parametrize("alternative", ["two-sided", "greater"])
@settings(max_examples=10, phases=[Phase.generate])
@given(seed=st.integers(0, 2**32))
def test_with_draws_tight_is_never_wider_and_its_pvalues_agree(method, alternative, seed):
    rng = np.random.default_rng([seed, *method.encode()])
    x, alpha = curves(rng.integers(90, 200), rng), rng.choice([0.05, 0.1, 0.2])
    options = {"method": method, "alternative": alternative, "confidence_level": 1 - alpha}
    options["intervals"] = int(rng.integers(1, 5))
    if method == "conformal":
        make = fb.prediction_band
    else:
        make, options = fb.mean_band, options | {"rng": 1, "n_resamples": rng.integers(100, 500)}
    band, default = (make(x, GRID, tight=flag, **options) for flag in (True, False))
    assert (band.critical <= default.critical).all()
    assert band.shared_alpha >= alpha * (1 - 1e-12)

    nudges = rng.choice([0.5, 0.95, 1 - 1e-6, 1 + 1e-6, 1.05], GRID.size)
    null = band.estimate - nudges * band.critical * band.stderr
    pvalues = band.test(null).pvalues
    assert_array_equal(pvalues <= alpha * (1 + 1e-12), excludes(band, null))
    assert (pvalues <= default.test(null).pvalues * (1 + 1e-12)).all()


@pytest.mark.once
def test_the_tight_conformal_band_misses_nearly_alpha_of_new_curves():
    rng, samples = np.random.default_rng(20), 300
    options = {"method": "conformal", "intervals": [0, 20, 45, 70, 100], "confidence_level": 0.8}
    rates = {True: [], False: []}
    for _ in range(samples):
        x, new = np.split(np.exp(0.5 * curves(400, rng)), [199])
        for flag, own in rates.items():
            band = fb.prediction_band(x, GRID, tight=flag, **options)
            own.append(((new < band.lower) | (new > band.upper)).any(axis=1).mean())
    slack = 3.5 * stats.sem(rates[True])
    # Ranks are whole numbers, so each of the four intervals can give up one in 200.
    assert 0.2 - 4 / 200 - slack < np.mean(rates[True]) < 0.2 + slack
    assert np.mean(rates[False]) < 0.2 - 4 / 200 - slack


def test_ankle_worked_values(shared):
    table = pd.read_csv(shared / "data" / "ankle_torque.csv")
    extra, normal = (table.filter(like=shoe).to_numpy().T for shoe in ("Extra", "Normal"))
    stance = table["Stance_Phase"].to_numpy()
    band = fb.paired_band(extra, normal, stance, intervals=8, tight=True)
    critical = [3.853338, 3.394694, 3.182859, 3.205662, 3.142598, 3.245151, 3.066255, 3.834792]
    assert_allclose(band.critical[25::25], critical, rtol=1e-6, atol=5e-7)
    assert_allclose(band.shared_alpha / 0.05, 1.660801, rtol=1e-6, atol=5e-7)
    assert_is_tight(band, reference.mean(extra - normal, stance), intervals=8)


def test_knee_worked_values(shared):
    table = pd.read_csv(shared / "data" / "knee_pain_by_sex.csv")
    control, pain = (group.filter(regex=r"^\d").to_numpy() for _, group in table.groupby("group"))
    grid = np.arange(float(control.shape[1]))
    band = fb.difference_band(control, pain, grid, tight=True)
    assert band.df == pytest.approx(26.135612, abs=5e-7)
    assert fb.difference_band(control, pain, grid).df == pytest.approx(21.879660, abs=5e-7)
    assert_is_tight(band, tight.welch(control, pain, grid))
