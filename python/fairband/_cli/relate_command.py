"""The command for a slope or a correlation: of curves with a number, a group or other curves."""

from __future__ import annotations

import shlex
from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband
from fairband import CurveFile
from fairband._output.wording import counted, joined, plain, quoted
from fairband._reading import Design, Exclusions, NoSuchColumnError, Step, first_seen

from . import loading, permutation, smoothing
from .band_commands import add_tests, as_a_function_of
from .comparison import two_groups
from .covariates import indicators
from .designs import check_design, of_two_samples, records_of
from .flag_spelling import naming_curves
from .flag_values import Variable
from .group_names import relabelled
from .outcomes import BandOutcome
from .pairing import paired
from .samples import Sample, file_name, require_enough_curves, sample_of, without_ending
from .terminal import tell
from .titles import AxisNames, axis_names, titles_of


def run(args: Namespace, options: dict[str, Any]) -> BandOutcome:
    permutation.refuse(args)
    if bool(args.on) == bool(args.group):
        raise ValueError("say what to relate the curves to with either --on or --group")
    if (args.groups or args.names) and not args.group:
        raise ValueError("--groups and --names are for two groups; give --group too")
    variables: list[Variable] = [args.on or Variable(args.group), *args.adjust]
    exclude = Exclusions(args.exclude or ())
    data, columns = _read(args, [it for it in variables if not it.is_curves], exclude)
    others = [it for it in variables if it.is_curves]
    _refuse_own_curves(data, others, args)
    files = [_read_other(it, at, data, exclude, args) for at, it in enumerate(others, 1)]
    exclude.require_matches("--exclude")

    group = columns[variables[0].text] if args.group else ""
    _check(data, group, [name for name in columns.values() if name != group])
    data = _one_for_each_subject(data)
    samples = [_whole(data, args)]
    if group:
        labels = np.array([str(label) for label in data.design[group].tolist()], object)
        samples = relabelled([*two_groups(data, labels, group, args)], args)
    for sample in samples:
        require_enough_curves(sample.name, sample)
    smoothing.advise(samples, data.grid, args)

    members = [it.rows for it in samples if it.rows is not None]
    rows = np.sort(np.concatenate(members))
    own = _whole(data, args, np.isin(np.arange(len(data.curves)), rows))
    partners = {
        variable.text: _partners(own, other, variable, args)
        for variable, other in zip(others, files, strict=True)
    }
    values: dict[str, NDArray[Any]] = {text: data.design[it][rows] for text, it in columns.items()}
    values |= {text: sample.curves for text, sample in partners.items()}
    x = values.pop(variables[0].text)
    if group:
        x = np.isin(rows, members[0]).astype(float)
    elif x.dtype.kind == "O":
        raise ValueError(
            f"--on {quoted(args.on.text)} must hold numbers; for two groups, give "
            f"--group {shlex.quote(args.on.text)}"
        )

    band_of = fairband.correlation_band if args.correlation else fairband.slope_band
    with naming_curves(y=own.curve_name, x=partners.get(variables[0].text, own).curve_name):
        band = band_of(own.curves, x, data.grid, covariates=_as_numbers(values), **options)
    outcome = _outcome(band, samples, axis_names(args, data.grid_name, data.value_name), args)
    add_tests(outcome, args)
    return outcome


def _read(
    args: Namespace, variables: list[Variable], exclude: Exclusions
) -> tuple[CurveFile, dict[str, str]]:
    """The curves, not yet averaged, and the file's name for each column that was typed."""
    typed = [it.text for it in variables]
    data = loading.read(args, design=typed, exclude=exclude)
    return data, dict(zip(typed, data.design, strict=False))


def _refuse_own_curves(data: CurveFile, others: list[Variable], args: Namespace) -> None:
    """Other curves of the same file are told apart by a column, which must pick these too."""
    picked = {column.casefold() for column in loading.conditions(args.where)}
    for column, wanted in (it.level for it in others if it.level):
        if column.casefold() in picked:
            continue
        records = records_of(data)
        names = [it for it in records.columns if it.casefold() == column.casefold()]
        levels = [it for name in names for it in records.levels(name) if it not in wanted]
        example = shlex.quote(f"{column}={levels[0] if levels else 'VALUE'}")
        raise ValueError(
            f"say which curves to relate to those with {column}={','.join(wanted)}, as with "
            f"--where {example}"
        )


def _read_other(
    variable: Variable, position: int, data: CurveFile, exclude: Exclusions, args: Namespace
) -> CurveFile:
    """It is read with the same flags, but a condition on a column that it lacks is passed over."""
    where = loading.conditions(args.where)
    if variable.level:
        column, wanted = variable.level
        where = {name: own for name, own in where.items() if name.casefold() != column.casefold()}
        where[column] = wanted
    tell(f"for {_flag_of(variable, args)} {plain(variable.text)}:")
    while True:
        try:
            other = loading.read_like(data, args, position, where=where, design=[], exclude=exclude)
            break
        except NoSuchColumnError as error:
            if not variable.is_file or where.pop(error.reference, None) is None:
                raise
    check_design(Design(records_of(other)))
    return _one_for_each_subject(other)


def _flag_of(variable: Variable, args: Namespace) -> str:
    return "--on" if variable is args.on else "--adjust"


def _check(data: CurveFile, group: str, covariates: list[str]) -> None:
    records = records_of(data)
    between = (group,) if group else ()
    check_design(Design(records, between, covariates=tuple(covariates), can_pair=False))
    labels = [it for it in covariates if data.design[it].dtype.kind == "O"]
    for name in (*between, *labels) if records.subject else ():
        if records.varies(name, [records.subject]):
            raise ValueError(
                f"a subject's curves differ in {quoted(name)}, and relate takes one curve of each; "
                f"keep one value with --where, or use fairband anova --within {shlex.quote(name)}"
            )


def _one_for_each_subject(data: CurveFile) -> CurveFile:
    """With --subject, the means of each one's curves, and of the numbers that go with them."""
    records = records_of(data)
    if not records.subject:
        return data
    ids = np.array(records.texts(records.subject), object)
    firsts, owner = first_seen(ids)  # in the file's order, which --in-order goes by
    design = {name: values[firsts] for name, values in data.design.items()}
    varying = [name for name in design if records.varies(name, [records.subject])]
    for name in varying:
        design[name] = np.bincount(owner, data.design[name]) / np.bincount(owner)
    if len(firsts) < len(ids):
        what = joined([counted(len(ids), "curve"), *(f"their {quoted(it)}" for it in varying)])
        step = Step("averaging", f"averaged {what} to one for each {quoted(records.subject)}")
        tell(f"  {step.note}", [step])
    return replace(
        data,
        curves=fairband.average_by(data.curves, owner).curves,
        ids=ids[firsts],
        id_name=records.subject,
        design=design,
        visits=data.visits and data.visits._replace(rows=owner[data.visits.rows]),
        _records=replace(records, curve=owner),
    )


def _whole(data: CurveFile, args: Namespace, chosen: NDArray[np.bool_] | None = None) -> Sample:
    name = file_name(data)
    return sample_of(data, args, name, without_ending(name), chosen)


def _partners(own: Sample, other: CurveFile, variable: Variable, args: Namespace) -> Sample:
    """The other curves, row for row. Those of subjects who are not analysed are passed over."""
    chosen = None
    if own.ids is not None and other.ids is not None and not args.in_order:
        are_wanted = np.isin(other.ids, own.ids)
        chosen = are_wanted if are_wanted.any() else None
    sample = sample_of(other, args, variable.text, variable.text, chosen)
    flag = _flag_of(variable, args)
    if (args.in_order or own.ids is None or sample.ids is None) and own.records and sample.records:
        check_design(of_two_samples([own.records, sample.records], is_paired=True, in_order=True))
    sample = paired(own, sample, in_order=args.in_order, flag=flag)
    if np.array_equal(sample.curves, own.curves, equal_nan=True):
        raise ValueError(f"{flag} {quoted(variable.text)} gives the same curves again; name others")
    return sample


def _as_numbers(covariates: dict[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    numbers: dict[str, NDArray[Any]] = {}
    for name, values in covariates.items():
        numbers |= indicators(name, values.tolist()) if values.dtype.kind == "O" else {name: values}
    return numbers


def _outcome(
    band: fairband.Band, samples: list[Sample], axes: AxisNames, args: Namespace
) -> BandOutcome:
    y = axes.values or "the curves"
    given = f", adjusted for {joined([it.text for it in args.adjust])}" if args.adjust else ""
    x = (
        args.on.text
        if args.on
        else f"{args.group} ({samples[0].label} = 1, {samples[1].label} = 0)"
    )
    if args.correlation:
        relation = "partial correlation" if args.adjust else "correlation"
        opening, ending = f"{relation.capitalize()} of ", f" with {x}"
        subject = f"the {relation} of {y} with {x}"
    elif args.group:
        relation = f"difference in {axes.values}" if axes.values else "difference"
        opening, ending = "", ""
        subject = f"the mean {relation} ({samples[0].label} minus {samples[1].label})"
    else:
        relation = f"slope on {x}"
        opening, ending = "Slope of ", f" on {x}"
        subject = f"the slope of {y} on {x}"
    band._groups = (y, x)  # Its summary then names them.
    link = " and " if args.correlation else " minus "
    titles = titles_of(opening, samples, args, link=link, closing=ending + given)
    subject += given + as_a_function_of(axes.grid)
    return BandOutcome(titles, axes, samples, band.grid, band, subject, relation=relation)
