"""`power --means`: the cells of a planned experiment, and what a pilot shows of them."""

from __future__ import annotations

import itertools
import os
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

import fairband
from fairband import CurveFile
from fairband._output.wording import listed, quoted
from fairband._reading import Design, NoSuchColumnError

from . import loading
from .designs import check_design, records_of
from .terminal import tell

_Cell = tuple[str, ...]  # A level of each factor: those between subjects, then those within.


def cell_means(args: Namespace, grid: NDArray[np.float64]) -> dict[_Cell, Any]:
    """A number or a curve for every combination of the levels."""
    factors = [*args.between, *args.within]
    means = _from_file(args, factors, grid) if isinstance(args.means, str) else args.means
    if any(len(cell) != len(factors) for cell in means):
        raise ValueError(
            f"--means needs a level of each factor for every cell, written as {'/'.join(factors)}=0"
        )
    missing = ["/".join(cell) for cell in itertools.product(*_levels(means)) if cell not in means]
    if missing:
        raise ValueError(f"--means lacks {listed(missing)}; give every cell its mean")
    return means


def _levels(means: dict[_Cell, Any]) -> list[list[str]]:
    return [[*dict.fromkeys(own)] for own in zip(*means, strict=True)]


def _from_file(args: Namespace, factors: list[str], grid: NDArray[np.float64]) -> dict[_Cell, Any]:
    if not os.path.exists(args.means):
        raise ValueError(f"--means {args.means} is neither a file nor a list such as a=0,b=2")
    data = fairband.read_curves(args.means, design=factors, check_design=False)
    data = loading.on_grid_of(data, grid, args, "--means", count=len(data.curves))
    means = dict(zip(records_of(data).keys([*data.design]), data.curves, strict=True))
    if len(means) < len(data.curves):
        raise ValueError(
            f"{data.source}: --means needs one curve for each cell, but some have more"
        )
    return means


def read_pilot(args: Namespace) -> tuple[CurveFile, dict[str, str]]:
    """The pilot, and its column for each factor in which its curves differ."""
    factors = [*args.between, *args.within]
    while True:
        try:
            data = loading.read(args, design=factors)
            break
        except NoSuchColumnError as error:
            if error.reference not in factors:
                raise
            factors.remove(error.reference)
    records = records_of(data)
    columns = dict(zip(factors, data.design, strict=False))
    columns = {factor: name for factor, name in columns.items() if records.count([name]) > 1}
    between, within = (
        [columns[it] for it in own if it in columns] for own in (args.between, args.within)
    )
    check_design(Design(records, tuple(between), tuple(within), is_experiment=True))
    for factor in (*args.between, *args.within):
        if factor not in columns:
            tell(f"  the pilot has no levels of {quoted(factor)}, so all of those vary like it")
    if not within:
        require_correlation(args)
    if within and len(within) < len(args.within):
        raise ValueError(
            "the pilot has only some of the factors of --within; keep one condition with --where, "
            "and give --correlation"
        )
    if within and not records.subject:
        raise ValueError(
            "name the pilot's column of subjects with --subject, to match their curves"
        )
    return data, columns


def require_correlation(args: Namespace) -> None:
    """For a plan in which no pilot shows how a subject's conditions go together."""
    if args.within and args.correlation is None:
        raise ValueError(
            "say how alike a subject's conditions are, as with --correlation 0.5, or give a pilot "
            f"with the column {quoted(args.within[0])}"
        )


def pilots(
    data: CurveFile, columns: dict[str, str], means: dict[_Cell, Any], args: Namespace
) -> tuple[NDArray[np.float64], ...]:
    """For each planned group the pilot's subjects like it, or one pilot for all groups."""
    records = records_of(data)
    planned = dict(zip([*args.between, *args.within], _levels(means), strict=True))
    for factor, name in columns.items():
        if absent := [level for level in planned[factor] if level not in records.levels(name)]:
            raise ValueError(
                f"--means has the level {quoted(absent[0])}, but the pilot's {quoted(name)} has "
                f"{listed(records.levels(name))}; use those, or keep one of them with --where"
            )

    def having(factors: Sequence[str], levels: _Cell) -> NDArray[np.bool_]:
        known = [
            (columns[f], level) for f, level in zip(factors, levels, strict=True) if f in columns
        ]
        wanted = tuple(level for _, level in known)
        return np.array([key == wanted for key in records.keys([name for name, _ in known])])

    between = args.between if columns.keys() & {*args.between} else []
    within = args.within if columns.keys() & {*args.within} else []
    ids = np.array(records.texts(records.subject)) if records.subject else np.arange(len(records))
    conditions = [having(within, it) for it in itertools.product(*(planned[f] for f in within))]
    groups = [having(between, it) for it in itertools.product(*(planned[f] for f in between))]
    tables = [_subjects(data.curves, ids, group, conditions) for group in groups]
    return tuple(table if within else table[:, 0] for table in tables)


def _subjects(
    curves: NDArray[np.float64],
    ids: NDArray[Any],
    group: NDArray[np.bool_],
    conditions: list[NDArray[np.bool_]],
) -> NDArray[np.float64]:
    """The means of the trials, as (subjects, conditions, points). NaN where one is lacking."""
    subjects = np.unique(ids[group])
    table = np.full((len(subjects), len(conditions), curves.shape[1]), np.nan)
    for position, condition in enumerate(conditions):
        rows = group & condition
        if not rows.any():
            raise ValueError(
                "the pilot lacks some cell of --means; keep one group or condition with --where"
            )
        means = fairband.average_by(curves[rows], ids[rows])
        table[np.searchsorted(subjects, means.labels), position] = means.curves
    return table
