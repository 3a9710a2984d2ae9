"""Finding each curve's partner in the other sample."""

from __future__ import annotations

import os
from collections import Counter
from dataclasses import replace

from fairband._output.wording import listed, quoted
from fairband._reading import Records

from .designs import excluding
from .samples import Sample
from .terminal import tell


def paired(first: Sample, second: Sample, *, in_order: bool, flag: str = "--paired") -> Sample:
    """The second sample, with each curve in the place of its partner in the first."""
    if in_order or first.ids is None or second.ids is None:
        _require_equal_sizes(first, second, flag)
        tell("  paired the curves in order")
        return second
    _require_distinct_ids(first.name, first.ids)
    _require_distinct_ids(second.name, second.ids)
    rows = _rows_of_partners(first.ids, second.ids, first.records, flag)
    partners = [second.ids[row] for row in rows]
    example = ""
    if partners[0] != first.ids[0]:
        example = f", such as {quoted(first.ids[0])} with {quoted(partners[0])}"
    tell(f"  paired the curves by id{example}")
    in_file = None if second.rows is None else second.rows[rows]
    return replace(second, curves=second.curves[rows], ids=partners, rows=in_file)


def _require_equal_sizes(first: Sample, second: Sample, flag: str) -> None:
    if len(first.curves) != len(second.curves):
        raise ValueError(
            f"{flag} needs as many curves in {quoted(first.name)} ({len(first.curves)}) as "
            f"in {quoted(second.name)} ({len(second.curves)})"
        )


def _require_distinct_ids(name: str, ids: list[str]) -> None:
    commonest, count = Counter(ids).most_common(1)[0]
    if count > 1:
        raise ValueError(
            f"{quoted(name)} has {count} curves with the id {quoted(commonest)}, so pairs "
            "are unclear; average them with --subject, or name what identifies a pair with --id"
        )


def _rows_of_partners(
    first_ids: list[str], second_ids: list[str], records: Records | None, flag: str
) -> list[int]:
    """For each curve of the first sample, the row of its partner in the second."""
    first_keys, second_keys = first_ids, second_ids
    if set(first_ids).isdisjoint(second_ids):
        first_keys, second_keys = _varying_parts(first_ids), _varying_parts(second_ids)
    unmatched = set(first_keys) ^ set(second_keys)
    if unmatched:
        ids, keys = first_ids + second_ids, first_keys + second_keys
        singles = [name for name, key in zip(ids, keys, strict=True) if key in unmatched]
        remedies = "name what identifies a pair with --id, or give --in-order to pair by position"
        if records and len(singles) < len(ids):
            leaving_out = excluding(records, singles)
            remedies = f"leave such curves out with {leaving_out}, or correct their ids"
        raise ValueError(f"{flag} finds no partner for {listed(singles)}; {remedies}")
    row_of = {key: row for row, key in enumerate(second_keys)}
    return [row_of[key] for key in first_keys]


def _varying_parts(names: list[str]) -> list[str]:
    """Names without the start and end that all share: pre_ann and pre_bob become ann and bob."""
    start = len(os.path.commonprefix(names))  # noqa: RUF071
    backwards = [name[start:][::-1] for name in names]
    end = len(os.path.commonprefix(backwards))  # noqa: RUF071
    return [name[start : len(name) - end].casefold() for name in names]
