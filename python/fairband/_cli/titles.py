"""What results and axes are called."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import NamedTuple

from fairband._output.wording import counted, plain, shortened

from .samples import Sample

PERCENT = "percent of the curve"
NAME_LETTERS = 60  # A longer name from a file is cut short.
_FILTER_LETTERS = 200


class Titles(NamedTuple):
    for_terminal: str  # It calls the samples as the flags do: "sex=female".
    for_readers: str  # Figures and the page call them by their labels: "female".


class AxisNames(NamedTuple):
    """A name is empty if neither the file nor a flag gives it."""

    grid: str
    values: str


def titles_of(
    opening: str,
    samples: Sequence[Sample],
    args: Namespace,
    pairs: int = 0,
    link: str = " minus ",
    closing: str = "",
) -> Titles:
    """They count the curves that were used: those of each sample, or else the `pairs`."""
    unit = "subject" if args.smooth else "curve"

    def title(names: list[str]) -> str:
        parts = [shortened(name, NAME_LETTERS) for name in names]
        if pairs:
            return f"{opening}{link.join(parts)}, paired ({counted(pairs, 'pair')})"
        counts = [counted(sample.used, unit) for sample in samples]
        return opening + link.join(f"{part} ({n})" for part, n in zip(parts, counts, strict=True))

    picked = " and ".join(filter(None, [filters(args), _exclusions(args)]))
    ending = plain(closing) + (f", where {picked}" if picked else "")
    return Titles(
        for_terminal=title([sample.name for sample in samples]) + ending,
        for_readers=title([sample.label for sample in samples]) + ending,
    )


def filters(args: Namespace) -> str:
    """What the flags pick from a file, as in "sex is F and columns are 3-50 for the first"."""
    parts = []
    for prefix, whose in (("", ""), ("first_", " for the first"), ("second_", " for the second")):
        for column, values in getattr(args, f"{prefix}where", None) or ():
            parts.append(f"{column} is {' or '.join(values)}{whose}")
        if columns := getattr(args, f"{prefix}columns", None):
            parts.append(f"columns are {', '.join(columns)}{whose}")
    return shortened(" and ".join(parts), _FILTER_LETTERS)


def _exclusions(args: Namespace) -> str:
    """As in "id is not s03 or s07"."""
    parts = [
        f"{column} is not {' or '.join(value or 'NA' for value in values)}"
        for column, values in getattr(args, "exclude", None) or ()
    ]
    return shortened(" and ".join(parts), _FILTER_LETTERS)


def axis_names(args: Namespace, grid_name: str, value_name: str) -> AxisNames:
    """The names from the file, unless --xlabel and --ylabel give others."""
    grid = shortened(_in_words(grid_name), NAME_LETTERS)
    values = shortened(value_name or getattr(args, "signal", None) or "", NAME_LETTERS)
    if args.command == "power":
        # There the two flags label the figure of power against size, and not that of the curves.
        return AxisNames(grid, values)
    return AxisNames(
        grid if args.xlabel is None else args.xlabel,
        values if args.ylabel is None else args.ylabel,
    )


def _in_words(grid_name: str) -> str:
    if grid_name == "%":
        return PERCENT
    if grid_name == "t":
        return "time"
    if len(grid_name) == 1:  # The letter of headers such as V1 and X1 names nothing.
        return ""
    return grid_name.replace("_", " ")
