"""Experiments with `method="permutation"`, against every rearrangement in turn."""

import itertools

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal

import fairband as fb
from reference import permutation as reference
from reference.checks import CRITICAL_TOLERANCE, MOMENT_TOLERANCE
from reference.permutation_checks import (
    assert_decisions_agree,
    assert_test_matches,
    assert_within_monte_carlo_error,
)

pytestmark = pytest.mark.filterwarnings("ignore::fairband.BandWarning")

GRID = np.linspace(0, 6, 7)
# One knot lies between grid points, and one on a grid point.
LAYOUT = {"confidence_level": 0.85, "intervals": [0, 1.5, 4, 6], "shares": [3, 2, 4]}

pooled_and_not = pytest.mark.parametrize("equal_var", [False, True], ids=["separate", "pooled"])
with_and_without_holes = pytest.mark.parametrize("holes", [False, True], ids=["complete", "holes"])


def experiment(seed, sizes, within=(), components=1, holes=False):
    """Groups of these sizes under the factor a, and factors u and v with `within` levels.

    The factors' effects grow from nothing along the grid, so that p-values of all sizes occur.
    """
    rng = np.random.default_rng(seed)
    groups = np.repeat(np.arange(len(sizes)), sizes)
    factors = list("uv"[: len(within)])
    rows = [(one, a, *levels) for one, a in enumerate(groups) for levels in np.ndindex(*within)]
    table = pd.DataFrame(rows, columns=["id", "a", *factors])
    table["age"] = rng.normal(0, 1, len(groups))[table.id]
    table["load"] = rng.normal(0, 1, len(table))

    noise = fb.simulate.sample(len(table) * components, grid=GRID / 24, rng=rng)
    y = noise.reshape(len(table), components, -1).swapaxes(1, 2)
    effect = (1 + table[["a", *factors]]).prod(axis=1)
    y = y + np.outer(effect, np.linspace(0, 2, GRID.size))[:, :, None]
    if holes:
        # The first subject and the last lack two points each, and share one of them.
        y[0, [1, 4]] = y[-1, [4, 5]] = np.nan
    roles = {"between": ["a"] if len(sizes) > 1 else [], "within": factors, "subject": "id"}
    return y if components > 1 else y[:, :, 0], table, roles


def assert_effect_is_brute_force(name, y, table, model, n_resamples=10_000, layout=LAYOUT):
    study = fb.anova(
        y, table, GRID, method="permutation", n_resamples=n_resamples, **model, **layout
    )
    assert_test_matches(study[name], reference.effect(name, y, table, GRID, **model), **layout)


@pytest.mark.parametrize("options", [{"intervals": 1}, {"intervals": 3, "tight": False}], ids=str)
def test_one_interval_and_a_threshold_that_is_not_tight(options):
    y, table, roles = experiment(0, (3, 3, 3))
    assert_effect_is_brute_force("a", y, table, roles, layout=options | {"confidence_level": 0.95})


@pooled_and_not
@pytest.mark.parametrize("sizes", [(3, 3, 3), (3, 4, 3), (5, 7)], ids=str)
def test_subjects_move_among_the_groups(sizes, equal_var):
    y, table, roles = experiment(1, sizes)
    assert_effect_is_brute_force("a", y, table, roles | {"equal_var": equal_var})


@pooled_and_not
@pytest.mark.parametrize(("sizes", "min_count"), [((4, 3, 4), 3), ((6, 7), None)], ids=str)
def test_holes_move_with_their_subjects(sizes, min_count, equal_var):
    y, table, roles = experiment(2, sizes, holes=True)
    model = roles | {"equal_var": equal_var, "min_count": min_count}
    assert_effect_is_brute_force("a", y, table, model, n_resamples=12_000)


@pooled_and_not
def test_a_point_with_too_few_subjects_still_scores_in_other_rearrangements(equal_var):
    y, table, roles = experiment(3, (6, 7))
    y[:2, 2:4] = np.nan
    assert_effect_is_brute_force("a", y, table, roles | {"equal_var": equal_var})


@pooled_and_not
def test_components_move_together(equal_var):
    y, table, roles = experiment(4, (5, 6), components=2)
    assert_effect_is_brute_force("a", y, table, roles | {"equal_var": equal_var})


def test_wilks_lambda_with_several_groups_and_components():
    y, table, roles = experiment(5, (3, 3, 4), components=2)
    assert_effect_is_brute_force("a", y, table, roles | {"equal_var": True})


@with_and_without_holes
def test_each_subjects_three_conditions_take_every_order(holes):
    y, table, roles = experiment(6, (5,), within=(3,))
    if holes:
        y[0, [1, 4]] = y[-1, 5] = np.nan
    assert_effect_is_brute_force("u", y, table, roles | {"min_count": 4})


@pytest.mark.parametrize("name", ["u", "v", "u:v"])
def test_only_the_factors_of_the_effect_are_reordered(name):
    subjects = 8 if name == "u" else 4  # Two levels have fewer orders, so they need more subjects.
    y, table, roles = experiment(7, (subjects,), within=(2, 3))
    assert_effect_is_brute_force(name, y, table, roles, n_resamples=12**4)


@with_and_without_holes
@pytest.mark.parametrize("name", ["u", "load", "intercept"])
def test_two_conditions_a_slope_and_the_intercept_take_signs(name, holes):
    y, table, roles = experiment(8, (9,), within=(4 if name == "load" else 2,), holes=holes)
    if name == "load":
        y = y + np.outer(table.load, GRID)
        roles |= {"within": [], "covariates": ["load"]}
    assert_effect_is_brute_force(name, y, table, roles)


@pooled_and_not
@with_and_without_holes
@pytest.mark.parametrize("name", ["a", "a:u"])
def test_within_contrasts_move_among_the_groups(name, holes, equal_var):
    y, table, roles = experiment(9, (6, 7), within=(3,), holes=holes)
    assert_effect_is_brute_force(name, y, table, roles | {"equal_var": equal_var})


@pooled_and_not
@with_and_without_holes
def test_a_within_effect_beside_groups_flips_what_the_groups_leave(holes, equal_var):
    y, table, roles = experiment(10, (4, 6), within=(2,), holes=holes)
    assert_effect_is_brute_force("u", y, table, roles | {"equal_var": equal_var, "min_count": 3})


@with_and_without_holes
@pytest.mark.parametrize("tied", [False, True], ids=["distinct", "tied"])
def test_subjects_move_against_a_covariate(tied, holes):
    y, table, roles = experiment(11, (7,), holes=holes)
    if tied:
        table["age"] = table.age.rank() // 2
    y = y + np.outer(table.age, GRID / 2)
    assert_effect_is_brute_force("age", y, table, roles | {"covariates": ["age"]})


@pooled_and_not
@pytest.mark.parametrize("name", ["a", "age"])
def test_with_other_terms_the_residuals_of_the_reduced_model_move(name, equal_var):
    y, table, roles = experiment(12, (3, 4))
    y = y + np.outer(table.age, GRID / 2)
    model = roles | {"covariates": ["age"], "equal_var": equal_var}
    assert_effect_is_brute_force(name, y, table, model)


@pooled_and_not
@pytest.mark.parametrize("name", ["a", "a:b", "age"])
def test_random_rearrangements_of_a_factorial_design_agree_with_the_references(name, equal_var):
    y, table, roles = experiment(13, (13, 15), holes=True)
    table["b"] = table.id % 2
    y = y + np.outer(table.a * table.b + table.age / 4, GRID / 2)
    model = roles | {"between": ["a", "b"], "covariates": ["age"], "equal_var": equal_var}
    random = 1500, np.random.default_rng(0)
    expected = reference.effect(name, y, table, GRID, **model, random=random)
    study = fb.anova(y, table, GRID, **model, method="permutation", intervals=1, n_resamples=3000)
    effect = study[name]
    assert not effect.exhaustive
    assert effect.n_resamples == 3000
    assert_allclose(effect.statistic, expected.statistic, MOMENT_TOLERANCE, MOMENT_TOLERANCE)
    assert_allclose(effect.local_df, expected.local_df, MOMENT_TOLERANCE)
    assert_within_monte_carlo_error(effect.pvalues, expected.pvalues(1), 1500, 3000)
    assert_decisions_agree(effect, GRID, 0.05)


@pytest.mark.parametrize(
    ("name", "sizes", "within", "count"), [("a", (3, 3, 3), (), 1680), ("u", (4,), (3,), 6**4)]
)
def test_it_is_exhaustive_when_all_rearrangements_fit(name, sizes, within, count):
    y, table, roles = experiment(14, sizes, within)
    for n_resamples in (count - 1, count):
        study = fb.anova(y, table, GRID, **roles, method="permutation", n_resamples=n_resamples)
        assert study[name].exhaustive == (n_resamples == count)


@pytest.mark.parametrize(
    ("name", "sizes", "within", "confidence_level", "count"),
    [
        ("a", (4, 4), (), 0.95, 1),  # 35 distinct splits
        ("u", (7,), (2,), 0.95, 3),  # 64 distinct patterns of signs
        # Renaming the levels changes no F, so only one in six rearrangements is distinct.
        ("a", (3, 3, 3), (), 0.99, 2),
        ("u", (4,), (3,), 0.99, 2),
    ],
)
def test_the_default_has_no_more_intervals_than_can_reject(
    name, sizes, within, confidence_level, count
):
    y, table, roles = experiment(15, sizes, within)
    study = fb.anova(
        y, table, GRID, **roles, method="permutation", confidence_level=confidence_level
    )
    assert len(study[name].intervals) == count


def assert_is_the_same_test(pair, alone, size):
    """`pair` is one of a family of `size`, and `alone` was made at alpha over that size."""
    assert_array_equal(pair.knots, alone.knots)
    assert_allclose(pair.estimate, alone.estimate, MOMENT_TOLERANCE, MOMENT_TOLERANCE)
    assert_allclose(pair.statistic, alone.statistic, MOMENT_TOLERANCE, MOMENT_TOLERANCE)
    assert_allclose(pair.critical, alone.critical, CRITICAL_TOLERANCE)
    assert_allclose(pair.pvalues, alone.pvalues, 1e-12)
    assert_decisions_agree(pair, GRID, 0.05 / size)


@pooled_and_not
@with_and_without_holes
def test_pairs_of_groups_are_permutation_tests_at_the_adjusted_level(holes, equal_var):
    y, table, roles = experiment(16, (6, 6, 7), holes=holes)
    study = fb.anova(y, table, GRID, **roles, method="permutation", equal_var=equal_var)
    family = study.pairwise("a")
    assert list(family) == list(itertools.combinations(range(3), 2))
    for (a, b), pair in family.items():
        groups = y[table.a == a], y[table.a == b]
        alone = fb.permutation_test(
            *groups, GRID, equal_var=equal_var, confidence_level=1 - 0.05 / 3
        )
        assert_is_the_same_test(pair, alone, 3)
        assert family.pvalues[a, b] == pytest.approx(min(3 * alone.pvalue, 1))


@with_and_without_holes
@pytest.mark.parametrize(("against", "size"), [(None, 3), (0, 2)])
def test_pairs_of_conditions_are_paired_tests_at_the_adjusted_level(holes, against, size):
    y, table, roles = experiment(17, (10,), within=(3,), holes=holes)
    study = fb.anova(y, table, GRID, **roles, method="permutation", n_resamples=2000)
    family = study.pairwise("u", against=against)
    assert len(family) == size
    for (a, b), pair in family.items():
        conditions = y[table.u == a], y[table.u == b]
        alone = fb.permutation_test(
            *conditions, GRID, paired=True, confidence_level=1 - 0.05 / size
        )
        assert_is_the_same_test(pair, alone, size)
        assert family.pvalues[a, b] == pytest.approx(min(size * alone.pvalue, 1))
