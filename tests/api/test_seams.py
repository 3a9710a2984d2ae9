"""What the core says once reaches Python: fields, warnings with their codes, and families."""

import dataclasses
import enum
import re
import warnings
from pathlib import Path

import numpy as np
import pytest

import fairband as fb

ROOT = Path(__file__).parents[2]
HEADERS = ROOT / "cpp" / "include"
X = fb.simulate.sample(24, mean=1.0, rng=1)
GROUPS = np.arange(24) % 3


def visits_band():
    rng = np.random.default_rng(0)
    return fb.visits_band(np.arange(600) // 4, rng.random(600), rng.normal(size=600), skew=False)


@pytest.mark.parametrize(
    ("make", "estimand", "scale"),
    [
        (lambda: fb.mean_band(X), "curve", "plain"),
        (lambda: fb.mean_band(X, skew=True), "curve", "bent"),
        (lambda: fb.effect_size_band(X), "cohens-d", "noncentral-t"),
        (visits_band, "smoothed-curve", "plain"),
    ],
)
def test_a_band_names_its_estimand_and_scale_also_after_storage(make, estimand, scale):
    band = make()
    for same in (band, fb.Band.from_json(band.to_json())):
        assert (same.estimand, same.scale) == (estimand, scale)


def test_a_band_does_not_inherit_the_estimand_of_one_whose_memory_it_reuses():
    for _ in range(8):
        fb.effect_size_band(X)
        visits_band()
        assert fb.mean_band(X).estimand == "curve"


def changed(rows, columns, value):
    x = X.copy()
    x[rows, columns] = value
    return x


EVERY = slice(None)
WITHIN = {"id": np.arange(1, 24) // 2, "side": np.arange(1, 24) % 2}
FLAWS = {
    "skewed": lambda: fb.mean_band(np.exp(fb.simulate.sample(100, rng=1))),
    "zero_curves": lambda: fb.mean_band(changed(3, EVERY, 0)),
    "wrapping_values": lambda: fb.mean_band((10 * X + 345) % 360),
    "dropped_curves": lambda: fb.mean_band(changed(3, EVERY, np.nan)),
    "unusable_points": lambda: fb.mean_band(changed(EVERY, 3, 1)),
    "unequal_spread": lambda: fb.effect_size_band(5 * X[:6], X[6:]),
    "few_replicates": lambda: fb.estimate_band(X[0], replicates=X[:10]),
    "left_out_subjects": lambda: fb.anova(X[1:], WITHIN, within="side", subject="id"),
    "small_cell": lambda: fb.anova(X, {"g": np.arange(24) // 10}, between="g", min_count=3),
    "few_to_resample": lambda: fb.power(1, 9, like=X, residuals="resampled", n_samples=100),
}


@pytest.mark.parametrize("code", FLAWS)
def test_a_warning_carries_its_code(code):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        FLAWS[code]()
    assert code in [warning.message.code for warning in caught]


def codes_in(header):
    return set(re.findall(r'note\(\s*"(\w+)"', header.read_text()))


def test_the_manual_lists_the_code_of_every_warning():
    written = set().union(*map(codes_in, HEADERS.rglob("*.hpp"))) - {"error", "uneven_labels"}
    remarks = codes_in(HEADERS / "fairband/text/remarks.hpp")
    section = (ROOT / "docs/results.md").read_text("utf-8").partition("## Warnings")[2]
    first_cells = re.findall(r"^\| (`.*?) \|", section, re.MULTILINE)
    assert set(re.findall(r"\w+", " ".join(first_cells))) == written - remarks


def test_the_pvalues_of_comparisons_are_adjusted_and_those_of_means_are_not():
    study = fb.anova(X + 1.6 * GROUPS[:, None], {"g": GROUPS}, between="g")
    pairs = study.pairwise("g")
    assert pairs.pvalues == {key: min(3 * band.test().pvalue, 1) for key, band in pairs.items()}
    excludes_zero = [not band.contains(0) for band in pairs.values()]
    assert [pvalue <= 0.05 for pvalue in pairs.pvalues.values()] == excludes_zero
    assert set(excludes_zero) == {True, False}
    means = study.means("g")
    assert means.pvalues == {key: band.test().pvalue for key, band in means.items()}


def included_by(header):
    """The header itself, and all of the project's that it includes, however indirectly."""
    found, waiting = set(), [header]
    while waiting:
        name = waiting.pop()
        if name not in found:
            found.add(name)
            waiting += re.findall(r'#include "(.*)"', (HEADERS / name).read_text())
    return found


def test_a_program_that_wants_only_numbers_includes_no_text():
    assert any("text" in name for name in included_by("fairband/text.hpp") - {"fairband/text.hpp"})
    assert [name for name in included_by("fairband/fairband.hpp") if "text" in name] == []


def test_no_message_of_the_core_is_in_pythons_spelling():
    for path in HEADERS.rglob("*.hpp"):
        code = re.sub(r"//.*", "", path.read_text())
        for literal in re.findall(r'"(?:[^"\\\n]|\\.)*"', code):
            assert not re.search(r"\w=(True|False|None|'|\d)", literal), (path.name, literal)


def test_a_column_may_be_named_by_a_subclass_of_str():
    column = enum.Enum("Column", {"DOSE": "dose"}, type=str).DOSE
    study = fb.anova(X, {column: GROUPS}, between=column)
    assert study[column].pvalue == fb.anova(X, {"g": GROUPS}, between="g")["g"].pvalue
    assert len(study.pairwise(column)) == 3


def test_an_effect_prints_with_only_some_of_its_intervals():
    effect = fb.anova(X, {"g": GROUPS}, between="g")["g"]
    fewer = dataclasses.replace(effect, intervals=effect.intervals[:2])
    assert str(fewer).splitlines() == str(effect).splitlines()[:-2]


def test_too_many_means_get_a_remedy_that_means_can_follow():
    curves = np.random.default_rng(0).normal(size=(400, 2, 101))
    table = {"a": np.arange(400) % 10, "b": np.arange(400) // 10 % 10}
    study = fb.anova(curves, table, between=["a", "b"], equal_var=True)
    with pytest.raises(ValueError, match="limit of 10,000 bands; take fewer factors"):
        study.means("a", "b")
