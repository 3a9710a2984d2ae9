"""What bands and their results say when printed."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from fairband._inputs.options import has_ability

from .advice import runs
from .calendar import current as current_calendar
from .numbers import interval_table, number, place, pvalue_text, table, value_range
from .paragraphs import curve_text, subject_of, value_digits
from .report import Report, Table
from .wording import counted, percent

if TYPE_CHECKING:
    from numpy.typing import NDArray

    from fairband._inputs.arrays import Floats

    from .values import BandValues, Decision

_MUCH_BENT = 5
_MUCH_NARROWER = 0.1  # on average; twice that at one point


def _method(band: BandValues) -> str:
    if has_ability(band.method, "draws"):
        return f"{band.method}, {counted(band.n_draws, 'draw')}"
    if has_ability(band.method, "ranks"):
        return f"{band.method}, from {counted(band.n_draws, 'complete curve')}"
    if not has_ability(band.method, "law"):
        return band.method
    if not isinstance(band.dist, str) or band.dist in ("normal", "elliptical"):
        return f"{band.method}, {band.dist}"
    if math.isinf(band.df):
        return f"{band.method}, normal"
    law = "noncentral t" if band.effect_size else band.dist
    return f"{band.method}, {law} with {value_range(band.local_df[band.usable])} df"


def _notes(band: BandValues, steps: dict[str, Floats]) -> list[str]:
    """Why the band is wide. `steps` has the half widths of steps in standard errors, by method."""
    notes = []
    if (
        band.df < 3.5
        and has_ability(band.method, "law")
        and band.dist in ("student", "elliptical-t")
    ):
        notes.append(
            f"The band is so wide because its spread rests on only {band.df:.2g} degrees of "
            "freedom; each further curve narrows it markedly."
        )
    own = (band.critical_lower + band.critical_upper)[band.usable] / 2
    weights = band.stderr[band.usable]
    if band.skew and (stretch := (own / band.critical[band.usable]).max()) > _MUCH_BENT:
        notes.append(
            f"Bending makes it up to {stretch:.2g} times as wide: so few curves say little about "
            "their long tail."
        )
    if not np.isfinite(own).all():
        return notes
    advice = {}
    for method, critical in steps.items():
        other = critical[band.usable]
        average, most = 1 - other @ weights / (own @ weights), 1 - (other / own).min()
        gain = f"{100 * average:.0f} % narrower on average, and up to {100 * most:.0f} %"
        if method == "bonferroni" and average > _MUCH_NARROWER:
            advice[average] = (
                f"method='bonferroni' would be {gain}, but holds at the grid points only."
            )
        elif method == band.method and average > 0 and most > 2 * _MUCH_NARROWER:
            advice[average] = f"shape='step' would be {gain}, with the same guarantee."
    return notes + [advice[gain] for gain in sorted(advice, reverse=True)]


def band_report(band: BandValues, steps: dict[str, Floats]) -> Report:
    usable = band.usable
    kind = "simultaneous" if has_ability(band.method, "simultaneous") else "pointwise"
    purpose = "prediction" if band.design == "prediction" else "confidence"
    sides = {"two-sided": "band", "greater": "lower bound", "less": "upper bound"}
    ends = map(current_calendar.get() or "{:.10g}".format, band.grid[[0, -1]])
    grid = f"{band.grid.size} points from {' to '.join(ends)}"
    unit = "subjects" if band.bandwidth else "pairs" if band.design == "paired" else "curves"
    facts = {unit: str(band.n_curves)}
    facts = facts if band.n_curves else {}
    facts["grid"] = grid + (f" ({band.grid_name})" if band.grid_name else "")
    if not usable.all():
        facts["unusable"] = counted(int((~usable).sum()), "point")
    if band.bandwidth:
        facts["bandwidth"] = number(band.bandwidth)
    facts["method"] = _method(band)
    if band.shares.size > 1:
        facts["intervals"] = f"{band.shares.size}, {band.shape}" + (
            f"; price of fairness {band.price_of_fairness:.2g}" if band.price_of_fairness else ""
        )
    facts["estimate"] = value_range(band.estimate[usable], value_digits(band))
    facts["critical value"] = value_range(band.critical[usable])
    if band.skew:
        facts["skewness"] = f"{band.skewness[usable].mean():.2g} on average; the limits bend for it"
    if band.skew or band.effect_size:
        if band.alternative != "less":
            facts["reach below"] = value_range((band.critical_lower * band.stderr)[usable])
        if band.alternative != "greater":
            facts["reach above"] = value_range((band.critical_upper * band.stderr)[usable])
    else:
        facts["half width"] = value_range((band.critical * band.stderr)[usable])
    level = percent(band.confidence_level)
    subject = subject_of(band)
    title = f"{level} {kind} {purpose} {sides[band.alternative]} for {subject}"
    return Report(title, facts, notes=_notes(band, steps))


def _region_table(result: Decision, alpha: float) -> Table:
    band = result.band
    with_d = result.regions[0]["cohens_d"] is not None
    rows = [
        [
            str(at),
            place(band.grid, region["start"]),
            place(band.grid, region["stop"]),
            "above" if region["sign"] > 0 else "below",
            number(region["mean_estimate"], value_digits(band)),
            *([f"{region['cohens_d']:.2f}"] if with_d else []),
            place(band.grid, region["peak"]),
            number(region["level"], 3),
            pvalue_text(region["pvalue"], alpha),
        ]
        for at, region in enumerate(result.regions, 1)
    ]
    effect = ["mean estimate", "Cohen's d"] if with_d else ["mean estimate"]
    return table(["region", "from", "to", "side", *effect, "peak at", "level", "p"], rows)


def report_of_test(result: Decision) -> Report:
    band = result.band
    alpha = 1 - band.confidence_level
    pvalue = pvalue_text(result.pvalue, alpha)
    facts = {"decision": f"{'rejected' if result.reject else 'not rejected'} at level {alpha:.6g}"}
    if not has_ability(band.method, "simultaneous"):
        facts["smallest p"] = f"{pvalue}, not adjusted for testing many points"
    else:
        facts["global p"] = pvalue
    if band.grid_name:
        facts["grid"] = band.grid_name
    tables = [_region_table(result, alpha)] if result.regions else []
    if len(result.intervals) > 1 and has_ability(band.method, "shares"):
        tables.append(interval_table(band.grid, result.intervals, alpha))
    null = curve_text(result.null[band.usable], "null")
    return Report(f"Test of {subject_of(band)} against {null} ({band.alternative})", facts, tables)


def equivalence_report(
    band: BandValues, margin: Floats, verdicts: NDArray[np.str_], equivalent: bool
) -> Report:
    stretches = sorted(
        (first, last, str(verdict))
        for verdict in np.unique(verdicts)
        for first, last in runs(verdicts == verdict)
    )
    rows = [
        [verdict, place(band.grid, band.grid[first]), place(band.grid, band.grid[last])]
        for first, last, verdict in stretches
    ]
    return Report(
        f"Equivalence of {subject_of(band)} to 0 within {curve_text(margin, 'margin')}",
        {
            "confidence": percent(band.confidence_level),
            "equivalent everywhere": "yes" if equivalent else "no",
        },
        [table(["verdict", "from", "to"], rows)],
    )
