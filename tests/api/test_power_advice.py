"""Advice on width, power and unequal spreads: when it comes, and that following it helps."""

import warnings

import numpy as np
import pytest

import fairband as fb

GRID = np.linspace(0, 1, 101)
BUMP = np.exp(-(((GRID - 0.5) / 0.06) ** 2) / 2)


def curves(n, seed, covariance="wiggly"):
    return fb.simulate.sample(n, covariance, rng=seed)


def with_warnings(work):
    """The result, and the text of each warning by its code."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        result = work()
    return result, {warning.message.code: str(warning.message) for warning in caught}


def remarks_of(result):
    return " ".join(str(result).split())


def repeated(subjects, levels, effect, seed=0):
    subject, level = np.divmod(np.arange(subjects * levels), levels)
    y = curves(subjects * levels, seed, "gait") + effect * np.outer(level == 0, BUMP)
    return y, {"id": subject, "level": level}


WITHIN = {"within": "level", "subject": "id"}


@pytest.mark.parametrize("sizes", [(4, 4), (5, 5), (3, 7)])
def test_the_summary_says_how_much_narrower_a_tight_band_is(sizes):
    x, y = curves(sizes[0], 1), curves(sizes[1], 2)
    default, tight = fb.difference_band(x, y), fb.difference_band(x, y, tight=True)
    gain = 1 - np.sum(tight.upper - tight.lower) / np.sum(default.upper - default.lower)
    for band in (default, fb.Band.from_json(default.to_json())):
        assert f"tight=True would be about {100 * gain:.0f} % narrower" in remarks_of(band)
    assert "tight=True" not in str(tight)


def test_a_band_that_would_gain_little_says_nothing_of_it():
    band = fb.difference_band(curves(40, 1), curves(40, 2))
    assert "tight" not in str(band) + str(band.test())


def test_a_powerless_test_warns_alike_whatever_the_effect():
    x, y = curves(4, 1), curves(4, 2)
    tests, texts = zip(
        *(with_warnings(fb.difference_band(x + height * BUMP, y).test) for height in (0, 500)),
        strict=True,
    )
    assert [test.reject for test in tests] == [False, True]
    assert texts[0] == texts[1]
    for option in ("tight=True", "use equal_var=True", "with equal_var=True and intervals=1"):
        assert option in texts[0]["no_power"]
    assert all("next to no power" in remarks_of(test) for test in tests)


def test_the_remedies_for_two_small_groups_find_what_the_default_misses():
    def found(test):
        return np.mean([with_warnings(lambda it=it: test(*it))[0].reject for it in samples])

    samples = [(curves(4, seed) + 4 * BUMP, curves(4, 1000 + seed)) for seed in range(100)]
    assert found(lambda x, y: fb.difference_band(x, y).test()) < 0.15
    assert 0.4 < found(lambda x, y: fb.difference_band(x, y, tight=True).test()) < 0.75
    assert 0.35 < found(fb.permutation_test) < 0.75
    assert 0.35 < found(lambda *it: fb.permutation_test(*it, equal_var=True, intervals=1)) < 0.75
    assert found(lambda x, y: fb.difference_band(x, y, equal_var=True).test()) > 0.4


def test_no_remedy_is_named_that_would_be_refused():
    _, texts = with_warnings(fb.difference_band(curves(3, 1), curves(3, 2)).test)
    assert "permutation_test" not in texts["no_power"]
    _, texts = with_warnings(fb.mean_band(curves(3, 1)).test)
    assert texts["no_power"].endswith("use more curves")


@pytest.mark.parametrize("effect", [0, 3])
def test_many_levels_in_few_subjects_get_the_adjustment(effect):
    y, table = repeated(15, 13, effect)
    study, texts = with_warnings(lambda: fb.anova(y, table, **WITHIN))
    assert texts["no_power"].endswith("use sphericity='adjust'")
    for result in (study, study["level"], fb.Study.from_json(study.to_json())):
        assert "sphericity='adjust'" in remarks_of(result)
    assert not study["level"].reject
    adjusted = fb.anova(y, table, **WITHIN, sphericity="adjust")
    assert adjusted["level"].reject == bool(effect)


def test_enough_subjects_get_no_advice():
    y, table = repeated(12, 4, 0)
    assert "power" not in str(fb.anova(y, table, **WITHIN))


def test_too_few_subjects_are_refused_with_the_adjustment_as_remedy():
    y, table = repeated(5, 8, 0)
    with pytest.raises(ValueError, match="too many for its 5 subjects; use sphericity='adjust'"):
        fb.anova(y, table, **WITHIN)
    assert not fb.anova(y, table, **WITHIN, sphericity="adjust")["level"].reject


def test_too_many_contrasts_are_refused_with_the_adjustment_as_remedy():
    subject, cell = np.divmod(np.arange(30 * 256), 256)
    y = np.random.default_rng(0).normal(size=(subject.size, 3))
    table = {"id": subject, "a": cell // 16, "b": cell % 16}
    model = {"within": ["a", "b"], "subject": "id"}
    with pytest.raises(ValueError, match="past the limit of 200; use sphericity='adjust'"):
        fb.anova(y, table, **model)
    assert list(fb.anova(y, table, **model, sphericity="adjust")) == ["a", "b", "a:b"]


def test_small_groups_of_an_experiment_get_remedies_that_help():
    y, table = curves(12, 1), {"group": np.arange(12) // 4}
    y[:4] += 6 * BUMP
    study, texts = with_warnings(lambda: fb.anova(y, table, between="group"))
    assert "equal_var=True or method='permutation'" in texts["no_power"]
    assert not study["group"].reject
    for remedy in ({"equal_var": True}, {"method": "permutation", "n_resamples": 999}):
        assert fb.anova(y, table, between="group", **remedy)["group"].reject


def test_too_many_intervals_for_the_rearrangements_warn():
    x, y = curves(4, 1) + 8 * BUMP, curves(4, 2)
    test, texts = with_warnings(lambda: fb.permutation_test(x, y, intervals=4))
    assert not test.reject
    assert texts["no_power"].endswith("use intervals=1")
    assert fb.permutation_test(x, y, intervals=1).reject


def test_comparisons_with_too_few_rearrangements_say_how_many_curves_they_need():
    y, table = curves(12, 1), {"group": np.arange(12) // 4}
    study = fb.anova(y, table, between="group", method="permutation", n_resamples=199)
    _, texts = with_warnings(lambda: study.pairwise("group"))
    assert "that takes 5 curves in each group" in texts["no_power"]


SPREAD_CHECKS = {
    "permutation": lambda x, y: fb.permutation_test(x, y, n_resamples=99),
    "anova": lambda x, y: fb.anova(
        np.vstack([x, y]),
        {"g": np.arange(20) // 10},
        between="g",
        method="permutation",
        n_resamples=99,
    ),
    "multiplier": lambda x, y: fb.difference_band(
        x, y, method="multiplier", tight=True, n_resamples=99
    ),
}


@pytest.mark.once
@pytest.mark.parametrize("name", SPREAD_CHECKS)
def test_unequal_spreads_are_found_and_equal_ones_seldom_blamed(name):
    def warned(stretch):
        pairs = (
            (stretch * curves(10, seed, "gait"), curves(10, 1000 + seed, "gait"))
            for seed in range(200)
        )
        texts = [with_warnings(lambda it=it: SPREAD_CHECKS[name](*it))[1] for it in pairs]
        return np.mean(["unequal_spread" in codes for codes in texts])

    assert 0 < warned(1) < 0.1
    assert warned(3) > 0.95
    assert warned(np.where(GRID < 0.25, 4, 1)) > 0.9


def test_the_warning_of_unequal_spreads_does_not_depend_on_the_effect():
    x, y = 3 * curves(10, 1), curves(10, 2)
    texts = [with_warnings(lambda h=h: fb.permutation_test(x + h * BUMP, y))[1] for h in (0, 50)]
    assert texts[0] == texts[1]
    assert "difference_band with tight=True" in texts[0]["unequal_spread"]


def test_two_conditions_warn_only_if_they_are_skewed_as_well():
    x, y = curves(20, 1), curves(20, 2)
    assert with_warnings(lambda: fb.permutation_test(3 * x, y, paired=True))[1] == {}
    skewed = 3 * np.exp(x), np.exp(y)
    assert "unequal_spread" in with_warnings(lambda: fb.permutation_test(*skewed, paired=True))[1]
    table = {"id": np.arange(40) % 20, "level": np.arange(40) // 20}

    def study(y):
        return with_warnings(lambda: fb.anova(y, table, **WITHIN, method="permutation"))[1]

    assert "logarithm" in study(np.vstack(skewed))["unequal_spread"]
    assert study(np.log(np.vstack(skewed))) == {}


def test_three_conditions_warn_without_skew_if_one_varies_far_more():
    y, table = repeated(12, 3, 0)

    def study(stretch):
        stretched = y * np.where(table["level"] == 0, stretch, 1)[:, None]
        options = {"method": "permutation", "n_resamples": 99}
        return with_warnings(lambda: fb.anova(stretched, table, **WITHIN, **options))[1]

    assert study(1.5) == {}
    assert "use method='fair'" in study(10)["unequal_spread"]


def test_a_skewed_sample_warns_of_flipping_its_signs():
    _, texts = with_warnings(lambda: fb.permutation_test(np.exp(curves(20, 1))))
    assert "mean_band with skew=True" in texts["skewed"]
    assert with_warnings(lambda: fb.permutation_test(np.exp(curves(20, 1)), skew=False))[1] == {}
