"""The command for whole experiments: from a file's columns to a study and its bands."""

from __future__ import annotations

from argparse import Namespace
from collections import Counter
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband
from fairband import CurveFile, Family, PairwiseTests
from fairband._output.wording import listed
from fairband._reading import Design

from . import covariates, empty_cells, loading, normality, smoothing
from .designs import Roles, check_design, excluding, records_of
from .flag_spelling import naming_curves
from .outcomes import StudyOutcome
from .pairwise import pairwise
from .samples import INDEPENDENT_POINTS, are_measured_once, whole_file
from .terminal import tell
from .titles import axis_names, titles_of


def run(args: Namespace, options: dict[str, Any]) -> StudyOutcome:
    if (args.against or args.by or args.pairs) and not args.pairwise:
        raise ValueError(
            "--pairs, --against and --by say which pairs to compare; give --pairwise too"
        )
    data, design = _read(args)
    _check(data, design)
    sample = whole_file(data, args)
    if design.subject:
        sample = replace(sample, ids=records_of(data).texts(design.subject))
    smoothing.advise([sample], data.grid, args)
    if are_measured_once(data.curves):
        options = _for_independent_points(options)
    # `rows` has the row of the file at which each curve, or each vector, starts.
    if design.component is None:
        curves, components, rows = data.curves, None, np.arange(len(data.curves))
    else:
        components, vectors = _vectors(data, design.component)
        curves, rows = data.curves[vectors].swapaxes(1, 2), vectors[:, 0]
    table = {name: values[rows] for name, values in data.design.items() if name != design.component}
    with (
        naming_curves(y=lambda curve: sample.curve_name(int(rows[curve]), design.within)),
        empty_cells.with_commands(records_of(data), design, args),
    ):
        study = fairband.anova(
            curves,
            table,
            data.grid,
            between=design.between,
            within=design.within,
            covariates=design.covariates,
            subject=design.subject,
            components=components,
            equal_var=args.equal_var,
            sphericity=args.sphericity,
            center=args.center,
            slopes=args.slopes,
            **options,
        )
    families: list[tuple[str, Family | PairwiseTests]] = []
    if design.covariates:
        families += [("slopes", it) for it in covariates.slopes(study, design, args)]
        if found := covariates.correlations(data, design, args, options):
            families.append(("correlations", found))
    if args.pairwise:
        families.append(("comparisons", pairwise(study, data, design, args)))
    titles = titles_of("Effects in ", [sample], args)
    axes = axis_names(args, data.grid_name, data.value_name)
    outcome = StudyOutcome(titles, axes, [sample], data.grid, study, families)
    if args.normality:
        outcome.normality = normality.of_study(study, args)
    return outcome


def _for_independent_points(options: dict[str, Any]) -> dict[str, Any]:
    """As in the bands of `mean` and `compare`. Nothing is known between such points."""
    if "method" in options:
        return options
    tell("  the points are independent, so the tests are Bonferroni's, and hold at them only")
    return INDEPENDENT_POINTS | options


def _read(args: Namespace) -> tuple[CurveFile, Roles]:
    component = args.component
    if not component and len(args.axis or ()) > 1:
        component = "axis"
    columns = [*args.between, *args.within, *args.covariate, *filter(None, [component])]
    if not columns:
        raise ValueError("say what to test with --between, --within, --covariate or --component")
    data = loading.read(args, design=columns)
    # The reader gives the columns in the order of `columns`, and then that of --subject.
    names = iter(data.design)
    return data, Roles(
        between=[next(names) for _ in args.between],
        within=[next(names) for _ in args.within],
        covariates=[next(names) for _ in args.covariate],
        component=next(names) if component else None,
        subject=next(names, None),
    )


def _check(data: CurveFile, design: Roles) -> None:
    check_design(
        Design(
            records_of(data),
            between=tuple(design.between),
            within=tuple(design.within),
            apart=(design.component,) if design.component else (),
            covariates=tuple(design.covariates),
            is_experiment=True,
        )
    )


def _vectors(data: CurveFile, column: str) -> tuple[list[Any], NDArray[np.intp]]:
    """The components in `column`, and for each vector the file's row of each of them.

    The rows of a vector agree in every column that describes whole vectors. If several rows of one
    component agree, they are trials, and are joined to the others in the file's order.
    """
    component_of_row = data.design[column].tolist()
    components = sorted(set(component_of_row))
    design = {name: _texts(values) for name, values in data.design.items() if name != column}
    others = [_texts(values) for values in data.covariates.values()]
    describing = [*design.values()]
    describing += [labels for labels in others if _describes_vectors(labels, component_of_row)]

    rows_by_labels: dict[tuple[str, ...], dict[Any, list[int]]] = {}
    for row, component in enumerate(component_of_row):
        labels = tuple(texts[row] for texts in describing)
        if labels not in rows_by_labels:
            rows_by_labels[labels] = {name: [] for name in components}
        rows_by_labels[labels][component].append(row)

    vectors: list[tuple[int, ...]] = []
    for labels, rows in rows_by_labels.items():
        if len({len(own) for own in rows.values()}) > 1:
            whose = listed([f"{name}={text}" for name, text in zip(design, labels, strict=False)])
            counts = listed([f"{len(own)} for {component}" for component, own in rows.items()])
            raise ValueError(
                f"{data.source}: {whose or 'the file'} has unequal numbers of rows by {column} "
                f"({counts}); every curve needs all its components, so add those rows, or leave "
                f"the others out with {_leaving_out(data, max(rows.values(), key=len)[0])}"
            )
        vectors += zip(*rows.values(), strict=True)
    return components, np.array(vectors)


def _leaving_out(data: CurveFile, row: int) -> str:
    """The flag that leaves out the subject of this row."""
    records = records_of(data)
    name = records.subject or records.id
    return excluding(records, [records.texts(name)[row]]) if name else "--exclude"


def _texts(values: NDArray[Any]) -> list[str]:
    return [str(value) for value in values.tolist()]


def _describes_vectors(labels: list[str], component_of_row: list[Any]) -> bool:
    """Whether each label occurs equally often with every component."""
    counts = Counter(zip(labels, component_of_row, strict=True))
    components = set(component_of_row)
    return all(
        len({counts[label, component] for component in components}) == 1 for label in set(labels)
    )
