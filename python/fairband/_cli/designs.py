"""Each command's design, as its flags give it, on the way through the one check."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from fairband import CurveFile
from fairband._reading import SIDE, Design, Records, check

from .flag_spelling import FlagSpelling
from .terminal import tell, transcript, warn

_MOST_TO_EXCLUDE = 30  # ids that a message spells out


class Roles(NamedTuple):
    """The columns of an experiment in each role, by their names in the file."""

    between: list[str]
    within: list[str]
    covariates: list[str]
    component: str | None
    subject: str | None

    @property
    def factors(self) -> list[str]:
        return [*self.between, *self.within]


def records_of(data: CurveFile) -> Records:
    assert data._records is not None  # Only a stored file lacks them.
    return data._records


def check_design(design: Design) -> None:
    for doubt in check(design):
        if doubt.weight == "error":
            raise ValueError(doubt.text)
        if doubt.weight == "warning":
            warn(doubt.text)
            transcript.get().settled.add(doubt.code)
        else:
            tell(f"  {doubt.text}")


def excluding(records: Records, ids: Sequence[str]) -> str:
    """The flag that leaves out the curves with these ids."""
    parts = records.subject_parts or records.id_parts or [records.id]
    values = [*ids] if len(ids) <= _MOST_TO_EXCLUDE else "ID,ID,..."
    return FlagSpelling().setting("exclude", {",".join(map(records.reference, parts)): values})


def of_two_samples(sides: Sequence[Records], *, is_paired: bool, in_order: bool) -> Design:
    """Their factor is the column of --group, if each side is one of its values."""
    first, second = sides
    records = first.followed_by(second)
    factor = records.group
    if not factor or records.count([factor]) > 2:
        factor = SIDE
        records = records.with_column(SIDE, ["first"] * len(first) + ["second"] * len(second))
    if not is_paired:
        return Design(records, between=(factor,))
    has_ids = all(side.id or side.subject for side in sides)
    return Design(records, within=(factor,), pairs_in_order=in_order or not has_ids)
