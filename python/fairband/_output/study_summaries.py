"""What studies, their effects and their families of bands say when printed.

An effect is a dict of the fields of `Effect`, as are its regions and intervals of theirs.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from fairband._inputs.options import has_ability

from .numbers import interval_table, number, place, pvalue_text, table, value_range
from .report import Report, Table
from .wording import counted, listed

if TYPE_CHECKING:
    from fairband._inputs.arrays import Floats
    from fairband._inputs.variables import Variables

    from .values import BandValues, Decision


def _regions(grid: Floats, regions: list[dict[str, Any]]) -> str:
    signs = {1: " (+)", -1: " (-)", None: ""}
    spans = [
        f"{place(grid, it['start'])} to {place(grid, it['stop'])}{signs[it.get('sign')]}"
        for it in regions
    ]
    return listed(spans, 6) or "none"


def _df(effect: dict[str, Any]) -> str:
    return f"{number(effect['df'][0])}, {value_range(effect['local_df'][effect['usable']])}"


def _setting(effect: dict[str, Any]) -> dict[str, str]:
    grid, count = effect["grid"], effect["shares"].size
    called = f" ({effect['grid_name']})" if effect["grid_name"] else ""
    caveat = (
        "" if has_ability(effect["method"], "simultaneous") else ", not adjusted for many points"
    )
    level = f"level {1 - effect['confidence_level']:.6g}{caveat}"
    return {
        "grid": f"{grid.size} points from {grid[0]:.10g} to {grid[-1]:.10g}{called}",
        "method": f"{effect['method']}, {counted(count, 'interval')}, {level}",
    }


def study_report(
    effects: list[dict[str, Any]],
    variables: Variables,
    shape: tuple[int, ...],
    equal_var: bool,
    sphericity: bool,
) -> Report:
    """`shape` counts the components and the curves."""
    subjects = len(variables.subject.levels) if variables.subject else shape[1]
    facts = {"subjects": f"{subjects}, with {counted(shape[1], 'curve')}"}
    if shape[0] > 1:
        facts["components"] = str(shape[0])
    for role, factors, assumption in (
        (
            "between",
            variables.between,
            "pooled covariance" if equal_var else "separate covariances",
        ),
        (
            "within",
            variables.within,
            "sphericity assumed" if sphericity else "no sphericity assumed",
        ),
    ):
        if factors:
            names = ", ".join(f"{it.name} ({len(it.levels)} levels)" for it in factors)
            facts[role] = f"{names}; {assumption}"
    if variables.covariates:
        facts["covariates"] = ", ".join(variables.covariates)
    rows = [
        [
            effect["name"],
            _df(effect),
            number(np.nanmax(effect["statistic"])),
            pvalue_text(effect["pvalue"], 1 - effect["confidence_level"]),
            _regions(effect["grid"], effect["regions"]),
        ]
        for effect in effects
    ]
    notes = [
        f"{effect['name']} rests on {counted(effect['n_subjects'], 'subject')}."
        for effect in effects
        if effect["n_subjects"] < subjects
    ]
    header = ["effect", "df", "peak F", "p", "regions"]
    return Report(
        "Analysis of variance of curves", facts | _setting(effects[0]), [Table(header, rows)], notes
    )


def effect_report(effect: dict[str, Any]) -> Report:
    grid, alpha = effect["grid"], 1 - effect["confidence_level"]
    facts = {
        "decision": "rejected" if effect["reject"] else "not rejected",
        "p": pvalue_text(effect["pvalue"], alpha),
        "df": _df(effect),
        "critical F": value_range(effect["critical"][effect["usable"]]),
        "subjects": str(effect["n_subjects"]),
    }
    rows = [
        [
            str(at),
            *(place(grid, region[name]) for name in ("start", "stop", "peak")),
            number(region["peak_statistic"]),
            number(region["level"], 3),
            pvalue_text(region["pvalue"], alpha),
        ]
        for at, region in enumerate(effect["regions"], 1)
    ]
    tables = [table(["region", "from", "to", "peak at", "F", "level", "p"], rows)] if rows else []
    if len(effect["intervals"]) > 1 and has_ability(effect["method"], "shares"):
        tables.append(interval_table(grid, effect["intervals"], alpha))
    return Report(f"Test of the effect {effect['name']}", facts | _setting(effect), tables)


def family_report(
    title: str, labels: list[str], bands: list[BandValues], tests: list[Decision | None]
) -> Report:
    """Bands that compare come with their tests against 0."""
    rows = []
    for label, band, test in zip(labels, bands, tests, strict=True):
        rows.append(
            [
                label,
                value_range(band.local_df[band.usable]),
                value_range(band.estimate[band.usable]),
            ]
        )
        if test is not None:
            alpha = (1 - band.confidence_level) * len(bands)
            rows[-1] += [
                pvalue_text(min(test.pvalue * len(bands), 1), alpha),
                _regions(band.grid, test.regions),
            ]
    header = ["band", "df", "estimate", "family p", "regions"][: len(rows[0])]
    return Report(title, {}, [Table(header, rows)])
