"""What the names in a header say: a role, or a place on a grid."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ._cell import ascii_signs
from ._types import Floats, Indices

# fmt: off
_TIME_WORDS = frozenset({
    "t", "time", "times", "timepoint", "zeit", "temps", "tiempo", "tempo", "grid", "argvals",
    "frame", "phase", "cycle", "stance", "percent", "percentage", "pct", "%", "point", "node",
    "age", "year", "month", "date", "week", "day", "hour", "minute", "second", "seconds", "sec",
    "ms", "wavelength", "wavenumber", "nm", "frequency", "freq", "hz", "position", "distance",
    "depth",
})
_PERSON_WORDS = frozenset({
    "subject", "subjectid", "subj", "sub", "participant", "patient", "proband", "animal",
})
_ID_WORDS = _PERSON_WORDS | {
    "id", "idnum", "name", "filename", "trial", "trialid", "stride", "run", "rep", "curve",
}
_COVARIATE_WORDS = frozenset({"group", "sex", "gender", "condition", "class", "label", "treatment"})
SUMMARIES = frozenset({
    "total", "totals", "grand total", "sum", "mean", "average", "avg", "median",
    "sd", "std", "stdev", "std dev", "sem", "summe", "mittelwert", "moyenne",
})
# fmt: on
_EXTREMES = frozenset({"min", "max", "minimum", "maximum", "n", "count", "se"})
_NUMBERED = re.compile(
    r"(?P<stem>.*?)(?P<minus>-?)(?P<number>\d+(?:[.,]\d+)?(?:e[-+]\d\d?)?)(?P<unit>\D*)", re.DOTALL
)
_LONGEST_NAME = 200


class Series(NamedTuple):
    """Names that differ only by a number, such as t0, t5 and t10."""

    stem: str
    unit: str
    columns: Indices
    positions: Floats

    @property
    def name(self) -> str:
        return self.stem.strip(" _.-:=([") or self.unit.strip(" _.)]")

    @property
    def is_time(self) -> bool:
        return is_time(f"{self.stem} {self.unit}") or self.unit.strip() in ("s", "min", "h")

    @property
    def is_subjects(self) -> bool:
        return not self.is_time and (is_id(self.stem) or self.stem.strip(" _.-") == "s")


def _words(name: str) -> set[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name[:_LONGEST_NAME])
    return set(re.findall(r"[^\W\d_]+|%", spaced.casefold()))


def is_time(name: str) -> bool:
    return bool(_words(name) & _TIME_WORDS) and "id" not in _words(name)


def is_id(name: str) -> bool:
    return bool(_words(name) & _ID_WORDS) and not is_time(name)


def is_person(name: str) -> bool:
    return bool(_words(name) & _PERSON_WORDS) and _words(name) <= _PERSON_WORDS | {"id", "name"}


def is_heading(name: str) -> bool:
    """Whether a text reads as the name of a column, as "Subject ID" does and "subject7" not."""
    known = _TIME_WORDS | _ID_WORDS | _COVARIATE_WORDS
    words = _words(name)
    is_known = bool(words) and 2 * len(words & known) >= len(words)
    return is_known and len(name) > 1 and not re.search(r"\d", name)


def trailing_summaries(labels: list[str]) -> int:
    """How many labels at the end name statistics of the others, such as Mean and SD."""
    keys = [label.casefold().strip(" .:") for label in labels]
    count = 0
    for key in reversed(keys):
        if key not in SUMMARIES | _EXTREMES or keys.count(key) > 1:
            break
        count += 1
    # Max alone is more likely a person.
    return count if SUMMARIES.intersection(keys[len(keys) - count :]) else 0


def find_series(names: Mapping[int, str]) -> list[Series]:
    """The numbered names among ``{column: name}``, grouped, the largest group first."""
    groups = defaultdict(list)
    for column, name in names.items():
        match = _NUMBERED.fullmatch(ascii_signs(name).casefold()) if len(name) < 100 else None
        if match:
            stem, number = match["stem"], match["number"].replace(",", ".")
            if stem in (".", ",") and number.isdecimal():
                stem, number = "", f".{number}"
            key = ("" if stem == "+" else stem, match["unit"])
            groups[key].append((column, float(number), bool(match["minus"])))
    # R turns the names -5 and 5 into X.5 and X5.
    if ("x", "") in groups and ("x.", "") in groups:
        negative = [(column, number, True) for column, number, _ in groups.pop(("x.", ""))]
        groups["x", ""] = sorted(groups["x", ""] + negative)
    found = []
    for (stem, unit), members in groups.items():
        columns, positions, has_minus = map(np.array, zip(*members, strict=True))
        # The dash of "day-1, day-2" is a hyphen; that of "t-10, t-5, t0" is a sign.
        if not (stem and has_minus.all() and positions[0] <= positions[-1]):
            positions = np.where(has_minus, -positions, positions)
        found.append(Series(stem, unit, columns, positions))
    return sorted(found, key=lambda series: -len(series.columns))
