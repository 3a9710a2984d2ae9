"""Results as paragraphs for a paper. An effect is a dict of the fields of `Effect`."""

from __future__ import annotations

import itertools
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from fairband import _core
from fairband._inputs.options import has_ability

from .advice import runs
from .numbers import digits_for, number, place, pvalue_text, value_range
from .wording import counted, joined, percent, plain

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fairband._inputs.arrays import Floats
    from fairband._inputs.variables import Variables

    from .values import BandValues, Decision

_SUBJECTS = {
    "mean": "the mean",
    "paired": "the mean paired difference",
    "difference": "the difference of two means",
    "regression": "a regression contrast",
    "prediction": "one new curve",
    "estimate": "an estimate",
}
_PAPER = "Liebl and Reimherr (arXiv:1910.00131)"
_METHODS = {
    "fair": f"by the fast and fair method of {_PAPER}",
    "narrowest": f"by the Kac-Rice formula of {_PAPER}, with the narrowest threshold",
    "multiplier": "by a multiplier bootstrap (Telschow and Schwartzman 2022)",
    "parametric": "by a parametric bootstrap (Degras 2011)",
    "ellipsoid": "by a confidence ellipsoid (Choi and Reimherr 2018)",
    "gkf": "by the Gaussian kinematic formula (Telschow and Schwartzman 2022)",
    "pointwise": "point by point",
    "bonferroni": "by Bonferroni's correction over the grid points",
    "conformal": "by conformal prediction",
}
_MOST_LISTED = 12


def subject_of(band: BandValues) -> str:
    subject = _SUBJECTS[band.design]
    if band.effect_size:
        return f"Cohen's d of {subject}"
    return f"{subject} ({' minus '.join(band.groups)})" if band.groups else subject


def value_digits(band: BandValues) -> int:
    usable = band.usable
    return digits_for(abs(band.estimate[usable]).max(), 100 * band.stderr[usable].max())


def curve_text(values: Floats, name: str) -> str:
    return number(values[0], 14) if (values == values[0]).all() else f"the {name} curve"


def method_clause(method: str) -> str:
    return _METHODS[method]


def software() -> str:
    return f"fairband {_core.version}"


def _p(value: float, alpha: float) -> str:
    return "p < 0.0001" if value < min(1e-4, alpha) else f"p = {pvalue_text(value, alpha)}"


def _span(grid: Floats, start: float, stop: float) -> str:
    ends = place(grid, start), place(grid, stop)
    return f"at {ends[0]}" if ends[0] == ends[1] else "from {} to {}".format(*ends)


def _some(parts: list[str], separator: str = "; ") -> str:
    more = [f"and {len(parts) - _MOST_LISTED} more"] if len(parts) > _MOST_LISTED else []
    return separator.join(parts[:_MOST_LISTED] + more)


def _domain(grid: Floats, name: str | None) -> str:
    return f"{grid.size} points {_span(grid, grid[0], grid[-1])}" + (f" ({name})" if name else "")


def _sharing(setting: dict[str, Any], alpha: float) -> list[str]:
    """The sentences on the intervals, and on the points that were left out."""
    grid, knots, shares = setting["grid"], setting["knots"], setting["shares"]
    sentences = []
    if shares.size > 1 and has_ability(setting["method"], "shares"):
        ends = [" to ".join(place(grid, it) for it in pair) for pair in itertools.pairwise(knots)]
        how = "equally"
        if np.ptp(shares) > 0:
            how = "unequally"
            ends = [
                f"{end}: {100 * alpha * it:.3g} %" for end, it in zip(ends, shares, strict=True)
            ]
        sentences.append(
            f"The error rate of {percent(alpha)} was shared {how} over {shares.size} intervals "
            f"({_some(ends)})."
        )
    if gaps := [_span(grid, *grid[[*run]]) for run in runs(~setting["usable"])]:
        sentences.append(f"For lack of data or of spread, nothing was tested {_some(gaps, ', ')}.")
    return sentences


def _sample(band: BandValues) -> str:
    unit = "subject" if band.bandwidth else "pair" if band.design == "paired" else "curve"
    if not band.n_second:
        return f", from {counted(band.n_curves, unit)}" if band.n_curves else ""
    spread = "a pooled variance" if band.pooled else "unequal variances"
    sizes = f"{band.n_curves - band.n_second} and {counted(band.n_second, unit)}"
    return f", from independent groups of {sizes} with {spread}"


def _law(band: BandValues) -> str:
    if has_ability(band.method, "draws"):
        return f", with {counted(band.n_draws, 'draw')}"
    if not has_ability(band.method, "law"):
        return ""
    if band.dist not in ("student", "elliptical-t") or math.isinf(band.df):
        is_normal = band.dist in ("normal", "student", "elliptical-t")
        return f", with {'a normal' if is_normal else 'an elliptical'} law"
    law = "a noncentral t law" if band.effect_size else "a t law"
    law = "an elliptical t law" if band.dist == "elliptical-t" else law
    return f", with {law} on {value_range(band.local_df[band.usable], 3)} degrees of freedom"


def band_sentences(band: BandValues, subject: str | None) -> list[str]:
    """How the band was made."""
    kind = "simultaneous" if has_ability(band.method, "simultaneous") else "pointwise"
    kind += " prediction" if band.design == "prediction" else " confidence"
    if subject and band.effect_size and "Cohen" not in subject:
        subject = f"the effect size (Cohen's d) of {subject}"
    sides = {"two-sided": "band", "greater": "lower bound", "less": "upper bound"}
    sentences = [
        f"We computed a {'two' if band.alternative == 'two-sided' else 'one'}-sided "
        f"{percent(band.confidence_level)} {kind} {sides[band.alternative]} for "
        f"{subject or subject_of(band)}{_sample(band)}, at {_domain(band.grid, band.grid_name)}.",
        f"It was found {method_clause(band.method)}{_law(band)}, using {software()}.",
    ]
    if band.bandwidth:
        sentences.append(
            "The visits were smoothed by a local quadratic with a Gaussian kernel of bandwidth "
            f"{number(band.bandwidth, 3)}."
        )
    if band.method == "bonferroni":
        sentences.append("It holds at the grid points only; the ends of regions are interpolated.")
    if band.skew:
        sentences.append("Its limits were corrected for skewness.")
    return sentences + _sharing(vars(band), 1 - band.confidence_level)


def _adjustment(method: str) -> str:
    if has_ability(method, "simultaneous"):
        return "All p-values are adjusted for testing every point."
    return "No p-value is adjusted for testing many points."


def of_test(result: Decision, subject: str | None) -> str:
    band = result.band
    alpha, digits = 1 - band.confidence_level, value_digits(band) - 1
    null = curve_text(result.null[band.usable], "null")
    kind = "global" if has_ability(band.method, "simultaneous") else "smallest"
    overall = f"{kind} {_p(result.pvalue, alpha)}"
    regions = [
        f"{_span(band.grid, it['start'], it['stop'])} the estimate lay "
        f"{'above' if it['sign'] > 0 else 'below'} it (mean {number(it['mean_estimate'], digits)}, "
        + ("" if it["cohens_d"] is None else f"Cohen's d {it['cohens_d']:.2f}, ")
        + f"{_p(it['pvalue'], alpha)})"
        for it in result.regions
    ]
    finding = f"The band excluded {null} nowhere ({overall}), which does not rule out an effect."
    if regions:
        count = counted(len(regions), "region")
        finding = f"The band excluded {null} in {count} ({overall}): {_some(regions)}."
    return plain(" ".join([*band_sentences(band, subject), finding, _adjustment(band.method)]))


def of_equivalence(
    band: BandValues, margin: Floats, verdicts: NDArray[np.str_], subject: str | None
) -> str:
    def spans(verdict: str) -> str:
        found = [_span(band.grid, *band.grid[[*run]]) for run in runs(verdicts == verdict)]
        return "everywhere" if (verdicts == verdict).all() else _some(found, ", ")

    size, inside, outside = curve_text(margin, "margin"), spans("equivalent"), spans("different")
    findings = [
        f"Equivalence within plus or minus {size} was "
        + (f"shown {inside}." if inside else "not shown anywhere.")
    ]
    findings += [f"The band lay wholly beyond that margin {outside}."] if outside else []
    return plain(" ".join([*band_sentences(band, subject), *findings]))


def design_text(variables: Variables, shape: tuple[int, ...], pooled: bool, spherical: bool) -> str:
    """`shape` counts the components and the curves."""
    parts = [counted(shape[1], "curve") + (f" of {shape[0]} components" if shape[0] > 1 else "")]
    for role, factors, assumption in (
        ("between", variables.between, "a pooled covariance" if pooled else "separate covariances"),
        ("within", variables.within, f"{'' if spherical else 'no '}sphericity assumed"),
    ):
        if factors:
            names = joined([f"{it.name} ({len(it.levels)} levels)" for it in factors])
            parts.append(f"{role} subjects: {names}, with {assumption}")
    if variables.covariates:
        parts.append(f"covariates: {joined([*variables.covariates])}")
    return "; ".join(parts)


def of_effects(effects: list[dict[str, Any]]) -> str:
    """They belong to one study."""
    first = effects[0]
    grid, alpha = first["grid"], 1 - first["confidence_level"]
    subjects = max(effect["n_subjects"] for effect in effects)
    extended = ", extended to F statistics" * has_ability(first["method"], "roughness")
    usable = np.logical_or.reduce([effect["usable"] for effect in effects])
    sentences = [
        f"We ran an analysis of variance of curves on {counted(subjects, 'subject')} "
        f"({first['design']}), at {_domain(grid, first['grid_name'])}.",
        f"Each effect's type III F statistic was tested at a level of {percent(alpha)}, "
        f"{method_clause(first['method'])}{extended}, using {software()}.",
        *_sharing(first | {"usable": usable}, alpha),
    ]
    for effect in effects:
        name = f"The {'interaction' if ':' in effect['name'] else 'effect of'} {effect['name']}"
        name = "The intercept" if effect["name"] == "intercept" else name
        df = value_range(effect["local_df"][effect["usable"]], 3)
        facts = (
            f"{number(effect['df'][0])} and {df} degrees of freedom, {_p(effect['pvalue'], alpha)}"
        )
        if effect["n_subjects"] < subjects:
            facts += f", from {counted(effect['n_subjects'], 'subject')}"
        regions = [
            f"{_span(grid, it['start'], it['stop'])} (peak F = {number(it['peak_statistic'], 3)} "
            f"at {place(grid, it['peak'])}, {_p(it['pvalue'], alpha)})"
            for it in effect["regions"]
        ]
        sentences.append(f"{name} ({facts}) was significant {_some(regions) or 'nowhere'}.")
    sentences.append(_adjustment(first["method"]))
    if len(effects) > 1:
        sentences.append("The effects are not adjusted for each other.")
    return plain(" ".join(sentences))


def of_family(labels: list[str], tests: list[Decision], compares: bool) -> str:
    """Comparisons are each at alpha over their number; other bands hold on their own."""
    size = len(tests) if compares else 1
    alpha = (1 - tests[0].band.confidence_level) * size
    first, level = tests[0].band, percent(1 - alpha)
    how = "together, by Bonferroni's correction" if compares else "each on its own"
    what = f"{len(tests)} bands that hold at {level} {how}" if len(tests) > 1 else f"a {level} band"
    sentences = [
        f"We computed {what}, {method_clause(first.method)}, with "
        f"{counted(first.shares.size, 'interval')}, using {software()}."
    ]
    for label, test in zip(labels, tests, strict=True):
        regions = [
            f"{'above' if it['sign'] > 0 else 'below'} 0 "
            f"{_span(test.band.grid, it['start'], it['stop'])} "
            f"(mean {number(it['mean_estimate'], value_digits(test.band) - 1)})"
            for it in test.regions
        ]
        finding = f"lay {_some(regions, ', ')}" if regions else "held 0 wherever it was tested"
        pvalue = _p(min(test.pvalue * size, 1), alpha)
        sentences.append(
            f"The band of {label} ({counted(test.band.n_curves, 'subject')}, {pvalue}) {finding}."
        )
    return plain(" ".join(sentences))
