"""Filtering, grouping and averaging curves by their labels."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence

import numpy as np

from fairband._inputs.reshaping import average_by
from fairband._output.wording import counted, listed, quoted

from . import _cell
from ._draft import Draft, Label, first_seen, label_text
from ._messages import option, refusal
from ._sheet import Texts
from ._table import Table, matches_pattern
from ._types import Flags


def find_label(draft: Draft, table: Table, reference: str, role: str) -> Label:
    """The label that an option names: a column of the file, or one of the covariates."""
    column = None if draft.layout == "columns" else table.find(reference)
    known = draft.labels + ([draft.id] if draft.id and draft.id.name else [])
    for label in known:
        if label.column == column if column is not None else _is_named(label, reference):
            return label
    choices = f"choose from {listed([label.name for label in known], 12)}"
    if not draft.labels:
        choices = f"the file has no such columns; add them with {option('covariates')}"
        if draft.layout == "rows" and table.header is None:
            choices = "the file has no header, so give the column's number"
    raise refusal(
        table.sheet.name,
        f"{option(role, reference)} is not a column that describes the curves; {choices}",
    )


def _is_named(label: Label, reference: str) -> bool:
    return _cell.folded(label.name) == _cell.folded(reference)


def matching(texts: Texts, wanted: Sequence[str], name: str, place: str) -> Flags:
    """Which labels are among the wanted ones. An exact match beats letter case and wildcards."""
    levels = list(dict.fromkeys(texts))
    chosen = set()
    for value in wanted:
        text = label_text(_cell.clean(value))
        found = (
            [text] if text in levels else [it for it in levels if it and matches_pattern(it, text)]
        )
        if not found:
            raise refusal(
                place,
                f"no curve has {quoted(value)} as its {quoted(name)}; "
                f"there are {listed([level for level in levels if level])}",
            )
        chosen.update(found)
    return np.array([text in chosen for text in texts], np.bool_)


def require_complete(label: Label, role: str) -> None:
    missing = np.flatnonzero(label.texts == "")
    if missing.size:
        raise refusal(
            label.place(int(missing[0])),
            f"{quoted(label.name)} is missing, and {option(role)} needs it for every curve; "
            f"fill it in, or leave such curves out with {option('where')}",
        )


def respellings(label: Label) -> list[str]:
    """A note if two ids are so alike that one subject may have been split in two."""
    seen: dict[str, str] = {}
    for text in dict.fromkeys(label.texts):
        key = unicodedata.normalize("NFKC", text).casefold().replace(" ", "").replace("./", "/")
        if (other := seen.setdefault(key.rstrip("."), text)) != text:
            return [
                f"{quoted(other)} and {quoted(text)} were kept apart; "
                "if they are the same, spell them alike"
            ]
    return []


def _codes(label: Label) -> np.ndarray:
    seen: dict[str, int] = {}
    return np.array([seen.setdefault(text, len(seen)) for text in label.texts], np.intp)


def average_trials(draft: Draft, subject: Label, group: Label | None) -> str:
    """Leave one curve for each subject, in each group; return a note that says so."""
    key = _codes(subject)
    if group is not None:
        key = key * len(key) + _codes(group)
    firsts, owner = first_seen(key)
    trials = len(draft.curves)
    averages = average_by(draft.curves, owner).curves
    draft.labels = [label for label in draft.labels if label.follows(firsts[owner])]
    draft.id = subject
    draft.keep(firsts)
    draft.curves = averages
    within = "" if group is None else f" and {quoted(group.name)}"
    return f"averaged {counted(trials, 'curve')} to one for each {quoted(subject.name)}{within}"
