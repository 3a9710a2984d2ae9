"""The two samples of a comparison: two groups of one file, or a file each."""

from __future__ import annotations

import re
import shlex
from argparse import Namespace
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from fairband import CurveFile
from fairband._output.wording import counted, listed, quoted, spoken
from fairband._reading import SeveralSheetsError, Step, matching

from . import loading
from .designs import check_design, of_two_samples
from .pairing import paired
from .samples import Sample, file_name, require_enough_curves, sample_of, without_ending
from .terminal import tell

_WORD_OR_NUMBER = r"[^\W\d_]+|\d+"


def two_samples(args: Namespace) -> tuple[CurveFile, Sample, Sample]:
    """The file that gives the grid, and the samples to subtract. Pairs share a row."""
    if args.paired and args.equal_var:
        raise ValueError("--equal-var does not apply to --paired curves; give one of them")
    if args.in_order and not args.paired:
        raise ValueError("--in-order says how to pair curves; give --paired too")
    if len(loading.sources(args)) == 2:
        data, first, second = _from_two_sources(args)
    else:
        data, first, second = _from_one_source(args)
    sides = [sample.records for sample in (first, second) if sample.records is not None]
    check_design(of_two_samples(sides, is_paired=args.paired, in_order=args.in_order))
    for sample in (first, second):
        require_enough_curves(sample.name, sample)
    if args.paired:
        second = paired(first, second, in_order=args.in_order)
    return data, first, second


def _from_one_source(args: Namespace) -> tuple[CurveFile, Sample, Sample]:
    data, column = _read_with_groups(args)
    # Without a column of groups, --groups gives patterns of the curves' names.
    labels = data.ids if data.groups is None else data.groups
    if labels is None or not (column or args.groups):
        raise ValueError(f"{data.source}: {_how_to_split(data)}")
    return data, *two_groups(data, labels, column, args)


def two_groups(
    data: CurveFile, labels: NDArray[np.object_], column: str, args: Namespace
) -> tuple[Sample, Sample]:
    """The curves with the `labels` that --groups names, or else with the only two."""
    groups = args.groups or _two_levels(data, column, list(labels))
    members = _members(data, labels, column, groups)

    names = [_group_name(column, group) for group in groups]
    for_readers = [_group_label(column, labels[rows]) for rows in members]
    if for_readers[0] == for_readers[1]:
        for_readers = names
    first = sample_of(data, args, names[0], for_readers[0], members[0])
    second = sample_of(data, args, names[1], for_readers[1], members[1])
    return first, second


def _read_with_groups(args: Namespace) -> tuple[CurveFile, str]:
    """The file, and the column that tells its groups apart. That is empty if there is none."""
    if args.group:
        return loading.read(args, group=args.group), args.group
    try:
        data = loading.read(args, group=args.group)
    except SeveralSheetsError:
        return loading.read(args, group="sheet"), "sheet"
    column = _column_with(data, args.groups) if args.groups else ""
    if column:
        data = loading.read_quietly(args, group=column)
    return data, column


def _column_with(data: CurveFile, groups: list[str]) -> str:
    """The one column that has both groups, unless they are patterns or names of curves."""
    if data.ids is not None and any(group in data.ids for group in groups):
        return ""
    found = [name for name, values in data.covariates.items() if {*groups} <= {*values.tolist()}]
    return found[0] if len(found) == 1 else ""


def _how_to_split(data: CurveFile) -> str:
    binary = [name for name, values in data.covariates.items() if len(set(values)) == 2]
    if binary:
        names = listed([shlex.quote(name) for name in binary], 4)
        return f"compare needs a second file, or --group with a column such as {names}"
    if "file" in data.covariates:
        return "compare needs --group, with a column from --labels or from --covariates"
    if data.layout == "columns":
        return (
            "compare needs a second file, --groups with two patterns of names (as in "
            "--groups 'left*' 'right*'), or --covariates with --group"
        )
    return "compare needs a second file, or --group with a column of two values"


def _two_levels(data: CurveFile, column: str, labels: list[str]) -> list[str]:
    """They are sorted, so that the sign of the difference does not depend on the order of rows."""
    levels = sorted(set(labels), key=lambda level: (level.casefold(), level))
    if len(levels) != 2:
        remedy = "compare needs two"
        if len(levels) > 2:
            remedy = (
                "pick two with --groups A B, or test them all with "
                f"'fairband anova --between {shlex.quote(column)}'"
            )
        raise ValueError(
            f"{data.source}: --group {column} has {counted(len(levels), 'value')} "
            f"({listed(levels)}); {remedy}"
        )
    return levels


def _members(
    data: CurveFile, labels: NDArray[np.object_], column: str, groups: list[str]
) -> list[NDArray[np.bool_]]:
    """Which curves belong to each of the two groups."""
    first, second = (
        matching(labels, [group], column or "name", data.source, groups) for group in groups
    )
    in_both = first & second
    if in_both.any():
        raise ValueError(
            f"{data.source}: {quoted(labels[in_both.argmax()])} is in both groups; "
            "give --groups two values that do not overlap"
        )
    left_out = int(np.sum(~(first | second)))
    if left_out:
        step = Step("omission", f"left out {counted(left_out, 'curve')} in neither group")
        tell(f"  {step.note}", [step])
    return [first, second]


def _group_name(column: str, group: str) -> str:
    """As in "sex=F". A column that was given by its number is called "group"."""
    if not column:
        return group
    return f"group={group}" if column.isdecimal() else f"{column}={group}"


def _group_label(column: str, members: NDArray[np.object_]) -> str:
    """What the members' labels or names have in common: Extra_Cush_1 to _18 are "Extra Cush"."""
    names = sorted(set(members))
    if column and len(names) == 1:
        return spoken(_group_name(column, names[0]))
    words = [re.findall(_WORD_OR_NUMBER, name) for name in names]
    shared = [word for word in words[0] if all(word in own for own in words)]
    return " ".join(shared) or listed(names, 2)


def _from_two_sources(args: Namespace) -> tuple[CurveFile, Sample, Sample]:
    first, second = loading.read_both(args)
    _require_different_curves(first, second, args)
    names = _distinct_names(first, second)
    labels = [without_ending(name) for name in names]
    if labels[0] == labels[1]:
        labels = names
    gridded = first if first.has_grid else second
    return (
        gridded,
        sample_of(replace(first, grid=gridded.grid), args, names[0], labels[0]),
        sample_of(replace(second, grid=gridded.grid), args, names[1], labels[1]),
    )


def _require_different_curves(first: CurveFile, second: CurveFile, args: Namespace) -> None:
    if not np.array_equal(first.curves, second.curves, equal_nan=True):
        return
    remedy = "--first-columns and --second-columns, or --first-where and --second-where"
    if len(args.columns or ()) == 2:
        one, other = map(shlex.quote, args.columns)
        remedy = f"--first-columns {one} --second-columns {other}"
    raise ValueError(
        "both sides are the same curves, since a flag applies to both files; "
        f"pick each side's own with {remedy}"
    )


def _distinct_names(first: CurveFile, second: CurveFile) -> list[str]:
    if file_name(first) != file_name(second):
        return [file_name(first), file_name(second)]
    if first.source != second.source:
        return [first.source, second.source]
    return [f"first side of {file_name(first)}", f"second side of {file_name(first)}"]
