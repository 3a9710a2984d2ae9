"""--pairwise: from the factors and levels as they were typed to a study's comparisons."""

from __future__ import annotations

import re
import shlex
from argparse import Namespace
from itertools import pairwise as neighbours
from typing import Any

import numpy as np

from fairband import CurveFile, Family, PairwiseTests, Study
from fairband._output.wording import listed, quoted
from fairband._reading import matching

from .designs import Roles
from .terminal import warn


def pairwise(
    study: Study, data: CurveFile, roles: Roles, args: Namespace
) -> Family | PairwiseTests:
    # A column may be named as its own flag does it, or as the file does.
    typed = [*args.between, *args.within, *args.covariate]
    names = dict(zip(map(str.casefold, typed), data.design, strict=False))
    names |= {name.casefold(): name for name in data.design}
    parts = [args.pairwise] if args.pairwise.casefold() in names else args.pairwise.split(":")
    parts = [names.get(part.casefold(), part) for part in parts]
    by = None if args.by is None else names.get(args.by.casefold(), args.by)

    choice: dict[str, Any] = {}
    # The flags name levels of the last factor. Without any, `Study.pairwise` refuses.
    for factor in [part for part in parts if part in roles.factors][-1:]:
        if args.against is not None:
            choice["against"] = _level(data, factor, args.against, "--against")
        if args.pairs is not None:
            choice["pairs"] = _pairs(data, factor, args.pairs)
    comparisons: Family | PairwiseTests = study.pairwise(":".join(parts), by=by, **choice)
    return comparisons


def _levels(data: CurveFile, factor: str) -> list[Any]:
    """In the order of the file."""
    return list(dict.fromkeys(data.design[factor].tolist()))


def _level(data: CurveFile, factor: str, wanted: str, flag: str) -> Any:
    levels = _levels(data, factor)
    texts = np.array([str(level) for level in levels], object)
    found = matching(texts, [wanted], factor, data.source)
    if found.sum() > 1:
        raise ValueError(f"{flag} {quoted(wanted)} fits several levels; name one")
    return levels[found.argmax()]


def _pairs(data: CurveFile, factor: str, text: str) -> str | list[tuple[Any, Any]]:
    if text == "consecutive":
        _doubt_the_order(factor, _levels(data, factor))
    if text in ("all", "consecutive"):
        return text
    return [_pair(data, factor, part) for part in text.split(",")]


def _pair(data: CurveFile, factor: str, text: str) -> tuple[Any, Any]:
    """B-A is level B minus level A. A level may have a hyphen too, so each one is tried."""
    found = []
    for sign in re.finditer("-", text):
        sides = text[: sign.start()], text[sign.end() :]
        try:
            first, second = (_level(data, factor, side, "--pairs") for side in sides)
        except ValueError:
            continue
        found.append((first, second))
    if len(found) != 1:
        levels = [str(level) for level in _levels(data, factor)]
        raise ValueError(
            f"--pairs {quoted(text)} is not one difference of two levels of {quoted(factor)} "
            f"({listed(levels)}); write it as in {quoted(f'{levels[-1]}-{levels[0]}')}, with "
            "commas between several, or give --pairs consecutive"
        )
    return found[0]


def _doubt_the_order(factor: str, levels: list[Any]) -> None:
    """Words are sorted, which puts "post" before "pre", and "week10" before "week2"."""
    if not isinstance(levels[0], str) or levels == sorted(levels):
        return
    in_file = ",".join(f"{later}-{earlier}" for earlier, later in neighbours(levels))
    warn(
        f"--pairs consecutive takes the levels of {quoted(factor)} in alphabetical order "
        f"({listed(sorted(levels))}); for the file's order, give --pairs {shlex.quote(in_file)}"
    )
