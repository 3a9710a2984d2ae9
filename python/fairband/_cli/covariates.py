"""What `anova` shows of its covariates beside their tests: slopes and correlations."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband
from fairband import Band, CurveFile, Family, Study
from fairband._inputs.options import has_ability
from fairband._output.wording import percent

from .designs import Roles, records_of
from .terminal import holding_warnings, tell

_OPTIONS_OF_DRAWS = ("method", "n_resamples", "rng", "workers")
# The codes of warnings about the curves themselves. The study has given them already.
_TOLD_BY_THE_STUDY = (
    "dropped_curves",
    "zero_curves",
    "wrapping_values",
    "dropout",
    "unusable_points",
    "no_power",
)


def slopes(study: Study, roles: Roles, args: Namespace) -> list[Family]:
    """The overall slopes and, with --slopes separate, those of each group or condition."""
    overall = study.slopes()
    if args.slopes != "separate":
        return [overall]
    terms = [name.split(":") for name in study]
    with_covariates = [term for term in terms if not {*term} <= {*roles.factors}]
    # The longest term with a covariate names all the factors that its slope differs by.
    factors_by_covariate = {
        ":".join(it for it in term if it not in roles.factors): tuple(
            it for it in term if it in roles.factors
        )
        for term in sorted(with_covariates, key=len)
    }
    splits = dict.fromkeys(filter(None, factors_by_covariate.values()))
    return [overall, *(study.slopes(*factors) for factors in splits)]


def correlations(
    data: CurveFile, roles: Roles, args: Namespace, options: dict[str, Any]
) -> Family | None:
    """Of each covariate with the subjects' mean curves, given the others and the groups.

    There are none unless each subject has one condition, and one value of each covariate.
    """
    records = records_of(data)
    of_trials = roles.subject and any(
        records.varies(it, [roles.subject]) for it in roles.covariates
    )
    if roles.within or of_trials:
        return None
    options = {name: value for name, value in options.items() if name != "dist"}
    if has_ability(args.method, "draws"):
        options = {name: value for name, value in options.items() if name not in _OPTIONS_OF_DRAWS}

    # Each component has its own correlation, and so has each group with a slope of its own.
    apart = [
        *(roles.between if args.slopes == "separate" else ()),
        *filter(None, [roles.component]),
    ]
    bands: dict[Any, Band] = {}
    labels = []
    for levels, rows in _parts(records.keys(apart)):
        where = ", ".join(f"{name}={level}" for name, level in zip(apart, levels, strict=True))
        for covariate in roles.covariates:
            label = f"correlation with {covariate}" + (f" at {where}" if where else "")
            try:
                with holding_warnings(but=_TOLD_BY_THE_STUDY):
                    band, is_partial = _correlation(data, roles, rows, covariate, options)
            except ValueError as error:
                tell(f"  left out the {label}: {error}")
                continue
            bands[(covariate, *levels) if levels else covariate] = band
            labels.append(f"partial {label}" if is_partial else label)
    if not bands:
        return None
    level = next(iter(bands.values())).confidence_level
    return Family(f"Correlations: {percent(level)} each", bands, labels, compares=False)


def _parts(keys: Sequence[tuple[str, ...]]) -> Iterator[tuple[tuple[str, ...], NDArray[np.intp]]]:
    for levels in sorted({*keys}):
        yield levels, np.flatnonzero([key == levels for key in keys])


def _correlation(
    data: CurveFile, roles: Roles, rows: NDArray[np.intp], covariate: str, options: dict[str, Any]
) -> tuple[Band, bool]:
    """The band among these rows of the file, and whether it is adjusted for anything."""
    curves = data.curves[rows]
    if roles.subject:
        ids = data.design[roles.subject][rows]
        curves = fairband.average_by(curves, ids).curves
        rows = rows[np.unique(ids, return_index=True)[1]]
    others = {name: data.design[name][rows] for name in roles.covariates if name != covariate}
    others |= indicators("group", records_of(data).take(rows).keys(roles.between))
    x = data.design[covariate][rows]
    band = fairband.correlation_band(curves, x, data.grid, covariates=others, **options)
    return band, bool(others)


def indicators(name: str, labels: Sequence[Any]) -> dict[str, NDArray[np.float64]]:
    """Covariates that adjust for a factor: a column of 0 and 1 for each level but the first."""
    return {
        f"{name}={level}": np.array([label == level for label in labels], float)
        for level in sorted({*labels})[1:]
    }
